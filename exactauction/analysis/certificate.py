"""Staged certificates that an outcome is bidder-optimal, as docs/certificate.md defines them."""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from exactauction.base.errors import InternalError
from exactauction.method import kernel, runner, scans
from exactauction.method.solver import default_order, outcome_of, solve_market
from exactauction.model.auction import Auction
from exactauction.model.market import (
    Market,
    Number,
    Vector,
    as_numbers,
    filled,
    unscaled,
    vector_like,
)
from exactauction.model.outcome import Outcome


class Listing(NamedTuple):
    """Two bidders who would both want `item` above all else at any price below `price`."""

    item: int
    price: Fraction
    rivals: tuple[int, int]


#: Listings that together lift the floor under the prices.
Stage: TypeAlias = tuple[Listing, ...]


@dataclass(frozen=True)
class Certificate:
    """An outcome, with stages that prove that no envy-free outcome has a cheaper item."""

    outcome: Outcome
    stages: tuple[Stage, ...]

    @property
    def proves_truthful(self) -> bool:
        """Whether it has at most one stage, which proves that nobody can gain by lying."""
        return len(self.stages) <= 1


def build_certificate(auction: Auction) -> Certificate:
    """Solve the auction as `solve` does, and prove the result, in one stage if one is enough.

    One stage takes O(n k) steps and a matching. More take a second run of the method.
    """
    market = runner.fastest_market(auction)
    state = solve_market(market)
    stage = _stage(market, auction._scale, as_numbers(market.reserves), state.price, state.holder)
    stages = _stages_of_a_run(market, auction._scale) if stage is None else [stage]
    return Certificate(outcome_of(auction, state), tuple(filter(None, stages)))


def one_stage_certificate(outcome: Outcome) -> Certificate | None:
    """Prove an outcome's prices in one stage if that can be done, without solving the auction.

    Envy is not examined here. The checker will reject the certificate if there is any.
    """
    market = outcome.auction._plain
    holder = [kernel.NOBODY] * len(market.reserves)
    for bidder, item in enumerate(outcome.assignment):
        if item is not None:
            holder[item] = bidder
    stage = _stage(market, outcome.auction._scale, market.reserves, outcome._prices, holder)
    return None if stage is None else Certificate(outcome, (stage,) if stage else ())


def _stages_of_a_run(market: Market, scale: int) -> list[Stage]:
    """Run the method, and close a stage whenever a raise would begin while an item is stranded.

    That is enough. Take any set of items raised within a stage, and the last raise of any of them.
    All were held just then, and the one nearest to the root had a parent besides. These bidders
    stay eligible as other prices rise, and they outnumber the set.
    """
    state = runner.new_state(market, default_order(market))
    floor = as_numbers(market.reserves)
    stages = []
    while state.counts[kernel.WAITING] > 0:
        runner.call(kernel.run, market, state, -1, True)
        stage = _stage(market, scale, floor, state.price, state.holder)
        if stage is None:
            raise InternalError("a stretch of the run has no rivals to prove its prices")
        stages.append(stage)
        floor = as_numbers(state.price)
        # The new floor now plays the part of the reserves, so no item counts as stranded.
        for item, kind in enumerate(as_numbers(state.kind)):
            if kind == kernel.STRANDED:
                state.kind[item] = kernel.UNSOLD
        state.counts[kernel.STRANDS] = 0
    return stages


def _stage(
    market: Market, scale: int, floor: list[Number], price: Vector, holder: Vector
) -> Stage | None:
    """The stage that lifts `floor` to `price`, if there is one. `holder` seeds the search."""
    prices = as_numbers(price)
    # An item with more eligible bidders than there are items is never short of rivals.
    enough = min(len(market.values), len(prices) + 1)
    eligible: dict[int, list[int]] = {
        item: [] for item, amount in enumerate(prices) if amount > floor[item]
    }
    room = vector_like(market, [enough * (item in eligible) for item in range(len(prices))])
    pairs = filled(market, enough * len(eligible), 0)
    count = runner.call(scans.eligible_rivals, market, price, room, pairs)
    for pair in as_numbers(pairs[:count]):
        eligible[pair % len(prices)].append(pair // len(prices))
    rivals = _acyclic_rivals(eligible, as_numbers(holder))
    if rivals is None:
        return None
    return tuple([Listing(item, unscaled(prices[item], scale), rivals[item]) for item in eligible])


def _acyclic_rivals(
    eligible: dict[int, list[int]], holder: list[int]
) -> dict[int, tuple[int, int]] | None:
    """Two eligible bidders per item, such that the pairs form no cycle.

    Match each item to a bidder, then hang the items from the bidders who are left over.
    """
    item_of = {holder[item]: item for item, bidders in eligible.items() if holder[item] in bidders}
    bidder_of = {item: bidder for bidder, item in item_of.items()}
    wanted: dict[int, list[int]] = {}
    for item, bidders in eligible.items():
        if item not in bidder_of and not _match(item, eligible, item_of, bidder_of):
            return None
        for bidder in bidders:
            wanted.setdefault(bidder, []).append(item)
    rivals: dict[int, tuple[int, int]] = {}
    reached = [bidder for bidder in wanted if bidder not in item_of]
    for bidder in reached:
        for item in wanted[bidder]:
            if item not in rivals:
                rivals[item] = (bidder_of[item], bidder)
                reached.append(bidder_of[item])
    return rivals if len(rivals) == len(eligible) else None


def _match(
    start: int, eligible: dict[int, list[int]], item_of: dict[int, int], bidder_of: dict[int, int]
) -> bool:
    """Add `start` to the matching along an augmenting path, if there is one."""
    reached_from: dict[int, int] = {}
    queue = deque([start])
    while queue:
        item = queue.popleft()
        for bidder in eligible[item]:
            if bidder in reached_from:
                continue
            reached_from[bidder] = item
            if bidder in item_of:
                queue.append(item_of[bidder])
                continue
            while bidder != kernel.NOBODY:
                item = item_of[bidder] = reached_from[bidder]
                bidder_of[item], bidder = bidder, bidder_of.get(item, kernel.NOBODY)
            return True
    return False
