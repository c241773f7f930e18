"""Arrays of integers and floats, straight into a market. Importing this loads NumPy.

Whatever is irregular or invalid is left to the general parser, which has the last word.
"""

from collections.abc import Sequence
from typing import cast

import numpy as np
from numpy.typing import NDArray

from exactauction.base.amounts import parse_amount, parse_max_price
from exactauction.base.errors import InputError
from exactauction.model.arguments import MAX_PAIRS, are_whole
from exactauction.model.decimals import Floats, Units
from exactauction.model.floats import Column, Columns, FloatMarket, constant, float_column
from exactauction.model.intake.layout import Layout
from exactauction.model.intake.short_decimals import short_decimals
from exactauction.model.market import Market, common_denominator, packed_tables
from exactauction.model.tables import MAX_PACKED, NO_BID, PACKED_NEVER

_EXACT_IN_A_FLOAT = 2**53
_NONE: Units = np.zeros(0, np.int64)


class _Irregular(Exception):
    """The general parser must decide."""


def array_market(values: object) -> Market | None:
    """`packed_market` for a table of values alone, in the few steps that a tiny one can afford."""
    if type(values) is not np.ndarray or values.ndim != 2 or not 0 < values.size <= MAX_PAIRS:
        return None
    if values.dtype.kind not in "iu":
        flat = cast("Sequence[object]", values.ravel())
        return packed_market(Layout(values.shape, flat, None), None, None)
    units, (height, width) = values.astype(np.int64, order="C").ravel(), values.shape
    if _top(units) > MAX_PACKED:
        return None
    tables = packed_tables(
        values=units,
        limits=constant(width, PACKED_NEVER),
        budgets=constant(height, PACKED_NEVER),
        reserves=constant(width, 0),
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
    limits = size if len(starts) or layout.limits is not None else width
    try:
        columns = Columns(
            _column(layout.values, size, NO_BID),
            _column(layout.limits, limits, PACKED_NEVER),
            _column(budgets, height, PACKED_NEVER),
            _column(reserves, width, 0),
            starts,
            items,
        )
    except (_Irregular, InputError):
        return None
    market = FloatMarket(columns)
    if market.top <= MAX_PACKED and all(column.least_power is None for column in columns.amounts):
        return Market(market.tables, market.scale)
    return market


def _column(raw: object, length: int, blank: int) -> Column:
    if raw is None:
        return Column(None, length, blank)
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
        raw, blanks = raw.filled(0), np.ma.getmaskarray(raw).copy()
    if raw.dtype.kind == "f" and raw.dtype.itemsize in (4, 8) and raw.dtype.isnative:
        return _floats(raw, blanks, blank)
    if raw.dtype.kind not in "iu":
        raise _Irregular
    units = raw.astype(np.int64)
    if (top := _top(units)) > MAX_PACKED:
        raise _Irregular
    return Column(units, length, blank, blanks, 1, top)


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


def _parsed(entries: Sequence[object], blank: int) -> Column:
    parse = parse_max_price if blank == PACKED_NEVER else parse_amount
    parsed = [parse(entry, "") for entry in entries]
    amounts = [0 if isinstance(amount, float) else amount for amount in parsed]
    scale = common_denominator(amounts)
    units = [amount * scale for amount in amounts]
    if any(unit.denominator != 1 or unit > MAX_PACKED for unit in units):
        raise _Irregular
    blanks = np.array([isinstance(amount, float) for amount in parsed])
    whole = np.array(list(map(int, units)), np.int64)
    return Column(whole, len(whole), blank, blanks, scale, int(max(units)))


def _floats(floats: Floats, blanks: NDArray[np.bool_] | None, blank: int) -> Column:
    low, high = _range(floats)
    if blank and (low == -np.inf if blank == NO_BID else high == np.inf):
        infinite = floats == (low if blank == NO_BID else high)
        floats = np.where(infinite, 0, floats)
        blanks = infinite if blanks is None else blanks | infinite
        low, high = _range(floats)
    if not 0 <= low <= high < np.inf:  # which no NaN passes
        raise _Irregular
    if (short := short_decimals(floats, high)) is None:
        return float_column(floats, blank, blanks, low, high)
    units, places = short
    return Column(units, len(units), blank, blanks, 10**places, _top(units))


def _range(floats: Floats) -> tuple[float, float]:
    """The least and the greatest, or NaN. On tiny arrays this is much faster than `min`."""
    return floats.item(floats.argmin()), floats.item(floats.argmax())
