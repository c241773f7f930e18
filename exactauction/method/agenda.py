"""Which item's event is next. Part of the kernel.

The items lie in blocks of about the square root of their number, and each block knows its soonest
event. Bringing an item forward takes constant time, and finding the next takes two short passes.
Compiled, those are vector instructions. While full rows are scanned, the blocks are not kept.
"""

from exactauction.method.state import (
    BLOCK_BITS,
    FULL_ROWS,
    HELD,
    IN_TREE,
    NOBODY,
    STRANDS,
    UNSOLD,
    State,
)
from exactauction.model.tables import N, Vector

_ITEM_BITS = 32  # a rank is the kind above the index, so that one minimum orders by both
_ITEM_MASK = (1 << _ITEM_BITS) - 1
_LAST = (HELD + 1) << _ITEM_BITS


def clear(state: State[N], never: N) -> None:
    """Forget the events of all items outside the tree."""
    if state.counts[FULL_ROWS]:
        _forget(state, 0, len(state.due), never)
        return
    bits = state.counts[BLOCK_BITS]
    for block in range(len(state.soonest)):
        if state.soonest[block] < never:
            _forget(state, block << bits, min((block + 1) << bits, len(state.due)), never)
            _sort(state, block, never)


def bring_forward(state: State[N], item: int, moment: N) -> None:
    """Make an item due no later than it was."""
    block = item >> state.counts[BLOCK_BITS]
    state.due[item] = moment
    state.soonest[block] = min(state.soonest[block], moment)
    state.first[block] = NOBODY


def reschedule(state: State[N], item: int, moment: N, never: N) -> None:
    """Make an item due at any moment."""
    state.due[item] = moment
    if not state.counts[FULL_ROWS]:
        _sort(state, item >> state.counts[BLOCK_BITS], never)


def next_item(state: State[N], never: N) -> int:
    """The item whose event is next, by the tie rule, or NOBODY if none has one."""
    if state.counts[FULL_ROWS]:
        moment = _earliest(state.due, never)
        rank = _first(state.due, state.kind, moment, IN_TREE) if moment < never else NOBODY
    else:
        moment = _earliest(state.soonest, never)
        rank = _first_of_blocks(state, moment) if moment < never else NOBODY
    if rank >> _ITEM_BITS == UNSOLD and state.counts[STRANDS] > 0:
        # The tree must be maximal before it gives up on reaching a stranded item.
        held = _first_held(state, moment)
        rank = held if held < _LAST else rank
    return rank if rank == NOBODY else rank & _ITEM_MASK


def _forget(state: State[N], start: int, end: int, never: N) -> None:
    due, kind = state.due, state.kind
    for item in range(max(start, 0), end):  # a sign that the compiler knows lets it use vectors
        due[item] = due[item] if kind[item] == IN_TREE else never


def _earliest(moments: Vector[N], never: N) -> N:
    earliest = never
    for index in range(len(moments)):
        earliest = moments[index] if moments[index] < earliest else earliest
    return earliest


def _first(due: Vector[N], kind: Vector[int], moment: N, least_kind: int) -> int:
    """The least rank among the items that are due by `moment`, and of at least this kind."""
    rank, least = _LAST, least_kind << _ITEM_BITS
    for item in range(len(due)):
        key = kind[item] << _ITEM_BITS | item
        key = key if due[item] <= moment and key >= least else _LAST
        rank = key if key < rank else rank
    return rank


def _sort(state: State[N], block: int, never: N) -> None:
    bits = state.counts[BLOCK_BITS]
    state.soonest[block] = _earliest(state.due[block << bits : (block + 1) << bits], never)
    state.first[block] = NOBODY


def _first_in(state: State[N], block: int, moment: N, least_kind: int) -> int:
    start, end = block << state.counts[BLOCK_BITS], (block + 1) << state.counts[BLOCK_BITS]
    return start + _first(state.due[start:end], state.kind[start:end], moment, least_kind)


def _first_of_blocks(state: State[N], moment: N) -> int:
    rank = _LAST
    for block in range(len(state.soonest)):
        if state.soonest[block] <= moment:
            if state.first[block] == NOBODY:
                state.first[block] = _first_in(state, block, moment, IN_TREE)
            rank = min(rank, state.first[block])
    return rank


def _first_held(state: State[N], moment: N) -> int:
    for block in range(len(state.soonest)):
        if state.counts[FULL_ROWS] or state.soonest[block] <= moment:
            rank = _first_in(state, block, moment, HELD)
            if rank < _LAST:
                return rank
    return _LAST
