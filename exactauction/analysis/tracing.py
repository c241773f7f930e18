"""Retell the kernel's run in the steps of Algorithm 1.

The kernel skips whatever changes no price. Here each of its trees is grown again in full, raise
by raise and by the same tie rule. The kernel says which of the tree's ends the path takes.
"""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from exactauction.analysis.events import (
    Augmentation,
    Displacement,
    Event,
    Raise,
    Run,
    Tree,
    TreeItem,
)
from exactauction.base.amounts import Exact
from exactauction.base.errors import InputError, InternalError
from exactauction.method.runner import Runner, fastest
from exactauction.method.solver import default_order
from exactauction.method.state import NOBODY, WAITING
from exactauction.model.arguments import as_list
from exactauction.model.auction import Auction, market_of
from exactauction.model.market import as_numbers
from exactauction.model.outcome import outcome_in_units
from exactauction.model.tables import Vector


def trace(auction: Auction, *, order: Sequence[int] | None = None) -> Run:
    """Every step of the method, for `solve`'s order of the bidders or for the given one.

    Each raise takes O(k^2) steps in plain Python, so this is meant for auctions that people read.

    Args:
        auction: The auction.
        order: The bidders' indices, in the order to take them.

    Returns:
        The events of the run, and its outcome.

    Raises:
        InputError: An argument is malformed.

    Example:
        >>> from exactauction import Auction, Raise, trace
        >>> [event.amount for event in trace(Auction([[10], [8]])).events if type(event) is Raise]
        [Fraction(8, 1)]
    """
    tracer = Tracer(auction, order)
    events = tuple(tracer.events())
    return Run(tracer.order, events, outcome_in_units(auction, *tracer.run.result()))


class _Choice(NamedTuple):
    """A bidder's best utility, and the items that give it to her."""

    utility: Exact
    items: list[int]


class Tracer:
    """Steps the kernel from root to root, and narrates what it did in between."""

    def __init__(self, auction: Auction, order: Sequence[int] | None) -> None:
        self._market = market_of(auction)
        tables = fastest(self._market)
        self.order = (
            tuple(map(int, default_order(tables))) if order is None else _read_order(auction, order)
        )
        self.run = Runner(tables, self.order)
        self._price: list[Exact] = []
        self._holder: list[int] = []

    def events(self, *, only_with_displacement: bool = False) -> Iterator[Event]:
        """The events, root by root; if asked, only of the roots that displace somebody.

        A second run stays behind to show how matters stood, so a root that is skipped costs little.
        """
        state, behind, lag = self.run.state, self.run.copy(), 0
        while (waiting := int(state.counts[WAITING])) > 0:
            root = int(state.waiting[waiting - 1])
            self.run.advance(1)
            if not only_with_displacement or state.counts[WAITING] >= waiting:
                before, lag = behind.advance(lag).state, 0
                self._price, self._holder = as_numbers(before.price), as_numbers(before.holder)
                yield from self._place(root, state.item_of)
                if self._price != as_numbers(state.price):
                    raise InternalError("Algorithm 1 and the kernel reach different prices")
            lag += 1

    def _place(self, root: int, final_item_of: Vector[int]) -> Iterator[Event]:
        kept: list[TreeItem] = []
        while True:
            tree, choices = self._extend(root, kept)
            yield tree
            if any(branch.holder is None for branch in tree.branches) or any(
                choice.utility == 0 for choice in choices.values()
            ):
                break
            step = self._raise(tree, choices)
            yield step
            for bidder, item in step.priced_out:
                if self._holder[item] == bidder:
                    self._holder[item] = NOBODY
                    yield Displacement(bidder, item)
            kept = _surviving(tree, set(step.priced_out))
        moves: list[tuple[int, int | None]] = []
        bidder = root
        while bidder != NOBODY:
            item = int(final_item_of[bidder])
            moves.append((bidder, None if item == NOBODY else item))
            bidder = NOBODY if item == NOBODY else self._holder[item]
        yield Augmentation(tuple(moves))

    def _extend(self, root: int, kept: list[TreeItem]) -> tuple[Tree, dict[int, _Choice]]:
        """Make a tree maximal by the kernel's rule: lowest item first, from its first bidder."""
        choices: dict[int, _Choice] = {}
        branches = kept[:]
        seen = {branch.item for branch in kept}
        wanted: list[tuple[int, int]] = []

        def join(bidder: int | None) -> None:
            if bidder is None:
                return
            gains = self._gains(bidder)
            best = max([0, *gains.values()])
            choices[bidder] = _Choice(best, [item for item, gain in gains.items() if gain == best])
            for item in choices[bidder].items:
                if item not in seen:
                    seen.add(item)
                    heappush(wanted, (item, bidder))

        for member in (root, *(branch.holder for branch in kept)):
            join(member)
        while wanted:
            item, parent = heappop(wanted)
            holder = self._holder[item]
            branches.append(TreeItem(item, parent, None if holder == NOBODY else holder))
            join(branches[-1].holder)
        return Tree(root, tuple(branches)), choices

    def _gains(self, bidder: int) -> dict[int, Exact]:
        """Her utility for each item that she can afford."""
        prices, offers = self._price, self._market.offers(bidder)
        return {item: value - prices[item] for item, value, limit in offers if prices[item] < limit}

    def _raise(self, tree: Tree, choices: dict[int, _Choice]) -> Raise:
        """Lines 7 to 10."""
        market = self._market
        inside = {branch.item for branch in tree.branches}
        to_choice: dict[tuple[int, int | None], Exact] = {}
        to_limit: dict[tuple[int, int], Exact] = {}
        for bidder, (utility, items) in choices.items():
            to_choice[bidder, None] = utility
            for item, gain in self._gains(bidder).items():
                if item not in inside:
                    to_choice[bidder, item] = utility - gain
            for item in items:
                value, limit = market.bid(bidder, item)
                if not isinstance(limit, float) and limit <= value:
                    to_limit[bidder, item] = limit - self._price[item]
        amount = min([*to_choice.values(), *to_limit.values()])
        for item in inside:
            self._price[item] += amount
        return Raise(
            amount=market.amount(amount),
            items=tuple(sorted(inside)),
            prices=tuple(map(market.amount, self._price)),
            new_choices=tuple(pair for pair, gap in to_choice.items() if gap == amount),
            priced_out=tuple(pair for pair, gap in to_limit.items() if gap == amount),
        )


def _surviving(tree: Tree, lost: set[tuple[int, int]]) -> list[TreeItem]:
    """The branches that are still connected to the root once these edges are gone."""
    members, kept = {tree.root}, []
    for branch in tree.branches:
        item, parent, holder = branch
        if (
            parent in members
            and holder is not None
            and lost.isdisjoint([(parent, item), (holder, item)])
        ):
            members.add(holder)
            kept.append(branch)
    return kept


def _read_order(auction: Auction, order: Sequence[int]) -> tuple[int, ...]:
    bidders = auction.shape[0]
    entries = tuple(as_list(order, "order", bidders, "bidder"))
    indices = tuple(entry for entry in entries if type(entry) is int)
    if sorted(indices) != list(range(bidders)):
        raise InputError(f"order: expected each index from 0 to {bidders - 1} once")
    return indices
