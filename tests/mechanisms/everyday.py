"""Right mechanisms in the style of a service or a course: floats, dicts and sorting.

`EVERYDAY` has the keywords of `gate` with which each passes.
"""

import random
from itertools import combinations

import numpy as np
from scipy.optimize import linear_sum_assignment


def exchange(auction):
    """Second price, as an ad exchange keeps it."""
    floor = float(auction.reserves[0])
    bids = {name: float(row[0]) for name, row in zip(auction.bidders, auction.values, strict=True)}
    valid = sorted(((bid, name) for name, bid in bids.items() if bid >= floor), reverse=True)
    if not valid:
        return [None] * len(bids), [None]
    price = valid[1][0] if len(valid) > 1 else floor
    return [0 if name == valid[0][1] else None for name in bids], [price]


def second_price_plus_a_cent(auction):
    floor = float(auction.reserves[0])
    offers = [{"id": i, "cpm": float(row[0])} for i, row in enumerate(auction.values)]
    offers = [offer for offer in offers if offer["cpm"] >= floor]
    random.shuffle(offers)
    offers.sort(key=lambda offer: offer["cpm"], reverse=True)
    assignment, price = [None] * len(auction.bidders), None
    if offers:
        assignment[offers[0]["id"]] = 0
        price = min(offers[0]["cpm"], round(offers[1]["cpm"] + 0.01, 2)) if offers[1:] else floor
    return assignment, [price]


def ad_rank(auction):
    """GSP with quality scores, and a price per click that is rounded to the cent."""
    floor = float(auction.reserve_per_click[0])
    pairs = zip(auction.value_per_click, auction.quality, strict=True)
    ads = [{"id": i, "bid": float(bid), "q": float(q)} for i, (bid, q) in enumerate(pairs)]
    ads = sorted((ad for ad in ads if ad["bid"] >= floor), key=lambda ad: -ad["bid"] * ad["q"])
    assignment, prices = [None] * len(auction.bidders), [0.0] * len(auction.items)
    for slot, ad in enumerate(ads[: len(prices)]):
        below = ads[slot + 1]["bid"] * ads[slot + 1]["q"] if slot + 1 < len(ads) else 0.0
        cpc = round(max(floor, below / ad["q"]), 2)
        assignment[ad["id"]], prices[slot] = slot, cpc * ad["q"] * float(auction.clicks[slot])
    return assignment, prices


def slots_in_numpy(auction):
    """VCG for slots, by a cumulative sum."""
    bids, clicks = np.array(auction.value_per_click, float), np.array(auction.clicks, float)
    order = np.argsort(-bids)
    below = np.concatenate([bids[order][1:], np.zeros(len(clicks))])[: len(clicks)]
    prices = np.cumsum((below * -np.diff(clicks, append=0))[::-1])[::-1]
    slot_of = dict(zip(order.tolist(), range(len(clicks)), strict=False))
    return [slot_of.get(i) for i in range(len(bids))], prices


def externalities(auction):
    """VCG by its definition, with SciPy's assignment solver."""
    values = np.array(auction.values, float)

    def best(table):
        rows, columns = linear_sum_assignment(table, maximize=True)
        return dict(zip(rows.tolist(), columns.tolist(), strict=True)), table[rows, columns].sum()

    won, welfare = best(values)
    prices = [0.0] * values.shape[1]
    for bidder, item in won.items():
        prices[item] = best(np.delete(values, bidder, axis=0))[1] - (welfare - values[bidder, item])
    return [won.get(i) for i in range(len(values))], prices


def market_clearing(auction):
    """The textbook's rounds: raise what a smallest constricted set wants. It needs n x n."""
    values, n = [list(map(float, row)) for row in auction.values], len(auction.items)
    prices = dict.fromkeys(range(n), 0.0)
    while True:
        gains = [{j: row[j] - prices[j] for j in prices} for row in values]
        wants = [{j for j in gain if gain[j] == max(gain.values())} for gain in gains]
        groups = (group for size in range(2, n + 1) for group in combinations(wants, size))
        crowded = next((g for g in groups if len(set().union(*g)) < len(g)), None)
        if crowded is None:
            edges = [[j in wanted for j in prices] for wanted in wants]
            return linear_sum_assignment(edges, maximize=True)[1].tolist(), list(prices.values())
        for item in set().union(*crowded):
            prices[item] += 1


EVERYDAY = {
    exchange: {"preset": "second-price"},
    second_price_plus_a_cent: {"preset": "second-price", "increment": "0.01"},
    ad_rank: {"preset": "gsp", "quality": True, "tolerance": "0.01"},
    slots_in_numpy: {"preset": "vcg-slots", "tolerance": "1e-6"},
    externalities: {"preset": "assignment"},
    market_clearing: {"preset": "assignment", "square": True, "max_items": 6},
}
