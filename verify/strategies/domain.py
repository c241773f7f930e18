"""The auctions that a mechanism is meant for."""

from dataclasses import dataclass, fields
from fractions import Fraction
from math import ceil
from typing import Final

from exactauction.base.amounts import Exact, format_amount
from exactauction.model.auction import Auction
from exactauction.model.inclusive import with_inclusive_budgets
from verify.strategies.draft import Draft, exact

#: The kinds of limits. Each includes those before it.
LIMITS: Final = ("none", "budgets", "any")


@dataclass(frozen=True)
class Domain:
    """The restrictions of docs/gate.md, under the names of their flags. The default has none."""

    #: With `sponsored` it is the grid of the amounts per click, and of the budgets.
    tick: Exact | None = None
    max_amount: Exact | None = None
    limits: str = "any"
    no_reserves: bool = False
    no_blanks: bool = False
    min_bidders: int = 0
    min_items: int = 0
    sponsored: bool = False
    inclusive_budgets: Exact | None = None

    @property
    def grid(self) -> Exact | None:
        """What every amount is a multiple of."""
        return self.tick or self.inclusive_budgets

    @property
    def least_shape(self) -> tuple[int, int]:
        """The fewest bidders and items. Without a slot there is no amount per click."""
        return self.min_bidders, max(self.min_items, int(self.sponsored))

    def __str__(self) -> str:
        """The flags that state it."""
        words = []
        for field in fields(self):
            if (setting := getattr(self, field.name)) != field.default:
                words.append("--" + field.name.replace("_", "-"))
                if setting is not True:
                    words.append(setting if isinstance(setting, str) else format_amount(setting))
        return " ".join(words)

    def contains(self, auction: Auction) -> bool:
        """Whether fitting would leave the auction as it is."""
        if self == EVERYTHING:
            return True
        draft = self.draft(auction)
        return self.fit(draft) == draft

    def draft(self, auction: Auction) -> Draft:
        """An auction for editing: per click if it has that form and edits then keep the grid."""
        draft = Draft.of(auction)
        if (rates := draft.in_clicks()) is None:
            return draft
        grid = None if self.sponsored else self.grid
        off_grid = grid and (
            any(amount % grid for amount in rates.amounts()) or any(w % 1 for w in rates.weights)
        )
        return draft if off_grid else rates

    def fit(self, draft: Draft) -> Draft:
        """A copy that lies inside. Of a bidder who is inside already, nothing changes."""
        draft = self._with_shape(draft)
        if self.sponsored and not draft.per_click:
            draft.clicks, draft.per_click = list(range(draft.items, 0, -1)), True
        if self.sponsored and self.inclusive_budgets:
            draft.clicks = list(map(ceil, draft.weights))
        if self.no_reserves:
            draft.reserves = [0] * draft.items
        if self.grid or self.max_amount:
            self._fit_amounts(draft)
        for bidder in range(draft.bidders):
            self._fit_limits(draft, bidder)
        return draft

    def meaning(self, auction: Auction) -> Auction:
        """The auction in the paper's model, where a price must be below the maximum price."""
        tick = self.inclusive_budgets
        return auction if tick is None else with_inclusive_budgets(auction, tick)

    def stated(self, auction: Auction) -> Auction:
        """The inverse of `meaning`."""
        if (tick := self.inclusive_budgets) is None:
            return auction
        draft = Draft.of(auction)
        for bidder, budget in enumerate(draft.budgets):
            draft.budgets[bidder] = budget and max(budget - tick, 0)
            for item, limit in enumerate(draft.limits[bidder]):
                draft.blanks[bidder][item] |= 0 in (limit, budget)
                draft.limits[bidder][item] = limit and max(limit - tick, 0)
        return draft.auction()

    def _with_shape(self, draft: Draft) -> Draft:
        bidders, items = self.least_shape
        if draft.bidders >= bidders and draft.items >= items:
            return draft.selected()
        bidders, items = max(bidders, draft.bidders), max(items, draft.items)
        if not (draft.bidders and draft.items):
            return Draft.plain([[0] * items] * bidders, items)
        twins = draft.selected(
            [bidder % draft.bidders for bidder in range(bidders)],
            [item * draft.items // items for item in range(items)],
        )
        twins.bidder_names = twins.item_names = None
        return twins

    def _fit_amounts(self, draft: Draft) -> None:
        grid, top, weights = self.grid, self.max_amount, draft.weights

        def fitted(amount: Exact, weight: Exact) -> Exact:
            if top is not None and amount * weight > top:
                amount = exact(Fraction(top, weight))
            return amount if grid is None else amount - amount % grid

        draft.reserves = list(map(fitted, draft.reserves, weights))
        draft.budgets = [budget and fitted(budget, 1) for budget in draft.budgets]
        for bidder, (values, limits) in enumerate(zip(draft.values, draft.limits, strict=True)):
            for item in range(draft.items) if self.no_blanks else draft.bids(bidder):
                values[item] = fitted(values[item], weights[item])
                limits[item] = (limit := limits[item]) and fitted(limit, weights[item])

    def _fit_limits(self, draft: Draft, bidder: int) -> None:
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
            in_full = [limit * draft.weights[item] for item, limit in own.items()]
            budget = min(in_full if budget is None else [budget, *in_full], default=None)
            budget = budget and budget - budget % (self.grid or budget)
            limits[:], own = [None] * draft.items, {}
        if self.limits == "none" or (self.no_blanks and budget == 0):
            budget = None
        draft.budgets[bidder] = budget
        if draft.per_click and bids:
            draft.set_value(bidder, 0, min(values[item] for item in bids))
            draft.set_limit(bidder, 0, min(own.values(), default=None))


EVERYTHING: Final = Domain()
