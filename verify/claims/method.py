"""Sections 1 to 3 of the paper as claims. Each is judged by the reference or by brute force."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from exactauction.analysis.equilibrium import satisfies_theorem_2
from exactauction.analysis.events import Augmentation, Displacement, Raise, Tree
from exactauction.analysis.general_position import general_position
from exactauction.analysis.lies import regret
from exactauction.analysis.rematch import rematch_condition
from exactauction.analysis.tracing import trace
from exactauction.base.amounts import NO_LIMIT
from exactauction.base.amounts import format_amount as show
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.claims.claim import Claim, Mechanism
from verify.claims.confined import domain_of
from verify.claims.incentives import Liar, gain_from, meets_rematch_condition, true_utility
from verify.oracles.brute_force import common_tick, envy_free_outcomes
from verify.oracles.definitions import Violation, envies, envy_violations
from verify.oracles.reference import (
    ReferenceRun,
    algorithm_2,
    modified_hungarian_method,
)
from verify.strategies import auctions, borderline_auctions, whole_auctions
from verify.strategies.domain import Domain

#: A claim about the paper's own mechanisms.
paper_claim = partial(Claim, inputs=whole_auctions, source="hypothesis", any_mechanism=False)


def in_general_position(auction: Auction) -> bool:
    """Whether the search shows general position, and there is a finite limit for it to be about."""
    limits = (limit for row in auction.max_prices for limit in row)
    return any(0 < limit < NO_LIMIT for limit in limits) and general_position(auction).holds is True


def is_gameable(auction: Auction) -> bool:
    """Whether Algorithm 2 finds a positive regret."""
    return any(algorithm_2(auction))


def _raises(auction: Auction) -> Iterator[Raise]:
    return (event for event in trace(auction).events if isinstance(event, Raise))


def _raises_a_price(auction: Auction) -> bool:
    return any(_raises(auction))


def _theorem_1(auction: Auction, _: Mechanism) -> Violation | str | None:
    outcome = solve(auction)
    for other in envy_free_outcomes(auction):
        if any(
            theirs > ours for theirs, ours in zip(other.utilities, outcome.utilities, strict=True)
        ):
            return f"{other!r} is envy-free, and better for somebody."
    return next(iter(envy_violations(outcome)), None)


def _lemma_1(auction: Auction, _: Mechanism) -> str | None:
    for step, other in product(_raises(auction), envy_free_outcomes(auction)):
        if any(other.prices[item] < step.prices[item] for item in step.items):
            return f"A raise by {show(step.amount)} passes the envy-free {other!r}."
    return None


def _lemma_2(auction: Auction, _: Mechanism) -> str | None:
    prices = solve(auction).prices
    for other in envy_free_outcomes(auction):
        if any(theirs < ours for theirs, ours in zip(other.prices, prices, strict=True)):
            return f"{other!r} is envy-free, and has a cheaper item."
    return None


def _lemma_3(auction: Auction, _: Mechanism) -> str | None:
    outcomes = list(envy_free_outcomes(auction))
    least = tuple(map(min, zip(*(outcome.prices for outcome in outcomes), strict=True)))
    most = tuple(map(max, zip(*(outcome.utilities for outcome in outcomes), strict=True)))
    if {outcome.utilities for outcome in outcomes if outcome.prices == least} != {most}:
        return "The lowest envy-free prices do not give every bidder the highest utility."
    return None


def _lemma_4(auction: Auction, _: Mechanism) -> str | None:
    forwards = list(range(auction.shape[0]))
    for order in (forwards, forwards[::-1]):
        if not rematch_condition(auction, order=order).holds:
            return f"The run in the order {order} has a problematic update."
    return None


def _displaces_harmlessly(auction: Auction) -> bool:
    displaces = any(isinstance(event, Displacement) for event in trace(auction).events)
    return displaces and meets_rematch_condition(auction)


def _lemmas_5_and_6(auction: Auction, _: Mechanism) -> str | None:
    """After each step, every unsold item above its reserve is in some unmatched bidder's tree."""
    replay, unmatched = ReferenceRun.of(auction), set(range(auction.shape[0]))
    for event in trace(auction).events:
        if isinstance(event, Raise):
            replay.prices = list(event.prices)
        elif isinstance(event, Displacement):
            unmatched.add(replay.holder.pop(event.item))
        elif isinstance(event, Augmentation):
            unmatched.remove(event.moves[0][0])
            replay.holder.update((item, bidder) for bidder, item in event.moves if item is not None)
        if isinstance(event, Tree | Augmentation):
            reached = set(replay.holder).union(*map(replay.tree, unmatched))
            for item, price in enumerate(replay.prices):
                if price > auction.reserves[item] and item not in reached:
                    return f"{auction.items[item]} is unsold at {show(price)}, and in no tree."
    return None


def _lemma_7(auction: Auction, _: Mechanism) -> str | None:
    return None if satisfies_theorem_2(solve(auction)) else "Theorem 2's condition fails."


def _theorem_2(auction: Auction, _: Mechanism) -> str | None:
    return "Algorithm 2 finds a positive regret." if is_gameable(auction) else None


def _grid_of_lies(auction: Auction, bidder: int, domain: Domain) -> Iterator[Auction]:
    """Every report on the grid if there are few, and otherwise the likely lies.

    A value above everybody's, or a maximum price above the value, acts like the next lower one.
    """
    tick, liar = common_tick(auction), Liar(auction, bidder, domain)
    top = max((value for row in auction.values for value in row), default=tick) // tick + 1
    if ((top + 1) * (top + 2) // 2) ** auction.shape[1] > 1_500:
        yield from liar.likely_lies()
        return
    bids = [(v * tick, m * tick) for v in range(top + 1) for m in range(1, v + 2)] + [(0, 0)]
    for report in product(bids, repeat=auction.shape[1]):
        values, limits = [value for value, _ in report], [limit for _, limit in report]
        yield liar.report(values, limits)


def _profitable_lies(auction: Auction, method: Mechanism) -> Iterator[tuple[int, Auction, Outcome]]:
    for bidder, honest in enumerate(method(auction).utilities):
        for report in _grid_of_lies(auction, bidder, domain_of(method)):
            outcome = method(report)
            if true_utility(auction, bidder, outcome) > honest:
                yield bidder, report, Outcome(auction, outcome.assignment, outcome.prices)


def _theorem_3(auction: Auction, mechanism: Mechanism) -> Violation | None:
    for bidder, report, outcome in _profitable_lies(auction, mechanism):
        liar = Liar(auction, bidder, domain_of(mechanism))
        narrowed = mechanism(liar.single_bid(outcome.assignment[bidder]))
        utilities = true_utility(auction, bidder, narrowed), outcome.utilities[bidder]
        if violation := gain_from(
            auction, bidder, report, *utilities, ", the result of a single bid,"
        ):
            return violation
    return None


def _theorem_4(auction: Auction, _: Mechanism) -> str | None:
    ours, theirs = regret(auction).amounts, algorithm_2(auction)
    texts = (", ".join(map(show, amounts)) for amounts in (ours, theirs))
    return (
        None
        if ours == theirs
        else "The regrets are ({}), but Algorithm 2 finds ({}).".format(*texts)
    )


def _theorem_5(auction: Auction, _: Mechanism) -> str | None:
    for bidder, _report, outcome in _profitable_lies(auction, solve):
        if all(envy.bidder != bidder for envy in envies(outcome)):
            return f"{auction.bidders[bidder]} gains by a lie, and then envies nothing."
    return None


def _lemma_12(auction: Auction, _: Mechanism) -> str | None:
    tick = common_tick(auction)
    for prices in (
        *(step.prices for step in _raises(auction)),
        modified_hungarian_method(auction).prices,
    ):
        if any(price % tick for price in prices):
            return f"A price in ({', '.join(map(show, prices))}) is no multiple of {show(tick)}."
    return None


def trees_with_prices(auction: Auction) -> Iterator[tuple[Tree, Raise]]:
    """Each tree that follows a raise, and the last raise before it."""
    last = None
    for event in trace(auction).events:
        if isinstance(event, Raise):
            last = event
        elif isinstance(event, Tree) and last is not None:
            yield event, last


_tiny = partial(paper_claim, max_bidders=3, max_items=2, examples=300)
_small = partial(paper_claim, max_bidders=5, max_items=4, examples=1_000)

CLAIMS = (
    _tiny("theorem-1", _theorem_1, statement="The method's outcome is bidder-optimal."),
    _tiny(
        "lemma-1", _lemma_1, premise=_raises_a_price, statement="No raise passes envy-free prices."
    ),
    _tiny("lemma-2", _lemma_2, statement="The method's prices are the minimum envy-free prices."),
    _tiny("lemma-3", _lemma_3, statement="Minimum envy-free prices are bidder-optimal."),
    _small(
        "lemma-4",
        _lemma_4,
        premise=in_general_position,
        inputs=borderline_auctions,
        statement="General position implies the rematch condition.",
    ),
    _small(
        "lemma-6",
        _lemmas_5_and_6,
        premise=_displaces_harmlessly,
        inputs=borderline_auctions,
        statement="Without problematic updates, a displaced item is sold again (with Lemma 5).",
    ),
    _small(
        "lemma-7",
        _lemma_7,
        premise=meets_rematch_condition,
        statement="The rematch condition implies Theorem 2's condition.",
    ),
    _small(
        "theorem-2",
        _theorem_2,
        premise=lambda auction: satisfies_theorem_2(solve(auction)),
        statement="Under Theorem 2's condition no lie pays.",
    ),
    _tiny(
        "theorem-3",
        _theorem_3,
        premise=is_gameable,
        statement="No lie does better than bidding only on the item that it wins.",
        any_mechanism=True,
        examples=600,
    ),
    _small("theorem-4", _theorem_4, statement="`regret` agrees with Algorithm 2."),
    _tiny(
        "theorem-5",
        _theorem_5,
        premise=is_gameable,
        statement="Who gains by lying has envy.",
        examples=600,
    ),
    _small(
        "lemma-12",
        _lemma_12,
        premise=_raises_a_price,
        statement="Prices stay multiples of the inputs' common tick.",
        inputs=auctions,
        source="both",
    ),
)
