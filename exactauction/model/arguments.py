"""Check the arguments of `Auction` and turn them into a market."""

import sys
from collections.abc import Callable, Mapping, Sequence, Set
from typing import Any, Final

from exactauction.base.amounts import NO_LIMIT, TOO_LARGE, parse_amount, parse_max_price
from exactauction.base.errors import InputError, counted, quote
from exactauction.model.market import (
    MAX_PACKED,
    PACKED_NEVER,
    Market,
    Number,
    Vector,
    scaled,
    with_own_limits,
)

#: Most bidders times items in one auction.
MAX_PAIRS: Final = 50_000_000

_ONLY_INTEGERS = frozenset({int})
_SMALLEST_PACKED = 256  # pairs; smaller arrays are cheaper as lists


def as_list(raw: object, place: str, length: int | None = None, unit: str = "") -> Sequence[Any]:
    """Read an ordered collection, which has one entry per `unit` if `length` is given."""
    if type(raw) is list or type(raw) is tuple:
        entries: Sequence[Any] = raw
    elif _is_array(raw):
        entries = _array_entries(raw, place)
    elif isinstance(raw, Sequence) and not isinstance(raw, str | bytes | bytearray):
        entries = raw
    else:
        hint = ", in order" if isinstance(raw, Mapping | Set) else ""
        raise InputError(f"{place}: expected a list{hint}, got {quote(raw)}")
    if length is not None and len(entries) != length:
        raise InputError(
            f"{place}: has {counted(len(entries), 'entry', 'entries')}, "
            f"but the auction has {counted(length, unit)}"
        )
    return entries


def read_amounts(
    entries: Sequence[Any], place: str, parse: Callable[[object, str], Number] = parse_amount
) -> list[Number]:
    """Parse each entry into a new list."""
    if _are_whole(entries):
        return list(entries)
    return [parse(entry, f"{place}[{index}]") for index, entry in enumerate(entries)]


def read_names(raw: object, place: str, length: int, unit: str) -> tuple[str, ...]:
    """Read the distinct, non-blank names of the bidders or the items."""
    seen: dict[str, int] = {}
    for index, name in enumerate(as_list(raw, place, length, unit)):
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"{place}[{index}]: expected a name as text, got {quote(name)}")
        if name.encode(errors="replace").decode() != name:
            raise InputError(f"{place}[{index}]: {quote(name)} is not valid Unicode")
        first = seen.setdefault(str(name), index)
        if first != index:
            raise InputError(f"{place}[{index}]: the name {quote(name)} repeats {place}[{first}]")
    return tuple(seen)


def check_size(bidders: int, items: int) -> None:
    """Refuse an auction past `MAX_PAIRS`, before anything of that size is built."""
    if bidders * items > MAX_PAIRS:
        raise InputError(
            f"{counted(bidders, 'bidder')} times {counted(items, 'item')} "
            f"is more than the limit of {MAX_PAIRS:,} pairs"
        )


def read_market(
    values: object, max_prices: object, budgets: object, reserves: object, items: object
) -> tuple[Market, int]:
    """Copy the amounts into a market, and return its scale too. Linear in the input."""
    if _is_array(values) and (market := _from_arrays(values, max_prices, budgets, reserves)):
        return market, 1
    rows = as_list(values, "values")
    height = len(rows)
    width = _width(values, rows, reserves, items)
    check_size(height, width)
    reader = _Reader()
    limits = [[NO_LIMIT] * width]
    if max_prices is not None:
        limits = reader.matrix(max_prices, "max_prices", (height, width), parse_max_price) or limits
    market = Market(
        reader.matrix(rows, "values", (height, width), _parse_value),
        limits,
        [NO_LIMIT] * height
        if budgets is None
        else reader.vector(budgets, "budgets", height, "bidder", parse_max_price),
        [0] * width
        if reserves is None
        else reader.vector(reserves, "reserves", width, "item", parse_amount),
        NO_LIMIT,
    )
    return (market, 1) if reader.all_whole else scaled(_without_no_bids(market))


class _Reader:
    """Parses vectors and matrices, and notes whether they held nothing but plain integers."""

    all_whole = True

    def vector(
        self,
        raw: object,
        place: str,
        length: int,
        unit: str,
        parse: Callable[[object, str], Number],
    ) -> list[Number]:
        entries = as_list(raw, place, length, unit)
        if _are_whole(entries):
            return list(entries)
        self.all_whole = False
        return read_amounts(entries, place, parse)

    def matrix(
        self,
        raw: object,
        place: str,
        shape: tuple[int, int],
        parse: Callable[[object, str], Number],
    ) -> list[list[Number]]:
        height, width = shape
        rows = as_list(raw, place, height, "bidder")
        if all(type(row) is list and len(row) == width for row in rows) and _are_whole(
            [entry for row in rows for entry in row]
        ):
            return [row[:] for row in rows]
        return [
            self.vector(row, f"{place}[{index}]", width, "item", parse)
            for index, row in enumerate(rows)
        ]


def _are_whole(entries: Sequence[Any]) -> bool:
    """Whether all entries are valid amounts as they stand, which spares the parser."""
    return (
        set(map(type, entries)) == _ONLY_INTEGERS and 0 <= min(entries) <= max(entries) < TOO_LARGE
    )


def _parse_value(raw: object, place: str) -> Number:
    return None if raw is None else parse_amount(raw, place)


def _without_no_bids(market: Market) -> Market:
    """Replace each missing value with a value and a maximum price of 0."""
    if not any(value is None for row in market.values for value in row):
        return market
    market = with_own_limits(market)
    for values, limits in zip(market.values, market.limits, strict=True):
        for item, value in enumerate(values):
            if value is None:
                values[item] = limits[item] = 0
    return market


def _width(values: Any, rows: Sequence[Any], reserves: object, items: object) -> int:
    """The number of items, which other arguments have to tell when there are no bidders."""
    if rows:
        return len(as_list(rows[0], "values[0]"))
    if _is_array(values) and values.ndim == 2:
        return int(values.shape[1])
    if items is not None:
        return len(as_list(items, "items"))
    return 0 if reserves is None else len(as_list(reserves, "reserves"))


def _is_array(raw: object) -> bool:
    # Whoever passes an array has imported NumPy; nobody else should pay for that.
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(raw, numpy.ndarray)


def _array_entries(array: Any, place: str) -> list[Any]:
    if array.ndim == 0 or array.dtype.kind in "mMV":
        raise InputError(f"{place}: expected a list, got {quote(array)}")
    if array.dtype.kind != "f" or array.dtype.itemsize == 8:
        entries: list[Any] = array.tolist()  # a masked entry becomes None
        return entries
    # Widening a float32 to a Python float would change its shortest decimal.
    masked = sys.modules["numpy"].ma.masked
    return [None if entry is masked else entry for entry in array]


def _from_arrays(values: Any, max_prices: Any, budgets: Any, reserves: Any) -> Market | None:
    """Pack arrays of valid integers directly. For all else the general reader has the last word."""
    import numpy as np

    if values.ndim != 2 or not _SMALLEST_PACKED <= values.size <= MAX_PAIRS:
        return None
    height, width = values.shape

    def copy(raw: Any, shape: tuple[int, ...], default: int) -> Vector | None:
        if raw is None:
            return np.full(shape if len(shape) == 1 else (1, width), default, np.int64)
        if type(raw) is list and _are_whole(raw):
            raw = np.array(raw)
        if type(raw) is not np.ndarray or raw.dtype.kind not in "iu" or raw.shape != shape:
            return None
        array = np.array(raw, np.int64, order="C")
        # Read as unsigned, a negative number is huge, so one pass finds both faults.
        return array if array.view(np.uint64).max() <= MAX_PACKED else None

    parts = (
        copy(values, values.shape, 0),
        copy(max_prices, values.shape, PACKED_NEVER),
        copy(budgets, (height,), PACKED_NEVER),
        copy(reserves, (width,), 0),
    )
    return None if any(part is None for part in parts) else Market(*parts, PACKED_NEVER)
