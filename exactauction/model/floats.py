"""A market of floats at full precision. Importing this loads NumPy.

It keeps the floats, each of which means its shortest decimal. On their common grid those seldom
fit into int64, so the exact tables are built only when somebody asks for them.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from exactauction.base.amounts import Exact
from exactauction.model.decimals import Floats, Units, least_power, long_decimals
from exactauction.model.market import NEVER, Market, packed_tables, plain_tables
from exactauction.model.tables import MAX_PACKED, PACKED_NEVER, Tables


class Column(NamedTuple):
    """The amounts of one vector of `Tables`: whole numbers of 1 / `scale`, or floats."""

    #: `None` if all are blank. What stands in a blank place does not count.
    numbers: Units | Floats | None
    length: int
    #: What stands for a blank in packed tables: no bid, no limit, or a reserve of 0.
    blank: int
    blanks: NDArray[np.bool_] | None = None
    #: For floats, a power of ten at which all their decimals are whole.
    scale: int = 1
    #: No amount times `scale` is above this.
    top: int = 0
    #: For floats, the `least_power` of the least positive one.
    least_power: int | None = None


class Columns(NamedTuple):
    """The four vectors of amounts, and the two of indices that go with them in `Tables`."""

    values: Column
    limits: Column
    budgets: Column
    reserves: Column
    starts: Units
    items: Units

    @property
    def amounts(self) -> tuple[Column, ...]:
        """The four vectors of amounts."""
        return self.values, self.limits, self.budgets, self.reserves


class FloatMarket(Market):
    """A market whose tables are made from its columns on first use."""

    holds_floats = True

    def __init__(self, columns: Columns) -> None:
        self.columns, self.shape = columns, (columns.budgets.length, columns.reserves.length)
        self.scale = math.lcm(*[column.scale for column in columns.amounts])
        #: No amount is above this many units.
        self.top = max([column.top * (self.scale // column.scale) for column in columns.amounts])

    @cached_property
    def tables(self) -> Tables[Exact]:  # type: ignore[override]
        """Packed if the amounts fit, and otherwise plain."""
        columns = self.columns
        if self.top <= MAX_PACKED:
            return packed_from(columns, lambda column: in_int64(column, self.scale))
        return plain_tables(
            values=self._exact(columns.values),
            limits=self._exact(columns.limits),
            budgets=self._exact(columns.budgets),
            reserves=self._exact(columns.reserves),
            starts=columns.starts.tolist(),
            items=columns.items.tolist(),
        )

    @cached_property
    def has_limits(self) -> bool:
        """Whether any budget or maximum price is finite."""
        return any(
            column.numbers is not None and (column.blanks is None or not column.blanks.all())
            for column in (self.columns.limits, self.columns.budgets)
        )

    def among(self, bidders: Units) -> "FloatMarket":
        """The dense market of these bidders alone, in the same unit."""
        columns, width = self.columns, self.shape[1]
        places = (bidders[:, None] * width + np.arange(width)).ravel()
        limits = columns.limits if columns.limits.numbers is None else _at(columns.limits, places)
        values, budgets = _at(columns.values, places), _at(columns.budgets, bidders)
        return FloatMarket(columns._replace(values=values, limits=limits, budgets=budgets))

    def _exact(self, column: Column) -> list[Exact]:
        blank = NEVER if column.blank == PACKED_NEVER else column.blank
        if column.numbers is None:
            return [blank] * column.length
        digits, indices, worth = _digits(column, self.scale)
        units = digits.astype(object) * np.array(worth, object)[indices]
        if column.blanks is not None:
            units[column.blanks] = blank
        exact: list[Exact] = units.tolist()
        return exact


def float_column(
    floats: Floats, blank: int, blanks: NDArray[np.bool_] | None, low: float, high: float
) -> Column:
    """The column of a copy of finite floats from `low` to `high`, of which one is positive."""
    least = low or floats.min(where=floats > 0, initial=high).item()
    power = least_power(least, floats.dtype)
    scale, (top, bottom) = 10 ** max(-power, 0), high.as_integer_ratio()
    units = top * scale // bottom
    above = units + (units >> 20) + 2  # a float's decimal is within one part in 2^23 of it
    return Column(np.abs(floats), len(floats), blank, blanks, scale, above, power)  # -0.0 is 0


def worth_of_powers(column: Column, scale: int) -> tuple[int, ...]:
    """What a digit of the column is worth at `scale`, for each power that floats of it can have."""
    if column.least_power is None:
        return (scale // column.scale if column.top else 0,)
    first = scale // column.scale * 10 ** max(column.least_power, 0)
    return _tenfold(first, len(str(column.top * (scale // column.scale) // first)))


def in_int64(column: Column, scale: int) -> Units:
    """A column's amounts times `scale`, which must fit."""
    if column.numbers is None:
        return constant(column.length, column.blank)
    digits, indices, worth = _digits(column, scale)
    units = digits if worth == (1,) else digits * np.array(worth, np.int64)[indices]
    if column.blanks is not None:
        np.putmask(units, column.blanks, column.blank)
    return units


def packed_from(columns: Columns, pack: Callable[[Column], Units]) -> Tables[Exact]:
    """The tables in which `pack` gives each vector of amounts."""
    return packed_tables(
        values=pack(columns.values),
        limits=pack(columns.limits),
        budgets=pack(columns.budgets),
        reserves=pack(columns.reserves),
        starts=columns.starts,
        items=columns.items,
    )


def constant(length: int, entry: int) -> Units:
    """A vector of one entry, which nobody may change."""
    return _shared(length, entry) if length <= 1000 else np.full(length, entry, np.int64)


@lru_cache(maxsize=64)
def _shared(length: int, entry: int) -> Units:
    return np.full(length, entry, np.int64)


@lru_cache(maxsize=256)
def _tenfold(first: int, count: int) -> tuple[int, ...]:
    return tuple(first * 10**index for index in range(count))


def _at(column: Column, places: Units) -> Column:
    return column._replace(
        numbers=None if column.numbers is None else column.numbers[places],
        length=len(places),
        blanks=None if column.blanks is None else column.blanks[places],
    )


def _digits(column: Column, scale: int) -> tuple[Units, Units | slice, tuple[int, ...]]:
    """Each amount times `scale` is its digits times the worth at its index."""
    worth = worth_of_powers(column, scale)
    if column.least_power is None:
        return cast("Units", column.numbers), slice(None), worth
    digits, powers = long_decimals(cast("Floats", column.numbers))
    powers -= column.least_power
    return digits, np.maximum(powers, 0, out=powers), worth  # 0 has the least power of all
