"""The Modified Hungarian Method: Algorithm 1 of Henzinger and Loitzenbauer (2015).

This one source runs as plain Python, compiled by Numba, and on symbolic amounts. It therefore
uses only `+`, `-` and comparisons on amounts, and allocates nothing.

Each tree grows as in Dijkstra's algorithm. A *clock* stands for the sum of the raises: while it
advances, the prices in the tree rise and the utilities in the tree fall, but they are written
back only when an item leaves the tree. The clock reads minus the root's utility. Every item has
one pending event, and the loop in `_place` takes the earliest.

Departures from the printed algorithm, none of which changes a price:

- Line 7 skips pairs that are priced out, or the raise could be zero or negative.
- Line 8 looks at tree edges only. Losing any other first-choice edge changes nothing.
- After a maximum price is reached, the tree is repaired rather than rebuilt.

Ties. Bidders enter in the given order, and a displaced bidder goes next. An item hangs from the
first bidder of the tree to want it. Among events at one moment, a maximum price goes first. Then
the path ends at an unsold item above its reserve if the tree can reach one (line 16), else at
another unsold item, else with the first bidder of the tree who has nothing left to gain. Among
items of one kind the lowest index goes first.

Overflow. With all amounts in [0, B], prices and utilities stay in [0, B] and the clock in
[-B, 0]. So `zero_at` is in [-B, B], and every finite `due` is in [-2B, 2B].
"""

from typing import Final, NamedTuple

from exactauction.model.market import Market, Matrix, Number, Vector

NOBODY: Final = -1

# What happens when an item falls due. On a tie the lowest kind goes first.
IN_TREE: Final = 0  # its price reaches the maximum price of its parent or its holder
STRANDED: Final = 1  # it ends the path; it is unsold and above its reserve
UNSOLD: Final = 2  # it ends the path; it is unsold at its reserve
HELD: Final = 3  # it joins the tree, with its holder

# The entries of `State.counts`.
WAITING: Final = 0  # bidders on the stack `waiting`
MEMBERS: Final = 1  # bidders in the tree
STRANDS: Final = 2  # items of kind STRANDED
ZERO: Final = 3  # always 0; see `_scan`


class State(NamedTuple):
    """A run in progress. Between trees, every bidder who was placed is free of envy."""

    #: Per item: its price, as of the moment it joined the tree if it is in there.
    price: Vector
    #: Per item: its bidder, or NOBODY.
    holder: Vector
    #: Per item: one of the four kinds above.
    kind: Vector
    #: Per item: its price outside the tree, and infinity inside, where no scan may touch it.
    asking: Vector
    #: Per item: the clock of its next event. After a cut it may be too early, never too late.
    due: Vector
    #: Per item: the tree bidder that it hangs from, or will hang from when it falls due.
    parent: Vector
    #: Per item in the tree: the clock when it joined.
    joined: Vector
    #: Per bidder: her item, or NOBODY.
    item_of: Vector
    #: Per bidder: 1 if she is in the tree, else 0.
    in_tree: Vector
    #: Per bidder in the tree: the clock at which her utility reaches 0.
    zero_at: Vector
    #: The bidders of the tree, each after the parent of her item.
    members: Vector
    #: A stack of the bidders who have yet to be placed.
    waiting: Vector
    counts: Vector


def run(market: Market, state: State, trees: int, pause: bool) -> None:
    """Place waiting bidders until none is left or `trees` trees have grown; -1 is no bound.

    With `pause`, stop also before any raise that would begin while an item is stranded.
    A bidder is placed again only after one of her pairs is priced out for good, and a tree takes
    O(k^2) steps between such events, so a whole run takes O(n k^3) steps.
    """
    while state.counts[WAITING] > 0 and trees != 0:
        trees -= 1
        state.counts[WAITING] -= 1
        root = state.waiting[state.counts[WAITING]]
        if _wants_something(market, state, root) and not _place(market, state, root, pause):
            _enqueue(state, root)
            return


def _place(market: Market, state: State, root: int, pause: bool) -> bool:
    """Lines 3 to 16 for one root. Returns False if it paused before she was placed."""
    due, kind, zero_at = state.due, state.kind, state.zero_at
    for item in range(len(due)):
        due[item] = market.never
    _join(market, state, root, 0)
    quitter = root  # the first member whose utility reaches 0
    clock = market.never
    while True:
        item = _next_item(market, state)
        quits = _quits_first(state, quitter, item)
        moment = zero_at[quitter] if quits else due[item]
        if pause and state.counts[STRANDS] > 0 and moment > clock:
            _dissolve(state, clock)
            return False
        clock = moment
        if quits:
            item = state.item_of[quitter]
            _dissolve(state, clock)
            state.item_of[quitter] = NOBODY
            _augment(state, item)
            return True
        if kind[item] == IN_TREE:
            _cut(market, state, state.holder[item], clock)
            quitter = _first_quitter(state)
        elif not _is_current(market, state, item):
            _repair(market, state)
        elif kind[item] == HELD:
            holder = _grow(market, state, item)
            if zero_at[holder] < zero_at[quitter]:
                quitter = holder
        else:
            _dissolve(state, clock)
            _augment(state, item)
            return True


def head_start(market: Market, state: State, columns: Matrix) -> None:
    """Raise prices with the trees of all waiting bidders at once, until the clock reads 0.

    Lemma 1 allows this, so the prices stay at or below the minimum prices. The trees stay small,
    and an event disturbs only its own, where a lone tree would span all items again and again.
    `columns` holds the values with a row per item.
    """
    for item in range(len(state.due)):
        state.due[item] = market.never
    while state.counts[WAITING] > 0:
        state.counts[WAITING] -= 1
        _join(market, state, state.waiting[state.counts[WAITING]], 0)
    while True:
        item = _next_item(market, state)
        clock = state.due[item]
        if clock >= 0:
            _dissolve(state, 0)
            return
        if state.kind[item] == IN_TREE:
            _cut(market, state, state.holder[item], clock)
            while state.counts[WAITING] > 0:
                state.counts[WAITING] -= 1
                bidder = state.waiting[state.counts[WAITING]]
                _join(market, state, bidder, state.zero_at[bidder])
        elif not _is_current(market, state, item):
            _repair_item(market, state, item, columns[item])
        elif state.kind[item] == HELD:
            _grow(market, state, item)
        else:
            root = state.parent[item]
            while state.item_of[root] != NOBODY:
                root = state.parent[state.item_of[root]]
            _cut(market, state, root, clock)
            _augment(state, item)


def limit_row(market: Market, bidder: int) -> int:
    """The row of `market.limits` that serves a bidder."""
    return bidder if len(market.limits) > 1 else 0


def _affords(market: Market, bidder: int, item: int, price: Number) -> bool:
    limit = market.limits[limit_row(market, bidder)][item]
    return bool(price < limit and price < market.budgets[bidder])


def _wants_something(market: Market, state: State, bidder: int) -> bool:
    """Whether some item is as good for her as nothing. In a crowded auction few pass this."""
    values, budget = market.values[bidder], market.budgets[bidder]
    limits = market.limits[limit_row(market, bidder)]
    for item, price in enumerate(state.price):
        if price <= values[item] and price < limits[item] and price < budget:
            return True
    return False


def _join(market: Market, state: State, bidder: int, zero_at: Number) -> None:
    """Add a bidder to the tree."""
    state.in_tree[bidder] = 1
    state.zero_at[bidder] = zero_at
    state.members[state.counts[MEMBERS]] = bidder
    state.counts[MEMBERS] += 1
    _scan(market, state, bidder)


def _scan(market: Market, state: State, bidder: int) -> None:
    """Bring forward the items that a bidder of the tree will want before any other member does."""
    zero_at = state.zero_at[bidder]
    values, budget = market.values[bidder], market.budgets[bidder]
    limits = market.limits[limit_row(market, bidder)]
    asking, due, parent = state.asking, state.due, state.parent
    # Storing every entry, plus a zero that the compiler cannot see, makes it emit plain vector
    # stores. The masked stores that it would choose are three times slower.
    zero = state.counts[ZERO]
    for item in range(len(asking)):
        price, value, limit = asking[item], values[item], limits[item]
        moment, first = due[item], parent[item]
        if price < budget and price < limit and zero_at + price - value < moment:
            moment, first = zero_at + price - value, bidder
        due[item] = moment + zero
        parent[item] = first + zero


def _next_item(market: Market, state: State) -> int:
    """The item whose event is next, by the tie rule."""
    due, kind = state.due, state.kind
    items = len(due)
    soonest = market.never
    for item in range(items):
        soonest = min(soonest, due[item])
    rank = last = (HELD + 1) << 32  # the kind above the index, so one minimum orders by both
    for item in range(items):
        key = kind[item] << 32 | item
        rank = min(rank, key if due[item] == soonest else last)
    if rank >> 32 == UNSOLD and state.counts[STRANDS] > 0:
        # The tree must be maximal before it gives up on reaching a stranded item.
        for item in range(items):
            if kind[item] == HELD and due[item] == soonest:
                return item
    return rank & 0xFFFFFFFF


def _quits_first(state: State, quitter: int, item: int) -> bool:
    """Whether the path ends with `quitter` taking nothing, before the event of `item`."""
    if state.kind[item] == HELD and state.counts[STRANDS] == 0:
        return bool(state.zero_at[quitter] <= state.due[item])
    return bool(state.zero_at[quitter] < state.due[item])


def _first_quitter(state: State) -> int:
    quitter: int = state.members[0]
    for index in range(1, state.counts[MEMBERS]):
        if state.zero_at[state.members[index]] < state.zero_at[quitter]:
            quitter = state.members[index]
    return quitter


def _grow(market: Market, state: State, item: int) -> int:
    """Add a held item that fell due to the tree, and return its holder, who joins with it."""
    holder: int = state.holder[item]
    clock, price = state.due[item], state.price[item]
    state.kind[item] = IN_TREE
    state.asking[item] = market.never
    state.joined[item] = clock
    state.due[item] = market.never
    for bidder in (state.parent[item], holder):
        limit = min(market.limits[limit_row(market, bidder)][item], market.budgets[bidder])
        if limit <= market.values[bidder][item]:  # else her utility reaches 0 first
            state.due[item] = min(state.due[item], clock + limit - price)
    _join(market, state, holder, clock + market.values[holder][item] - price)
    return holder


def _release(state: State, item: int, clock: Number) -> None:
    """Take an item out of the tree, and write back the raises."""
    state.price[item] += clock - state.joined[item]
    state.asking[item] = state.price[item]
    state.kind[item] = HELD


def _cut(market: Market, state: State, top: int, clock: Number) -> None:
    """Drop a bidder from the tree, with her item and all that hangs from her.

    A holder who can no longer afford her item loses it (line 12) and waits to be placed again.
    """
    kept = state.counts[MEMBERS] - 1
    while state.members[kept] != top:  # nobody before her hangs from her
        kept -= 1
    for index in range(kept, state.counts[MEMBERS]):
        bidder = state.members[index]
        item = state.item_of[bidder]
        if bidder != top and (item == NOBODY or state.in_tree[state.parent[item]] == 1):
            state.members[kept] = bidder
            kept += 1
            continue
        state.in_tree[bidder] = 0
        if item != NOBODY:
            _release(state, item, clock)
            state.due[item] = clock
            if not _affords(market, bidder, item, state.price[item]):
                state.item_of[bidder] = state.holder[item] = NOBODY
                state.kind[item] = STRANDED
                state.counts[STRANDS] += 1
                _enqueue(state, bidder)
    state.counts[MEMBERS] = kept


def _is_current(market: Market, state: State, item: int) -> bool:
    """Whether an item outside the tree is really due when it says, which a cut can undo."""
    bidder, price = state.parent[item], state.price[item]
    return bool(
        state.in_tree[bidder] == 1
        and _affords(market, bidder, item, price)
        and state.zero_at[bidder] + price - market.values[bidder][item] == state.due[item]
    )


def _repair(market: Market, state: State) -> None:
    """Find the parent of every item outside the tree anew."""
    for item in range(len(state.due)):
        if state.kind[item] != IN_TREE:
            state.due[item] = market.never
    for index in range(state.counts[MEMBERS]):
        _scan(market, state, state.members[index])


def _repair_item(market: Market, state: State, item: int, values: Vector) -> None:
    """Find the parent of one item anew, given every bidder's value for it."""
    price, due = state.price[item], market.never
    for bidder in range(len(values)):
        moment = state.zero_at[bidder] + price - values[bidder]
        if moment < due and state.in_tree[bidder] and _affords(market, bidder, item, price):
            due = moment
            state.parent[item] = bidder
    state.due[item] = due


def _dissolve(state: State, clock: Number) -> None:
    """End the tree, and write back its raises."""
    for index in range(state.counts[MEMBERS]):
        bidder = state.members[index]
        state.in_tree[bidder] = 0
        if state.item_of[bidder] != NOBODY:
            _release(state, state.item_of[bidder], clock)
    state.counts[MEMBERS] = 0


def _augment(state: State, item: int) -> None:
    """Line 16: give each item on the path from `item` to the root to its parent."""
    if item != NOBODY and state.kind[item] == STRANDED:
        state.counts[STRANDS] -= 1
    while item != NOBODY:
        bidder = state.parent[item]
        state.holder[item] = bidder
        state.kind[item] = HELD
        state.item_of[bidder], item = item, state.item_of[bidder]


def _enqueue(state: State, bidder: int) -> None:
    state.waiting[state.counts[WAITING]] = bidder
    state.counts[WAITING] += 1
