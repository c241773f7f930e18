"""Every state that the invariant allows at a cut: indices are chosen, and amounts are variables.

A tree holds its root and holders only. So k + 1 bidders stand for any number: bidder j holds
item j if anybody does, and bidder k is the root. A kernel that looked at another would fail.
"""

from collections.abc import Sequence
from itertools import accumulate, permutations
from typing import Any, cast

from exactauction.base.amounts import Exact
from exactauction.method.runner import Runner
from exactauction.method.state import (
    BLOCK_BITS,
    EPOCH,
    FULL_ROWS,
    HELD,
    IN_TREE,
    JOINS,
    LENGTH,
    MEMBERS,
    MISSES,
    NOBODY,
    STRANDED,
    STRANDS,
    UNSOLD,
    WAITING,
    State,
)
from exactauction.model import market
from exactauction.model.market import plain_tables
from exactauction.model.tables import Tables
from verify.symbolic.induction.cuts import Cut, vectors_of
from verify.symbolic.induction.invariant import rank
from verify.symbolic.induction.unknowns import LEFT_OVER, unread_list
from verify.symbolic.kernel.inputs import KernelInputs
from verify.symbolic.kernel.terms import Term

NEVER = cast("Term", market.NEVER)

#: The vectors that start as in a new run. Any other is `LEFT_OVER` until it is set below.
_AS_NEW = ("holder", "item_of", "seniority", "counts")
#: A count at which the kernel gives its lists up.
_MANY_MISSES = 10**9


def decoy(inputs: KernelInputs) -> Cut:
    """A real auction in the current layout, at the start of a run in which the root goes next."""
    (bidders, items), sparse = inputs.shape, inputs.layout.sparse
    tables = plain_tables(
        values=[1] * (bidders * items),
        limits=[market.NEVER] * (bidders * items),
        budgets=[market.NEVER] * bidders,
        reserves=[0] * items,
        starts=[bidder * items for bidder in range(bidders + 1)] if sparse else [],
        items=[*range(items)] * bidders if sparse else [],
    )
    return Cut(cast("Tables[Term]", tables), first_state(tables, [bidders - 1]))


def first_state(tables: Tables[Term] | Tables[Exact], order: Sequence[int] | None) -> State[Term]:
    """The state in which the kernel starts."""
    return cast("State[Term]", Runner(cast("Tables[Exact]", tables), order).state)


def fill_tables(inputs: KernelInputs, tables: Tables[Term], absent: Sequence[int] = ()) -> None:
    """Put the variables into a decoy's tables. Sparse rows fork on each missing bid."""
    layout = inputs.layout
    rows = [
        [j for j in inputs.items if not layout.sparse or i in absent or inputs.value(i, j) >= 0]
        for i in inputs.bidders
    ]
    pairs = [(i, j) for i, row in enumerate(rows) for j in row]
    tables.values[:] = [LEFT_OVER if i in absent else inputs.value(i, j) for i, j in pairs]
    tables.limits[:] = [LEFT_OVER if i in absent else inputs.max_price(i, j) for i, j in pairs]
    tables.budgets[:] = [LEFT_OVER if i in absent else inputs.budget(i) for i in inputs.bidders]
    tables.reserves[:] = inputs.reserves()
    if not layout.own_limits:
        tables.limits[:] = [NEVER] * len(inputs.items)
    if layout.sparse:
        tables.starts[:], tables.items[:] = [0, *accumulate(map(len, rows))], [j for _, j in pairs]


def any_cut(inputs: KernelInputs, *, in_a_tree: bool) -> Cut:
    """A state with any indices, whose lists are unread. Its tables are still a decoy's."""
    (tables, state), choose = decoy(inputs), inputs.explorer.choose
    for name, vector in zip(state._fields, vectors_of(state), strict=True):
        if name not in _AS_NEW and id(vector) not in map(id, tables):
            vector[:] = [LEFT_OVER] * len(vector)
    for item in inputs.items:
        state.price[item] = state.asking[item] = inputs.further(f"price{item}")
        state.due[item] = inputs.further(f"due{item}", finite=False)
        state.kind[item] = choose(f"kind{item}", (HELD, UNSOLD, STRANDED))
        if state.kind[item] == HELD:
            state.holder[item] = state.item_of[item] = item
    for block in range(len(state.soonest)):
        state.soonest[block] = inputs.further(f"soonest{block}", finite=False)
    counts = state.counts
    for bidder in inputs.bidders if counts[LENGTH] else ():
        _write_list(state, bidder, unread_list(bidder))
    # The stack holds one of any number of others, and the root on top if its tree has not begun.
    state.waiting[:] = [LEFT_OVER, inputs.bidders[-1], *state.waiting]
    counts[WAITING], counts[EPOCH] = 1 if in_a_tree else 2, 2
    counts[STRANDS] = list(state.kind).count(STRANDED)
    if in_a_tree:
        _any_tree(inputs, state)
    elif counts[LENGTH]:
        counts[MISSES] = choose("misses", (0, _MANY_MISSES))
    return Cut(tables, state)


def any_list(inputs: KernelInputs, state: State[Term], bidder: int) -> None:
    """Give a bidder no list, or any list, of this epoch or of an earlier one."""
    length, choose = state.counts[LENGTH], inputs.explorer.choose
    _write_list(state, bidder, LEFT_OVER)
    state.filled[bidder] = choose(f"filled{bidder}", range(state.counts[EPOCH] + 1))
    if state.filled[bidder]:
        lists = [items for size in range(length + 1) for items in permutations(inputs.items, size)]
        items = choose(f"list{bidder}", lists)
        state.size[bidder], state.bound[bidder] = len(items), inputs.further(f"bound{bidder}")
        for place, item in enumerate(items, bidder * length):
            state.listed_item[place] = item
            state.listed_value[place] = inputs.value(bidder, item)
            state.listed_limit[place] = inputs.max_price(bidder, item)


def _write_list(state: State[Term], bidder: int, entry: Any) -> None:
    state.filled[bidder] = state.size[bidder] = state.bound[bidder] = entry
    for place in range(bidder * state.counts[LENGTH], (bidder + 1) * state.counts[LENGTH]):
        state.listed_item[place] = state.listed_value[place] = state.listed_limit[place] = entry


def _any_tree(inputs: KernelInputs, state: State[Term]) -> None:
    choose, members = inputs.explorer.choose, [inputs.bidders[-1]]
    held = [item for item in inputs.items if state.kind[item] == HELD]
    for item in choose(
        "tree", [p for size in range(len(held) + 1) for p in permutations(held, size)]
    ):
        state.kind[item], state.asking[item] = IN_TREE, NEVER
        state.joined[item] = inputs.further(f"joined{item}")
        state.parent[item] = choose(f"parent{item}", members)
        members.append(item)
    for place, member in enumerate(members):
        state.members[place], state.seniority[member] = member, place + 1
        state.zero_at[member] = inputs.further(f"zero_at{member}")
        if state.counts[LENGTH]:
            state.alarm[member] = inputs.further(f"alarm{member}", finite=False)
    state.counts[MEMBERS] = state.counts[JOINS] = len(members)
    for item in inputs.items:
        if state.kind[item] != IN_TREE:
            state.parent[item] = parent = choose(f"parent{item}", [*members, LEFT_OVER])
            state.due[item] = NEVER if parent is LEFT_OVER else inputs.further(f"due{item}")
    for block in () if state.counts[FULL_ROWS] else range(len(state.first)):
        items = [item for item in inputs.items if item >> state.counts[BLOCK_BITS] == block]
        ranks = [rank(state.kind[item], item) for item in items if state.due[item] is not NEVER]
        state.first[block] = choose(f"first{block}", [NOBODY, *ranks]) if ranks else LEFT_OVER
