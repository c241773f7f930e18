"""Expected utilities of the randomized mechanism: exact over all orders, or sampled."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from typing import Final

from exactauction.base.amounts import UNAFFORDABLE, AmountLike, Exact, Utility
from exactauction.base.errors import InputError, counted, quote
from exactauction.base.public import public
from exactauction.method import runner
from exactauction.method.solver import solve
from exactauction.model.auction import Auction, market_of
from exactauction.model.market import as_numbers
from exactauction.model.outcome import prices_in_units
from exactauction.model.tables import place_of
from exactauction.randomized.draws import Draws, read_seed
from exactauction.randomized.ticks import Ticks, in_ticks

#: The exact expectation tries every order of the maximum prices that can be reached.
MAX_CONTESTED_PAIRS: Final = 9


@public()
@dataclass(frozen=True)
class Expectation:
    """What each bidder can expect from the randomized mechanism.

    Attributes:
        utilities: Per bidder, the expected utility. It is minus infinity for a bidder who risks a
            charge at or above the true maximum price.
        chances: Per bidder and item, the probability that the bidder gets the item.
        samples: `None` if the figures are exact. Otherwise they are estimates from this many draws.
        seed: The seed that repeats those draws, or `None` if the figures are exact.
    """

    utilities: tuple[Utility, ...]
    chances: tuple[tuple[Fraction, ...], ...]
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

    Args:
        auction: The bidders' true values and maximum prices.
        tick: The step of the price grid. Every amount must be a multiple of it.
        report: What the bidders tell the mechanism: an auction of the same shape and reserves.
        extraction: Whether winners pay by lottery, as in `randomize`. Otherwise they pay the
            prices, as in `break_ties`.
        samples: Estimate the figures from this many random orders. By default they are exact.
        seed: The seed of those orders; by default a fresh one.

    Returns:
        The expected utilities, and each bidder's chance of each item.

    Raises:
        InputError: An amount is no multiple of the tick, or `samples` is not given and the prices
            can reach more than nine maximum prices.

    Example:
        >>> from exactauction import Auction, expected_utilities
        >>> tie = Auction([[10], [10]], budgets=5)
        >>> expected_utilities(tie, tick=1).chances
        ((Fraction(1, 2),), (Fraction(1, 2),))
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
        overdrawn = ticks.max_price(bidder, item) > auction.bid(bidder, item)[1]
        utility = auction.utility(bidder, item, price)
        if utility == UNAFFORDABLE or (extraction and overdrawn and price > 0):
            utilities[bidder] = UNAFFORDABLE
        elif utilities[bidder] != UNAFFORDABLE:
            utilities[bidder] += share * utility
    return Expectation(tuple(utilities), tuple(map(tuple, chances)), samples, seed)


def contested_pairs(report: Auction) -> list[tuple[int, int]]:
    """The pairs whose offset can matter. No price passes its unperturbed minimum (Lemma 13)."""
    market, prices = market_of(report), prices_in_units(solve(report))
    return [
        (bidder, item)
        for bidder in range(market.shape[0])
        for item, value, limit in market.offers(bidder)
        if market.reserves[item] < limit <= min(value, prices[item])
    ]


def _sales(
    ticks: Ticks, pairs: list[tuple[int, int]], orders: Iterable[Sequence[int]]
) -> dict[tuple[int, int, Fraction], Fraction]:
    """For each bidder, item and price, the share of the orders in which that sale is made.

    Among m offsets, the one of rank t is t / (m + 1) of a tick on average.
    """
    steps = len(pairs) + 1
    tables = ticks.perturbed(steps)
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
