"""Outcomes and rivals for many auctions at once. None of it is trusted: fast_check.py decides."""

import math

import numpy as np

from exactauction.method.runner import load_compiler
from exactauction.method.solver import solve_market
from exactauction.model.market import Market, as_numbers, packed_tables, plain_tables
from exactauction.model.tables import PACKED_NEVER
from exactauction.reading.logs.book import NONE
from verify.logs.fast_check import Flags, Markets, Numbers, Stage, best

#: A batch with this many auctions to solve is of a long log, for which the compiler pays.
_MANY = 800


def holders(item_of: Numbers, items: int) -> Numbers:
    """Per item, who wins it."""
    holder, winners = np.full(items, NONE), np.flatnonzero(item_of >= 0)
    holder[item_of[winners]] = winners
    return holder


def outcomes(markets: Markets, by_method: Flags, *, strict: bool) -> tuple[Numbers, Numbers]:
    """Each bidder's item and the prices: by the method in those auctions, else by second price.

    `strict` is whether a price must stay below a limit.
    """
    bidder_auction, _, reserve, bidder, item, value, limit, _ = markets
    offer = np.minimum(value, limit)
    strength = 2 * offer - (limit <= value) if strict else 2 * offer + (limit < value)
    top, price = 2 * reserve, reserve.copy()
    np.maximum.at(top, item, strength)
    leading = np.flatnonzero(strength == top[item])
    first = np.full(len(reserve), len(item))
    np.minimum.at(first, item[leading], leading)
    winning = first[first < len(item)]
    offer[winning] = 0
    np.maximum.at(price, item, offer)
    winning = winning[strength[winning] >= 2 * price[item[winning]]]
    item_of = np.full(len(bidder_auction), NONE)
    item_of[bidder[winning]] = item[winning]
    if by_method.any():
        _solve_each(markets, np.flatnonzero(by_method), item_of, price)
    return item_of, price


def _solve_each(markets: Markets, auctions: Numbers, item_of: Numbers, price: Numbers) -> None:
    """Fill in what `solve` gives for each of those auctions."""
    plain, everybody = markets.value.dtype == object, len(markets.bidder_auction)
    if len(auctions) >= _MANY and not plain:
        load_compiler()
    never = math.inf if plain else PACKED_NEVER
    limits = np.where(markets.limit < markets.never, markets.limit, never)
    budgets = np.full(everybody, never, limits.dtype)
    starts = markets.bidder.searchsorted(np.arange(everybody + 1))
    edges = np.stack((auctions, auctions + 1), axis=1)
    spans = (owners.searchsorted(edges).tolist() for owners in markets[:2])
    for (first, last), (low, high) in zip(*spans, strict=True):
        bids = slice(starts[first], starts[last])
        parts = {
            "values": markets.value[bids],
            "limits": limits[bids],
            "budgets": budgets[first:last],
            "reserves": markets.reserve[low:high],
            "starts": starts[first : last + 1] - bids.start,
            "items": markets.item[bids] - low,
        }
        if plain:
            tables = plain_tables(**{name: part.tolist() for name, part in parts.items()})
        else:
            tables = packed_tables(**parts)
        won, price[low:high], _ = solve_market(Market(tables, 1))
        item_of[first:last] = [NONE if item < 0 else low + item for item in as_numbers(won)]


def rivals(markets: Markets, item_of: Numbers, price: Numbers) -> Stage:
    """For each sold item above its reserve, its winner and a lower rival, as far as there is one.

    Whoever holds no such item is lowest. Each round lists the items that a ranked bidder contests.
    """
    _, _, reserve, bidder, item, value, limit, _ = markets
    cost, raised = price[item], price > reserve
    tight = raised[item] & (cost <= limit) & (value - cost >= best(markets, price)[bidder])
    bids = np.flatnonzero(tight)
    held = item_of[bidder[bids]] == item[bids]
    lower, higher = np.full(len(price), NONE), np.full(len(price), NONE)
    higher[item[bids[held]]] = bids[held]
    rank, level = np.zeros(len(item_of), np.int64), 0
    rank[bidder[bids[held]]] = NONE
    bids = bids[~held & (higher[item[bids]] != NONE)]
    while len(ready := bids[rank[bidder[bids]] != NONE]):
        level += 1
        lower[item[ready]] = ready
        rank[bidder[higher[item[ready]]]] = level
        bids = bids[lower[item[bids]] == NONE]
    return Stage(lower[lower != NONE], higher[lower != NONE], rank)
