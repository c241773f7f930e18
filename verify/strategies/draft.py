"""An auction that can be edited. All that generates, shrinks or falsifies one goes through it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from typing import TypeAlias, TypeVar

from exactauction.base.amounts import Exact
from exactauction.model.auction import Auction, market_of

#: Chooses a number below its argument.
Pick: TypeAlias = Callable[[int], int]

_Option = TypeVar("_Option")


def one_of(options: Sequence[_Option], pick: Pick) -> _Option:
    """Choose among some options."""
    return options[pick(len(options))]


def shuffled(count: int, pick: Pick) -> list[int]:
    """The numbers below `count`, in a chosen order."""
    rest = list(range(count))
    return [rest.pop(pick(len(rest))) for _ in range(count)]


def exact(amount: Exact) -> Exact:
    """A whole amount as an `int`, which is many times faster than a `Fraction`."""
    return amount.numerator if amount.denominator == 1 else amount


def common_divisor(amounts: Iterable[Exact]) -> Fraction:
    """The greatest amount of which all are multiples, or 0 if all are 0."""
    distinct = set(amounts)
    top = math.gcd(*(amount.numerator for amount in distinct))
    return Fraction(top, math.lcm(*(amount.denominator for amount in distinct)))


@dataclass
class Draft:
    """Mutable amounts. A limit is a maximum price apart from the budget, and `None` is none."""

    values: list[list[Exact]]
    limits: list[list[Exact | None]]
    #: A blank pair has no bid, whatever `values` and `limits` say, so no edit of those undoes it.
    blanks: list[list[bool]]
    budgets: list[Exact | None]
    reserves: list[Exact]
    clicks: list[Exact] | None = None
    #: If so, values, limits and reserves are per click, and a bidder's are the same for all slots.
    per_click: bool = False
    bidder_names: list[str] | None = None
    item_names: list[str] | None = None

    @classmethod
    def plain(cls, values: Sequence[Sequence[Exact]], items: int) -> "Draft":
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
    ) -> "Draft":
        """An auction, or the part of it among these bidders and items."""
        market = market_of(auction)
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
        draft.clicks = None if auction.clicks is None else [exact(auction.clicks[j]) for j in items]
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

    @property
    def weights(self) -> Sequence[Exact]:
        """Per item, what its amounts here are multiplied by in the auction."""
        return self.clicks if self.per_click and self.clicks else [1] * self.items

    def pair(self, pick: Pick) -> tuple[int, int]:
        """Choose a bidder and an item."""
        return pick(self.bidders), pick(self.items)

    def bids(self, bidder: int) -> list[int]:
        """The items that she bids on."""
        return [item for item, blank in enumerate(self.blanks[bidder]) if not blank]

    def amounts(self) -> Iterator[Exact]:
        """Every finite amount of a bid, a budget or a reserve."""
        for values, limits, blanks in zip(self.values, self.limits, self.blanks, strict=True):
            for value, limit, blank in zip(values, limits, blanks, strict=True):
                if not blank:
                    yield from (value,) if limit is None else (value, limit)
        yield from chain((budget for budget in self.budgets if budget is not None), self.reserves)

    def set_value(self, bidder: int, item: int, value: Exact) -> None:
        """Change one value, or her value per click."""
        for column in range(self.items) if self.per_click else (item,):
            self.values[bidder][column] = value

    def set_limit(self, bidder: int, item: int, limit: Exact | None) -> None:
        """Change one limit, or her limit per click."""
        for column in range(self.items) if self.per_click else (item,):
            self.limits[bidder][column] = limit

    def selected(
        self, bidders: Sequence[int] | None = None, items: Sequence[int] | None = None
    ) -> "Draft":
        """A copy with these bidders and items, in this order; by default with all."""
        rows = range(self.bidders) if bidders is None else bidders
        columns = range(self.items) if items is None else items
        return Draft(
            [[self.values[i][j] for j in columns] for i in rows],
            [[self.limits[i][j] for j in columns] for i in rows],
            [[self.blanks[i][j] for j in columns] for i in rows],
            [self.budgets[i] for i in rows],
            [self.reserves[j] for j in columns],
            self.clicks and [self.clicks[j] for j in columns],
            self.per_click,
            self.bidder_names and [self.bidder_names[i] for i in rows],
            self.item_names and [self.item_names[j] for j in columns],
        )

    def mapped(self, change: Callable[[Exact], Exact]) -> "Draft":
        """A copy with every amount changed. A limit or a budget of 0 stays 0."""
        draft = self._with_bids(lambda amount, _: change(amount))
        draft.budgets = [budget and change(budget) for budget in self.budgets]
        return draft

    def in_full(self) -> "Draft":
        """A copy whose amounts are per item."""
        weights = self.weights
        return replace(self._with_bids(lambda x, item: x * weights[item]), per_click=False)

    def in_clicks(self) -> "Draft | None":
        """A copy whose amounts are per click, if each bidder has one value and limit per click."""
        if not (clicks := self.clicks) or not all(clicks):
            return None
        draft = self._with_bids(lambda amount, item: exact(Fraction(amount, clicks[item])))
        draft.per_click = True
        for bidder, budget in enumerate(self.budgets):
            bids, limits = self.bids(bidder), draft.limits[bidder]
            rates = {draft.values[bidder][item] for item in bids}
            caps = {limits[item] for item in bids} - {None}
            cap = min(filter(None, caps), default=0) if caps else None
            # Her limit per click may have been left out on a slot where her budget is the lower.
            hidden = (item for item in bids if limits[item] is None and cap is not None)
            if max(len(rates), len(caps)) > 1 or any(
                budget is None or budget > (cap or 0) * clicks[item] for item in hidden
            ):
                return None
            draft.set_value(bidder, 0, min(rates, default=0))
            draft.set_limit(bidder, 0, cap)
        return draft

    def auction(self) -> Auction:
        """The auction as it stands."""
        full = self.in_full() if self.per_click else self
        return Auction(
            [
                [None if blank else value for value, blank in zip(*rows, strict=True)]
                for rows in zip(full.values, full.blanks, strict=True)
            ],
            max_prices=full.limits,
            budgets=full.budgets,
            reserves=full.reserves,
            clicks=full.clicks,
            bidders=full.bidder_names,
            items=full.item_names,
        )

    def _with_bids(self, change: Callable[[Exact, int], Exact]) -> "Draft":
        draft = self.selected()
        for values, limits, blanks in zip(draft.values, draft.limits, draft.blanks, strict=True):
            for item, (value, limit) in enumerate(zip(values, limits, strict=True)):
                blanks[item] |= value == 0 == limit  # the model's own way to write no bid
                values[item], limits[item] = change(value, item), limit and change(limit, item)
        draft.reserves = [change(reserve, item) for item, reserve in enumerate(self.reserves)]
        return draft


def _own_names(names: Sequence[str], chosen: Sequence[int], noun: str) -> list[str] | None:
    if all(names[index] == f"{noun} {index + 1}" for index in chosen):
        return None
    return [names[index] for index in chosen]
