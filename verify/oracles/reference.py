"""Algorithms 1 and 2 of the paper, line by line. They share nothing with the engine."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any, Self

from exactauction.base.amounts import NO_LIMIT, Utility
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome

#: The paper's dummy item, which any number of bidders can hold for nothing.
DUMMY = None

#: A maximal alternating tree, as the parent of each of its items.
Parents = dict[int | None, int]


def modified_hungarian_method(auction: Auction, *, order: Sequence[int] | None = None) -> Outcome:
    """Algorithm 1. The one departure is that line 7 skips pairs that are priced out."""
    run = ReferenceRun.of(auction).finish(order)
    return Outcome(auction, run.assignment, run.prices)


def algorithm_2(auction: Auction) -> tuple[Utility, ...]:
    """Each bidder's regret, from n * k + 1 runs of Algorithm 1."""
    truthful = modified_hungarian_method(auction).utilities
    regrets: list[Utility] = [Fraction(0)] * len(truthful)
    for bidder in range(auction.shape[0]):
        for item in range(auction.shape[1]):
            utility = modified_hungarian_method(single_bid(auction, bidder, item)).utilities[bidder]
            regrets[bidder] = max(regrets[bidder], utility - truthful[bidder])
    return tuple(regrets)


def single_bid(auction: Auction, bidder: int, item: int | None) -> Auction:
    """The report of Theorem 3: a maximum price of 0 for all items but one."""
    limits = [limit if j == item else 0 for j, limit in enumerate(auction.max_prices[bidder])]
    return auction.with_report(bidder, values=auction.values[bidder], max_prices=limits)


class ReferenceRun:
    """The state of Algorithm 1 on exact numbers of any type.

    Its tie rule has no memory: every tree is built afresh, breadth first and lowest index first.
    """

    def __init__(
        self,
        values: Sequence[Sequence[Any]],
        max_prices: Sequence[Sequence[Any]],
        reserves: Sequence[Any],
    ) -> None:
        self.values, self.max_prices, self.reserves = values, max_prices, reserves
        self.prices = list(reserves)  # line 1
        self.holder: dict[int | None, int] = {}
        #: Whether any price update so far was problematic (section 2).
        self.problematic = False

    @classmethod
    def of(cls, auction: Auction) -> Self:
        """The start of a run on an auction."""
        return cls(auction.values, auction.max_prices, auction.reserves)

    @property
    def assignment(self) -> list[int | None]:
        """Each bidder's item."""
        item_of = {bidder: item for item, bidder in self.holder.items()}
        return [item_of.get(bidder) for bidder in range(len(self.values))]

    def finish(self, order: Sequence[int] | None = None) -> Self:
        """Lines 2 to 16. A bidder who becomes unmatched goes to the end of the queue."""
        unmatched = list(range(len(self.values)) if order is None else order)
        while unmatched:  # line 2
            root = unmatched.pop(0)
            parent = self.tree(root)  # lines 3 to 5
            while not self.ends(parent):  # line 6
                items = [item for item in parent if item is not DUMMY]
                delta = min(self.steps(root, items))  # lines 7 to 9
                for item in items:  # line 10
                    self.prices[item] += delta
                unmatched += self.unmatch(parent)  # lines 11 and 12
                parent = self.tree(root)  # lines 13 to 15
            self.augment(parent, self.ends(parent)[0])  # line 16
        return self

    def affords(self, bidder: int, item: int) -> bool:
        """Whether her utility for the item is finite."""
        return bool(self.prices[item] < self.max_prices[bidder][item])

    def utilities(self, bidder: int) -> dict[int | None, Any]:
        """Her finite utilities."""
        values, prices = self.values[bidder], self.prices
        finite = {j: values[j] - prices[j] for j in range(len(prices)) if self.affords(bidder, j)}
        return {**finite, DUMMY: 0}  # type: ignore[dict-item]

    def first_choices(self, bidder: int) -> list[int | None]:
        """Her edges in the first-choice graph."""
        utilities = self.utilities(bidder)
        best = max(utilities.values())
        return [item for item, utility in utilities.items() if utility == best]

    def tree(self, root: int) -> Parents:
        """A maximal alternating tree."""
        parent: Parents = {}
        bidders = [root]
        for bidder in bidders:
            for item in self.first_choices(bidder):
                if item not in parent:
                    parent[item] = bidder
                    if item in self.holder:
                        bidders.append(self.holder[item])
        return parent

    def ends(self, parent: Parents) -> list[int | None]:
        """Where an augmenting path may end: at an unmatched item above its reserve, if any."""
        ends = [item for item in parent if item not in self.holder]
        return [j for j in ends if j is not DUMMY and self.prices[j] > self.reserves[j]] or ends

    def steps(self, root: int, items: list[int]) -> list[Any]:
        """The candidates for the raise."""
        steps = []
        for bidder in [root, *(self.holder[item] for item in items)]:
            utilities = self.utilities(bidder)
            best = max(utilities.values())
            for item, utility in utilities.items():
                if item is DUMMY or item not in items:
                    steps.append(best - utility)  # line 7
                elif utility == best and self.max_prices[bidder][item] != NO_LIMIT:
                    steps.append(self.max_prices[bidder][item] - self.prices[item])  # line 8
        return steps

    def unmatch(self, parent: Parents) -> list[int]:
        """Line 12. Returns the bidders who lose their items."""
        lost = [j for j in parent if j is not DUMMY and not self.affords(self.holder[j], j)]
        paths = [self.path(parent, item) for item in lost]
        apart = any(
            one[0] not in other and other[0] not in one for one, other in combinations(paths, 2)
        )
        cut_off = any(not self.affords(parent[item], item) for path in paths for item in path)
        self.problematic = self.problematic or apart or cut_off
        return [self.holder.pop(item) for item in lost]

    def path(self, parent: Parents, end: int | None) -> list[Any]:
        """The items from `end` up to the root."""
        assignment, path = self.assignment, [end]
        while (above := assignment[parent[path[-1]]]) is not DUMMY:
            path.append(above)
        return path

    def augment(self, parent: Parents, end: int | None) -> None:
        """Line 16."""
        self.holder.update(
            (item, parent[item]) for item in self.path(parent, end) if item is not DUMMY
        )
