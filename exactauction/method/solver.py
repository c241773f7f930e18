"""`solve`, the order in which it takes the bidders, and its choice among the ways to run."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Final, NamedTuple, cast

from exactauction.base.amounts import Exact
from exactauction.method import runner, scans
from exactauction.method.occupied import occupied
from exactauction.method.runner import Runner
from exactauction.method.stages import Stage, stage, stages_of_a_run
from exactauction.method.state import NOBODY
from exactauction.model.auction import Auction, market_of
from exactauction.model.market import Market, as_array, as_numbers, is_packed, limbs_of, zeros_like
from exactauction.model.outcome import Outcome, outcome_in_units
from exactauction.model.tables import Tables, Vector, is_sparse

if TYPE_CHECKING:
    from exactauction.model.floats import FloatMarket

#: From this many items on, the strongest bidders go first. Weak ones then rarely grow a tree.
STRONGEST_FIRST_ITEMS: Final = 64
#: From this many items on, a closely fought auction is first tried on its highest offers alone.
CROWDED_ITEMS: Final = 256
#: From this many bidders on, floats on fewer items are screened before they become decimals.
SCREENED_BIDDERS: Final = 8192
_EMPTY = 100_000  # bidders and items, beyond a few per bid, that are worth leaving out
_STEPS_TO_WIDEN = 8 * runner.STEPS_TO_LOAD  # for lists, which take long to convert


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


def solve_market(
    market: Market, *, proved: bool = False, sorted_from: int = STRONGEST_FIRST_ITEMS
) -> Solution:
    """The solution, which has stages if `proved`.

    From `sorted_from` items on, the strongest bidders go first.
    """
    if market.holds_floats and (
        solution := _from_floats(cast("FloatMarket", market), proved, sorted_from)
    ):
        return solution
    tables = market.tables
    if len(tables.starts) and runner.is_large(sum(market.shape), _EMPTY + 8 * len(tables.values)):
        return _from_occupied(market, proved, sorted_from)
    return _solve(_fastest(market), proved, tables.width, sorted_from)


def default_order(tables: Tables[Exact], sorted_from: int = STRONGEST_FIRST_ITEMS) -> Sequence[int]:
    """The order in which `solve` takes the bidders."""
    if tables.width < sorted_from:
        return range(len(tables.budgets))
    return _strongest_first(tables)[0]


def _fastest(market: Market) -> Tables[Exact]:
    """`runner.fastest`, or wide tables for many integers that are too large for int64."""
    tables = runner.fastest(market)
    if is_packed(tables) or not runner.is_large(runner.steps_for(tables), _STEPS_TO_WIDEN):
        return tables
    from exactauction.method import wide

    return wide.from_plain(tables) or tables


def _from_occupied(market: Market, proved: bool, sorted_from: int) -> Solution:
    """Solve a nearly empty market without giving the kernel a state for all its width."""
    part, bidders, items = occupied(market)
    found = _solve(_fastest(part), proved, market.shape[1], sorted_from)
    item_of, prices = [NOBODY] * market.shape[0], list(market.reserves)
    for bidder, item in zip(bidders, as_numbers(found.item_of), strict=True):
        item_of[bidder] = NOBODY if item == NOBODY else items[item]
    for item, price in zip(items, found.prices, strict=True):
        prices[item] = price
    stages = found.stages and [
        [(items[item], price, (bidders[i], bidders[j])) for item, price, (i, j) in listings]
        for listings in found.stages
    ]
    return Solution(item_of, prices, stages)


def _from_floats(market: "FloatMarket", proved: bool, sorted_from: int) -> Solution | None:
    """Go from the floats straight to a compiled run, if that pays."""
    from exactauction.method import screening, wide

    (bidders, items), columns = market.shape, market.columns
    limbs, steps = wide.limbs_for(market.top), runner.steps(bidders, items, columns.values.length)
    if limbs is None or not runner.pays_to_compile(steps, arrays=True, limbs=limbs):
        return None
    in_turn = items < sorted_from and not len(columns.starts)
    if in_turn and not proved and runner.is_large(bidders, SCREENED_BIDDERS):
        rows = 128 if bidders >= SCREENED_BIDDERS else 1
        if found := screening.solve(market, limbs, rows):
            return Solution(*found)
    tables = wide.from_floats(market, limbs)
    return tables and _solve(tables, proved, items, sorted_from)


def _solve(
    tables: Tables[Exact], proved: bool, items: int, sorted_from: int = STRONGEST_FIRST_ITEMS
) -> Solution:
    """`items` is the auction's number of them, on which the order of the bidders depends."""
    order = None
    if runner.is_large(items, sorted_from):
        order, strength = _strongest_first(tables)
        few = 12 if tables.width >= CROWDED_ITEMS else 3
        if _is_crowded(tables, order, strength) and (solution := from_highest_offers(tables, few)):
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
    strength = zeros_like(tables, len(tables.budgets))
    runner.call(scans.strengths, tables, strength)
    if is_packed(tables) and limbs_of(tables) == 1:
        return cast("Sequence[int]", (-as_array(strength)).argsort(kind="stable")), strength
    strength = as_numbers(strength)
    return sorted(range(len(strength)), key=lambda bidder: strength[bidder], reverse=True), strength


def _is_crowded(tables: Tables[Exact], order: Sequence[int], strength: Vector[Exact]) -> bool:
    """Whether a bidder of large dense tables must lose, though nearly as strong as any."""
    items = tables.width
    return (
        runner.is_large(items, CROWDED_ITEMS)
        and 0 < items < len(order)
        and is_packed(tables)
        and limbs_of(tables) == 1
        and not is_sparse(tables)
        and 4 * strength[order[items]] > 3 * strength[order[0]]
    )


def from_highest_offers(tables: Tables[Exact], few: int) -> Solution | None:
    """Start each price at the last of its few highest offers, and drop all lower ones.

    If every such price then rises, no dropped offer can be envied, or tempt a rival. The result
    counts only if a stage proves it.
    """
    from exactauction.method.thinning import thinned

    thin, reserves = thinned(tables, few), as_numbers(tables.reserves)
    item_of, prices = Runner(thin, default_order(thin)).advance().result()
    starts = zip(reserves, as_numbers(thin.reserves), prices, strict=True)
    if any(reserve < start == price for reserve, start, price in starts):
        return None
    only = stage(thin, reserves, prices, as_numbers(item_of))
    return None if only is None else Solution(item_of, prices, [only])
