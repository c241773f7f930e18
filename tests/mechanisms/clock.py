"""A bidder-optimal mechanism that shares nothing with the reference: an ascending clock.

It counts in whole units, matches afresh in each round, and raises all overdemanded items at once.
"""

import math


def clock(auction):
    """Raises all overdemanded items at once, in whole units."""
    scale = 1
    for row in (*auction.values, *auction.max_prices, auction.reserves):
        for amount in row:
            if amount != math.inf:
                scale = math.lcm(scale, amount.denominator)
    prices = [int(reserve * scale) for reserve in auction.reserves]
    bids = []
    for values, limits in zip(auction.values, auction.max_prices, strict=True):
        bids.append([])
        for item, (value, limit) in enumerate(zip(values, limits, strict=True)):
            # From this price on, the item is too dear for her or gives her nothing.
            bids[-1].append((item, int(value * scale), int(min(value, limit) * scale)))
    while True:
        demands = [demand(offers, prices) for offers in bids]
        owner, overdemanded = match(demands)
        if not overdemanded:
            break
        step = longest_step(bids, demands, prices, overdemanded)
        for item in overdemanded:
            prices[item] += step
    assignment = [None] * len(bids)
    for item, bidder in owner.items():
        assignment[bidder] = item
    return assignment, [f"{price}/{scale}" for price in prices]


def demand(offers, prices):
    """Her best items, if they are better than nothing."""
    best, items = 0, []
    for item, value, stop in offers:
        if prices[item] >= stop:
            continue
        if value - prices[item] > best:
            best, items = value - prices[item], []
        if value - prices[item] == best:
            items.append(item)
    return items


def match(demands):
    """A maximum matching, and the items that the bidders left over can reach."""
    owner, overdemanded = {}, set()

    def place(bidder, seen):
        for item in demands[bidder]:
            if item not in seen and item not in overdemanded:
                seen.add(item)
                if item not in owner or place(owner[item], seen):
                    owner[item] = bidder
                    return True
        return False

    for bidder in range(len(demands)):
        seen = set()
        if not place(bidder, seen):
            overdemanded |= seen
    return owner, overdemanded


def longest_step(bids, demands, prices, overdemanded):
    """How far those prices can rise before a bidder who wants only them changes her mind."""
    step = math.inf
    for offers, wanted in zip(bids, demands, strict=True):
        if not wanted or not overdemanded.issuperset(wanted):
            continue
        gain = offers[wanted[0]][1] - prices[wanted[0]]
        for item, value, stop in offers:
            if item in wanted:
                step = min(step, stop - prices[item])
            elif item not in overdemanded and prices[item] < stop:
                step = min(step, gain - (value - prices[item]))
    return step
