"""`python -m benchmarks.conjecture [FIRST LAST]` hunts the paper's closing conjecture.

It asks what `exactauction hunt conjecture` asks, of far more inputs, with a compiled copy of the
reference's run. A batch's number is its seed, so a search goes on from any FIRST batch.
"""

import sys
import time
from collections import Counter

import numpy as np
from numba import njit

from verify.oracles.reference import ReferenceRun

BATCHES, BATCH, DRAWS = 80, 100_000, 8
NO_LIMIT, NONE = 1_000_000, -1
COUNTS = (
    "inputs",
    "met the premise",
    "of those, with reserves",
    "of those, where a draw's own assignment does not round",
    "counterexamples",
    "controls: problematic runs",
    "of those, not optimal for a draw",
)


@njit
def best(values, limits, prices, bidder):
    utility = 0
    for item in range(len(prices)):
        if prices[item] < limits[bidder, item]:
            utility = max(utility, values[bidder, item] - prices[item])
    return utility


@njit
def run(values, limits, reserves, displaced_first):
    """`ReferenceRun`: the assignment, the prices, and whether an update was problematic.

    The dummy is the last item. Displaced bidders wait at the front or at the end of the queue.
    """
    bidders, dummy = values.shape
    prices, item_of = reserves.copy(), np.full(bidders, NONE)
    holder, parent = np.full(dummy + 1, NONE), np.full(dummy + 1, NONE)
    members, queue, problematic = np.empty(dummy + 1, np.int64), list(range(bidders)), False
    while queue:
        members[0] = queue.pop(0)
        size, end = grow(values, limits, reserves, prices, holder, members, parent)
        while end == NONE:
            delta, lost, deepest = (
                smallest_step(values, limits, prices, members[:size], parent),
                0,
                NONE,
            )
            for bidder in members[1:size]:
                item = item_of[bidder]
                prices[item] += delta
                if prices[item] >= limits[bidder, item]:
                    lost, deepest = lost + 1, item
            while deepest != NONE:  # all losses must lie on this path, and no other limit may
                lost -= prices[deepest] >= limits[holder[deepest], deepest]
                problematic |= prices[deepest] >= limits[parent[deepest], deepest]
                deepest = item_of[parent[deepest]]
            problematic |= lost > 0
            for bidder in members[1:size]:
                if prices[item_of[bidder]] >= limits[bidder, item_of[bidder]]:
                    holder[item_of[bidder]], item_of[bidder] = NONE, NONE
                    queue.insert(0 if displaced_first else len(queue), bidder)
            size, end = grow(values, limits, reserves, prices, holder, members, parent)
        while end != NONE:
            bidder, sold = parent[end], end < dummy
            holder[end] = bidder if sold else NONE
            item_of[bidder], end = (end if sold else NONE), item_of[bidder]
    return item_of, prices, problematic


@njit
def grow(values, limits, reserves, prices, holder, members, parent):
    """Fill in the tree of `members[0]`. Returns how many members it has, and where a path ends."""
    parent[:], size, done, end, dear_end, dummy = NONE, 1, 0, NONE, NONE, len(prices)
    while done < size:
        bidder, done = members[done], done + 1
        utility = best(values, limits, prices, bidder)
        for item in range(dummy + 1):
            if item == dummy:
                wanted = utility == 0
            else:
                gain = values[bidder, item] - prices[item]
                wanted = gain == utility and prices[item] < limits[bidder, item]
            if wanted and parent[item] == NONE:
                parent[item] = bidder
                if holder[item] != NONE:
                    members[size], size = holder[item], size + 1
                elif dear_end == NONE and item < dummy and prices[item] > reserves[item]:
                    dear_end = item
                elif end == NONE:
                    end = item
    return size, end if dear_end == NONE else dear_end


@njit
def smallest_step(values, limits, prices, members, parent):
    """Lines 7 to 9."""
    delta = NO_LIMIT
    for bidder in members:
        utility = best(values, limits, prices, bidder)
        delta = min(delta, utility)
        for item in range(len(prices)):
            room = limits[bidder, item] - prices[item]
            gap = utility - values[bidder, item] + prices[item]
            if room > 0 and parent[item] == NONE:
                delta = min(delta, gap)
            elif room > 0 and gap == 0:
                delta = min(delta, room)
    return delta


@njit
def random_auction():
    """Values close together, and limits that tie across items more often than on one."""
    pick = np.random.randint
    items = pick(2, 7)
    bidders = pick(max(3, items), items + 4)
    base, spread, top = pick(0, 7), pick(1, 4), pick(1, 7)
    unlimited, blank, staggered = pick(0, 8), pick(0, 6), pick(0, 2)
    reserves = pick(0, pick(1, 4), items)
    values = base + 1 + pick(0, spread, (bidders, items))
    limits = 1 + pick(0, top, (bidders, items))
    for item in range(items):
        first = pick(0, bidders)
        for bidder in range(bidders):
            if staggered:
                limits[bidder, item] = 1 + (first + bidder + (pick(0, 4) == 0)) % bidders
            if pick(0, 10) < unlimited:
                limits[bidder, item] = NO_LIMIT
            if pick(0, 10) < blank:
                values[bidder, item] = limits[bidder, item] = 0
    return values, limits, reserves


@njit
def try_draws(values, limits, reserves, item_of, displaced_first):
    """Whether `item_of` has envy in some draw, and whether some draw's own fails to round."""
    steps, envy, stuck = values.size + 1, False, False
    scaled = values * steps
    for _ in range(DRAWS):
        ranks = np.random.permutation(values.size).reshape(values.shape)
        lowered = limits * steps - ranks - 1
        own, prices, _ = run(scaled, lowered, reserves * steps, displaced_first)
        for bidder, item in enumerate(item_of):
            utility = 0 if item == NONE else scaled[bidder, item] - prices[item]
            envy |= item != NONE and prices[item] >= lowered[bidder, item]
            envy |= utility != best(scaled, lowered, prices, bidder)
            won = own[bidder]
            stuck |= won != NONE and prices[won] > (limits[bidder, won] - 1) * steps
    return envy, stuck


@njit
def search(batch, inputs):
    """The `COUNTS` of one batch. It prints each counterexample."""
    np.random.seed(batch)
    counts = np.zeros(len(COUNTS), np.int64)
    for index in range(inputs):
        values, limits, reserves = random_auction()
        displaced_first = index % 2 == 1
        item_of, prices, problematic = run(values, limits, reserves, displaced_first)
        counts[0] += 1
        if problematic and index % 100 < 2:
            counts[5] += 1
            counts[6] += try_draws(values, limits, reserves, item_of, displaced_first)[0]
        elif (
            not problematic and ((reserves < limits) & (limits <= np.minimum(values, prices))).any()
        ):
            envy, stuck = try_draws(values, limits, reserves, item_of, displaced_first)
            counts[1] += 1
            counts[2] += reserves.any()
            counts[3] += stuck
            counts[4] += envy
            if envy:
                print(values, limits, reserves, displaced_first)
    return counts


def compare_with_the_reference(inputs=3_000):
    for _ in range(inputs):
        auction = random_auction()
        item_of, prices, problematic = run(*auction, False)
        slow = ReferenceRun(*(table.tolist() for table in auction)).finish()
        assert [None if item == NONE else item for item in item_of] == slow.assignment, auction
        assert (prices.tolist(), problematic) == (slow.prices, slow.problematic), auction


if __name__ == "__main__":
    compare_with_the_reference()
    first, last = map(int, sys.argv[1:] or (1, BATCHES))
    total = Counter()
    for batch in range(first, last + 1):
        total.update(dict(zip(COUNTS, search(batch, BATCH).tolist(), strict=True)))
        print(f"to batch {batch}, {time.process_time():.0f} s:", dict(total), flush=True)
