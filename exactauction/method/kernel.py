"""The Modified Hungarian Method: Algorithm 1 of Henzinger and Loitzenbauer (2015).

The kernel is this file, with state.py, lists.py and agenda.py. That one source runs as plain
Python, compiled by Numba, and on symbolic amounts. It therefore uses only `+`, `-` and comparisons
on amounts, and allocates nothing.

Each tree grows as in Dijkstra's algorithm. A *clock* stands for the sum of the raises: while it
advances, the prices in the tree rise and the utilities in the tree fall, but they are written
back only now and then. The clock reads minus the root's utility. Every item has one pending event,
and the loop in `_advance` takes the earliest.

Departures from the printed algorithm, none of which changes a price:

- Line 7 skips pairs that are priced out, or the raise could be zero or negative.
- Line 8 looks at tree edges only. Losing any other first-choice edge changes nothing.
- After a maximum price is reached, the tree is repaired rather than rebuilt.

Ties. Bidders enter in the given order, and a displaced bidder goes next. An item hangs from the
first bidder of the tree to want it. Among events at one moment, a maximum price goes first. Then
the path ends at an unsold item above its reserve if the tree can reach one (line 16), else at
another unsold item, else with the first bidder of the tree who has nothing left to gain. Among
items of one kind the lowest index goes first.

Overflow. With all values in [-1, B] and all else in [0, B], prices and utilities stay in [0, B]
and the clock in [-B, 0]. So `zero_at` is in [-B, B], and every finite `due` in [-2B, 2B + 1].
"""

from exactauction.method import agenda, lists
from exactauction.method.state import (
    EPOCH,
    HELD,
    IN_TREE,
    JOINS,
    LENGTH,
    MEMBERS,
    NOBODY,
    STRANDED,
    STRANDS,
    WAITING,
    State,
    begin,
    carve,
)
from exactauction.model.tables import N, Tables, Vector, bid_on


def run(tables: Tables[N], state: State[N], trees: int, one_round: bool) -> None:
    """Place waiting bidders until none is left or `trees` trees have grown; -1 is no bound.

    With `one_round`, whoever is sent back to wait is left waiting.
    A bidder is placed again only after one of her pairs is priced out for good, and a tree takes
    O(k^2) steps between such events, so a whole run takes O(n k^3) steps.
    """
    ahead = state.counts[WAITING]  # the next root is the last of this many
    while ahead > 0 and trees != 0:
        trees -= 1
        state.counts[WAITING] -= 1
        root = state.waiting[ahead - 1]
        state.waiting[ahead - 1] = state.waiting[state.counts[WAITING]]
        if lists.wants_something(tables, state, root):
            _place(tables, state, root)
        ahead = ahead - 1 if one_round else state.counts[WAITING]


def run_packed(
    tables: Tables[N],
    amounts: Vector[N],
    indices: Vector[int],
    length: int,
    block_bits: int,
    fresh: bool,
    trees: int,
    one_round: bool,
) -> None:
    """`run`, on the two arrays that hold a state. They pass into compiled code much faster."""
    state = carve(tables, amounts, indices, length, block_bits)
    if fresh:
        begin(tables, state, length, block_bits)
    run(tables, state, trees, one_round)


def _place(tables: Tables[N], state: State[N], root: int) -> None:
    """Lines 3 to 16 for one root."""
    lists.give_up_if_useless(state)
    _enter(state, root, tables.zero)
    clock, quitter, item = tables.zero, NOBODY, NOBODY
    while quitter == NOBODY and item == NOBODY:
        _repair(tables, state, clock)
        quitter, item, clock = _advance(tables, state)
        if item != NOBODY and state.kind[item] == IN_TREE:
            item = _cut_all(tables, state, item, clock)
    _dissolve(state, clock)
    if quitter != NOBODY:
        item, state.item_of[quitter] = state.item_of[quitter], NOBODY
    _augment(state, item)


def _advance(tables: Tables[N], state: State[N]) -> tuple[int, int, N]:
    """Grow the tree until a member quits, or an item falls due that does not join it.

    Returns that member or that item, and the clock.
    """
    zero_at, listed = state.zero_at, state.counts[LENGTH] > 0
    quitter = _least(state, zero_at)  # the first member whose utility reaches 0
    needy = _least(state, state.alarm) if listed else NOBODY  # and the first to reach her bound
    while True:
        item = agenda.next_item(state, tables.never)
        quits = item == NOBODY or _quits_first(state, quitter, item)
        moment = zero_at[quitter] if quits else state.due[item]
        if listed and state.alarm[needy] <= moment:
            lists.refill(tables, state, needy)
            needy = _least(state, state.alarm)
            continue
        if quits:
            return quitter, NOBODY, moment
        if state.kind[item] != HELD:
            return NOBODY, item, moment
        holder = _grow(tables, state, item)
        if zero_at[holder] < zero_at[quitter]:
            quitter = holder
        if listed and state.alarm[holder] < state.alarm[needy]:
            needy = holder


def _affords(tables: Tables[N], bidder: int, item: int, price: N) -> bool:
    return price < bid_on(tables, bidder, item)[1] and price < tables.budgets[bidder]


def _enter(state: State[N], bidder: int, zero_at: N) -> None:
    """Add a bidder to the tree."""
    counts = state.counts
    counts[JOINS] += 1
    state.seniority[bidder], state.zero_at[bidder] = counts[JOINS], zero_at
    state.members[counts[MEMBERS]] = bidder
    counts[MEMBERS] += 1


def _quits_first(state: State[N], quitter: int, item: int) -> bool:
    """Whether the path ends with `quitter` taking nothing, before the event of `item`."""
    if state.kind[item] == HELD and state.counts[STRANDS] == 0:
        return state.zero_at[quitter] <= state.due[item]
    return state.zero_at[quitter] < state.due[item]


def _least(state: State[N], moments: Vector[N]) -> int:
    """The first member whose moment is the earliest."""
    least = state.members[0]
    for index in range(1, state.counts[MEMBERS]):
        if moments[state.members[index]] < moments[least]:
            least = state.members[index]
    return least


def _grow(tables: Tables[N], state: State[N], item: int) -> int:
    """Add a held item that fell due to the tree, and return its holder, who joins with it."""
    holder, clock, price = state.holder[item], state.due[item], state.price[item]
    state.kind[item] = IN_TREE
    state.asking[item] = due = tables.never
    state.joined[item] = clock
    for bidder in (state.parent[item], holder):
        value, limit = bid_on(tables, bidder, item)
        if tables.budgets[bidder] < limit:
            limit = tables.budgets[bidder]
        if limit <= value:  # else her utility reaches 0 first
            due = min(due, clock + limit - price)
    agenda.reschedule(state, item, due, tables.never)
    _enter(state, holder, clock + value - price)
    lists.scan(tables, state, holder)
    return holder


def _write_back(state: State[N], item: int, clock: N) -> None:
    state.price[item] += clock - state.joined[item]
    state.joined[item] = clock


def _release(state: State[N], item: int, clock: N) -> None:
    """Take an item out of the tree."""
    _write_back(state, item, clock)
    state.asking[item] = state.price[item]
    state.kind[item] = HELD


def _cut_all(tables: Tables[N], state: State[N], item: int, clock: N) -> int:
    """Make all the cuts of this moment, beginning at `item`.

    Returns a stranded item at which the path ends at once, or NOBODY if the tree needs a repair.
    """
    while state.kind[item] == IN_TREE:
        _cut(tables, state, state.holder[item], clock)
        item = agenda.next_item(state, tables.never)
    parent, stranded = state.parent[item], state.kind[item] == STRANDED
    if stranded and state.seniority[parent] and _affords(tables, parent, item, state.price[item]):
        return item
    return NOBODY


def _cut(tables: Tables[N], state: State[N], top: int, clock: N) -> None:
    """Drop a bidder from the tree, with her item and all that hangs from her.

    A holder who can no longer afford her item loses it (line 12) and waits to be placed again.
    """
    kept = state.counts[MEMBERS] - 1
    while state.members[kept] != top:  # nobody before her hangs from her
        kept -= 1
    for index in range(kept, state.counts[MEMBERS]):
        bidder = state.members[index]
        item = state.item_of[bidder]
        if bidder != top and state.seniority[state.parent[item]]:
            state.members[kept] = bidder
            kept += 1
            continue
        state.seniority[bidder] = 0
        _release(state, item, clock)
        if not _affords(tables, bidder, item, state.price[item]):
            state.item_of[bidder] = state.holder[item] = NOBODY
            state.kind[item] = STRANDED
            state.counts[STRANDS] += 1
            _enqueue(state, bidder)
        agenda.bring_forward(state, item, clock)
    state.counts[MEMBERS] = kept


def _repair(tables: Tables[N], state: State[N], clock: N) -> None:
    """Find the parent of every item outside the tree anew, and write back the raises."""
    state.counts[EPOCH] += 1
    agenda.clear(state, tables.never)
    members = state.counts[MEMBERS]
    for index in range(1, members):
        _write_back(state, state.item_of[state.members[index]], clock)
    for index in range(members):
        lists.scan(tables, state, state.members[index])


def _dissolve(state: State[N], clock: N) -> None:
    """End the tree, and write back its raises."""
    for index in range(state.counts[MEMBERS]):
        bidder = state.members[index]
        state.seniority[bidder] = 0
        if index > 0:
            _release(state, state.item_of[bidder], clock)
    state.counts[MEMBERS] = 0


def _augment(state: State[N], item: int) -> None:
    """Line 16: give each item on the path from `item` to the root to its parent."""
    if item != NOBODY and state.kind[item] == STRANDED:
        state.counts[STRANDS] -= 1
    while item != NOBODY:
        bidder = state.parent[item]
        state.holder[item] = bidder
        state.kind[item] = HELD
        state.item_of[bidder], item = item, state.item_of[bidder]


def _enqueue(state: State[N], bidder: int) -> None:
    state.waiting[state.counts[WAITING]] = bidder
    state.counts[WAITING] += 1
