"""The linear program: the lowest envy-free prices for one assignment and its priced-out pairs."""

from typing import TypeAlias

import pulp

from exactauction.model.outcome import Outcome
from verify.base.status import Deadline
from verify.solvers.grid import Grid, solved

#: The row (a, b) -> c says `price[b] - price[a] >= c`. The price of `None` is 0.
_Rows: TypeAlias = dict[tuple[int | None, int], int]

# PuLP cannot be interrupted while it builds a model, so a larger one could overrun the time limit.
_MAX_ROWS = 50_000


def is_global(grid: Grid) -> bool:
    """Whether the LP's minimum is the minimum over all assignments.

    It is if no maximum price matters and every unsold item is at its reserve. The outcome is then
    an equilibrium of a market without budgets, whose assignment suits all equilibrium prices.
    """
    unsold = set(range(len(grid.prices))).difference(grid.outcome.assignment)
    return all(bid.limit is None for bid in grid.bids) and all(
        grid.prices[item] == grid.reserves[item] for item in unsold
    )


def cheapest(grid: Grid, deadline: Deadline) -> Outcome | None:
    """The outcome with the LP's lowest prices, or `None` if that could not be settled exactly.

    It starts from the rows that are tight at the given prices, and adds those that an answer
    violates. The given outcome comes back only if the solver's dual proves it in exact arithmetic.
    """
    rows = _rows(grid)
    active = {
        key: bound
        for key, bound in rows.items()
        if key[0] is None or _slack(grid.prices, key, bound) == 0
    }
    while len(active) <= _MAX_ROWS and (answer := _solve(active, len(grid.prices), deadline)):
        prices, duals = answer
        if _proves(active, duals, grid.prices):
            return grid.outcome
        violated = {key: bound for key, bound in rows.items() if _slack(prices, key, bound) < 0}
        if violated.keys() <= active.keys():
            cheaper = not violated and sum(prices) < sum(grid.prices)
            return grid.outcome_at(grid.outcome.assignment, prices) if cheaper else None
        active |= violated
    return None


def _rows(grid: Grid) -> _Rows:
    assignment = grid.outcome.assignment
    own_value = {bid.bidder: bid.value for bid in grid.bids if assignment[bid.bidder] == bid.item}
    rows: _Rows = {(None, item): reserve for item, reserve in enumerate(grid.reserves)}
    for bidder, item, value, limit in grid.bids:
        own = assignment[bidder]
        if limit is not None:  # she is priced out, and stays so
            rows[None, item] = max(rows[None, item], limit)
        elif own != item:  # she must not envy it
            bound = value - own_value.get(bidder, 0)
            rows[own, item] = max(rows.get((own, item), bound), bound)
    return rows


def _slack(prices: list[int], key: tuple[int | None, int], bound: int) -> int:
    own, item = key
    return prices[item] - (0 if own is None else prices[own]) - bound


def _solve(rows: _Rows, items: int, deadline: Deadline) -> tuple[list[int], list[int]] | None:
    """The optimal prices and duals, rounded. Both are whole at a vertex of a network's LP."""
    if items == 0:
        return [], []
    problem = pulp.LpProblem("prices", pulp.LpMinimize)
    price = [problem.add_variable(f"p{item}") for item in range(items)]
    problem += pulp.lpSum(price)
    for (own, item), bound in rows.items():
        problem += (price[item] if own is None else price[item] - price[own]) >= bound
    if not solved(problem, deadline):
        return None
    duals = problem.solverModel.getSolution().row_dual
    return [round(variable.value()) for variable in price], [round(dual) for dual in duals]


def _proves(rows: _Rows, duals: list[int], prices: list[int]) -> bool:
    """Whether the rows, weighted by `duals`, add up to: the sum of prices is at least this one."""
    weight = [0] * len(prices)
    total = 0
    for ((own, item), bound), dual in zip(rows.items(), duals, strict=True):
        weight[item] += dual
        if own is not None:
            weight[own] -= dual
        total += dual * bound
    return min(duals, default=0) >= 0 and set(weight) <= {1} and total == sum(prices)
