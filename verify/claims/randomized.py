"""Section 4 of the paper as claims.

A claim about every draw is tried on a few fixed seeds, so that an auction file replays it.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import product

from exactauction.analysis.general_position import general_position
from exactauction.base.amounts import NO_LIMIT
from exactauction.base.amounts import format_amount as show
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from exactauction.randomized.expectation import contested_pairs, expected_utilities
from exactauction.randomized.mechanism import RandomizedOutcome, break_ties
from verify.claims.claim import Mechanism
from verify.claims.incentives import Liar, gain_from, true_utility
from verify.claims.method import in_general_position, is_gameable, paper_claim, trees_with_prices
from verify.oracles.brute_force import common_tick
from verify.oracles.definitions import Violation, envy_violations, infeasibilities
from verify.oracles.reference import algorithm_2, modified_hungarian_method
from verify.rules.optimal import shortfalls
from verify.strategies import borderline_auctions

_SEEDS = range(4)
_MAX_CONTESTED = 5  # 120 orders for each lie


def _tick(auction: Auction) -> Fraction:
    return common_tick(auction, Fraction(1))


def _draws(auction: Auction) -> Iterator[RandomizedOutcome]:
    tick = _tick(auction)
    return (break_ties(auction, tick=tick, seed=seed) for seed in _SEEDS)


def _perturbed(draw: RandomizedOutcome) -> Auction:
    """The randomized input of section 4.1, written out afresh."""
    auction = draw.outcome.auction
    limits = [
        [
            limit if limit == NO_LIMIT else max(limit - offset, 0)
            for limit, offset in zip(*rows, strict=True)
        ]
        for rows in zip(auction.max_prices, draw.offsets, strict=True)
    ]
    return Auction(auction.values, max_prices=limits, reserves=auction.reserves)


def _under(draw: RandomizedOutcome, problem: Violation | str) -> str:
    message = problem if isinstance(problem, str) else problem.message
    return f"With tick {show(draw.tick)} and seed {draw.seed}: {message}"


def _is_contested(auction: Auction) -> bool:
    return bool(contested_pairs(auction))


def _lemma_9(auction: Auction, _: Mechanism) -> str | None:
    for draw in _draws(auction):
        if (witness := general_position(_perturbed(draw)).witness) is not None:
            return _under(draw, f"two paths have equal weight: {witness}.")
    return None


def _corollary_10(auction: Auction, _: Mechanism) -> str | None:
    gameable = (draw for draw in _draws(auction) if is_gameable(_perturbed(draw)))
    return next((_under(draw, "the randomized input can be gamed.") for draw in gameable), None)


def _lemma_11(auction: Auction, _: Mechanism) -> str | None:
    draw = next(_draws(auction))
    for bidder, honest in enumerate(draw.outcome.utilities):
        for report in Liar(auction, bidder).likely_lies():
            outcome = break_ties(report, tick=draw.tick, seed=draw.seed).outcome
            if (item := outcome.assignment[bidder]) is None:
                continue
            limit, price = auction.max_prices[bidder][item], outcome.prices[item]
            overreports = report.max_prices[bidder][item] > limit
            if overreports and limit - draw.offsets[bidder][item] <= price < limit:
                continue  # the one case that the lemma leaves open
            lying = auction.utility(bidder, item, price)
            if violation := gain_from(auction, bidder, report, honest, lying):
                return _under(draw, violation)
    return None


def _has_few_contests(auction: Auction) -> bool:
    return 0 < len(contested_pairs(auction)) <= _MAX_CONTESTED


def _truthful_in_expectation(
    auction: Auction, _: Mechanism, *, extraction: bool
) -> Violation | None:
    tick = _tick(auction)
    expect = partial(expected_utilities, auction, tick=tick, extraction=extraction)
    for bidder, honest in enumerate(expect().utilities):
        for report in Liar(auction, bidder).likely_lies():
            if len(contested_pairs(report)) > _MAX_CONTESTED + 1:
                continue
            lying, how = (
                expect(report=report).utilities[bidder],
                f" in expectation, at tick {show(tick)},",
            )
            if violation := gain_from(auction, bidder, report, honest, lying, how):
                return violation
    return None


def _lemma_13(auction: Auction, _: Mechanism) -> str | None:
    plain = modified_hungarian_method(auction)
    bidders, items = map(range, auction.shape)
    for draw, bidder, item in product(_draws(auction), bidders, items):
        price, limit = draw.outcome.prices[item], auction.max_prices[bidder][item]
        if price > plain.prices[item]:
            return _under(draw, f"(a) fails for {auction.items[item]}.")
        in_gap = limit - draw.offsets[bidder][item] <= price < limit
        if not in_gap and auction.utility(bidder, item, price) > draw.outcome.utilities[bidder]:
            return _under(
                draw, f"(b) fails for {auction.bidders[bidder]} and {auction.items[item]}."
            )
        if price > limit - draw.tick and (
            plain.prices[item] < limit or plain.assignment[bidder] == item
        ):
            return _under(
                draw, f"(c) fails for {auction.bidders[bidder]} and {auction.items[item]}."
            )
    return None


def _theorem_7(auction: Auction, _: Mechanism) -> str | None:
    honest = modified_hungarian_method(auction).utilities
    best = [utility + gain for utility, gain in zip(honest, algorithm_2(auction), strict=True)]
    for draw, bidder in product(_draws(auction), range(auction.shape[0])):
        if (utility := true_utility(auction, bidder, draw.outcome)) < best[bidder]:
            name = auction.bidders[bidder]
            return _under(draw, f"{name} has {show(utility)}, but could get {show(best[bidder])}.")
    return None


def _suboptimality(outcome: Outcome) -> Violation | None:
    optimal = modified_hungarian_method(outcome.auction)
    return next(iter(envy_violations(outcome) or shortfalls(outcome, optimal)), None)


def _rounding_is_optimal(auction: Auction, _: Mechanism) -> str | None:
    for draw in _draws(auction):
        if violation := _suboptimality(draw.rounded):
            return _under(draw, violation)
    return None


def _feasibly_rounded(auction: Auction) -> list[RandomizedOutcome]:
    return [draw for draw in _draws(auction) if not any(infeasibilities(draw.rounded))]


def _lemma_14(auction: Auction, _: Mechanism) -> str | None:
    for draw in _feasibly_rounded(auction):
        if violation := _suboptimality(draw.rounded):
            return _under(draw, violation)
    return "The rounded prices are feasible, but a lie pays." if is_gameable(auction) else None


def _lemma_15(auction: Auction, _: Mechanism) -> str | None:
    for draw in _draws(auction):
        for tree, last in trees_with_prices(_perturbed(draw)):
            if len({last.prices[branch.item] % draw.tick for branch in tree.branches}) > 1:
                return _under(draw, "the items of one tree differ in their distance to the grid.")
    return None


def _lemma_16(auction: Auction, _: Mechanism) -> str | None:
    for draw in _draws(auction):
        prices, limits = draw.outcome.prices, _perturbed(draw).max_prices
        reached = {
            (draw.offsets[bidder][item], bidder)
            for bidder, item in product(*map(range, auction.shape))
            if prices[item] == limits[bidder][item]
        }
        for winner, won in enumerate(draw.outcome.assignment):
            gap = 0 if won is None else -prices[won] % draw.tick
            if gap and not any(offset == gap for offset, _ in reached):
                return _under(
                    draw, f"no maximum price explains what {auction.bidders[winner]} pays."
                )
    return None


_claim = partial(paper_claim, premise=_is_contested, max_bidders=4, max_items=3, examples=500)
_borderline = partial(_claim, inputs=borderline_auctions)
_expecting = partial(
    paper_claim, premise=_has_few_contests, max_bidders=3, max_items=2, examples=200
)

CLAIMS = (
    _claim("lemma-9", _lemma_9, statement="A randomized input is in general position."),
    _claim("corollary-10", _corollary_10, statement="No lie pays on a randomized input."),
    _claim("lemma-11", _lemma_11, statement="With tie-breaking, only a higher limit can pay."),
    _expecting(
        "theorem-6",
        partial(_truthful_in_expectation, extraction=True),
        statement="Tie-breaking with extraction is truthful in expectation.",
    ),
    _expecting(
        "tie-breaking-truthful",
        partial(_truthful_in_expectation, extraction=False),
        statement="Tie-breaking alone is truthful in expectation. (False: Example 2.)",
    ),
    _claim("lemma-13", _lemma_13, statement="Randomized prices are lower, and envy is confined."),
    _claim(
        "theorem-7",
        _theorem_7,
        statement="Randomizing gives all at least their best lie's utility.",
    ),
    _borderline(
        "theorem-8",
        _rounding_is_optimal,
        premise=lambda auction: _is_contested(auction) and in_general_position(auction),
        statement="In general position the rounded outcome is bidder-optimal.",
        examples=2_000,
    ),
    _borderline(
        "lemma-14",
        _lemma_14,
        premise=lambda auction: _is_contested(auction) and bool(_feasibly_rounded(auction)),
        statement="Feasible rounded prices are bidder-optimal, and no lie pays.",
    ),
    _claim("lemma-15", _lemma_15, statement="The items of a tree are equally far from the grid."),
    _claim("lemma-16", _lemma_16, statement="A price off the grid stems from a maximum price."),
)
