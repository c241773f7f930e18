"""An auction that can be edited. All that generates, shrinks or falsifies one goes through it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any, Final

from exactauction.base.amounts import Exact
from exactauction.method.solver import solve
from exactauction.model.auction import Auction, market_of
from exactauction.model.fields import FIELDS
from exactauction.model.outcome import Outcome
from verify.strategies.choices import Pick

#: The fields that are kept as an auction has them. A new one needs only an attribute of its name.
_DESCRIPTIVE: Final = tuple(name for name, field in FIELDS.items() if field.descriptive)
#: What each list of an `EditableAuction` has one entry for.
_AXES: Final = {
    **{name: FIELDS[name].axis for name in ("values", "budgets", "reserves", *_DESCRIPTIVE)},
    "limits": "pair",
    "blanks": "pair",
    "bidder_names": "bidder",
    "item_names": "item",
}


def exact(amount: Exact) -> Exact:
    """A whole amount as an `int`, which is many times faster than a `Fraction`."""
    return amount.numerator if amount.denominator == 1 else amount


def common_divisor(amounts: Iterable[Exact]) -> Fraction:
    """The greatest amount of which all are multiples, or 0 if all are 0."""
    distinct = set(amounts)
    top = math.gcd(*(amount.numerator for amount in distinct))
    return Fraction(top, math.lcm(*(amount.denominator for amount in distinct)))


@dataclass
class EditableAuction:
    """A draft of an auction. A limit is a maximum price apart from the budget; `None` is none."""

    values: list[list[Exact]]
    limits: list[list[Exact | None]]
    #: A blank pair has no bid, whatever `values` and `limits` say, so no edit of those undoes it.
    blanks: list[list[bool]]
    budgets: list[Exact | None]
    reserves: list[Exact]
    clicks: list[Exact] | None = None
    #: It counts only beside `clicks`.
    quality: list[Exact] | None = None
    #: If so, values, limits and reserves are per click, and a bidder's are the same for all slots.
    per_click: bool = False
    #: If so, a reserve is multiplied by the winner's quality too, as only the rule gsp allows.
    quality_floors: bool = False
    bidder_names: list[str] | None = None
    item_names: list[str] | None = None

    @classmethod
    def plain(cls, values: Sequence[Sequence[Exact]], items: int) -> "EditableAuction":
        """These values, and nothing else."""
        return cls(
            [list(row) for row in values],
            [[None] * items for _ in values],
            [[False] * items for _ in values],
            [None] * len(values),
            [0] * items,
        )

    @classmethod
    def of(
        cls,
        auction: Auction,
        bidders: Sequence[int] | None = None,
        items: Sequence[int] | None = None,
    ) -> "EditableAuction":
        """An auction, or the part of it among these bidders and items."""
        market = market_of(auction, any_reserves=True)
        bidders = range(auction.shape[0]) if bidders is None else bidders
        items = range(auction.shape[1]) if items is None else items
        columns = {item: column for column, item in enumerate(items)}

        def amount(units: Exact) -> Exact:
            return units if market.scale == 1 else exact(market.amount(units))

        draft = cls.plain([[0] * len(items)] * len(bidders), len(items))
        draft.reserves = [amount(market.reserves[item]) for item in items]
        for row, bidder in enumerate(bidders):
            if not isinstance(budget := auction.budgets[bidder], float):
                draft.budgets[row] = exact(budget)
            draft.blanks[row] = [True] * len(items)
            for item, value, limit in market.own_offers(bidder):
                if (column := columns.get(item)) is not None:
                    draft.values[row][column], draft.blanks[row][column] = amount(value), False
                    if not isinstance(limit, float):
                        draft.limits[row][column] = amount(limit)
        for name in _DESCRIPTIVE:
            if (entries := getattr(auction, name)) is not None:
                chosen = bidders if _AXES[name] == "bidder" else items
                setattr(draft, name, [exact(entries[index]) for index in chosen])
        if auction.quality is not None and auction.clicks and (floors := auction.reserve_per_click):
            draft.reserves = [exact(floors[item] * auction.clicks[item]) for item in items]
            draft.quality_floors = any(draft.reserves)
        noun = "item" if auction.clicks is None else "slot"
        draft.bidder_names = _own_names(auction.bidders, bidders, "bidder")
        draft.item_names = _own_names(auction.items, items, noun)
        return draft

    @property
    def bidders(self) -> int:
        """The number of bidders."""
        return len(self.values)

    @property
    def items(self) -> int:
        """The number of items."""
        return len(self.reserves)

    def weights(self, bidder: int | None = None) -> Sequence[Exact]:
        """Per item, what a bidder's amounts here, or the reserves, are multiplied by."""
        if not (self.per_click and self.clicks):
            return [1] * self.items
        if bidder is None or not self.quality:
            return self.clicks
        return [exact(self.quality[bidder] * count) for count in self.clicks]

    def pair(self, pick: Pick) -> tuple[int, int]:
        """Choose a bidder and an item."""
        return pick(self.bidders), pick(self.items)

    def bids(self, bidder: int) -> list[int]:
        """The items that a bidder bids on."""
        return [item for item, blank in enumerate(self.blanks[bidder]) if not blank]

    def amounts(self) -> Iterator[Exact]:
        """Every finite amount of a bid, a budget or a reserve."""
        for values, limits, blanks in zip(self.values, self.limits, self.blanks, strict=True):
            for value, limit, blank in zip(values, limits, blanks, strict=True):
                if not blank:
                    yield from (value,) if limit is None else (value, limit)
        yield from chain((budget for budget in self.budgets if budget is not None), self.reserves)

    def set_value(self, bidder: int, item: int, value: Exact) -> None:
        """Change one value, or the bidder's value per click."""
        for column in range(self.items) if self.per_click else (item,):
            self.values[bidder][column] = value

    def set_limit(self, bidder: int, item: int, limit: Exact | None) -> None:
        """Change one limit, or the bidder's limit per click."""
        for column in range(self.items) if self.per_click else (item,):
            self.limits[bidder][column] = limit

    def selected(
        self, bidders: Sequence[int] | None = None, items: Sequence[int] | None = None
    ) -> "EditableAuction":
        """A copy with these bidders and items, in this order; by default with all."""
        rows = range(self.bidders) if bidders is None else bidders
        parts: dict[str, Any] = {}
        for name, axis in _AXES.items():
            if (entries := getattr(self, name)) is None:
                continue
            if axis == "pair":
                parts[name] = [_chosen(entries[row], items) for row in rows]
            else:
                parts[name] = _chosen(entries, bidders if axis == "bidder" else items)
        return EditableAuction(
            **parts, per_click=self.per_click, quality_floors=self.quality_floors
        )

    def mapped(self, change: Callable[[Exact], Exact]) -> "EditableAuction":
        """A copy with every amount changed. A limit or a budget of 0 stays 0."""
        change = cache(change)  # few amounts are distinct
        draft = self._with_bids(lambda amount, _: change(amount), weighted=False)
        draft.budgets = [budget and change(budget) for budget in self.budgets]
        return draft

    def in_full(self) -> "EditableAuction":
        """A copy whose amounts are per item."""
        return replace(self._with_bids(lambda amount, weight: amount * weight), per_click=False)

    def in_clicks(self) -> "EditableAuction | None":
        """A copy whose amounts are per click, if each bidder has one value and limit per click."""
        if not (self.clicks and all(self.clicks)):
            return None
        draft = replace(self, per_click=True)._with_bids(lambda x, w: exact(Fraction(x, w)))
        for bidder, budget in enumerate(self.budgets):
            bids, limits, weights = self.bids(bidder), draft.limits[bidder], draft.weights(bidder)
            rates = {draft.values[bidder][item] for item in bids}
            caps = {limits[item] for item in bids} - {None}
            cap = min(filter(None, caps), default=0) if caps else None
            # A limit per click may have been left out on a slot where the budget is the lower.
            hidden = (item for item in bids if limits[item] is None and cap is not None)
            if max(len(rates), len(caps)) > 1 or any(
                budget is None or budget > (cap or 0) * weights[item] for item in hidden
            ):
                return None
            draft.set_value(bidder, 0, min(rates, default=0))
            draft.set_limit(bidder, 0, cap)
        return draft

    def auction(self) -> Auction:
        """The auction as it stands."""
        full = self.in_full() if self.per_click else self
        fields: dict[str, Any] = {
            name: getattr(full, name)
            for name in _DESCRIPTIVE
            if full.clicks is not None or not FIELDS[name].needs_clicks
        }
        if full.quality_floors and full.clicks and full.quality is not None:
            slots = zip(full.reserves, full.clicks, strict=True)
            fields["reserve_per_click"] = [count and Fraction(x, count) for x, count in slots]
        else:
            fields["reserves"] = full.reserves
        is_limited = any(row.count(None) < len(row) for row in full.limits)
        return Auction(
            [
                [None if blank else value for value, blank in zip(*rows, strict=True)]
                for rows in zip(full.values, full.blanks, strict=True)
            ],
            max_prices=full.limits if is_limited else None,
            budgets=full.budgets,
            bidders=full.bidder_names,
            items=full.item_names,
            **fields,
        )

    def outcome(self) -> Outcome:
        """The bidder-optimal outcome, to aim an edit at. Reserves are taken as for quality 1."""
        return solve(replace(self, quality_floors=False).auction())

    def _with_bids(
        self, change: Callable[[Exact, Exact], Exact], *, weighted: bool = True
    ) -> "EditableAuction":
        """A copy in which `change` has seen each value, limit and reserve, with its weight."""
        draft = self.selected()
        for bidder, blanks in enumerate(draft.blanks):
            values, limits = draft.values[bidder], draft.limits[bidder]
            for item, weight in enumerate(self.weights(bidder if weighted else None)):
                value, limit = values[item], limits[item]
                blanks[item] |= value == 0 == limit  # the model's own way to write no bid
                values[item], limits[item] = change(value, weight), limit and change(limit, weight)
        draft.reserves = list(map(change, self.reserves, self.weights()))
        return draft


def _chosen(entries: list[object], indices: Sequence[int] | None) -> list[object]:
    return entries[:] if indices is None else [entries[index] for index in indices]


def _own_names(names: Sequence[str], chosen: Sequence[int], noun: str) -> list[str] | None:
    if all(names[index] == f"{noun} {index + 1}" for index in chosen):
        return None
    return [names[index] for index in chosen]
