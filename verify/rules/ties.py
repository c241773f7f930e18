"""Which ties a valid tie-break has decided: section 14 of docs/certificate.md."""

from functools import cache
from typing import NamedTuple

from exactauction.base.amounts import Exact
from exactauction.model.auction import market_of
from exactauction.model.market import Offer
from exactauction.model.outcome import Outcome, prices_in_units
from exactauction.model.tables import bids_of, row_of


class Tie(NamedTuple):
    """The `losers` would rather have the item, and its price is exactly their maximum price."""

    item: int
    winner: int
    losers: list[int]


def decided_ties(outcome: Outcome) -> list[Tie]:
    """The items that a bidder is shut out of, and whose winner could make way."""
    market, prices = market_of(outcome.auction), prices_in_units(outcome)
    if not market.has_limits:
        return []
    tables = market.plain
    winner_of = {item: i for i, item in enumerate(outcome.assignment) if item is not None}

    def utility(bidder: int) -> Exact:
        item = outcome.assignment[bidder]
        return 0 if item is None else market.bid(bidder, item)[0] - prices[item]

    def wanted(bidder: int, has: Exact) -> list[Offer]:
        """The bids that give at least `has`, at a price that is at most the maximum price."""
        (values, limits), budget = bids_of(tables, bidder), tables.budgets[bidder]
        items = tables.items[slice(*row_of(tables, bidder))] or range(len(values))
        return [
            (item, value, min(limit, budget))
            for item, value, limit in zip(items, values, limits, strict=True)
            if value - (price := prices[item]) >= has and price <= budget and price <= limit
        ]

    @cache
    def moves(item: int) -> list[int] | None:
        """The items that its winner likes as well, or `None` if the item can be had without one."""
        if (winner := winner_of.get(item)) is None:
            return None
        if (has := utility(winner)) == 0 or market.bid(winner, item)[1] == prices[item]:
            return None
        return [other for other, _, _ in wanted(winner, has)]

    @cache
    def reach(start: int) -> set[int] | None:
        """The items that a chain of moves leads to, or `None` if one of them makes way."""
        found, queue = {start}, [start]
        for item in queue:
            if (further := moves(item)) is None:
                return None
            queue += set(further) - found
            found.update(further)
        return found

    losers: dict[int, list[int]] = {}
    for bidder, own in enumerate(outcome.assignment):
        has = utility(bidder)
        for item, value, limit in wanted(bidder, has):
            if limit == prices[item] and value - prices[item] > has:
                chain = reach(item)
                if chain is None or own in chain:
                    losers.setdefault(item, []).append(bidder)
    return [Tie(item, winner_of[item], losers[item]) for item in sorted(losers)]
