"""The certificate's rules, and GSP's definition, for many auctions at once.

This file is to a log what checker.py is to one auction, and it imports nothing of ours. The numbers
are those of docs/certificate.md. Amounts are int64 of at most 2^60, of which no more than two are
ever added, or else Python's exact numbers.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
#: A rule's number, and the auctions that break it.
Breaches: TypeAlias = Iterator[tuple[str, Numbers]]


class Markets(NamedTuple):
    """Section 1. Bidders and items are numbered through all auctions. No pair has two bids."""

    bidder_auction: Numbers
    item_auction: Numbers
    reserve: Numbers
    #: Per bid. Its limit includes the budget, and is `never` if there is none.
    bidder: Numbers
    item: Numbers
    value: Numbers
    limit: Numbers
    #: More than any price.
    never: int


class Stage(NamedTuple):
    """Listings at the outcome's prices. Each is two bids, a lower rival's and a higher rival's."""

    lower: Numbers
    higher: Numbers
    #: Per bidder, a number that says who is lower.
    rank: Numbers


def best(markets: Markets, price: Numbers) -> Numbers:
    """1.4: the highest utility that each bidder can have at these prices."""
    cost, most = price[markets.item], np.zeros(len(markets.bidder_auction), price.dtype)
    np.maximum.at(most, markets.bidder, np.where(cost < markets.limit, markets.value - cost, 0))
    return most


def lifted(markets: Markets, item_of: Numbers) -> Markets:
    """Section 13: no winner has a limit on the item won."""
    limit = markets.limit.copy()
    limit[item_of[markets.bidder] == markets.item] = markets.never
    return markets._replace(limit=limit)


def check_tie_break(markets: Markets, item_of: Numbers, price: Numbers) -> Breaches:
    """13.2 to 13.4. There is only ever one stage, which is 13.1."""
    bidder_auction, item_auction, reserve, bidder, item, value, limit, _ = markets
    cost, held = price[item], item_of[bidder] == item
    paying = np.zeros(len(item_of), bool)
    paying[bidder[held & (cost <= limit) & ((value > 0) | (limit > 0))]] = True
    yield "13.2", bidder_auction[(item_of >= 0) & ~paying]
    unsold = np.bincount(item_of[item_of >= 0], minlength=len(price)) == 0
    yield "13.3", item_auction[unsold & (price != reserve)]
    has = np.zeros(len(item_of), price.dtype)
    has[bidder[held]] = (value - cost)[held]
    tempting = unsold[item] & (reserve[item] <= limit) & (value - reserve[item] > has[bidder])
    yield "13.4", item_auction[item[tempting]]


def check_envy_free(markets: Markets, item_of: Numbers, price: Numbers) -> Breaches:
    """Sections 3 and 4."""
    bidder_auction, item_auction, reserve, bidder, item, value, limit, _ = markets
    yield "3.2", item_auction[price < reserve]
    yield "3.1", item_auction[np.bincount(item_of[item_of >= 0], minlength=len(price)) > 1]
    held = np.flatnonzero(item_of[bidder] == item)
    cost, affords = price[item[held]], np.zeros(len(item_of), bool)
    affords[bidder[held]] = cost < limit[held]
    yield "3.3", bidder_auction[(item_of >= 0) & ~affords]
    has = np.zeros(len(item_of), price.dtype)
    has[bidder[held]] = value[held] - cost
    yield "3.4", bidder_auction[has < 0]
    yield "4.1", bidder_auction[has != best(markets, price)]


def check_stage(markets: Markets, price: Numbers, stage: Stage) -> Breaches:
    """Section 5."""
    bidder_auction, item_auction, reserve, bidder, item, value, limit, _ = markets
    listed, most = item[stage.lower], best(markets, price)
    times = np.bincount(listed, minlength=len(price))
    yield "5.1", item_auction[times > 1]
    yield "5.2", item_auction[listed[price[listed] <= reserve[listed]]]
    for bids in (stage.lower, stage.higher):
        yield "5.3", item_auction[listed[(item[bids] != listed) | (price[listed] > limit[bids])]]
        yield "5.4", item_auction[listed[value[bids] - price[listed] < most[bidder[bids]]]]
    # The highest bidder on a cycle would be the higher end of two listings.
    lower, higher = bidder[stage.lower], bidder[stage.higher]
    yield "5.5", item_auction[listed[stage.rank[lower] >= stage.rank[higher]]]
    yield "5.5", bidder_auction[np.bincount(higher, minlength=len(most)) > 1]
    yield "5.6", item_auction[(times == 0) & (price != reserve)]


def gsp(
    auction: Numbers, score: Numbers, least: Numbers, step: Numbers, claim: Numbers, slots: int
) -> tuple[Numbers, Numbers, Numbers]:
    """The winners under the definition in docs/rules.md, their places from 0, and their charges.

    Each array has an entry per bid. `score` is the bid, `least` its floor and `step` the increment,
    each times the bidder's quality, and so is the charge per click. Equal scores may come in any
    order, so they come in that of `claim`, the places that the outcome gives them.
    """
    bids = np.flatnonzero(score >= least)
    bids = bids[np.lexsort((claim[bids], -score[bids], auction[bids]))]
    own = auction[bids]
    sizes = np.bincount(own)
    place = np.arange(len(bids)) - (np.cumsum(sizes) - sizes)[own]
    at = np.flatnonzero(place < slots)
    winners, followed = bids[at], place[at] + 1 < sizes[own[at]]
    beats = np.where(followed, score[bids[at + followed]] + step[winners], 0)
    return winners, place[at], np.minimum(score[winners], np.maximum(least[winners], beats))
