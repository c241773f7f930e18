"""Find the stages that prove prices minimal (docs/certificate.md), in the unit of the tables."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from exactauction.base.amounts import Exact
from exactauction.base.errors import InternalError
from exactauction.method import runner, scans
from exactauction.method.state import NOBODY, WAITING
from exactauction.model.market import amounts_like, as_numbers, filled, vector_like, zeros_like
from exactauction.model.tables import Tables

#: Listings, each an item, its price and two rivals.
Stage: TypeAlias = list[tuple[int, Exact, tuple[int, int]]]


def stages_of_a_run(run: runner.Runner) -> Iterator[Stage]:
    """Finish a run in rounds, each a stage. Whoever loses her item waits for the next round.

    That is enough. Take any set of items raised within a round, and the last raise of any of them.
    Each was held just then, or its last holder was waiting, and the one nearest to the root had a
    parent besides. These bidders stay eligible as other prices rise, and they outnumber the set.
    """
    state, tables = run.state, run.tables
    prices = as_numbers(state.price)
    while waiting := as_numbers(state.waiting[: state.counts[WAITING]]):
        budgets = zeros_like(tables, len(tables.budgets))  # which hides all the others
        for bidder in {*waiting, *as_numbers(state.holder)} - {NOBODY}:
            budgets[bidder] = tables.budgets[bidder]
        floor, prices = prices, as_numbers(run.advance(one_round=True).state.price)
        found = stage(tables._replace(budgets=budgets), floor, prices, as_numbers(state.item_of))
        if found is None:
            raise InternalError("a round of the run has no rivals to prove its prices")
        yield found


def stage(
    tables: Tables[Exact], floor: Sequence[Exact], prices: Sequence[Exact], item_of: Sequence[int]
) -> Stage | None:
    """The stage that lifts `floor` to `prices`, if there is one. `item_of` seeds the search."""
    items = len(prices)
    # An item with more eligible bidders than there are items is never short of rivals.
    enough = min(len(tables.budgets), items + 1)
    eligible: dict[int, list[int]] = {
        item: [] for item, amount in enumerate(prices) if amount > floor[item]
    }
    room = vector_like(tables, [enough * (item in eligible) for item in range(items)])
    pairs = filled(tables, min(enough * len(eligible), len(tables.values)), 0)
    count = runner.call(scans.eligible_rivals, tables, amounts_like(tables, prices), room, pairs)
    for pair in as_numbers(pairs[:count]):
        eligible[pair % items].append(pair // items)
    rivals = _acyclic_rivals(eligible, item_of)
    return None if rivals is None else [(item, prices[item], rivals[item]) for item in eligible]


def _acyclic_rivals(
    eligible: dict[int, list[int]], assignment: Sequence[int]
) -> dict[int, tuple[int, int]] | None:
    """Two eligible bidders per item, such that the pairs form no cycle.

    Match each item to a bidder, then hang the items from the bidders who are left over.
    """
    item_of = {
        i: item for item, bidders in eligible.items() for i in bidders if assignment[i] == item
    }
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
            while bidder != NOBODY:
                item = item_of[bidder] = reached_from[bidder]
                bidder_of[item], bidder = bidder, bidder_of.get(item, NOBODY)
            return True
    return False
