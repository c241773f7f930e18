"""Claims about the outcomes of any mechanism."""

from collections.abc import Sequence
from fractions import Fraction

from exactauction.base.amounts import format_amount as show
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.claims.claim import Claim, Mechanism
from verify.oracles.definitions import Violation, envy_violations, infeasibilities
from verify.verdicts.judge import judge

_FACTORS = (Fraction(3), Fraction(1, 7), Fraction(10**20))


def _feasible(auction: Auction, mechanism: Mechanism) -> Violation | None:
    return next(infeasibilities(mechanism(auction)), None)


def _envy_free(auction: Auction, mechanism: Mechanism) -> Violation | None:
    return next(iter(envy_violations(mechanism(auction))), None)


def _bidder_optimal(auction: Auction, mechanism: Mechanism) -> Violation | None:
    return next(iter(judge(auction, mechanism(auction)).violations), None)


def _minimum_prices(auction: Auction, mechanism: Mechanism) -> Violation | None:
    outcome = mechanism(auction)
    least = judge(auction, outcome).certificate.outcome.prices
    return _envy_free(auction, mechanism) or _dearer(outcome, least, "the minimum envy-free price")


def _competitive_equilibrium(auction: Auction, mechanism: Mechanism) -> Violation | None:
    outcome = mechanism(auction)
    bounds = [
        price if item in outcome.assignment else auction.reserves[item]
        for item, price in enumerate(outcome.prices)
    ]
    return _envy_free(auction, mechanism) or _dearer(
        outcome, bounds, "it is unsold, and its reserve"
    )


def _dearer(outcome: Outcome, bounds: Sequence[Fraction], what: str) -> Violation | None:
    for item, (price, bound) in enumerate(zip(outcome.prices, bounds, strict=True)):
        if price > bound:
            message = (
                f"{outcome.auction.items[item]} costs {show(price)}, but {what} is {show(bound)}."
            )
            return Violation(message, "overpriced", None, item, price - bound)
    return None


def _scale_invariant(auction: Auction, mechanism: Mechanism) -> Violation | None:
    before = mechanism(auction).utilities
    for factor in _FACTORS:
        scaled = Auction(
            [[value * factor for value in row] for row in auction.values],
            max_prices=[[limit * factor for limit in row] for row in auction.max_prices],
            reserves=[reserve * factor for reserve in auction.reserves],
        )
        for bidder, utility in enumerate(mechanism(scaled).utilities):
            if utility != before[bidder] * factor:
                message = (
                    f"{auction.bidders[bidder]} has {show(before[bidder])}, "
                    f"but {show(utility)} when all amounts are multiplied by {show(factor)}."
                )
                return Violation(message, "scale", bidder)
    return None


def _order_invariant(auction: Auction, mechanism: Mechanism) -> Violation | None:
    before = mechanism(auction).utilities
    bidders, items = (list(range(count)) for count in auction.shape)
    for change, rows, columns in (
        ("the bidders are reversed", bidders[::-1], items),
        ("the items are reversed", bidders, items[::-1]),
        ("the first bidder and item go last", bidders[1:] + bidders[:1], items[1:] + items[:1]),
    ):
        after = mechanism(selected(auction, rows, columns)).utilities
        for bidder, utility in zip(rows, after, strict=True):
            if utility != before[bidder]:
                name = auction.bidders[bidder]
                message = f"{name} has {show(before[bidder])}, but {show(utility)} when {change}."
                return Violation(message, "order", bidder)
    return None


def selected(auction: Auction, bidders: Sequence[int], items: Sequence[int]) -> Auction:
    """The auction among these bidders and items, in this order, without names."""
    return Auction(
        [[auction.values[i][j] for j in items] for i in bidders],
        max_prices=[[auction.max_prices[i][j] for j in items] for i in bidders],
        reserves=[auction.reserves[j] for j in items],
    )


def unchanged_from(previous: Mechanism) -> Claim:
    """The claim that a mechanism has the prices and utilities of its previous version."""

    def check(auction: Auction, mechanism: Mechanism) -> Violation | None:
        new, old = mechanism(auction), previous(auction)
        for what, names, now, then in (
            ("price", auction.items, new.prices, old.prices),
            ("utility", auction.bidders, new.utilities, old.utilities),
        ):
            for name, after, before in zip(names, now, then, strict=True):
                if after != before:
                    message = f"The {what} of {name} was {show(before)}, and is now {show(after)}."
                    return Violation(message, "changed")
        return None

    return Claim("unchanged", check)


CLAIMS = (
    Claim(
        "feasible", _feasible, statement="Winners can pay, no item is sold twice, reserves hold."
    ),
    Claim(
        "envy-free", _envy_free, statement="It is feasible, and each bidder gets a first choice."
    ),
    Claim(
        "bidder-optimal", _bidder_optimal, statement="No envy-free outcome is better for anyone."
    ),
    Claim("minimum-prices", _minimum_prices, statement="No envy-free outcome has a cheaper item."),
    Claim(
        "competitive-equilibrium",
        _competitive_equilibrium,
        statement="It is envy-free, and unsold items are at their reserves.",
    ),
    Claim(
        "scale-invariant",
        _scale_invariant,
        statement="Multiplying all amounts multiplies the utilities.",
        examples=500,
    ),
    Claim(
        "order-invariant",
        _order_invariant,
        statement="Reordering bidders or items changes no utility.",
        examples=500,
    ),
)
