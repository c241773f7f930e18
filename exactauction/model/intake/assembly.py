"""From the arguments of `Auction` to a market and names: labels, clicks, layout, then amounts."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from exactauction.base.amounts import Exact, parse_amount
from exactauction.base.errors import InputError
from exactauction.model.arguments import Places, as_list, is_array, is_single, read_amounts
from exactauction.model.entries import Entries
from exactauction.model.intake import sponsored
from exactauction.model.intake.building import read_market
from exactauction.model.intake.labels import Axis, may_have_labels, ordered_table, ordered_vector
from exactauction.model.intake.layout import lay_out
from exactauction.model.market import Market


class Parts(NamedTuple):
    """What an auction is made of. Names that nobody gave are `None`."""

    market: Market
    bidders: tuple[str, ...] | None
    items: tuple[str, ...] | None
    clicks: tuple[Fraction, ...] | None


def assemble(
    values: object,
    max_prices: object,
    budgets: object,
    reserves: object,
    bidder_names: object,
    item_names: object,
    clicks: object,
    per_click: tuple[object, object, object],
) -> Parts:
    """Check and copy the arguments. `per_click` has the value, maximum price and reserve."""
    bidders, items = Axis("bidder", bidder_names), Axis("item", item_names)
    if may_have_labels(values):
        values = ordered_table(values, "values", bidders, items)
    if values is not None:
        bidders.length, items.length = _sides(values)
    counts = None
    if clicks is not None:
        clicks = ordered_vector(clicks, "clicks", items, None, defining=values is None)
        counts = read_amounts(as_list(clicks, "clicks"), "clicks", parse_amount)
        items.length = len(counts) if items.length is None else items.length
    if per_click[0] is not None or per_click[1] is not None or per_click[2] is not None:
        values, max_prices, reserves = _per_slot(
            (values, max_prices, reserves), per_click, counts, bidders, items
        )
    if values is None:
        raise InputError("values: missing; give values, or clicks and value_per_click")
    if may_have_labels(max_prices):
        max_prices = ordered_table(max_prices, "max_prices", bidders, items)
    if may_have_labels(budgets):
        budgets = ordered_vector(budgets, "budgets", bidders, None)
    if may_have_labels(reserves):
        reserves = ordered_vector(reserves, "reserves", items, 0, defining=items.length is None)
    places = Places(bidders.labels, items.labels)
    layout = lay_out(values, max_prices, (bidders.length or 0, _width(items, reserves)), places)
    for axis, length in zip((bidders, items), layout.shape, strict=True):
        if axis.names is not None:
            as_list(axis.names, f"{axis.noun}s", length, axis.noun)
    market = read_market(layout, budgets, reserves, places)
    market.prefers_bids = isinstance(values, Entries) and values.prefers_bids
    if counts is None:
        return Parts(market, bidders.names, items.names, None)
    as_list(counts, "clicks", layout.shape[1], "item")
    return Parts(market, bidders.names, items.names, tuple(map(Fraction, counts)))


def _sides(values: object) -> tuple[int, int | None]:
    """The numbers of bidders and items, as far as the values tell."""
    if isinstance(values, Entries):
        return values.shape
    if is_array(values) and values.ndim == 2:
        return len(values), values.shape[1]
    rows = as_list(values, "values")
    return len(rows), len(as_list(rows[0], "values[0]")) if rows else None


def _width(items: Axis, reserves: object) -> int:
    """The number of items, which other arguments have to tell when there are no bidders."""
    if (
        items.length is None
        and items.names is None
        and not (reserves is None or is_single(reserves))
    ):
        return len(as_list(reserves, "reserves"))
    return items.size() if items.length is None else items.length


def _per_slot(
    given: tuple[object, object, object],
    per_click: tuple[object, object, object],
    counts: Sequence[Exact] | None,
    bidders: Axis,
    items: Axis,
) -> tuple[object, object, object]:
    """The values, maximum prices and reserves, with those per click in their places."""
    names = (
        ("value_per_click", "values"),
        ("max_price_per_click", "max_prices"),
        ("reserve_per_click", "reserves"),
    )
    for rates, table, (name, replaced) in zip(per_click, given, names, strict=True):
        if rates is not None and counts is None:
            raise InputError(f"{name}: needs clicks, one per slot")
        if rates is not None and table is not None:
            raise InputError(f"{name}: give this or {replaced}, not both")
    (values, max_prices, reserves), slots = given, counts or ()
    if per_click[0] is not None:
        rates = ordered_vector(per_click[0], "value_per_click", bidders, None, defining=True)
        values = rows = sponsored.slot_values(rates, slots)
        bidders.length = len(rows)
    if per_click[1] is not None and values is not None:
        rates = ordered_vector(per_click[1], "max_price_per_click", bidders, None)
        max_prices = sponsored.slot_max_prices(rates, slots, bidders.length or 0)
    if per_click[2] is not None:
        rates = ordered_vector(per_click[2], "reserve_per_click", items, 0)
        reserves = sponsored.slot_reserves(rates, slots)
    return values, max_prices, reserves
