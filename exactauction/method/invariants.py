"""What holds of the kernel's state between placements, as code. The tests run it after each one."""

from collections.abc import Iterator

from exactauction.method.state import (
    HELD,
    LENGTH,
    MEMBERS,
    NOBODY,
    STRANDED,
    STRANDS,
    UNSOLD,
    WAITING,
    State,
)
from exactauction.model.tables import N, Tables, bids_of, is_sparse, row_of


def broken_invariants(tables: Tables[N], state: State[N]) -> Iterator[str]:
    """A sentence for each invariant that fails, in a run to which all bidders were admitted."""
    yield from _of_items(tables, state)
    waiting = list(state.waiting[: state.counts[WAITING]])
    if state.counts[MEMBERS] or any(state.seniority):
        yield "a tree is left over"
    if len(set(waiting)) < len(waiting) or any(
        state.item_of[bidder] != NOBODY for bidder in waiting
    ):
        yield "a bidder waits twice, or waits with an item"
    for bidder in range(len(tables.budgets)):
        gains = _gains(tables, state, bidder)
        if bidder not in waiting:
            yield from _of_a_placed_bidder(tables, state, bidder, gains)
        if state.counts[LENGTH] and state.filled[bidder]:
            yield from _of_a_list(tables, state, bidder, gains)


def _of_items(tables: Tables[N], state: State[N]) -> Iterator[str]:
    for item, reserve in enumerate(tables.reserves):
        price, holder = state.price[item], state.holder[item]
        kind = HELD if holder != NOBODY else STRANDED if price > reserve else UNSOLD
        if price < reserve or state.asking[item] != price:
            yield f"item {item} is below its reserve, or asks another price than it has"
        if state.kind[item] != kind:
            yield f"item {item} is of the wrong kind"
        if holder != NOBODY and state.item_of[holder] != item:
            yield f"item {item} has a holder who does not hold it"
    if state.counts[STRANDS] != sum(kind == STRANDED for kind in state.kind):
        yield "the stranded items are miscounted"


def _of_a_placed_bidder(
    tables: Tables[N], state: State[N], bidder: int, gains: dict[int, N]
) -> Iterator[str]:
    item = state.item_of[bidder]
    if item != NOBODY and (state.holder[item] != bidder or item not in gains):
        yield f"bidder {bidder} has another bidder's item, or one not worth taking"
    elif any(gain > gains.get(item, tables.zero) for gain in gains.values()):
        yield f"bidder {bidder} envies an item"


def _of_a_list(
    tables: Tables[N], state: State[N], bidder: int, gains: dict[int, N]
) -> Iterator[str]:
    (values, limits), start = bids_of(tables, bidder), bidder * state.counts[LENGTH]
    listed = {state.listed_item[at]: at for at in range(start, start + state.size[bidder])}
    if any(gain > state.bound[bidder] for item, gain in gains.items() if item not in listed):
        yield f"bidder {bidder} has a bid above the bound that is off the list"
    for item, at in listed.items():
        if (state.listed_value[at], state.listed_limit[at]) != (values[item], limits[item]):
            yield f"bidder {bidder} has a listed bid that is not in the tables"


def _gains(tables: Tables[N], state: State[N], bidder: int) -> dict[int, N]:
    """Her utility for each item that she can afford, and likes as well as nothing."""
    (values, limits), (start, end) = bids_of(tables, bidder), row_of(tables, bidder)
    items = tables.items[start:end] if is_sparse(tables) else range(end - start)
    return {
        item: value - price
        for item, value, limit in zip(items, values, limits, strict=True)
        if (price := state.price[item]) <= value and price < min(limit, tables.budgets[bidder])
    }
