"""An auction's parts as the tables gave them, and the auction that they make."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, repeat
from operator import is_not
from typing import TypeAlias, cast

from exactauction.base.amounts import NO_LIMIT, Exact, parse_amount
from exactauction.base.errors import InputError, counted, quote
from exactauction.formats.options import Clicks
from exactauction.model.arguments import check_size
from exactauction.model.auction import Auction
from exactauction.model.entries import Entries

#: An amount, no limit, or a blank.
Cell: TypeAlias = Exact | float | None
Matrix: TypeAlias = Sequence[Sequence[Cell]]


@dataclass
class Draft:
    """A part that is `None` was not given."""

    layout: str
    bidders: list[str] | None
    items: list[str] | None
    shape: tuple[int, int]
    values: Matrix | Entries
    max_prices: Matrix | Entries | None = None
    #: One maximum price for each bidder. Unlike a budget, it is per click if the values are.
    caps: Sequence[Cell] | None = None
    budgets: Sequence[Cell] | None = None
    reserves: Sequence[Cell] | None = None
    clicks: Sequence[Cell] | None = None
    #: Whether each bidder has just one value, which holds per click in every slot.
    has_rates: bool = False
    #: What to say if there are clicks, but nothing tells that the amounts are per click.
    unless_per_click: InputError | None = None

    @property
    def bid_count(self) -> int:
        """The number of values that are not blank."""
        if isinstance(self.values, Entries):
            return len(self.values.amounts)
        return sum(map(is_not, chain.from_iterable(self.values), repeat(None)))

    def give(self, role: str, amounts: Sequence[Cell]) -> None:
        """Take an amount for each bidder, or for each item."""
        if role == "budget":
            self.budgets = amounts
        elif role == "max_price":
            self.caps = amounts
        elif role == "reserve":
            self.reserves = amounts
        else:
            self.clicks = amounts

    def give_slots(self, names: list[str] | None, count: int) -> None:
        """Let the one value of each bidder hold for all of these slots."""
        check_size(self.shape[0], count)
        self.items, self.shape, self.has_rates = names, (self.shape[0], count), False
        self.reserves = self.reserves and [*self.reserves] * count
        self.values = [[row[0]] * count for row in cast(Matrix, self.values)]

    def give_clicks(self, clicks: Clicks) -> None:
        """Take the option's clicks, in the items' order or by their names."""
        named = {str(k): n for k, n in clicks.items()} if isinstance(clicks, Mapping) else None
        if self.has_rates:
            self.give_slots(None if named is None else list(named), len(clicks))
        if len(clicks) != self.shape[1] or (named and self.items and {*named} != {*self.items}):
            items = quote(self.items) if self.items else counted(self.shape[1], "item")
            raise InputError(f"clicks: expected one number for each of {items}")
        if named:
            self.items = self.items or list(named)
        counts = [named[item] for item in self.items or ()] if named else clicks
        self.clicks = [parse_amount(count, "clicks") for count in counts]
        self.unless_per_click = None

    def auction(self) -> Auction:
        """The auction, with amounts per click multiplied out."""
        values, limits, budgets, caps = self.values, self.max_prices, self.budgets, self.caps
        reserves = [reserve or 0 for reserve in self.reserves or [0] * self.shape[1]]
        if caps is not None and budgets is None and self.clicks is None:
            budgets = caps
        elif caps is not None:
            limits = by_pair(values, lambda bidder, _, __: caps[bidder])
        if (clicks := self.clicks) is not None:
            self._check_per_click(clicks)

            def per_slot(_: int, item: int, amount: Cell) -> Cell:
                return times(amount, cast(Exact, clicks[item]))

            values, limits = by_pair(values, per_slot), limits and by_pair(limits, per_slot)
            reserves = [per_slot(0, item, reserve) or 0 for item, reserve in enumerate(reserves)]
        return Auction(
            values,
            max_prices=limits or None,
            budgets=budgets,
            reserves=reserves,
            bidders=self.bidders,
            items=self.items,
            clicks=self.clicks,
        )

    def _check_per_click(self, clicks: Sequence[Cell]) -> None:
        """Whoever values slots of different clicks alike has given values per click."""
        if None in clicks:
            item = clicks.index(None)
            raise InputError(f"{quote(self.items[item] if self.items else item + 1)} has no clicks")
        if self.unless_per_click is None:
            return
        rows = [] if isinstance(self.values, Entries) else self.values
        bids = [[value for value in row if value is not None] for row in rows]
        alike = all(len(set(row)) < 2 for row in bids) and any(row[1:] for row in bids)
        if not alike or len(set(clicks)) < 2:
            raise self.unless_per_click


def times(amount: Cell, factor: Exact) -> Cell:
    """A multiple of a cell, of which a blank and no limit stay as they are."""
    if amount is None or factor == 1:
        return amount
    return NO_LIMIT if isinstance(amount, float) else Fraction(factor) * amount


def by_pair(table: Matrix | Entries, change: Callable[[int, int, Cell], Cell]) -> Matrix | Entries:
    """A table of the same form, with each amount changed according to its bidder and item."""
    if isinstance(table, Entries):
        amounts = cast(Sequence[Cell], table.amounts)
        return replace(table, amounts=list(map(change, table.bidders, table.items, amounts)))
    return [
        [change(bidder, item, amount) for item, amount in enumerate(row)]
        for bidder, row in enumerate(table)
    ]
