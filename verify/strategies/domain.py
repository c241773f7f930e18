"""The auctions that a mechanism is meant for."""

from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cache
from math import ceil
from typing import Final

from exactauction.base.amounts import Exact, format_amount
from exactauction.model.auction import Auction
from exactauction.model.inclusive import with_inclusive_budgets
from verify.strategies.editable import EditableAuction, exact

#: The kinds of limits. Each includes those before it.
LIMITS: Final = ("none", "budgets", "any")


@dataclass(frozen=True, kw_only=True)
class Domain:
    """The restrictions of docs/gate.md, under the names of their flags. The default has none.

    The rule is one of them: it refuses some auctions, and has its own edges to aim at.
    """

    #: With `in_clicks` it is the grid of the amounts per click, and of the budgets.
    tick: Exact | None = None
    max_amount: Exact | None = None
    limits: str = "any"
    no_reserves: bool = False
    one_reserve: bool = False
    no_blanks: bool = False
    min_bidders: int = 0
    max_bidders: int | None = None
    min_items: int = 0
    max_items: int | None = None
    square: bool = False
    sponsored: bool = False
    quality: bool = False
    inclusive_budgets: Exact | None = None
    rule: str = "optimal"
    increment: Exact = 0

    @property
    def grid(self) -> Exact | None:
        """What every amount is a multiple of."""
        return self.tick or self.inclusive_budgets

    @property
    def is_gsp(self) -> bool:
        """Whether the rule is the generalized second price."""
        return self.rule == "gsp"

    @property
    def in_clicks(self) -> bool:
        """Whether every input has slots and bids per click. Gsp needs none for one item."""
        return self.sponsored or self.quality or (self.is_gsp and self.max_items != 1)

    @property
    def shared_reserve(self) -> bool:
        """Whether all items have one reserve, which is per click with `in_clicks`."""
        return self.one_reserve or self.is_gsp

    @property
    def least_shape(self) -> tuple[int, int]:
        """The fewest bidders and items. Without a slot there is no amount per click."""
        bidders, items = self.min_bidders, max(self.min_items, int(self.in_clicks or self.is_gsp))
        return (max(bidders, items),) * 2 if self.square else (bidders, items)

    @property
    def bounds(self) -> tuple[int | None, int | None]:
        """The most bidders and the most items. `None` leaves a bound to the claim."""
        return self.max_bidders, self.max_items

    def flag(self, name: str) -> str:
        """One field as it is given to a command."""
        flag, setting = "--" + name.replace("_", "-"), getattr(self, name)
        if setting is True:
            return flag
        return f"{flag} {setting if isinstance(setting, str) else format_amount(setting)}"

    def __str__(self) -> str:
        """The flags that state it."""
        changed = (one.name for one in fields(self) if getattr(self, one.name) != one.default)
        return " ".join(map(self.flag, changed))

    def admits(self, auction: Auction) -> bool:
        """Whether the domain contains the auction, and the upper bounds on the shape hold too."""
        sides = zip(auction.shape, self.bounds, strict=True)
        return all(most is None or size <= most for size, most in sides) and self.contains(auction)

    def contains(self, auction: Auction) -> bool:
        """Whether fitting would leave the auction as it is. It may be above the upper bounds."""
        unbounded = replace(self, max_bidders=None, max_items=None)
        if unbounded == EVERYTHING and auction.quality is None:
            return True
        draft = self.draft(auction)
        return self.fit(draft) == draft

    def draft(self, auction: Auction) -> EditableAuction:
        """An auction for editing: per click if it has that form and edits then stay inside."""
        draft = EditableAuction.of(auction)
        if (rates := draft.in_clicks()) is None:
            return draft
        if self.in_clicks:
            return rates
        grid = self.grid
        off_grid = grid and (
            any(amount % grid for amount in rates.amounts())
            or any(factor % 1 for factor in (*rates.weights(), *(rates.quality or ())))
        )
        return draft if off_grid or self.shared_reserve else rates

    def fit(self, draft: EditableAuction) -> EditableAuction:
        """A copy that lies inside."""
        return self._with_bids(self._with_shape(draft))

    def fit_bids(self, draft: EditableAuction) -> EditableAuction:
        """`fit`, but for the shape. Of a bidder who is inside already, nothing changes."""
        return self._with_bids(draft.selected())

    def meaning(self, auction: Auction) -> Auction:
        """The auction in the paper's model, where a price must be below the maximum price."""
        tick = self.inclusive_budgets
        return auction if tick is None else with_inclusive_budgets(auction, tick)

    def stated(self, auction: Auction) -> Auction:
        """The inverse of `meaning`."""
        if (tick := self.inclusive_budgets) is None:
            return auction
        draft = EditableAuction.of(auction)
        for bidder, budget in enumerate(draft.budgets):
            draft.budgets[bidder] = budget and max(budget - tick, 0)
            for item, limit in enumerate(draft.limits[bidder]):
                draft.blanks[bidder][item] |= 0 in (limit, budget)
                draft.limits[bidder][item] = limit and max(limit - tick, 0)
        return draft.auction()

    def _with_shape(self, draft: EditableAuction) -> EditableAuction:
        """A copy with the last bidders or items left out, or with twins added."""
        bidders, items = draft.bidders, draft.items
        if self.is_gsp and not self.in_clicks:
            items = 1
        if self.square:
            bidders = items = min(bidders, items)
        bidders, items = map(max, (bidders, items), self.least_shape)
        if (bidders, items) == (draft.bidders, draft.items):
            return draft.selected()
        if bidders <= draft.bidders and items <= draft.items:
            return draft.selected(range(bidders), range(items))
        if not (draft.bidders and draft.items):
            return EditableAuction.plain([[0] * items] * bidders, items)
        twins = draft.selected(
            [bidder % draft.bidders for bidder in range(bidders)],
            [item * draft.items // items for item in range(items)],
        )
        twins.bidder_names = twins.item_names = None
        return twins

    def _with_bids(self, draft: EditableAuction) -> EditableAuction:
        """Fit all but the shape. This may change its argument."""
        if self.in_clicks:
            self._fit_slots(draft)
        elif self.shared_reserve and draft.per_click:
            draft = draft.in_full()
        if self.is_gsp and not self.in_clicks:
            draft.clicks = draft.quality = None
        if self.no_reserves:
            draft.reserves = [0] * draft.items
        if self.grid or self.max_amount:
            self._fit_amounts(draft)
        if self.shared_reserve:
            draft.reserves = [min(draft.reserves, default=0)] * draft.items
        draft.quality_floors = self.is_gsp and self.quality and any(draft.reserves)
        for bidder in range(draft.bidders):
            self._fit_limits(draft, bidder)
        return draft

    def _fit_slots(self, draft: EditableAuction) -> None:
        if not draft.per_click:
            draft.clicks, draft.per_click = list(range(draft.items, 0, -1)), True
        draft.quality = (draft.quality or [1] * draft.bidders) if self.quality else None
        if self.inclusive_budgets:  # which needs every whole slot's amounts on the grid
            draft.clicks = list(map(ceil, draft.weights()))
            draft.quality = draft.quality and list(map(ceil, draft.quality))
        if self.is_gsp:  # a bid is for all slots
            draft.blanks = [[all(row)] * draft.items for row in draft.blanks]

    def _fit_amounts(self, draft: EditableAuction) -> None:
        grid, top, slots = self.grid, self.max_amount, draft.weights()

        @cache  # few amounts are distinct
        def fitted(amount: Exact, weight: Exact) -> Exact:
            if top is not None and amount * weight > top:
                amount = exact(Fraction(top, weight))
            return amount if grid is None else amount - amount % grid

        draft.reserves = list(map(fitted, draft.reserves, slots))
        draft.budgets = [budget and fitted(budget, 1) for budget in draft.budgets]
        for bidder, (values, limits) in enumerate(zip(draft.values, draft.limits, strict=True)):
            items = range(draft.items) if self.no_blanks else draft.bids(bidder)
            # An amount per click must fit the best of the bidder's slots.
            weight = max((slots[item] for item in items), default=1) if draft.per_click else 1
            if draft.per_click and draft.quality:
                weight *= draft.quality[bidder]
            for item in items:
                values[item] = fitted(values[item], weight)
                limits[item] = (limit := limits[item]) and fitted(limit, weight)

    def _fit_limits(self, draft: EditableAuction, bidder: int) -> None:
        values, limits, blanks = draft.values[bidder], draft.limits[bidder], draft.blanks[bidder]
        for item, limit in enumerate(limits):
            if self.no_blanks and (blanks[item] or limit == 0):
                values[item] = values[item] if draft.per_click else 0
                limits[item], blanks[item] = None, False
            elif limit == 0 and (self.limits != "any" or values[item] == 0):
                blanks[item] = True
        bids, budget = draft.bids(bidder), draft.budgets[bidder]
        own = {item: limit for item in bids if (limit := limits[item]) is not None}
        if self.limits != "any":
            weights = draft.weights(bidder) if own else ()
            in_full = [limit * weights[item] for item, limit in own.items()]
            budget = min(in_full if budget is None else [budget, *in_full], default=None)
            budget = budget and budget - budget % (self.grid or budget)
            limits[:], own = [None] * draft.items, {}
        refused = self.limits == "none" or (self.is_gsp and self.in_clicks)
        if refused or (self.no_blanks and budget == 0):
            budget = None
        draft.budgets[bidder] = budget
        if draft.per_click and bids:
            draft.set_value(bidder, 0, min(values[item] for item in bids))
            draft.set_limit(bidder, 0, min(own.values(), default=None))


EVERYTHING: Final = Domain()
