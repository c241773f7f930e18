"""Mechanisms with one realistic fault each. The gate has to catch them all."""

import math
from fractions import Fraction

from exactauction import Auction, solve
from verify.oracles.reference import DUMMY, ReferenceRun

FAULTY = {}


def faulty(function):
    FAULTY[function.__name__] = function
    return function


def answer(run, order=None):
    run.finish(order)
    return run.assignment, run.prices


def solved_after(auction, change):
    """The method's outcome after `change` was applied to every finite amount."""

    def row(amounts):
        return [amount if amount == math.inf else change(amount) for amount in amounts]

    return solve(
        Auction(
            list(map(row, auction.values)),
            max_prices=list(map(row, auction.max_prices)),
            reserves=row(auction.reserves),
        )
    )


@faulty
def budget_inclusive(auction):
    """Tests `<=` at the budget."""

    class Run(ReferenceRun):
        def affords(self, bidder, item):
            return self.prices[item] <= self.max_prices[bidder][item]

        def steps(self, root, items):
            return [step or 1 for step in super().steps(root, items)]

    return answer(Run.of(auction))


@faulty
def line_7_as_printed(auction):
    """Does not skip priced-out pairs in line 7, and so stalls."""

    class Run(ReferenceRun):
        def steps(self, root, items):
            return super().steps(root, items) + [
                max(self.utilities(bidder).values()) - (self.values[bidder][item] - price)
                for bidder in [root, *(self.holder[item] for item in items)]
                for item, price in enumerate(self.prices)
                if item not in items
            ]

    return answer(Run.of(auction))


@faulty
def float_arithmetic(auction):
    """Computes in floats."""
    values, limits = (
        [list(map(float, row)) for row in rows] for rows in (auction.values, auction.max_prices)
    )
    return answer(ReferenceRun(values, limits, list(map(float, auction.reserves))))


@faulty
def int64_overflow(auction):
    """Lets amounts wrap around at 2^63."""
    return solved_after(auction, lambda amount: amount % 2**63)


@faulty
def rounds_to_cents(auction):
    """Rounds the amounts to cents."""
    return solved_after(auction, lambda amount: round(amount, 2))


@faulty
def tolerance(auction):
    """Takes a price within 10^-6 of a maximum price to have reached it."""

    class Run(ReferenceRun):
        def affords(self, bidder, item):
            return self.prices[item] + Fraction(1, 10**6) < self.max_prices[bidder][item]

    return answer(Run.of(auction))


@faulty
def ignores_reserves(auction):
    """Starts the prices at 0."""
    return answer(ReferenceRun(auction.values, auction.max_prices, [0] * auction.shape[1]))


@faulty
def reserves_afterwards(auction):
    """Solves without reserves, then lifts the prices to them."""
    assignment, prices = ignores_reserves(auction)
    return assignment, list(map(max, prices, auction.reserves))


@faulty
def ignores_budgets(auction):
    """Computes the VCG outcome."""
    return solve(Auction(auction.values, reserves=auction.reserves))


@faulty
def budget_caps_value(auction):
    """Bids the lower of value and maximum price."""
    rows = zip(auction.values, auction.max_prices, strict=True)
    values = [list(map(min, *pair)) for pair in rows]
    return solve(Auction(values, max_prices=auction.max_prices, reserves=auction.reserves))


@faulty
def one_budget_per_bidder(auction):
    """Applies a bidder's first maximum price to all items."""
    budgets = [row[0] if row else None for row in auction.max_prices]
    return solve(Auction(auction.values, budgets=budgets, reserves=auction.reserves))


@faulty
def zero_is_no_limit(auction):
    """Reads a maximum price of 0, which is no bid, as no limit."""
    limits = [[limit or None for limit in row] for row in auction.max_prices]
    return solve(Auction(auction.values, max_prices=limits, reserves=auction.reserves))


@faulty
def local_minimum(auction):
    """Stops at a local minimum: whoever is priced out at the first guess stays so."""
    guess = solve(Auction(auction.values, reserves=auction.reserves)).prices
    floor = list(auction.reserves)
    for limits in auction.max_prices:
        for item, limit in enumerate(limits):
            if limit <= guess[item]:
                floor[item] = max(floor[item], limit)
    return answer(ReferenceRun(auction.values, auction.max_prices, floor))


@faulty
def never_requeues(auction):
    """Forgets a bidder who loses her item."""

    class Run(ReferenceRun):
        def unmatch(self, parent):
            super().unmatch(parent)
            return []

    return answer(Run.of(auction))


@faulty
def requeues_one(auction):
    """Requeues only one of the bidders who lose their items in the same raise."""

    class Run(ReferenceRun):
        def unmatch(self, parent):
            return super().unmatch(parent)[:1]

    return answer(Run.of(auction))


@faulty
def watches_holders_only(auction):
    """Stops a raise at the holders' maximum prices, but not at the root's."""

    class Run(ReferenceRun):
        def steps(self, root, items):
            limits = self.max_prices
            self.max_prices = [
                [math.inf if i == root and self.affords(i, j) else m for j, m in enumerate(row)]
                for i, row in enumerate(limits)
            ]
            steps = super().steps(root, items)
            self.max_prices = limits
            return steps

    return answer(Run.of(auction))


@faulty
def resets_unsold_prices(auction):
    """Puts an unsold item back at its reserve."""
    assignment, prices = answer(ReferenceRun.of(auction))
    return assignment, [p if j in assignment else auction.reserves[j] for j, p in enumerate(prices)]


@faulty
def unit_steps(auction):
    """Raises by whole units, as an ascending clock does."""

    class Run(ReferenceRun):
        def steps(self, root, items):
            return list(map(math.ceil, super().steps(root, items)))

    return answer(Run.of(auction))


@faulty
def greedy(auction):
    """Lets each bidder in turn take her best free item at its reserve."""
    run, assignment = ReferenceRun.of(auction), []
    for bidder in range(auction.shape[0]):
        free = {j: u for j, u in run.utilities(bidder).items() if j is DUMMY or j not in assignment}
        assignment.append(max(free, key=free.get))
    return assignment, auction.reserves


@faulty
def generalised_second_price(auction):
    """Sells the items in turn, each at the second-highest remaining bid."""
    assignment, prices = [None] * auction.shape[0], list(auction.reserves)
    for item, reserve in enumerate(auction.reserves):
        free = (i for i, won in enumerate(assignment) if won is None)
        bids = sorted((min(auction.bid(i, item)), i) for i in free)
        if bids and bids[-1][0] > reserve:
            assignment[bids[-1][1]] = item
            prices[item] = max([reserve, *(bid for bid, _ in bids[:-1])])
    return assignment, prices


@faulty
def first_four_bidders(auction):
    """Has room for four bidders, and drops the others."""
    return answer(ReferenceRun.of(auction), range(min(auction.shape[0], 4)))


@faulty
def shallow_tree(auction):
    """Cuts a tree off at five bidders."""

    class Run(ReferenceRun):
        def tree(self, root):
            parent = super().tree(root)
            return parent if self.ends(parent) else dict(list(parent.items())[:4])

        def steps(self, root, items):
            return [step or 1 for step in super().steps(root, items)]

    return answer(Run.of(auction))


@faulty
def merges_twins(auction):
    """Takes two identical bidders for one."""
    rows = list(zip(auction.values, auction.max_prices, strict=True))
    return answer(
        ReferenceRun.of(auction), [i for i, row in enumerate(rows) if row not in rows[:i]]
    )


@faulty
def limit_at_reserve(auction):
    """Sells at the reserve to a bidder whose maximum price equals it."""

    class Run(ReferenceRun):
        def affords(self, bidder, item):
            tie = 0 < self.max_prices[bidder][item] == self.reserves[item] == self.prices[item]
            return super().affords(bidder, item) or (
                tie and self.holder.get(item, bidder) == bidder
            )

    return answer(Run.of(auction))


@faulty
def needs_an_item(auction):
    """Raises on an auction without items."""
    max(auction.reserves)
    return solve(auction)
