"""The fields of an auction. Its arguments, JSON keys and the roles of columns follow this table."""

from collections.abc import Callable
from typing import Final, Literal, NamedTuple, TypeAlias

from exactauction.base.amounts import NO_LIMIT, Exact, parse_amount, parse_max_price
from exactauction.base.errors import InputError

#: What a field has one amount for. A pair is a bidder and an item.
Per: TypeAlias = Literal["pair", "bidder", "item"]


class Field(NamedTuple):
    """One kind of amount that an auction can have."""

    #: The argument of `Auction`, and the key in JSON.
    name: str
    #: The role of a table's column that holds it.
    role: str
    axis: Per
    #: What an absent entry means. With `None` it is no bid for a pair, and otherwise an error.
    default: Exact | float | None
    #: If the amounts are per click: the field that they stand in for, once multiplied.
    per_click_of: str | None = None
    #: Whether one amount may serve the whole axis.
    one_for_all: bool = False
    #: Whether it is kept as given, beside the market, because the method has no use for it.
    descriptive: bool = False
    #: Whether it means nothing without `clicks`.
    needs_clicks: bool = False
    #: Whether 0 is an error.
    positive: bool = False

    @property
    def parse(self) -> Callable[[object, str], Exact | float]:
        """The parser of one entry, which takes the entry and its place."""
        if self.positive:
            return _parse_positive
        return parse_max_price if self.default == NO_LIMIT else parse_amount


#: By name, in the order of the canonical form.
FIELDS: Final = {
    field.name: field
    for field in (
        Field("values", "value", "pair", None),
        Field("max_prices", "max_price", "pair", NO_LIMIT),
        Field("budgets", "budget", "bidder", NO_LIMIT, one_for_all=True),
        Field("reserves", "reserve", "item", 0, one_for_all=True),
        Field("clicks", "clicks", "item", None, descriptive=True),
        Field(
            "quality", "quality", "bidder", None, descriptive=True, needs_clicks=True, positive=True
        ),
        Field("value_per_click", "value_per_click", "bidder", None, "values", needs_clicks=True),
        Field(
            "max_price_per_click",
            "max_price_per_click",
            "bidder",
            NO_LIMIT,
            "max_prices",
            needs_clicks=True,
        ),
        Field(
            "reserve_per_click",
            "reserve_per_click",
            "item",
            0,
            "reserves",
            one_for_all=True,
            needs_clicks=True,
        ),
    )
}
#: The names of the fields whose amounts are per click.
PER_CLICK: Final = tuple(name for name, field in FIELDS.items() if field.per_click_of)
#: The arguments that hold names, and those that list the bids instead of the fields per pair.
NAMES: Final = ("bidders", "items")
SPARSE: Final = ("shape", "bids")
#: Every argument of `Auction`, which is every key of an auction in JSON.
KEYS: Final = (*FIELDS, *NAMES, *SPARSE)


def _parse_positive(raw: object, place: str) -> Exact:
    amount = parse_amount(raw, place)
    if amount == 0:
        raise InputError(f"{place}: must be above 0")
    return amount
