"""Parse the amounts of an auction into a market."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Rational, Real
from typing import cast

from exactauction.base.amounts import Exact, parse_amount, parse_max_price
from exactauction.base.errors import InputError
from exactauction.model.arguments import (
    Places,
    are_whole,
    as_list,
    is_array,
    is_single,
    read_amounts,
)
from exactauction.model.intake.layout import Layout
from exactauction.model.market import NEVER, Market, plain_tables, scaled
from exactauction.model.tables import NO_BID

_FLOATS_FOR_NUMPY = 20_000  # from this many on, loading it costs less than parsing them


def bare_market(values: object) -> Market | None:
    """The market of an array of values with no other argument, or `None` if it is irregular."""
    import exactauction.model.intake.packing

    return exactauction.model.intake.packing.array_market(values)


def read_market(layout: Layout, budgets: object, reserves: object, places: Places) -> Market:
    """Copy the amounts into a market. Linear in the input."""
    height, width = layout.shape
    budgets = [_parse_limit(budgets, "budgets")] * height if is_single(budgets) else budgets
    reserves = [parse_amount(reserves, "reserves")] * width if is_single(reserves) else reserves
    if is_array(layout.values) or _has_many_floats(layout.values):
        from exactauction.model.intake.packing import packed_market

        if market := packed_market(layout, budgets, reserves):
            return market
    reader = _Reader()

    def pair(place: int) -> str:
        bidder, item = layout.pair_at(place)
        return places.bidder(bidder) + places.item(item)

    values = reader.read(as_list(layout.values, "values"), "values", _parse_value, pair)
    limits = [NEVER] * (len(values) if len(layout.starts) else width)
    if layout.limits is not None and values:
        limits = reader.read(as_list(layout.limits, "max_prices"), "max_prices", _parse_limit, pair)
    spending, floors = [NEVER] * height, list[Exact]([0] * width)
    if budgets is not None:
        entries = as_list(budgets, "budgets", height, "bidder")
        spending = reader.read(entries, "budgets", _parse_limit, places.bidder)
    if reserves is not None:
        entries = as_list(reserves, "reserves", width, "item")
        floors = reader.read(entries, "reserves", parse_amount, places.item)
    tables = plain_tables(
        values=values,
        limits=limits,
        budgets=spending,
        reserves=floors,
        starts=cast("list[int]", list(as_list(layout.starts, "values"))),
        items=cast("list[int]", list(as_list(layout.items, "values"))),
    )
    return Market(tables, 1) if reader.all_whole else scaled(tables)


class _Reader:
    """Parses vectors, and notes whether they held nothing but plain integers."""

    all_whole = True

    def read(
        self,
        entries: Sequence[object],
        place: str,
        parse: Callable[[object, str], Exact],
        subscript: Callable[[int], str],
    ) -> list[Exact]:
        if are_whole(entries):
            return list(cast("Sequence[int]", entries))
        self.all_whole = False
        return read_amounts(entries, place, parse, subscript)


def _has_many_floats(values: Sequence[object]) -> bool:
    return len(values) >= _FLOATS_FOR_NUMPY and any(type(x) is float for x in values[::97])


def _parse_value(raw: object, place: str) -> Exact:
    if raw is None:
        return NO_BID
    try:
        return parse_amount(raw, place)
    except InputError as error:
        if _is_float(raw) and str(raw).lower() in ("-inf", "-infinity"):
            return NO_BID
        raise _with_hint(error, raw, "no bid") from None


def _parse_limit(raw: object, place: str) -> Exact:
    try:
        return cast("Exact", parse_max_price(raw, place))
    except InputError as error:
        raise _with_hint(error, raw, "no limit") from None


def _is_float(raw: object) -> bool:
    return isinstance(raw, Decimal | Real) and not isinstance(raw, Rational)


def _with_hint(error: InputError, raw: object, meaning: str) -> InputError:
    if (_is_float(raw) or isinstance(raw, str)) and str(raw).lower() == str(math.nan):
        return InputError(f"{error}; for {meaning} write None, or null in JSON, or mask the entry")
    return error
