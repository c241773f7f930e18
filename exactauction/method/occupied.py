"""The part of a sparse market that has bids. The other bidders and items take no part in a run."""

from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple, cast

from exactauction.base.amounts import Exact
from exactauction.model.market import Market, as_numbers, plain_tables


class Occupied(NamedTuple):
    """A smaller market, and the index in the whole one of each of its bidders and items."""

    market: Market
    bidders: list[int]
    items: list[int]


def occupied(market: Market) -> Occupied:
    """The bidders and items that have a bid, in their order."""
    starts, bidders, place = market.tables.starts, [], 0
    while place < len(market.tables.values):
        bidders.append(bisect_right(starts, place) - 1)
        place = starts[bidders[-1] + 1]
    items = sorted(set(as_numbers(market.tables.items)))
    index = {item: number for number, item in enumerate(items)}
    rows = list(map(market.own_offers, bidders))
    tables = plain_tables(
        values=[value for row in rows for _, value, _ in row],
        limits=[cast("Exact", limit) for row in rows for _, _, limit in row],
        budgets=[cast("Exact", market.budgets[bidder]) for bidder in bidders],
        reserves=[market.reserves[item] for item in items],
        starts=[0, *accumulate(map(len, rows))],
        items=[index[item] for row in rows for item, _, _ in row],
    )
    return Occupied(Market(tables, market.scale), bidders, items)
