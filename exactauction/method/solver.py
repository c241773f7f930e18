"""`solve`, the order in which it takes the bidders, and the shortcuts that it tries.

A shortcut solves a simpler market. Its result counts only if stages prove it for the real one.
"""

from collections.abc import Sequence
from typing import Final, NamedTuple, cast

from exactauction.base.amounts import Exact
from exactauction.method import runner, scans
from exactauction.method.runner import Runner
from exactauction.method.stages import Stage, stage, stages_of_a_run
from exactauction.model.auction import Auction, market_of
from exactauction.model.market import Market, as_array, as_numbers, filled, is_packed
from exactauction.model.outcome import Outcome, outcome_in_units
from exactauction.model.rounded import RoundedMarket
from exactauction.model.tables import Tables, Vector, bid_on, is_sparse

#: From this many items on, the strongest bidders go first. Weak ones then rarely grow a tree.
STRONGEST_FIRST_ITEMS: Final = 64
#: From this many items on, a closely fought auction is first tried on its highest offers alone.
CROWDED_ITEMS: Final = 256


class Solution(NamedTuple):
    """Each bidder's item or -1, the minimum prices, and perhaps the stages that prove them."""

    item_of: Vector[int]
    prices: list[Exact]
    stages: list[Stage] | None = None


def solve(auction: Auction) -> Outcome:
    """The bidder-optimal outcome, at the minimum envy-free prices (Theorem 1).

    If those prices allow every item above its reserve to be sold, all of them are. Ties are broken
    by the rule in docs/method.md, the same way on every machine. It takes O(n k^3) steps whatever
    the size of the amounts, and usually a few steps per bid.
    """
    item_of, prices, _ = solve_market(market_of(auction))
    return outcome_in_units(auction, item_of, prices)


def solve_market(market: Market, *, proved: bool = False) -> Solution:
    """The solution, which has stages if `proved`."""
    if isinstance(market, RoundedMarket) and (solution := _from_rounded(market)):
        return solution
    return _solve(runner.fastest(market), proved)


def default_order(tables: Tables[Exact]) -> Sequence[int]:
    """The order in which `solve` takes the bidders."""
    if tables.width < STRONGEST_FIRST_ITEMS:
        return range(len(tables.budgets))
    return _strongest_first(tables)[0]


def _solve(tables: Tables[Exact], proved: bool) -> Solution:
    order = None
    if tables.width >= STRONGEST_FIRST_ITEMS:
        order, strength = _strongest_first(tables)
        if _is_crowded(tables, order, strength) and (solution := from_highest_offers(tables)):
            return solution
    item_of, prices = Runner(tables, order).advance().result()
    if not proved:
        return Solution(item_of, prices)
    only = stage(tables, as_numbers(tables.reserves), prices, as_numbers(item_of))
    return Solution(
        item_of, prices, list(stages_of_a_run(Runner(tables, order))) if only is None else [only]
    )


def _strongest_first(tables: Tables[Exact]) -> tuple[Sequence[int], Vector[Exact]]:
    """That order, and the most that each bidder would pay for any item."""
    strength = filled(tables, len(tables.budgets), tables.zero)
    runner.call(scans.strengths, tables, strength)
    if is_packed(tables):
        return cast("Sequence[int]", (-as_array(strength)).argsort(kind="stable")), strength
    return sorted(range(len(strength)), key=lambda bidder: strength[bidder], reverse=True), strength


def _is_crowded(tables: Tables[Exact], order: Sequence[int], strength: Vector[Exact]) -> bool:
    """Whether a bidder of large dense tables must lose, though she is nearly as strong as any."""
    items = tables.width
    return (
        CROWDED_ITEMS <= items < len(order)
        and is_packed(tables)
        and not is_sparse(tables)
        and 4 * strength[order[items]] > 3 * strength[order[0]]
    )


def from_highest_offers(tables: Tables[Exact], few: int = 12) -> Solution | None:
    """Start each price at the last of its few highest offers, and drop all lower ones.

    If every such price then rises, no dropped offer can be envied, or tempt a rival.
    """
    from exactauction.method.thinning import thinned

    thin, reserves = thinned(tables, few), as_numbers(tables.reserves)
    item_of, prices = Runner(thin, default_order(thin)).advance().result()
    starts = zip(reserves, as_numbers(thin.reserves), prices, strict=True)
    if any(reserve < start == price for reserve, start, price in starts):
        return None
    only = stage(thin, reserves, prices, as_numbers(item_of))
    return None if only is None else Solution(item_of, prices, [only])


def _from_rounded(market: RoundedMarket) -> Solution | None:
    if market.shape[1] < STRONGEST_FIRST_ITEMS or not runner.is_large(market.rounded):
        return None
    rough = _solve(market.rounded, True)
    return _as_it_stands(market, rough) or from_close_bids(market, rough)


def _as_it_stands(market: RoundedMarket, rough: Solution) -> Solution | None:
    """The solution of the rounded tables, if its proof uses no amount that was rounded.

    A lower true value or maximum price only makes the other items less tempting. A lower true
    reserve is void once the first stage has lifted it.
    """
    item_of, prices, stages = rough
    stages = [found for found in stages or () if found]
    used = [
        (bidder, item, prices[item]) for bidder, item in enumerate(as_numbers(item_of)) if item >= 0
    ]
    used += [
        (rival, item, price) for found in stages for item, price, pair in found for rival in pair
    ]
    lifted = {item for found in stages[:1] for item, _, _ in found}
    if not lifted.issuperset(market.off_grid.reserves.places.tolist()) or not all(
        market.is_faithful(*bid) for bid in used
    ):
        return None
    return Solution(
        item_of,
        [price * market.step for price in prices],
        [[(item, price * market.step, pair) for item, price, pair in found] for found in stages],
    )


def from_close_bids(market: RoundedMarket, rough: Solution) -> Solution | None:
    """Guess lower bounds on prices and utilities, and solve exactly with the bids that tempt there.

    If the result keeps the bounds, every other bid is out of reach or worse than what its bidder
    has. So a single stage, which looks at the final prices alone, holds for all bids.
    """
    from exactauction.method.thinning import close_bids

    margin = 10 * market.shape[1]  # a price is a sum of a few rounded amounts per item
    prices, utilities = (
        [max(amount - margin, 0) for amount in amounts]
        for amounts in (rough.prices, _utilities(market.rounded, rough))
    )
    if (close := close_bids(market, prices, utilities)) is None:
        return None
    exact = _solve(close, True)
    stages = [found for found in exact.stages or () if found]
    bounds = zip(prices + utilities, exact.prices + _utilities(close, exact), strict=True)
    if len(stages) > 1 or any(amount < bound * market.step for bound, amount in bounds):
        return None
    return exact._replace(stages=stages)


def _utilities(tables: Tables[Exact], solution: Solution) -> list[Exact]:
    return [
        int(bid_on(tables, bidder, item)[0]) - solution.prices[item] if item >= 0 else 0
        for bidder, item in enumerate(as_numbers(solution.item_of))
    ]
