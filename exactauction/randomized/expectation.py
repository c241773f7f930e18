"""Expected utilities of the randomized mechanism: exact over all orders, or sampled."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations, product
from typing import Final

from exactauction.base.amounts import UNAFFORDABLE, AmountLike, Exact, Utility
from exactauction.base.errors import InputError, counted, quote
from exactauction.base.public import public
from exactauction.method import runner
from exactauction.method.solver import solve
from exactauction.model.auction import Auction, market_of
from exactauction.model.market import as_numbers, with_own_limits
from exactauction.model.tables import place_of
from exactauction.randomized.draws import Draws, read_seed
from exactauction.randomized.ticks import Ticks, in_ticks

#: The exact expectation tries every order of the maximum prices that can be reached.
MAX_CONTESTED_PAIRS: Final = 9


@public()
@dataclass(frozen=True)
class Expectation:
    """What each bidder can expect from the randomized mechanism."""

    #: Minus infinity for a bidder who risks a charge that she cannot afford.
    utilities: tuple[Utility, ...]
    #: Per bidder and item, the probability that she gets it.
    chances: tuple[tuple[Fraction, ...], ...]
    #: `None` if the figures are exact. Else they are estimates from this many draws of `seed`.
    samples: int | None = None
    seed: int | None = None


def expected_utilities(
    auction: Auction,
    *,
    tick: AmountLike,
    report: Auction | None = None,
    extraction: bool = True,
    samples: int | None = None,
    seed: int | None = None,
) -> Expectation:
    """Each bidder's expected true utility, when the mechanism is told `report` or else the truth.

    Only the order of the offsets matters, so the exact figures are an average over all orders.

    Raises:
        InputError: An amount is no multiple of the tick, or `samples` is not given and more than
            `MAX_CONTESTED_PAIRS` maximum prices can be reached.
    """
    shape, report = market_of(auction).shape, auction if report is None else report
    seed = None if seed is None else read_seed(seed)
    if (
        not isinstance(report, Auction)
        or report.shape != shape
        or report.reserves != auction.reserves
    ):
        raise InputError("report: must have the auction's bidders, items and reserves")
    in_ticks(auction, tick)
    ticks = in_ticks(report, tick)
    pairs = contested_pairs(report)
    orders: Iterable[Sequence[int]]
    if samples is None:
        if len(pairs) > MAX_CONTESTED_PAIRS:
            raise InputError(
                f"{counted(len(pairs), 'maximum price')} can be reached, and the exact expectation "
                f"handles {MAX_CONTESTED_PAIRS}; estimate it with --samples N, or samples=N"
            )
        seed, orders = None, permutations(range(1, len(pairs) + 1))
    elif type(samples) is not int or samples < 1:
        raise InputError(f"samples: expected a positive integer, got {quote(samples)}")
    else:
        seed = read_seed(seed)
        draws = Draws(seed, "samples")
        orders = (draws.shuffled(len(pairs)) for _ in range(samples))
    utilities: list[Utility] = [Fraction(0)] * auction.shape[0]
    chances = [[Fraction(0)] * auction.shape[1] for _ in utilities]
    for (bidder, item, price), share in _sales(ticks, pairs, orders).items():
        chances[bidder][item] += share
        # The stake is less than a tick below the reported maximum price.
        overdrawn = ticks.max_prices[bidder][item] * ticks.tick > auction.bid(bidder, item)[1]
        utility = auction.utility(bidder, item, price)
        if utility == UNAFFORDABLE or (extraction and overdrawn and price > 0):
            utilities[bidder] = UNAFFORDABLE
        elif utilities[bidder] != UNAFFORDABLE:
            utilities[bidder] += share * utility
    return Expectation(tuple(utilities), tuple(map(tuple, chances)), samples, seed)


def contested_pairs(report: Auction) -> list[tuple[int, int]]:
    """The pairs whose offset can matter. No price passes its unperturbed minimum (Lemma 13)."""
    prices = solve(report).prices
    contested = []
    for bidder, item in product(*map(range, report.shape)):
        value, limit = report.bid(bidder, item)
        if report.reserves[item] < limit <= min(value, prices[item]):
            contested.append((bidder, item))
    return contested


def _sales(
    ticks: Ticks, pairs: list[tuple[int, int]], orders: Iterable[Sequence[int]]
) -> dict[tuple[int, int, Fraction], Fraction]:
    """For each bidder, item and price, the share of the orders in which that sale is made.

    Among m offsets, the one of rank t is t / (m + 1) of a tick on average.
    """
    steps = len(pairs) + 1
    tables = with_own_limits(runner.fastest(market_of(ticks.perturbed({}, steps))))
    places = [place_of(tables, bidder, item) for bidder, item in pairs]
    limits = [tables.limits[place] for place in places]
    bidders = ticks.order
    results: Counter[tuple[tuple[int, ...], tuple[Exact, ...]]] = Counter()
    for order in orders:
        for place, limit, rank in zip(places, limits, order, strict=True):
            tables.limits[place] = limit - rank
        state = runner.Runner(tables, bidders).advance().state
        results[tuple(as_numbers(state.holder)), tuple(as_numbers(state.price))] += 1
    sales: Counter[tuple[int, int, Exact]] = Counter()
    for (holders, prices), count in results.items():
        for item, bidder in enumerate(holders):
            if bidder >= 0:
                sales[bidder, item, prices[item]] += count
    total = results.total()
    return {
        (bidder, item, price * ticks.tick / steps): Fraction(count, total)
        for (bidder, item, price), count in sales.items()
    }
