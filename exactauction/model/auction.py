"""The input of the mechanism."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from exactauction.base.amounts import NO_LIMIT, UNAFFORDABLE, AmountLike, Exact, MaxPrice, Utility
from exactauction.base.errors import InputError, quote
from exactauction.base.frozen import Frozen
from exactauction.model import sponsored
from exactauction.model.arguments import as_list, read_amounts, read_market, read_names
from exactauction.model.entries import Entries
from exactauction.model.market import (
    Market,
    Vector,
    as_numbers,
    is_packed,
    max_price_row,
    plain,
    unscaled,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray

Row: TypeAlias = "Sequence[AmountLike | None] | NDArray[Any]"
Table: TypeAlias = "Sequence[Row] | NDArray[Any]"


class Auction(Frozen):
    """An immutable unit-demand auction with maximum prices and reserves.

    A bidder can take an item only at a price strictly below her maximum price for it.

    Args:
        values: A row per bidder and a column per item. `None` is no bid.
        max_prices: The same shape. `None`, infinity or "inf" is no limit.
        budgets: One maximum price per bidder. With `max_prices` too, the lower counts.
        reserves: The lowest price of each item; 0 by default.
        bidders, items: Distinct names; "bidder 1" and "item 1" onwards by default.
        clicks: For sponsored search, the clicks that each item, a slot, receives.
        value_per_click, max_price_per_click: One per bidder. They are multiplied by `clicks`
            and stand in for `values` and `max_prices`.
        reserve_per_click: One for all slots or one per slot. It stands in for `reserves`.

    Raises:
        InputError: An argument is malformed. The message names the entry.
    """

    _market: Market
    _scale: int
    #: The clicks of each slot, or `None` if this is no sponsored-search auction.
    clicks: tuple[Fraction, ...] | None = None

    def __init__(
        self,
        values: "Table | Entries | None" = None,
        *,
        max_prices: "Table | Entries | None" = None,
        budgets: "Row | None" = None,
        reserves: "Row | None" = None,
        bidders: Sequence[str] | None = None,
        items: Sequence[str] | None = None,
        clicks: "Row | None" = None,
        value_per_click: "Row | None" = None,
        max_price_per_click: "Row | None" = None,
        reserve_per_click: "Row | AmountLike | None" = None,
    ) -> None:
        state = self.__dict__
        values = _dense(values) if isinstance(values, Entries) else values
        max_prices = _dense(max_prices) if isinstance(max_prices, Entries) else max_prices
        counts = None if clicks is None else read_amounts(as_list(clicks, "clicks"), "clicks")
        if value_per_click is not None:
            slots = _slots(counts, "value_per_click", "values", values)
            values = sponsored.slot_values(value_per_click, slots)
        if values is None:
            raise InputError("values: missing; give values, or clicks and value_per_click")
        if max_price_per_click is not None:
            slots = _slots(counts, "max_price_per_click", "max_prices", max_prices)
            height = len(as_list(values, "values"))
            max_prices = sponsored.slot_max_prices(max_price_per_click, slots, height)
        if reserve_per_click is not None:
            slots = _slots(counts, "reserve_per_click", "reserves", reserves)
            reserves = sponsored.slot_reserves(reserve_per_click, slots)
        state["_market"], state["_scale"] = read_market(
            values, max_prices, budgets, reserves, counts if items is None else items
        )
        if bidders is not None:
            state["bidders"] = read_names(bidders, "bidders", self.shape[0], "bidder")
        if items is not None:
            state["items"] = read_names(items, "items", self.shape[1], "item")
        if counts is not None:
            state["clicks"] = tuple(map(Fraction, as_list(counts, "clicks", self.shape[1], "item")))

    @property
    def shape(self) -> tuple[int, int]:
        """The number of bidders and the number of items."""
        return len(self._market.values), len(self._market.reserves)

    @cached_property
    def bidders(self) -> tuple[str, ...]:
        """The bidders' names."""
        return tuple(f"bidder {index + 1}" for index in range(self.shape[0]))

    @cached_property
    def items(self) -> tuple[str, ...]:
        """The items' names."""
        noun = "item" if self.clicks is None else "slot"
        return tuple(f"{noun} {index + 1}" for index in range(self.shape[1]))

    @cached_property
    def values(self) -> tuple[tuple[Fraction, ...], ...]:
        """Each bidder's value for each item. No bid is 0 here and in `max_prices`."""
        return tuple(map(self._amounts, self._plain.values))

    @cached_property
    def max_prices(self) -> tuple[tuple[MaxPrice, ...], ...]:
        """Each bidder's maximum price for each item, her budget included; `math.inf` if none."""
        rows = (max_price_row(self._plain, bidder) for bidder in range(self.shape[0]))
        return tuple(map(self._amounts, rows))

    @cached_property
    def budgets(self) -> tuple[MaxPrice, ...]:
        """The budgets as given; `math.inf` if none. `max_prices` already accounts for them."""
        return self._amounts(self._plain.budgets)

    @cached_property
    def reserves(self) -> tuple[Fraction, ...]:
        """Each item's lowest price."""
        return self._amounts(as_numbers(self._market.reserves))

    def utility(self, bidder: int, item: int | None, price: Fraction) -> Utility:
        """What `item` is worth to `bidder` at `price`: equation (1) of the paper.

        That is 0 for no item, and minus infinity at or above her maximum price.
        """
        if item is None:
            return Fraction(0)
        value, max_price = self.bid(bidder, item)
        return value - price if price < max_price else UNAFFORDABLE

    def bid(self, bidder: int, item: int) -> tuple[Fraction, MaxPrice]:
        """One value and its maximum price, in constant time however large the auction is."""
        market = self._market
        value = market.values[bidder][item]
        limit = market.limits[bidder if len(market.limits) > 1 else 0][item]
        if market.budgets[bidder] is not NO_LIMIT:
            limit = min(limit, market.budgets[bidder])
        if is_packed(market):
            value, limit = int(value), NO_LIMIT if limit == market.never else int(limit)
        return unscaled(value, self._scale), unscaled(limit, self._scale)

    def with_report(self, bidder: int, *, values: Row, max_prices: Row) -> "Auction":
        """The auction in which one bidder reports other values and maximum prices."""
        if type(bidder) is not int or not 0 <= bidder < self.shape[0]:
            raise InputError(f"bidder: {quote(bidder)} is not the index of a bidder")
        return Auction(
            [*self.values[:bidder], values, *self.values[bidder + 1 :]],
            max_prices=[*self.max_prices[:bidder], max_prices, *self.max_prices[bidder + 1 :]],
            reserves=self.reserves,
            bidders=self.bidders,
            items=self.items,
            clicks=self.clicks,
        )

    def _with_market(self, market: Market) -> "Auction":
        """The auction of the same names and scale with other numbers, which are not checked."""
        twin = Auction.__new__(Auction)
        kept = ("_scale", "bidders", "items", "clicks")
        twin.__dict__.update({key: self.__dict__[key] for key in kept if key in self.__dict__})
        twin.__dict__["_market"] = market
        return twin

    @cached_property
    def _plain(self) -> Market:
        return plain(self._market)

    def _amounts(self, row: Vector) -> tuple[Any, ...]:
        return tuple([unscaled(number, self._scale) for number in row])

    def _key(self) -> tuple[object, ...]:
        return self.values, self.max_prices, self.reserves, self.bidders, self.items, self.clicks

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Auction) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[object, ...]:
        # Through the constructor, because an unpickled infinity is not the object `NO_LIMIT`.
        from exactauction.formats.documents import auction_document, auction_from_document

        return auction_from_document, (auction_document(self),)

    def __repr__(self) -> str:
        from exactauction.formats.documents import auction_document

        bidders, items = self.shape
        if bidders * items > 400:
            return f"<Auction of {bidders} bidders and {items} items>"
        fields = (f"{key}={entry!r}" for key, entry in auction_document(self).items())
        return f"Auction({', '.join(fields)})"

    def _repr_html_(self) -> str:
        from exactauction.report.html import fragment
        from exactauction.report.outcomes import auction_table

        return fragment([auction_table(self)])


class MarketView:
    """An auction's numbers in the engine's unit, of which `scale` make 1."""

    def __init__(self, auction: Auction) -> None:
        self._market, self.scale, self.shape = auction._plain, auction._scale, auction.shape
        self.reserves: Sequence[Exact] = self._market.reserves

    @cached_property
    def bid_count(self) -> int:
        """The number of bids."""
        return sum(len(self.offers(bidder)) for bidder in range(self.shape[0]))

    def offers(self, bidder: int) -> list[tuple[int, Exact, Exact | float]]:
        """Her bids by item, as (item, value, maximum price). Her budget is included."""
        market = self._market
        own = market.limits[bidder if len(market.limits) > 1 else 0]
        bids = enumerate(zip(market.values[bidder], max_price_row(market, bidder), strict=True))
        return [
            (item, value, limit) for item, (value, limit) in bids if not own[item] == 0 == value
        ]

    def amount(self, units: Exact) -> Fraction:
        """The amount that a number of units stands for."""
        return Fraction(units, self.scale)


def market_of(auction: Auction) -> MarketView:
    """The engine's view of an auction."""
    return MarketView(auction)


def _dense(entries: Entries) -> "Table":
    rows: list[list[Any]] = [[None] * entries.shape[1] for _ in range(entries.shape[0])]
    for bidder, item, amount in zip(entries.bidders, entries.items, entries.amounts, strict=True):
        rows[bidder][item] = amount
    return rows


def _slots(counts: list[Any] | None, name: str, replaced: str, given: object) -> list[Any]:
    if counts is None:
        raise InputError(f"{name}: needs clicks, one per slot")
    if given is not None:
        raise InputError(f"{name}: give this or {replaced}, not both")
    return counts
