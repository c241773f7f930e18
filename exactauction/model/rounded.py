"""A market of floats at full precision, whose exact common unit is too fine for int64."""

from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from exactauction.base.amounts import Exact
from exactauction.model.market import NEVER, Market, as_plain
from exactauction.model.tables import NO_BID, Tables, Vector, place_of


class OffGrid(NamedTuple):
    """For each vector of rounded tables: by place, the exact units of what was rounded."""

    values: dict[int, Fraction]
    limits: dict[int, Fraction]
    budgets: dict[int, Fraction]
    reserves: dict[int, Fraction]


class RoundedMarket(Market):
    """It is exact like any other, but it also has packed tables in a unit `step` times as large.

    There the few amounts that need more digits are rounded up. A float has at most 17, so those
    are the small amounts, which rarely decide anything.
    """

    def __init__(self, rounded: Tables[Exact], scale: int, off_grid: OffGrid, step: int) -> None:
        self.rounded, self.off_grid, self.step = rounded, off_grid, step
        self.scale, self.shape = scale * step, (len(rounded.budgets), len(rounded.reserves))

    @cached_property
    def tables(self) -> Tables[Exact]:  # type: ignore[override]
        """The exact tables, which are built when they are first needed."""
        plain, step = as_plain(self.rounded), self.step

        def exact(rounded: Vector[Exact], off_grid: dict[int, Fraction]) -> Vector[Exact]:
            units = [x if x is NEVER or x == NO_BID else x * step for x in rounded]
            for place, amount in off_grid.items():
                units[place] = int(amount * step)
            return units

        values, limits, budgets, reserves = map(exact, plain[:4], self.off_grid)
        return Tables(values, limits, budgets, reserves, *plain[4:])

    def is_faithful(self, bidder: int, item: int, price: Exact) -> bool:
        """Whether a rounded bid has its true value, and no true limit below this rounded price."""
        place, off_grid = place_of(self.rounded, bidder, item), self.off_grid
        return (
            place not in off_grid.values
            and price <= off_grid.limits.get(place, price)
            and price <= off_grid.budgets.get(bidder, price)
        )
