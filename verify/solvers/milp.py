"""The mixed-integer program: the lowest envy-free prices over all assignments."""

from typing import Any

import pulp

from exactauction.model.outcome import Outcome
from verify.base.status import Deadline
from verify.solvers.grid import Grid, solved


def cheapest(grid: Grid, deadline: Deadline) -> Outcome | None:
    """The envy-free outcome with the least sum of prices, or `None` if time ran out.

    The answer is rounded from floats, so the caller has to recheck it.
    """
    problem = pulp.LpProblem("outcome", pulp.LpMinimize)
    bounds = zip(grid.reserves, grid.prices, strict=True)
    price = [problem.add_variable(f"p{item}", *bound) for item, bound in enumerate(bounds)]
    problem += pulp.lpSum(price)
    utility = {i: problem.add_variable(f"u{i}", 0) for i in {bid.bidder for bid in grid.bids}}
    by_bidder: dict[int, dict[int, Any]] = {bidder: {} for bidder in utility}
    by_item: list[list[Any]] = [[] for _ in price]
    big = 2 * grid.largest + 1
    for bidder, item, value, limit in grid.bids:
        wins = by_bidder[bidder][item] = problem.add_variable(f"x{bidder}_{item}", 0, 1, "Integer")
        by_item[item].append(wins)
        total = utility[bidder] + price[item]
        problem += total <= value + big * (1 - wins)
        if limit is None:
            problem += total >= value
        else:
            priced_out = problem.add_variable(f"z{bidder}_{item}", 0, 1, "Integer")
            problem += total >= value - (value - limit) * priced_out
            problem += price[item] >= limit * priced_out
            problem += price[item] <= limit - 1 + big * (1 - wins)  # p < m on the grid
    for bidder, options in by_bidder.items():
        problem += pulp.lpSum(options.values()) <= 1
        problem += utility[bidder] <= big * pulp.lpSum(options.values())
    for winners in filter(None, by_item):
        problem += pulp.lpSum(winners) <= 1
    if not solved(problem, deadline):
        return None
    assignment: list[int | None] = [None] * grid.outcome.auction.shape[0]
    for bidder, options in by_bidder.items():
        assignment[bidder] = next((j for j, wins in options.items() if round(wins.value())), None)
    return grid.outcome_at(assignment, [round(variable.value()) for variable in price])
