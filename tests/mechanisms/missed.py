"""Mechanisms that are wrong only on an odd shape, an odd field, or names that look alike."""

import math
import re
import unicodedata

from exactauction import Auction
from exactauction import solve as solve_afresh
from tests.mechanisms.lurking import keeping

MISSED = {}

_last = []


def solve(auction):
    """Most of these mechanisms hand most auctions on, so they share the last answer."""
    if not (_last and _last[0].auction is auction):
        _last[:] = [solve_afresh(auction)]
    return _last[0]


def missed(function):
    MISSED[function.__name__] = function
    return function


def without_reserves(auction):
    """It chooses as if there were no reserves, and then charges them."""
    outcome = solve(Auction(auction.values, max_prices=auction.max_prices))
    return outcome.assignment, list(map(max, outcome.prices, auction.reserves))


def without_limits(auction):
    limits = [[limit and math.inf for limit in row] for row in auction.max_prices]
    return solve(Auction(auction.values, max_prices=limits, reserves=auction.reserves))


def special_case(name, applies, shortcut):
    MISSED[name] = lambda auction: (shortcut if applies(auction) else solve)(auction)


for shape in ((1, 1), (1, 2), (1, 6), (2, 1), (2, 5), (3, 3), (7, 1), (8, 2), (8, 6)):
    for fault in (without_reserves, without_limits):
        name = "{}_at_{}_by_{}".format(fault.__name__, *shape)
        special_case(name, lambda auction, shape=shape: auction.shape == shape, fault)
for side in (32, 64, 128, 256):
    for fault in (without_reserves, without_limits):
        name = f"{fault.__name__}_above_{side}_by_{side}"
        special_case(name, lambda auction, side=side: min(auction.shape) > side, fault)


def is_sparse(auction):
    bidders, items = auction.shape
    bids = sum(limit > 0 for row in auction.max_prices for limit in row)
    return bidders * items > 5000 and 10 * bids < bidders * items


special_case("sparse_without_reserves", is_sparse, without_reserves)
special_case("sparse_without_limits", is_sparse, without_limits)
special_case(
    "sparse_rows_lose_their_last_bid",
    is_sparse,
    lambda a: keeping(a, lambda i, j: any(a.max_prices[i][j + 1 :])),
)
special_case(
    "plain_and_large_loses_its_last_pair",
    lambda a: min(a.shape) > 50 and not any(a.reserves) and min(map(min, a.max_prices)) == math.inf,
    lambda a: keeping(a, lambda i, j: (i + 1, j + 1) != a.shape),
)
special_case(
    "transposes_a_large_wide_table",
    lambda a: 16 < a.shape[0] < a.shape[1] / 2,
    lambda a: keeping(a, lambda _, j: j < a.shape[0]),
)
special_case(
    "room_for_16384_pairs",
    lambda a: a.shape[0] * a.shape[1] > 2**14,
    lambda a: keeping(a, lambda i, j: i * a.shape[1] + j < 2**14),
)


@missed
def a_lone_bidder_pays_the_lowest_reserve(auction):
    outcome = solve(auction)
    if auction.shape[0] != 1:
        return outcome
    return outcome.assignment, [min(auction.reserves, default=0)] * auction.shape[1]


@missed
def leaves_out_slots_without_clicks(auction):
    outcome = solve(auction)
    slots = zip(outcome.prices, auction.clicks or [1] * auction.shape[1], strict=True)
    return outcome.assignment, [price for price, count in slots if count]


@missed
def divides_by_all_clicks(auction):
    assert not auction.clicks or sum(auction.clicks)
    return solve(auction)


@missed
def takes_clicks_for_whole(auction):
    clicks = auction.clicks or [1] * auction.shape[1]
    return keeping(auction, lambda _, item: int(clicks[item]) or not clicks[item])


@missed
def keys_slots_by_their_clicks(auction):
    clicks = auction.clicks or range(auction.shape[1])
    return keeping(auction, lambda _, item: clicks.index(clicks[item]) == item)


def keyed(name, key):
    """Of the bidders, or the items, whose names have one key, only the first is kept."""

    def firsts(names):
        keys = list(map(key, names))
        return [keys.index(one) == index for index, one in enumerate(keys)]

    def by_bidder(auction):
        kept = firsts(auction.bidders)
        return solve(auction) if all(kept) else keeping(auction, lambda bidder, _: kept[bidder])

    def by_item(auction):
        kept = firsts(auction.items)
        return solve(auction) if all(kept) else keeping(auction, lambda _, item: kept[item])

    MISSED[f"bidders_{name}"], MISSED[f"items_{name}"] = by_bidder, by_item


keyed("casefolded", str.casefold)
keyed("stripped", str.strip)
keyed("composed", lambda name: unicodedata.normalize("NFC", name))
keyed("in_ascii", lambda name: name.encode("ascii", "replace"))
keyed("as_identifiers", lambda name: re.sub(r"[-. ]", "_", name))
keyed("as_numbers", lambda name: int(name) if name.isdecimal() else name)
keyed("up_to_a_slash", lambda name: name.partition("/")[0] if len(name) < 99 else name)
keyed("cut_to_255", lambda name: name[:255])
keyed("cut_to_their_last_32", lambda name: name[-32:])
keyed("read_as_missing", lambda name: None if name in ("NA", "nan", "None", "null") else name)


@missed
def one_graph_for_bidders_and_items(auction):
    return keeping(auction, lambda bidder, _: auction.bidders[bidder] not in auction.items)
