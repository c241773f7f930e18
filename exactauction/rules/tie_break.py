"""The paper's section 4 in the limit: a bidder may pay exactly a maximum price, and ties sell."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING, cast

from exactauction.analysis.certificate import Certificate, one_stage_certificate
from exactauction.base.amounts import Exact
from exactauction.base.errors import InternalError
from exactauction.method import runner
from exactauction.method.solver import default_order, solve_market
from exactauction.method.state import NOBODY
from exactauction.model.auction import Auction, market_of, with_market
from exactauction.model.market import (
    NEVER,
    Market,
    as_array,
    as_limbs,
    as_numbers,
    as_plain,
    as_vector,
    is_packed,
    with_own_limits,
)
from exactauction.model.outcome import Outcome, outcome_in_units, reassessed, under_rule
from exactauction.model.tables import (
    MAX_PACKED,
    NO_BID,
    Tables,
    Vector,
    is_sparse,
    place_of,
    row_of,
)

if TYPE_CHECKING:
    from exactauction.model.floats import FloatMarket

#: Raised limits all differ, so each costs a round. From this many items on, sorting saves most.
_SORTED_ITEMS = 16


def solve(auction: Auction) -> Outcome:
    """The tie-break in which the earlier bidder wins.

    Of n bidders, bidder i's limits are raised by (n - i) / (n + 1) of the amounts' unit. That
    auction is solved, and its prices are rounded down.
    """
    market = market_of(auction)
    if not market.has_limits:
        item_of, prices, _ = solve_market(market)
    elif market.holds_floats and (found := _from_floats(cast("FloatMarket", market))):
        item_of, prices = found
    else:
        tables, parts = runner.fastest(market), market.shape[0] + 1
        unit = 1 if is_packed(tables) else _common_denominator(tables)
        raised = Market(_raised(tables, unit * parts), 1)
        item_of, prices, _ = solve_market(raised, sorted_from=_SORTED_ITEMS)
        prices = [
            price // parts if unit == 1 else market.amount(price // parts) / unit
            for price in prices
        ]
    winners = as_numbers(item_of)
    if 0 in prices:  # the method may give away a free item, even to one who made no bid for it
        for bidder, item in enumerate(winners):
            if item != NOBODY and prices[item] == 0 and market.bid(bidder, item) == (0, 0):
                winners[bidder] = NOBODY
    return under_rule(outcome_in_units(auction, winners, prices), "tie-break")


def build_certificate(auction: Auction) -> Certificate:
    """`solve`, with a certificate of version 3."""
    if (certificate := certificate_of(solve(auction))) is None:
        raise InternalError("the engine's tie-break has no certificate of one stage")
    return certificate


def certificate_of(outcome: Outcome) -> Certificate | None:
    """The one stage that proves an outcome's prices in the lifted auction, if there is one."""
    found = one_stage_certificate(lifted(outcome))
    return found and Certificate(under_rule(outcome, "tie-break"), found.stages)


def lifted(outcome: Outcome) -> Outcome:
    """The same sales, in the auction where no winner has a limit on the item won."""
    market = market_of(outcome.auction)
    bound = [
        (bidder, item)
        for bidder, item in enumerate(outcome.assignment)
        if item is not None and (bid := market.bid(bidder, item)) != (0, 0) and bid[1] is not NEVER
    ]
    if bound:
        market = Market(_without_limits(market.tables, bound), market.scale)
    return under_rule(reassessed(outcome, with_market(outcome.auction, market)), "optimal")


def _without_limits(tables: Tables[Exact], pairs: Sequence[tuple[int, int]]) -> Tables[Exact]:
    tables = with_own_limits(tables)._replace(budgets=tables.budgets.copy())
    limits, budgets = tables.limits, tables.budgets
    for bidder, item in pairs:
        row, budget = slice(*row_of(tables, bidder)), budgets[bidder]
        if is_packed(tables):
            as_array(limits)[row] = as_array(limits)[row].clip(None, int(budget))
        else:
            limits[row] = [min(limit, budget) for limit in limits[row]]
        limits[place_of(tables, bidder, item)] = budgets[bidder] = tables.never
    return tables


def _from_floats(market: "FloatMarket") -> tuple[Vector[int], list[Exact]] | None:
    """Solve a large market of floats with budgets, and never build its exact tables in Python."""
    from exactauction.method import wide
    from exactauction.model.floats import FloatMarket

    (bidders, items), columns = market.shape, market.columns
    finer, parts = FloatMarket(columns), bidders + 1
    finer.scale, finer.top = market.scale * parts, (market.top + 1) * parts
    limbs = wide.limbs_for(finer.top)
    large = runner.is_large(
        runner.steps(bidders, items, columns.values.length), runner.STEPS_TO_LOAD
    )
    if not (large and limbs and columns.limits.numbers is None):
        return None
    if (tables := wide.from_floats(finer, limbs)) is None:
        return None
    budgets = enumerate(as_numbers(tables.budgets))
    raised = [x if x > finer.top else x + bidders - bidder for bidder, x in budgets]
    tables = tables._replace(budgets=as_vector(as_limbs(raised, limbs)))
    item_of, prices = runner.Runner(tables, default_order(tables, _SORTED_ITEMS)).advance().result()
    return item_of, [price // parts for price in prices]


def _common_denominator(tables: Tables[Exact]) -> int:
    amounts = chain(tables.values, tables.limits, tables.budgets, tables.reserves)
    return math.lcm(*{amount.denominator for amount in amounts if amount is not NEVER})


def _raised(tables: Tables[Exact], factor: int) -> Tables[Exact]:
    """The tables times `factor`, where each limit of bidder i is n - i higher."""
    if is_packed(tables) and (packed := _raised_packed(tables, factor)):
        return packed
    tables = as_plain(tables)
    extras = range(len(tables.budgets), 0, -1)

    def times(amounts: Vector[Exact], extra: int = 0) -> list[Exact]:
        return [x if x is NEVER or x == NO_BID else int(x * factor) + extra for x in amounts]

    limits = tables.limits
    if any(limit is not NEVER for limit in limits):
        rows = (limits[slice(*row_of(tables, bidder))] for bidder in range(len(extras)))
        limits = list(chain.from_iterable(map(times, rows, extras)))
    return tables._replace(
        values=times(tables.values),
        limits=limits,
        budgets=[times([x], extra)[0] for x, extra in zip(tables.budgets, extras, strict=True)],
        reserves=times(tables.reserves),
    )


def _raised_packed(tables: Tables[Exact], factor: int) -> Tables[Exact] | None:
    """`_raised` for arrays, or `None` if the result would not fit them."""
    import numpy as np

    never, extras = int(tables.never), np.arange(len(tables.budgets), 0, -1)
    values, limits = as_array(tables.values), as_array(tables.limits)
    budgets, reserves = as_array(tables.budgets), as_array(tables.reserves)
    finite = values, reserves, limits[limits < never], budgets[budgets < never]
    if (max(int(amounts.max(initial=0)) for amounts in finite) + 1) * factor > MAX_PACKED:
        return None
    if len(finite[2]):
        lengths = np.diff(as_array(tables.starts)) if is_sparse(tables) else len(reserves)
        limits = np.where(limits < never, limits * factor + extras.repeat(lengths), never)
    values = values * factor
    return tables._replace(
        values=as_vector(np.maximum(values, NO_BID, out=values)),
        limits=as_vector(limits),
        budgets=as_vector(np.where(budgets < never, budgets * factor + extras, never)),
        reserves=as_vector(reserves * factor),
    )
