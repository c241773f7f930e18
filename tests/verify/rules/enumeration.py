"""The rules by enumeration, on plain numbers. It shares nothing with `verify.rules`.

`python -m tests.verify.rules.enumeration COUNT` compares both on that many auctions per rule.
"""

import math
import random
import sys
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

from exactauction import Auction, Outcome
from exactauction.method.solver import solve
from verify.claims.gsp import encoding
from verify.oracles.brute_force import envy_free_assignments
from verify.rules.choosing import read_rule

TIE_BREAK = read_rule("tie-break")
GRID = range(4)


def assignments(bidders, items):
    for assignment in product([None, *range(items)], repeat=bidders):
        sold = [item for item in assignment if item is not None]
        if len(set(sold)) == len(sold):
            yield assignment


def binding(auction):
    """The bids whose limit can matter."""
    pairs = product(*map(range, auction.shape))
    return [pair for pair in pairs if any(bid := auction.bid(*pair)) and bid[1] <= bid[0]]


def tied_auction(draw, most_limits):
    """Whole amounts, where at least two limits can matter."""
    while True:
        bidders, items = draw.choice([(2, 1), (3, 1), (2, 2), (3, 2), (2, 3), (3, 3), (4, 2)])
        values = [draw.choices([None, 0, 1, 2, 3, 3, 4, 4], k=items) for _ in range(bidders)]
        amounts = draw.choice([[None, 1], [None, None, 0, 1, 2], [None, 1, 2, 2]])
        limits = {"max_prices": [draw.choices(amounts, k=items) for _ in range(bidders)]}
        if draw.random() < 0.4:
            limits = {"budgets": draw.choices(amounts, k=bidders)}
        auction = Auction(values, reserves=draw.choices([0, 0, 0, 1], k=items), **limits)
        if 2 <= len(binding(auction)) <= most_limits:
            return auction


def tie_breaks(auction):
    """Every outcome of moving the limits by distinct tiny amounts, in all orders and signs."""
    pairs, found = binding(auction), set()
    scale = 4 * len(pairs) + 4
    values = [[int(value * scale) for value in row] for row in auction.values]
    reserves = [int(reserve * scale) for reserve in auction.reserves]
    for zero, *ranks in permutations(range(len(pairs) + 1)):
        limits = [
            [x if x == math.inf else int(x * scale) for x in row] for row in auction.max_prices
        ]
        for (bidder, item), rank in zip(pairs, ranks, strict=True):
            limits[bidder][item] = max(limits[bidder][item] + rank - zero, 0)
        moved = Auction(values, max_prices=limits, reserves=reserves)
        prices = solve(moved).prices
        for assignment in envy_free_assignments(moved, prices):
            if all(j in assignment or price == reserves[j] for j, price in enumerate(prices)):
                found.add((assignment, tuple(round(price / scale) for price in prices)))
    return {outcome for outcome in found if not _wastes(auction, *outcome)}


def _wastes(auction, assignment, prices):
    for bidder, own in enumerate(assignment):
        has = 0 if own is None else auction.values[bidder][own] - prices[own]
        for item, price in enumerate(prices):
            value, limit = auction.bid(bidder, item)
            if item not in assignment and price <= limit and value - price > has:
                return True
    return False


def compare_tie_break(auction, draw, counts):
    """Judge each outcome on the grid that has no envy at strict limits, and a few others."""
    valid = tie_breaks(auction)
    own = TIE_BREAK.solve(auction)
    assert (own.assignment, own.prices) in valid, auction
    values = [list(map(int, row)) for row in auction.values]
    limits = [[int(min(x, 9)) for x in row] for row in auction.max_prices]
    for prices in product(range(5), repeat=auction.shape[1]):
        best = [
            max([0] + [v - p for v, m, p in zip(*row, prices, strict=True) if p < m])
            for row in zip(values, limits, strict=True)
        ]
        for assignment in assignments(*auction.shape):
            has = [0 if j is None else values[i][j] - prices[j] for i, j in enumerate(assignment)]
            plausible = all(x >= y for x, y in zip(has, best, strict=True)) and all(
                j in assignment or price <= 1 for j, price in enumerate(prices)
            )
            if (assignment, prices) in valid or draw.random() < (0.5 if plausible else 0.002):
                judged = TIE_BREAK.judge(auction, Outcome(auction, assignment, prices))
                assert bool(judged.violations) != ((assignment, prices) in valid), (auction, judged)
                assert (judged.due.assignment, judged.due.prices) in valid
                assert judged.assignment_is_right == any(assignment == x for x, _ in valid)
                counts["refuted" if judged.violations else "accepted"] += 1
    return valid


def compare_truthfulness(auction, valid, draw, counts):
    """Where no lie is said to pay, none does under any tie-break of the false report."""
    for assignment, prices in valid:
        judged = TIE_BREAK.judge(auction, Outcome(auction, assignment, prices))
        if TIE_BREAK.regrets(judged, None).regret is None:
            counts["with a tie"] += 1
            continue
        counts["said truthful"] += 1
        for bidder, item in product(*map(range, auction.shape)):
            value, limit = auction.bid(bidder, item)
            row = [9 if j == item else draw.choice([None, None, 2]) for j in range(len(prices))]
            report = auction.with_report(bidder, values=row, max_prices=[None] * len(row))
            for won, paid in tie_breaks(report):
                if won[bidder] == item and paid[item] <= limit:
                    assert value - paid[item] <= judged.due.utilities[bidder], (auction, judged)
            counts["lies tried"] += 1


def search_page(draw):
    """The arguments of an auction with equal scores and bids at the floor, and an increment."""
    bidders, half = draw.randint(1, 4), Fraction(1, 2)
    page = {
        "clicks": [draw.choice([1, 2, 4]), *draw.choices([0, 1, 2, 4], k=draw.randint(0, 2))],
        "value_per_click": draw.choices([0, 1, 2, 3, 4], k=bidders),
        "max_price_per_click": draw.choices([None, None, None, 0, 2], k=bidders),
        "quality": draw.choice([None, draw.choices([half, 1, 2], k=bidders)]),
        "reserve_per_click": draw.choice([0, 0, 1, 2]),
    }
    return page, draw.choice([0, 0, half, 1])


def bids_of(page):
    pairs = zip(page["value_per_click"], page["max_price_per_click"], strict=True)
    return [value if limit is None else min(value, limit) for value, limit in pairs]


def gsp_outcomes(page, increment, bids):
    """Each assignment with its winners' prices per click, for every order of equal scores."""
    clicks, floor = page["clicks"], page["reserve_per_click"]
    quality = page["quality"] or [1] * len(bids)
    slots = sorted(range(len(clicks)), key=lambda slot: (-clicks[slot], slot))
    eligible = [i for i, bid in enumerate(bids) if bid >= floor]
    for size in range(sum(bids[i] > 0 for i in eligible), len(eligible) + 1):
        for order in permutations(eligible, size):
            scores = [bids[i] * quality[i] for i in order]
            if scores != sorted(scores, reverse=True) or any(
                bids[i] and i not in order for i in eligible
            ):
                continue
            assignment, rates = [None] * len(bids), [None] * len(bids)
            for rank, (i, slot) in enumerate(zip(order, slots, strict=False)):
                assignment[i], rates[i] = slot, floor
                if rank + 1 < size:
                    needed = Fraction(scores[rank + 1]) / quality[i] + increment
                    rates[i] = min(bids[i], max(floor, needed))
            yield tuple(assignment), tuple(rates)


def compare_gsp(page, increment, draw, counts):
    """Judge every assignment, at its right prices and at others. Then try all bids on a grid."""
    auction, rule, bids = Auction(**page), read_rule("gsp", increment), bids_of(page)
    clicks, quality = page["clicks"], page["quality"] or [1] * len(bids)

    def priced(assignment, rates):
        prices = [None] * len(clicks)
        for i, slot in enumerate(assignment):
            if slot is not None:
                prices[slot] = (rates[i] or 0) * quality[i] * clicks[slot]
        return Outcome(auction, assignment, prices)

    right = list(gsp_outcomes(page, increment, bids))
    valid = {priced(*outcome) for outcome in right}
    assert rule.solve(auction) in valid, page
    tried = set(valid)
    for assignment in assignments(*auction.shape):
        tried.add(priced(assignment, draw.choice(right)[1]))
    for assignment, rates in right:
        tried.add(
            priced(
                assignment,
                [draw.choice([rate, bid, 0, 1]) for rate, bid in zip(rates, bids, strict=True)],
            )
        )
    for outcome in tried:
        judged = rule.judge(auction, outcome)
        assert bool(judged.violations) != (outcome in valid), (page, increment, judged)
        assert judged.due in valid
        assert judged.violations or not rule.envy_violations(outcome), (page, increment, judged)
        counts["refuted" if judged.violations else "accepted"] += 1
    judged = rule.judge(auction)
    regrets = rule.regrets(judged, None).regret.amounts
    for i, (value, limit) in enumerate(
        zip(page["value_per_click"], page["max_price_per_click"], strict=True)
    ):
        most = 0
        for bid in {
            *(Fraction(b * q) / quality[i] for b, q in zip(bids, quality, strict=True)),
            *GRID,
            99,
        }:
            for assignment, rates in gsp_outcomes(
                page, increment, [*bids[:i], bid, *bids[i + 1 :]]
            ):
                if assignment[i] is not None and (limit is None or rates[i] <= limit):
                    most = max(most, (value - rates[i]) * quality[i] * clicks[assignment[i]])
        assert regrets[i] == most - judged.due.utilities[i], (page, increment, i)
        counts["regrets above 0" if regrets[i] else "regrets of 0"] += 1


def compare_encoding(draw):
    """Both rules must take the same assignments of a page, at the same prices. Returns how many."""
    bidders, found = draw.randint(1, 4), 0
    auction = Auction(
        clicks=draw.choices([1, 2, 4], k=draw.randint(1, 2)),
        value_per_click=draw.choices([1, 2, 4], k=bidders),
        quality=draw.choices([1, 2], k=bidders),
    )
    for assignment in assignments(*auction.shape):
        one, other = (
            rule.judge(each, Outcome(each, assignment, each.reserves))
            for rule, each in ((read_rule("gsp"), auction), (TIE_BREAK, encoding(auction)))
        )
        assert one.assignment_is_right == other.assignment_is_right, (auction, assignment)
        assert not one.assignment_is_right or one.due == other.due, (auction, assignment)
        found += one.assignment_is_right
    return found


def compare(rule, count, *, most_limits=4, seed=0):
    """Compare on `count` auctions, and return how many of each case there were."""
    draw, counts = random.Random(seed), Counter(auctions=count)
    for number in range(count):
        if rule == "gsp":
            compare_gsp(*search_page(draw), draw, counts)
            continue
        auction = tied_auction(draw, most_limits)
        valid = compare_tie_break(auction, draw, counts)
        if number % 4 == 0:
            compare_truthfulness(auction, valid, draw, counts)
    return counts


if __name__ == "__main__":
    for name in ("gsp", "tie-break"):
        print(name, dict(compare(name, int(sys.argv[1]), seed=1)), flush=True)
    draw = random.Random(1)
    print("encoding", sum(compare_encoding(draw) for _ in range(int(sys.argv[1]))))
