"""A market of floats at full precision, whose exact common unit is too fine for int64."""

from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from exactauction.base.amounts import Exact
from exactauction.model.market import NEVER, Market, as_plain
from exactauction.model.tables import NO_BID, Tables, Vector, place_of


class OffGrid(NamedTuple):
    """For each vector of rounded tables: by place, the true amounts that were rounded."""

    values: dict[int, float | Fraction]
    limits: dict[int, float | Fraction]
    budgets: dict[int, float | Fraction]
    reserves: dict[int, float | Fraction]


class RoundedMarket(Market):
    """It is exact like any other, but it also has packed tables in a unit `step` times as large.

    There the amounts that need more digits are rounded up. A float has at most 17, so those
    are the small amounts, which rarely decide anything.
    """

    def __init__(self, rounded: Tables[Exact], off_grid: OffGrid, scale: int, step: int) -> None:
        self.rounded, self.off_grid, self.step = rounded, off_grid, step
        self.scale, self.shape = scale, (len(rounded.budgets), len(rounded.reserves))

    @cached_property
    def tables(self) -> Tables[Exact]:  # type: ignore[override]
        """The exact tables, which are built when they are first needed."""
        plain, step = as_plain(self.rounded), self.step

        def exact(rounded: Vector[Exact], off_grid: dict[int, float | Fraction]) -> Vector[Exact]:
            units = [x if x is NEVER or x == NO_BID else x * step for x in rounded]
            for place, amount in off_grid.items():
                units[place] = self._units(amount)
            return units

        values, limits, budgets, reserves = map(exact, plain[:4], self.off_grid)
        return Tables(values, limits, budgets, reserves, *plain[4:])

    def is_faithful(self, bidder: int, item: int, price: Exact) -> bool:
        """Whether a bid has its true value, and no rounded limit that a rounded price reaches."""
        place, off_grid = place_of(self.rounded, bidder, item), self.off_grid
        limits = off_grid.limits.get(place), off_grid.budgets.get(bidder)
        return place not in off_grid.values and all(
            limit is None or price * self.step < self._units(limit) for limit in limits
        )

    def _units(self, amount: float | Fraction) -> int:
        exact = Decimal(repr(amount)) if isinstance(amount, float) else amount
        top, bottom = exact.as_integer_ratio()
        return top * self.scale // bottom
