"""The input of the mechanism."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress, repeat
from operator import is_not
from types import MappingProxyType
from typing import TYPE_CHECKING, Protocol, TypeAlias, cast

from exactauction.base.amounts import UNAFFORDABLE, AmountLike, MaxPrice, Utility, format_amount
from exactauction.base.display import as_html
from exactauction.base.errors import InputError, quote
from exactauction.base.frozen import Frozen
from exactauction.base.public import public
from exactauction.model.arguments import as_list, check_size, is_array
from exactauction.model.canonical import market_arguments
from exactauction.model.entries import Entries, read_bids
from exactauction.model.fields import KEYS, NAMES
from exactauction.model.intake.assembly import assemble
from exactauction.model.intake.building import bare_market
from exactauction.model.market import Market
from exactauction.model.per_click import bidder_rates, slot_rates
from exactauction.model.tables import is_sparse

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Shaped(Protocol):
    """An array, a frame, a series or a sparse matrix."""

    @property
    def shape(self) -> tuple[int, ...]: ...


Labelled: TypeAlias = Mapping[str, AmountLike | None] | Mapping[int, AmountLike | None]
Row: TypeAlias = "Sequence[AmountLike | None] | NDArray[np.generic]"
Column: TypeAlias = "Row | Labelled | Shaped"
Table: TypeAlias = "Sequence[Row] | Mapping[str, Labelled] | Mapping[int, Labelled] | Shaped"

_ZERO = Fraction(0)
_NONES = repeat(None)


@public()
class Auction(Frozen):
    """An immutable unit-demand auction with maximum prices and reserves.

    Each bidder wants at most one item. Under the default rule, the price must stay strictly below
    the bidder's maximum price for that item.

    A table is a list of rows, an array, a pandas or polars frame, a dict from bidders to dicts
    from items to amounts, or a `scipy.sparse` matrix. A column is a list, an array, a series or a
    dict. Labels become names, and are matched by label, never by position.

    Args:
        values: A row per bidder and a column per item. `None`, minus infinity, and an entry that
            is masked, missing from a frame or absent are no bid.
        max_prices: The same shape. `None`, infinity, "inf" or an absent entry is no limit.
        budgets: One maximum price per bidder, or one for all. With `max_prices`, the lower counts.
        reserves: The lowest price of each item, or one for all; 0 by default.
        bidders, items: Distinct names; "bidder 1" and "item 1" onwards by default.
        clicks: For sponsored search, the clicks that each item, a slot, receives.
        quality: With `clicks`, a positive factor per bidder, which multiplies that bidder's clicks
            in every slot. `values`, `max_prices` and prices stay amounts for a whole slot.
        value_per_click, max_price_per_click: One per bidder. They are multiplied by `quality` and
            `clicks`, and stand in for `values` and `max_prices`.
        reserve_per_click: One for all slots or one per slot. It stands in for `reserves`. Beside
            `quality` it cannot, so `reserves` stay 0 and only the rule "gsp" takes the auction.
        shape, bids: The numbers of bidders and items, and a list of `[bidder, item, value]` or
            `[bidder, item, value, max_price]`. They stand in for `values` and `max_prices`.

    Attributes:
        shape: The number of bidders and the number of items.
        bidders, items: The names.
        values, max_prices: Full tables of exact amounts. The maximum prices account for the
            budgets, `math.inf` is no limit, and no bid is 0 in both.
        budgets, reserves: One amount per bidder, and one per item.
        clicks, quality: As given, or `None`.
        value_per_click, reserve_per_click: One amount per bidder, and one per slot. They are
            `None` if there are no clicks, or if the amounts are no multiples of them.

    Raises:
        InputError: An argument is malformed. The message names the entry.

    Example:
        >>> from exactauction import Auction
        >>> Auction([[10, "2.5"], [8, None]], budgets=[5, None]).bid(0, 1)
        (Fraction(5, 2), Fraction(5, 1))
        >>> Auction(clicks=[100, 50], value_per_click=[2], quality=[1.5]).values
        ((Fraction(300, 1), Fraction(150, 1)),)
    """

    _market: Market
    #: The clicks of each slot, or `None` if this is no sponsored-search auction.
    clicks: tuple[Fraction, ...] | None = None
    #: Each bidder's quality score, or `None` if none was given.
    quality: tuple[Fraction, ...] | None = None
    #: By name, the fields that the market does not hold. Each is an attribute too.
    _beside: Mapping[str, tuple[Fraction, ...]] = MappingProxyType({})

    def __init__(
        self,
        values: "Table | Entries | None" = None,
        *,
        max_prices: "Table | Entries | None" = None,
        budgets: "Column | AmountLike | None" = None,
        reserves: "Column | AmountLike | None" = None,
        bidders: Sequence[str | int] | Shaped | None = None,
        items: Sequence[str | int] | Shaped | None = None,
        clicks: "Column | None" = None,
        quality: "Column | None" = None,
        value_per_click: "Column | None" = None,
        max_price_per_click: "Column | None" = None,
        reserve_per_click: "Column | AmountLike | None" = None,
        shape: Sequence[int] | None = None,
        bids: Sequence[Sequence[AmountLike | None]] | None = None,
    ) -> None:
        state = self.__dict__
        arguments = (  # in the order of KEYS
            values, max_prices, budgets, reserves, clicks, quality, value_per_click,
            max_price_per_click, reserve_per_click, bidders, items, shape, bids,
        )  # fmt: skip
        are_given = [*map(is_not, arguments, _NONES)]
        if is_array(values) and sum(are_given) == 1 and (bare := bare_market(values)):
            state["_market"] = bare
            return
        given: dict[str, object] = dict(compress(zip(KEYS, arguments, strict=True), are_given))
        if bids is not None or shape is not None:
            if any(x is not None for x in (values, max_prices, value_per_click)):
                raise InputError("bids: give these or values and max_prices, not both")
            given["values"], limits = read_bids(shape, bids)
            if limits is not None:
                given["max_prices"] = limits
        parts = assemble(given)
        state["_market"] = parts.market
        if parts.beside:
            state.update(parts.beside, _beside=parts.beside)
        if parts.bidders is not None:
            state["bidders"] = parts.bidders
        if parts.items is not None:
            state["items"] = parts.items

    @property
    def shape(self) -> tuple[int, int]:
        """The number of bidders and the number of items."""
        return self._market.shape

    @cached_property
    def bidders(self) -> tuple[str, ...]:
        """The bidders' names."""
        return tuple(self._default_names("bidders"))

    @cached_property
    def items(self) -> tuple[str, ...]:
        """The items' names."""
        return tuple(self._default_names("items"))

    @cached_property
    def values(self) -> tuple[tuple[Fraction, ...], ...]:
        """Each bidder's value for each item. No bid is 0 here and in `max_prices`."""
        return cast("tuple[tuple[Fraction, ...], ...]", self._table(1))

    @cached_property
    def max_prices(self) -> tuple[tuple[MaxPrice, ...], ...]:
        """Each bidder's maximum price for each item, the budget included; `math.inf` if none."""
        return self._table(2)

    @cached_property
    def budgets(self) -> tuple[MaxPrice, ...]:
        """The budgets as given; `math.inf` if none. `max_prices` already accounts for them."""
        return tuple(map(self._market.max_price, self._market.budgets))

    @cached_property
    def reserves(self) -> tuple[Fraction, ...]:
        """Each item's lowest price."""
        return tuple(map(self._market.amount, self._market.reserves))

    @cached_property
    def value_per_click(self) -> tuple[Fraction, ...] | None:
        """Each bidder's value per click, or `None` unless all values are multiples of clicks."""
        if self.clicks is None:
            return None
        rates = bidder_rates(self._market, self.clicks, self.quality, limits=False)
        return cast("tuple[Fraction, ...] | None", rates)

    @cached_property
    def reserve_per_click(self) -> tuple[Fraction, ...] | None:
        """Each slot's reserve per click: 0 if none was given.

        It is `None` without clicks, and for `reserves` that are no amount per click: those beside
        `quality`, and those of a slot without clicks.
        """
        if self.clicks is None or (self.quality is not None and any(self.reserves)):
            return None
        return slot_rates(self.reserves, self.clicks)

    def utility(self, bidder: int, item: int | None, price: Fraction) -> Utility:
        """What `item` is worth to `bidder` at `price`: equation (1) of the paper.

        Args:
            bidder: The index of a bidder.
            item: The index of an item, or `None` for no item.
            price: An exact amount.

        Returns:
            Value less price. It is 0 for no item, and minus infinity from the maximum price on.

        Raises:
            InputError: There is no such bidder or item, or the price is no number.
        """
        if item is None:
            return _ZERO
        value, max_price = self.bid(bidder, item)
        try:
            return value - price if price < max_price else UNAFFORDABLE
        except TypeError:
            raise InputError(f"price: expected a number, got {quote(price)}") from None

    def bid(self, bidder: int, item: int) -> tuple[Fraction, MaxPrice]:
        """One value and its maximum price, at once however large the auction is.

        Args:
            bidder, item: Their indices.

        Returns:
            The entries of `values` and `max_prices`.

        Raises:
            InputError: There is no such bidder or item.
        """
        market = self._market
        value, limit = market.bid(
            _position(bidder, market.shape[0], "bidder"), _position(item, market.shape[1], "item")
        )
        return market.amount(value), market.max_price(limit)

    def with_report(self, bidder: int, *, values: Row, max_prices: Row) -> "Auction":
        """The auction in which one bidder reports other values and maximum prices.

        Args:
            bidder: The index of that bidder.
            values, max_prices: One amount per item, as in a row of the arguments of `Auction`.

        Returns:
            A new auction. Its budgets have become part of its maximum prices.

        Raises:
            InputError: There is no such bidder, or a row is malformed.
        """
        market, (height, width) = self._market, self.shape
        if type(bidder) is not int or not 0 <= bidder < height:
            raise InputError(f"bidder: {quote(bidder)} is not the index of a bidder")
        report = zip(
            range(width),
            as_list(values, f"values[{bidder}]", width, "item"),
            as_list(max_prices, f"max_prices[{bidder}]", width, "item"),
            strict=True,
        )
        bids: list[tuple[int, int, object, object]] = [(bidder, *bid) for bid in report]
        bids += [
            (other, item, market.amount(value), market.max_price(limit))
            for other in range(height)
            if other != bidder
            for item, value, limit in market.offers(other)
        ]
        return with_bids(self, bids, None)

    def _default_names(self, key: str) -> Iterator[str]:
        return map(self._default_name(key).format, range(1, self.shape[key == "items"] + 1))

    def _default_name(self, key: str) -> str:
        return "bidder {}" if key == "bidders" else "item {}" if self.clicks is None else "slot {}"

    def _table(self, field: int) -> tuple[tuple[MaxPrice, ...], ...]:
        market, rows = self._market, []
        check_size(*self.shape)
        for bidder in range(self.shape[0]):
            row: list[MaxPrice] = [_ZERO] * self.shape[1]
            for offer in market.offers(bidder):
                row[offer[0]] = market.max_price(offer[field])
            rows.append(tuple(row))
        return tuple(rows)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        market = self._market
        bids = tuple(
            (bidder, item, market.amount(value), market.max_price(limit))
            for bidder in range(self.shape[0])
            for item, value, limit in market.offers(bidder)
            if value or limit
        )
        return bids, self.reserves, self.bidders, self.items, tuple(self._beside.items())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Auction):
            return NotImplemented
        return self is other or self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __reduce__(self) -> tuple[object, ...]:
        # Through the constructor, so that a pickle does not depend on how an auction is held.
        return Auction.__new__, (Auction,), arguments_of(self)

    def __setstate__(self, arguments: Mapping[str, None]) -> None:
        Auction.__init__(self, **arguments)

    def __repr__(self) -> str:
        bidders, items = self.shape
        if bidders * items > 400:
            return f"<Auction of {bidders} bidders and {items} items>"
        fields = (f"{key}={entry!r}" for key, entry in arguments_of(self, sparse=False).items())
        return f"Auction({', '.join(fields)})"

    def _repr_html_(self) -> str:
        return as_html(self)


def market_of(auction: Auction, *, any_reserves: bool = False) -> Market:
    """The engine's view of an auction. A public function that starts here has checked its input.

    A market cannot hold a reserve per click beside quality. So that no result ignores one, such an
    auction is refused, unless the caller says with `any_reserves` that its work holds regardless.
    """
    if not isinstance(auction, Auction):
        raise InputError(f"auction: expected an Auction, got {quote(auction)}")
    if "reserve_per_click" in auction._beside and not any_reserves:
        raise InputError(
            "reserve_per_click: beside quality it is a different reserve for each bidder, and "
            "then a bidder-optimal outcome need not exist; use the rule gsp, or give reserves "
            "for whole slots"
        )
    return auction._market


def name_in(auction: Auction, key: str, index: int) -> str:
    """One name among the "bidders" or the "items", without making all the default ones."""
    names: Sequence[str] | None = vars(auction).get(key)
    return auction._default_name(key).format(index + 1) if names is None else names[index]


def max_prices_per_click(auction: Auction) -> tuple[MaxPrice, ...] | None:
    """As `Auction.value_per_click`, for the maximum prices. Budgets are left aside."""
    if auction.clicks is None:
        return None
    return bidder_rates(auction._market, auction.clicks, auction.quality, limits=True)


def with_market(auction: Auction, market: Market) -> Auction:
    """The auction of the same names, clicks and quality with other numbers, left unchecked."""
    twin, beside = Auction.__new__(Auction), auction._beside
    twin.__dict__.update({key: vars(auction)[key] for key in NAMES if key in vars(auction)})
    twin.__dict__.update(beside, _beside=beside, _market=market)
    return twin


def with_bids(
    auction: Auction,
    bids: Sequence[tuple[int, int, object, object]],
    budgets: Sequence[MaxPrice] | None,
) -> Auction:
    """The auction with other budgets and bids: each a bidder, an item, a value and a limit."""
    bidders, items = [bid[0] for bid in bids], [bid[1] for bid in bids]
    prefers_bids = auction._market.prefers_bids
    other = Auction(
        Entries(auction.shape, bidders, items, [bid[2] for bid in bids], prefers_bids),
        max_prices=Entries(auction.shape, bidders, items, [bid[3] for bid in bids]),
        budgets=budgets,
        reserves=auction.reserves,
    )
    return with_market(auction, other._market)


def arguments_of(auction: Auction, *, sparse: bool | None = None) -> dict[str, object]:
    """The canonical arguments of an auction. By default they are sparse if it is held so."""
    market = market_of(auction, any_reserves=True)
    arguments: dict[str, object] = {
        key: list(names)
        for key in NAMES
        if (names := vars(auction).get(key)) and names != tuple(auction._default_names(key))
    }
    sparse = is_sparse(market.tables) if sparse is None else sparse
    arguments.update(market_arguments(market, sparse=sparse))
    if "reserve_per_click" in auction._beside:
        arguments.pop("reserves", None)
    return arguments | {
        name: list(map(format_amount, amounts)) for name, amounts in auction._beside.items()
    }


def _position(index: int, count: int, noun: str) -> int:
    """An index, which may count from the end."""
    try:
        return (
            index
            if type(index) is int and 0 <= index < count
            else range(count).index(range(count)[index])
        )
    except (IndexError, TypeError, ValueError):
        raise _NoSuchIndex(f"{noun}: there is no {noun} {quote(index)}") from None


class _NoSuchIndex(InputError, IndexError):
    """Bad input that callers may also catch as they would from a list."""
