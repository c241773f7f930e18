"""Arrays of integers and floats, straight into packed tables. Importing this loads NumPy.

Whatever is irregular or invalid is left to the general parser, which has the last word.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactauction.base.amounts import parse_amount, parse_max_price
from exactauction.base.errors import InputError
from exactauction.model.arguments import MAX_PAIRS, are_whole
from exactauction.model.intake.decimals import MAX_PLACES, Units, long_decimals, short_decimals
from exactauction.model.intake.layout import Layout
from exactauction.model.market import MAX_SCALE, Market, common_denominator, packed_tables
from exactauction.model.rounded import OffGrid, Originals, RoundedMarket
from exactauction.model.tables import MAX_PACKED, NO_BID, PACKED_NEVER

_EXACT_IN_A_FLOAT = 2**53
_PACKED_DIGITS = 18
_FLOAT_DIGITS = 17  # the most in a shortest decimal
_NONE: Units = np.zeros(0, np.int64)
_NAMES = ("values", "limits", "budgets", "reserves")
_UNROUNDED = Originals(_NONE, _NONE, 1)


class _Irregular(Exception):
    """The general parser must decide."""


class _Column(NamedTuple):
    """One argument. Its numbers are units of 1 / `scale`, or long floats if `scale` is 0."""

    numbers: NDArray[np.int64] | NDArray[np.float64]
    scale: int
    top: int
    #: Where there is no bid or no limit, and what stands for that in packed tables.
    blanks: NDArray[np.bool_] | None
    blank: int


def whole_market(values: object) -> Market | None:
    """`packed_market` for a table of integers alone."""
    if type(values) is not np.ndarray or values.ndim != 2 or values.dtype.kind not in "iu":
        return None
    if not 0 < values.size <= MAX_PAIRS:
        return None
    units, (height, width) = values.astype(np.int64, order="C").ravel(), values.shape
    if _top(units) > MAX_PACKED:
        return None
    tables = packed_tables(
        values=units,
        limits=_constant(width, PACKED_NEVER),
        budgets=_constant(height, PACKED_NEVER),
        reserves=_constant(width, 0),
        starts=_NONE,
        items=_NONE,
    )
    return Market(tables, 1)


def packed_market(layout: Layout, budgets: object, reserves: object) -> Market | None:
    """The market of regular arrays, or `None`."""
    (height, width), size = layout.shape, len(layout.values)
    starts = items = _NONE
    if len(layout.starts):
        starts, items = np.array(layout.starts, np.int64), np.array(layout.items, np.int64)
    arguments = (
        (layout.values, size, NO_BID),
        (layout.limits, size if len(starts) or layout.limits is not None else width, PACKED_NEVER),
        (budgets, height, PACKED_NEVER),
        (reserves, width, 0),
    )
    try:
        columns = [None if raw is None else _column(raw, *rest) for raw, *rest in arguments]
        given = [column for column in columns if column]
        scale = math.lcm(*[column.scale for column in given])
        if not scale or any(max(c.top, 1) * (scale // c.scale) > MAX_PACKED for c in given):
            return _long_market(columns, [rest for _, *rest in arguments], starts, items)
    except (_Irregular, InputError):
        return None
    vectors = [
        _in_units(column, scale) if column else _constant(length, blank)
        for column, (_, length, blank) in zip(columns, arguments, strict=True)
    ]
    return Market(
        packed_tables(**dict(zip(_NAMES, vectors, strict=True)), starts=starts, items=items), scale
    )


def _constant(length: int, entry: int) -> Units:
    return _shared(length, entry) if length <= 1000 else np.full(length, entry, np.int64)


@lru_cache(maxsize=64)
def _shared(length: int, entry: int) -> Units:
    return np.full(length, entry, np.int64)


def _column(raw: object, length: int, blank: int) -> _Column:
    if isinstance(raw, list | tuple) and len(raw) == length > 0:
        if (array := _as_array(raw)) is None:
            return _parsed(raw, blank)
        raw = array
    if not isinstance(raw, np.ndarray) or raw.shape != (length,) or not length:
        raise _Irregular
    blanks = None
    if type(raw) is not np.ndarray:
        if not isinstance(raw, np.ma.MaskedArray) or (blank == 0 and np.ma.is_masked(raw)):
            raise _Irregular
        raw, blanks = raw.filled(0), np.ma.getmaskarray(raw)
    if raw.dtype.kind == "f" and raw.dtype.itemsize in (4, 8):
        return _floats(raw, blanks, blank)
    if raw.dtype.kind not in "iu":
        raise _Irregular
    units = raw.astype(np.int64)
    if (top := _top(units)) > MAX_PACKED:
        raise _Irregular
    return _Column(units, 1, top, blanks, blank)


def _top(units: Units) -> int:
    """Read as unsigned, a negative number is huge, so one pass finds both faults."""
    unsigned = units.view(np.uint64)
    return unsigned.item(unsigned.argmax())


def _as_array(entries: Sequence[object]) -> NDArray[np.generic] | None:
    """A list of Python's floats, small integers and `None` as an array that means the same."""
    kinds = set(map(type, entries))
    if kinds == {float}:
        return np.array(entries, np.float64)
    if not kinds <= {float, int, type(None)} or any(
        type(entry) is int and abs(entry) > _EXACT_IN_A_FLOAT for entry in entries
    ):
        return None
    if are_whole(entries):
        return np.array(entries, np.int64)
    return np.ma.array(np.array(entries, np.float64), mask=[entry is None for entry in entries])


def _parsed(entries: Sequence[object], blank: int) -> _Column:
    parse = parse_max_price if blank == PACKED_NEVER else parse_amount
    parsed = [parse(entry, "") for entry in entries]
    amounts = [0 if isinstance(amount, float) else amount for amount in parsed]
    scale = common_denominator(amounts)
    units = [amount * scale for amount in amounts]
    if any(unit.denominator != 1 or unit > MAX_PACKED for unit in units):
        raise _Irregular
    blanks = np.array([isinstance(amount, float) for amount in parsed])
    return _Column(np.array(list(map(int, units)), np.int64), scale, int(max(units)), blanks, blank)


def _floats(floats: NDArray[np.floating], blanks: NDArray[np.bool_] | None, blank: int) -> _Column:
    low, high = floats.min(), floats.max()
    if blank and (low == -np.inf if blank == NO_BID else high == np.inf):
        infinite = floats == (low if blank == NO_BID else high)
        floats = np.where(infinite, 0, floats)
        blanks = infinite if blanks is None else blanks | infinite
        low, high = floats.min(), floats.max()
    if not 0 <= low <= high <= MAX_PACKED:  # which no NaN passes
        raise _Irregular
    if (short := short_decimals(floats)) is None and floats.dtype.itemsize == 4:
        # Its few digits are the shortest decimal of the nearest float64 too.
        return _floats(floats.astype(str).astype(np.float64), blanks, blank)
    if short is None:
        return _Column(floats.astype(np.float64, copy=False), 0, int(high), blanks, blank)
    units, places = short
    return _Column(units, 10**places, int(units.max()), blanks, blank)


def _in_units(column: _Column, scale: int) -> Units:
    units = column.numbers.view(np.int64)
    if scale != column.scale and column.top:
        units *= scale // column.scale
    if column.blanks is not None:
        np.putmask(units, column.blanks, column.blank)
    return units


def _long_market(
    columns: list[_Column | None], defaults: list[list[int]], starts: Units, items: Units
) -> Market:
    """Round the amounts up to the finest grid of decimals on which the values fit into int64."""
    values, _, _, reserves = columns
    top = max(c.numbers.max().item() / (c.scale or 1) for c in (values, reserves) if c)
    places = min(_PACKED_DIGITS - 1 - _exponent(top), MAX_PLACES)
    if places < 0 or all(column.scale for column in columns if column):
        raise _Irregular
    parts = [
        _on_grid(column, places) if column else (_constant(*default), _UNROUNDED)
        for column, default in zip(columns, defaults, strict=True)
    ]
    tables = packed_tables(
        **dict(zip(_NAMES, [u for u, _ in parts], strict=True)), starts=starts, items=items
    )
    off_grid = OffGrid(*(given for _, given in parts))
    if not any(len(originals.places) for originals in off_grid):
        return Market(tables, 10**places)
    scale = math.lcm(10**places, *(_fine_scale(column) for column in columns if column))
    if scale > MAX_SCALE:
        raise _Irregular
    return RoundedMarket(tables, off_grid, scale, scale // 10**places)


def _exponent(number: float) -> int:
    """The power of ten of its shortest decimal's first digit."""
    return Decimal(repr(number)).adjusted()


def _fine_scale(column: _Column) -> int:
    """A scale at which all its amounts are whole."""
    if column.scale:
        return column.scale
    least = column.numbers.min(where=column.numbers > 0, initial=1.0).item()
    return int(10 ** (_FLOAT_DIGITS - _exponent(least)))


def _on_grid(column: _Column, places: int) -> tuple[Units, Originals]:
    """The amounts in units, rounded up, and the amounts that this may have changed.

    A maximum price above the grid's top becomes infinite.
    """
    numbers, power = column.numbers, 10**places
    off_grid = np.zeros(len(numbers), np.bool_)
    if column.scale:
        factor, rest = divmod(power, column.scale)
        doubtful = numbers > (0 if rest else MAX_PACKED // factor)
        units = np.where(doubtful, 0, numbers).astype(np.int64) * min(factor, MAX_PACKED)
    else:
        doubtful = numbers >= 10.0 ** (_PACKED_DIGITS - places)
        units, open_ = long_decimals(np.where(doubtful, 0.0, np.abs(numbers)), places)
        small = numbers[open_] < 10.0 ** (_FLOAT_DIGITS - 1 - places)
        off_grid[open_[small]] = True
        doubtful[open_[~small]] = True
    for place in np.flatnonzero(doubtful).tolist():
        amount = Fraction(parse_amount(numbers[place].item(), ""), column.scale or 1)
        exact = amount * power
        units[place] = math.ceil(exact) if exact <= MAX_PACKED else PACKED_NEVER
        off_grid[place] = exact > MAX_PACKED or exact.denominator > 1
    if column.blanks is not None:
        np.putmask(units, column.blanks, column.blank)
    return units, Originals(np.flatnonzero(off_grid), numbers[off_grid], column.scale or 1)
