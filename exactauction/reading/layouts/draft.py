"""An auction's parts as the tables gave them, and the auction that they make."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, cast

from exactauction.base.amounts import NO_LIMIT, Exact
from exactauction.base.errors import InputError, counted, quote
from exactauction.model.arguments import check_size
from exactauction.model.auction import Auction, market_of, with_market
from exactauction.model.entries import Entries
from exactauction.model.market import Market
from exactauction.model.tables import MAX_PACKED
from exactauction.reading.amounts import Amounts, Cell, times
from exactauction.reading.options import GIVES, Clicks, read_clicks
from exactauction.reading.sheet import MANY


@dataclass
class AuctionDraft:
    """Names that the table does not give are `None`."""

    layout: str
    bidders: list[str] | None
    items: list[str] | None
    shape: tuple[int, int]
    values: Amounts
    #: The bidder and the item of each value; `None` if there is one for each pair, row by row.
    pairs: tuple[Sequence[int], Sequence[int]] | None = None
    #: One for each value.
    max_prices: Amounts | None = None
    #: By role, an amount for each bidder or item. Unlike a budget, a bidder's one "max_price" is
    #: per click if the values are.
    parts: dict[str, Amounts] = field(default_factory=dict)
    #: Whether each bidder has just one value, which holds per click in every slot.
    has_rates: bool = False
    #: What to say if there are clicks, but nothing tells that the amounts are per click.
    unless_per_click: InputError | None = None

    def each_pair(self) -> Iterable[tuple[int, int]]:
        """The bidder and the item of each value."""
        height, width = self.shape
        return zip(*self.pairs, strict=True) if self.pairs else product(range(height), range(width))

    def give_slots(self, names: list[str] | None, count: int) -> None:
        """Let the one value of each bidder hold for all of these slots."""
        check_size(self.shape[0], count)
        self.items, self.shape, self.has_rates = names, (self.shape[0], count), False
        self.values = self.values.picked(bidder for bidder, _ in self.each_pair())
        if "reserve" in self.parts:
            self.parts["reserve"] = self.parts["reserve"].picked([0] * count)

    def give_clicks(self, clicks: Clicks) -> None:
        """Take the option's clicks, in the items' order or by their names."""
        names, counts = read_clicks(clicks)
        if self.has_rates:
            self.give_slots(names, len(counts))
        if len(counts) != self.shape[1] or (names and self.items and {*names} != {*self.items}):
            items = quote(self.items) if self.items else counted(self.shape[1], "item")
            raise InputError(f"clicks: expected one number for each of {items}")
        self.items = self.items or names
        order = map(names.index, self.items or ()) if names else range(len(counts))
        self.parts["clicks"] = Amounts(list(counts)).picked(order)
        self.unless_per_click = None

    def auction(self) -> Auction:
        """The auction, with amounts per click multiplied out."""
        fields = {GIVES[role].name: amounts for role, amounts in self.parts.items()}
        if "max_prices" in fields and not fields.keys() & {"budgets", "clicks"}:
            fields["budgets"] = fields.pop("max_prices")
        elif caps := fields.get("max_prices"):
            fields["max_prices"] = caps.picked(bidder for bidder, _ in self.each_pair())
        fields |= {"max_prices": self.max_prices} if self.max_prices else {}
        fields["values"] = self.values
        if reserves := fields.get("reserves"):
            fields["reserves"] = Amounts([unit or 0 for unit in reserves.units], reserves.scale)
        if "clicks" in fields:
            return self._built(self._per_slot({name: one.exact() for name, one in fields.items()}))
        if "quality" in fields:
            raise InputError("quality multiplies clicks; give each slot's clicks with --clicks")
        return self._packed(fields) or self._built({n: one.exact() for n, one in fields.items()})

    def _built(self, fields: Mapping[str, Any], pairs: Any = None) -> Auction:
        arguments, (height, width) = dict(fields), self.shape
        for name in {"values", "max_prices"} & fields.keys():
            flat = fields[name]
            if self.pairs:
                bidders, items = pairs or self.pairs
                arguments[name] = Entries(self.shape, bidders, items, flat)
            elif isinstance(flat, list):
                arguments[name] = [flat[at * width : (at + 1) * width] for at in range(height)]
            else:
                arguments[name] = flat.reshape(self.shape)
        if not height and self.items is None:  # nothing else tells how many items there are
            arguments.setdefault("reserves", [0] * width)
        return Auction(**arguments, bidders=self.bidders, items=self.items)

    def _packed(self, fields: dict[str, Amounts]) -> Auction | None:
        """A large auction, built from arrays of integers; `None` if its amounts fit into none."""
        if len(self.values.units) < MANY:
            return None
        import numpy as np

        scale, arrays = math.lcm(*(one.scale for one in fields.values())), {}
        for name, one in fields.items():
            units, blanks = one.at(scale), None
            if (array := np.array(units)).dtype != np.int64:
                blanks = [unit is None or unit is NO_LIMIT for unit in units]
                array = np.array([0 if x else unit for unit, x in zip(units, blanks, strict=True)])
            if array.dtype != np.int64 or array.max() > MAX_PACKED:
                return None
            arrays[name] = np.ma.array(array, mask=blanks) if blanks else array
        in_units = self._built(arrays, self.pairs and tuple(map(np.array, self.pairs)))
        return with_market(in_units, Market(market_of(in_units).tables, scale))

    def _per_slot(self, fields: dict[str, list[Cell]]) -> dict[str, list[Cell]]:
        for name, names, noun in (
            ("clicks", self.items, "item"),
            ("quality", self.bidders, "bidder"),
        ):
            if None in fields.get(name, ()):
                at = fields[name].index(None)
                raise InputError(
                    f"{quote(names[at]) if names else f'{noun} {at + 1}'} has no {name}"
                )
        clicks = cast("Sequence[Exact]", fields["clicks"])
        quality = cast("Sequence[Exact]", fields.get("quality") or [1] * self.shape[0])
        if self.unless_per_click and not (self._bids_alike() and len(set(clicks)) > 1):
            raise self.unless_per_click
        for name in {"values", "max_prices"} & fields.keys():
            pairs = zip(fields[name], self.each_pair(), strict=True)
            fields[name] = [times(rate, quality[i] * clicks[j]) for rate, (i, j) in pairs]
        if "reserves" in fields:
            fields["reserve_per_click"] = fields.pop("reserves")
        return fields

    def _bids_alike(self) -> bool:
        """Whoever values slots of different clicks alike has given values per click."""
        pairs = zip(self.each_pair(), self.values.units, strict=True)
        bids = [(bidder, value) for (bidder, _), value in pairs if value is not None]
        return not self.pairs and len(bids) > len(set(bids)) == len(dict(bids))
