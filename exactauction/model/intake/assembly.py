"""From the arguments of `Auction` to a market and names: labels, clicks, layout, then amounts."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from exactauction.base.errors import InputError
from exactauction.model.arguments import Places, as_list, is_array, is_single, read_amounts
from exactauction.model.entries import Entries
from exactauction.model.fields import FIELDS, Field
from exactauction.model.intake.building import read_market
from exactauction.model.intake.labels import Axis, may_have_labels, ordered_table, ordered_vector
from exactauction.model.intake.layout import lay_out
from exactauction.model.intake.sponsored import per_slot
from exactauction.model.market import Limit, Market

_SPONSORED = frozenset(
    name for name, field in FIELDS.items() if field.descriptive or field.needs_clicks
)


class Parts(NamedTuple):
    """What an auction is made of. Names that nobody gave are `None`."""

    market: Market
    bidders: tuple[str, ...] | None
    items: tuple[str, ...] | None
    #: By name, the fields that were given and that the market does not hold.
    beside: dict[str, tuple[Fraction, ...]]


def assemble(given: dict[str, object]) -> Parts:
    """Check and copy the arguments of `Auction` that are not `None`. It uses `given` up."""
    bidders, items = Axis("bidder", given.get("bidders")), Axis("item", given.get("items"))
    if "values" in given:
        if may_have_labels(given["values"]):
            given["values"] = ordered_table(given["values"], "values", bidders, items)
        bidders.length, items.length = _sides(given["values"])
    beside = {} if _SPONSORED.isdisjoint(given) else _multiply_out(given, bidders, items)
    values, max_prices = given.get("values"), given.get("max_prices")
    budgets, reserves = given.get("budgets"), given.get("reserves")
    if values is None:
        raise _no_values()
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
    return Parts(market, bidders.names, items.names, beside)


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


def _multiply_out(
    given: dict[str, object], bidders: Axis, items: Axis
) -> dict[str, tuple[Fraction, ...]]:
    """Replace the amounts per click by amounts per slot, and return `Parts.beside`."""
    fields = [field for name, field in FIELDS.items() if name in given and name in _SPONSORED]
    for field in fields:
        if field.needs_clicks and "clicks" not in given:
            raise InputError(f"{field.name}: needs clicks, one per slot")
        if field.per_click_of in given:
            raise InputError(f"{field.name}: give this or {field.per_click_of}, not both")
    if "values" not in given and "value_per_click" not in given:
        raise _no_values()
    read = {
        field.name: _vector(given[field.name], field, bidders if field.axis == "bidder" else items)
        for field in sorted(fields, key=lambda field: field.per_click_of != "values")
    }
    clicks, quality = read["clicks"], read.get("quality")
    beside = [field.name for field in fields if field.descriptive]
    for field in fields:
        rates = read[field.name]
        if field.per_click_of is None:
            continue
        if field.axis == "bidder":
            given[field.per_click_of] = per_slot(rates, quality, clicks)
        elif quality is None:
            given[field.per_click_of] = [x * count for x, count in zip(rates, clicks, strict=True)]
        elif any(rates):  # it differs by bidder, so no reserve of a market can stand for it
            beside.append(field.name)
    return {name: tuple(Fraction(amount) for amount in read[name]) for name in beside}


def _vector(raw: object, field: Field, axis: Axis) -> Sequence[Limit]:
    """The amounts of one field. The first field of an axis tells its length, and may name it."""
    name, first = field.name, axis.length is None
    if field.one_for_all and is_single(raw):
        return [field.parse(raw, name)] * (axis.length or 0)
    raw = ordered_vector(raw, name, axis, field.default, defining=first)
    unit = "slot" if field.needs_clicks and field.axis == "item" else axis.noun
    entries = as_list(raw, name, None if first else axis.length, unit)
    axis.length = len(entries)
    place = Places(axis.labels).bidder
    if field.positive:  # `read_amounts` would take a whole 0 as it stands
        return [field.parse(entry, name + place(index)) for index, entry in enumerate(entries)]
    return read_amounts(entries, name, field.parse, place)


def _no_values() -> InputError:
    return InputError("values: missing; give values, or clicks and value_per_click")
