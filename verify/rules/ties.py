"""Which ties a valid tie-break has decided: section 14 of docs/certificate.md."""

from functools import cache
from typing import NamedTuple

from exactauction.base.amounts import Exact
from exactauction.model.auction import market_of
from exactauction.model.outcome import Outcome, prices_in_units
from exactauction.model.tables import bids_of, row_of


class Tie(NamedTuple):
    """The `losers` would rather have the item, and its price is exactly their maximum price."""

    item: int
    winner: int
    losers: list[int]


def decided_ties(outcome: Outcome) -> list[Tie]:
    """The items that a bidder is shut out of, and whose winner could make way."""
    if not market_of(outcome.auction).has_limits:
        return []
    moves, prices = _Moves(outcome), prices_in_units(outcome)
    losers: dict[int, list[int]] = {}
    for bidder, own in enumerate(outcome.assignment):
        has = moves.utility(bidder)
        for item, value in moves.of(bidder, has):
            if value - prices[item] > has and (
                (reach := moves.reach(item)) is None or own in reach
            ):
                losers.setdefault(item, []).append(bidder)
    return [Tie(item, moves.winner_of[item], losers[item]) for item in sorted(losers)]


class _Moves:
    """Where each bidder could go at the outcome's prices, and be no worse off."""

    def __init__(self, outcome: Outcome) -> None:
        self._market, self._prices = market_of(outcome.auction), prices_in_units(outcome)
        self._item_of = outcome.assignment
        self.winner_of = {item: i for i, item in enumerate(self._item_of) if item is not None}
        self.reach, self._onward = cache(self._reach), cache(self._from_item)

    def utility(self, bidder: int) -> Exact:
        item = self._item_of[bidder]
        return 0 if item is None else self._market.bid(bidder, item)[0] - self._prices[item]

    def of(self, bidder: int, has: Exact) -> list[tuple[int, Exact]]:
        """Each item and value that gives at least `has`, at a price within the maximum price."""
        tables, prices = self._market.plain, self._prices
        (values, limits), budget = bids_of(tables, bidder), tables.budgets[bidder]
        items = tables.items[slice(*row_of(tables, bidder))] or range(len(values))
        return [
            (item, value)
            for item, value, limit in zip(items, values, limits, strict=True)
            if value - (price := prices[item]) >= has and price <= budget and price <= limit
        ]

    def _from_item(self, item: int) -> set[int] | None:
        """Where its winner could go, or `None` if the item is loose."""
        if (winner := self.winner_of.get(item)) is None:
            return None
        has = self.utility(winner)
        if has == 0 or self._market.bid(winner, item)[1] == self._prices[item]:
            return None
        return {other for other, _ in self.of(winner, has)}

    def _reach(self, start: int) -> set[int] | None:
        """The items that a chain of moves leads to, or `None` if one of them is loose."""
        found, queue = {start}, [start]
        for item in queue:
            if (further := self._onward(item)) is None:
                return None
            queue += further - found
            found |= further
        return found
