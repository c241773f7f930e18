"""A market of floats at full precision, whose exact common unit is too fine for int64."""

from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from exactauction.base.amounts import Exact
from exactauction.model.market import NEVER, Market, as_plain
from exactauction.model.tables import NO_BID, Tables, Vector, place_of

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Originals(NamedTuple):
    """The amounts of one vector that were rounded: each is `number / scale`."""

    #: In ascending order.
    places: "NDArray[np.intp]"
    numbers: "NDArray[np.int64] | NDArray[np.float64]"
    scale: int


class OffGrid(NamedTuple):
    """The originals for each vector of rounded tables."""

    values: Originals
    limits: Originals
    budgets: Originals
    reserves: Originals


class RoundedMarket(Market):
    """It is exact like any other, but it also has packed tables in a unit `step` times as large.

    There the amounts that need more digits are rounded up. A float has at most 17, so those
    are the small amounts.
    """

    def __init__(self, rounded: Tables[Exact], off_grid: OffGrid, scale: int, step: int) -> None:
        self.rounded, self.off_grid, self.step = rounded, off_grid, step
        self.scale, self.shape = scale, (len(rounded.budgets), len(rounded.reserves))

    @cached_property
    def tables(self) -> Tables[Exact]:  # type: ignore[override]
        """The exact tables, which are built when they are first needed."""
        return self.restored(self.rounded, self.off_grid)

    def restored(self, rounded: Tables[Exact], off_grid: OffGrid) -> Tables[Exact]:
        """The rounded tables, or a part of them, as exact and plain ones."""
        plain, step = as_plain(rounded), self.step

        def exact(vector: Vector[Exact], originals: Originals) -> Vector[Exact]:
            units = [x if x is NEVER or x == NO_BID else x * step for x in vector]
            places, numbers, scale = originals
            for place, number in zip(places.tolist(), numbers.tolist(), strict=True):
                units[place] = self._units(number, scale)
            return units

        values, limits, budgets, reserves = map(exact, plain[:4], off_grid)
        return Tables(values, limits, budgets, reserves, *plain[4:])

    def is_faithful(self, bidder: int, item: int, price: Exact) -> bool:
        """Whether a bid has its true value, and no rounded limit that a rounded price reaches."""
        place, off_grid = place_of(self.rounded, bidder, item), self.off_grid
        limits = self._true(off_grid.limits, place), self._true(off_grid.budgets, bidder)
        return self._true(off_grid.values, place) is None and all(
            limit is None or price * self.step < limit for limit in limits
        )

    def _true(self, originals: Originals, place: int) -> int | None:
        places, numbers, scale = originals
        index = places.searchsorted(place) if len(places) else 0
        found = index < len(places) and places[index] == place
        return self._units(numbers[index].item(), scale) if found else None

    def _units(self, number: float, scale: int) -> int:
        top, bottom = Decimal(repr(number)).as_integer_ratio()
        return top * self.scale // (bottom * scale)
