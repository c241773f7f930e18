"""How a member of the tree finds the items that she will want. Part of the kernel.

A bidder with a dense row keeps a *short list* of her best bids, and a *bound*: no other bid gives
her more than that, unless it is one that she would never take. Prices only rise, so a bound stays
true. While her utility is above it, her list is all that matters. A sparse row is its own list.

Lists change the cost of a run, and never its result.
"""

from exactauction.method import agenda
from exactauction.method.state import (
    EPOCH,
    FULL_ROWS,
    JOINS,
    LENGTH,
    MISSES,
    ZERO,
    State,
)
from exactauction.model.tables import N, Tables, bids_of, row_of

# Where most bids are near ties, lists run out all the time, and scanning rows is cheaper.
_FREE_MISSES = 32
_JOINS_PER_MISS = 4


def give_up_if_useless(state: State[N]) -> None:
    """Between trees: scan full rows from now on, if the lists keep running out."""
    if state.counts[MISSES] > _FREE_MISSES + state.counts[JOINS] // _JOINS_PER_MISS:
        state.counts[LENGTH], state.counts[FULL_ROWS] = 0, 1


def wants_something(tables: Tables[N], state: State[N], bidder: int) -> bool:
    """Whether some item is as good for her as nothing. In a crowded auction few pass this."""
    (values, limits), budget = bids_of(tables, bidder), tables.budgets[bidder]
    prices, start = state.price, tables.starts[bidder] if len(tables.starts) else -1
    for place in range(len(values)):
        price = prices[place if start < 0 else tables.items[start + place]]
        if price <= values[place] and price < limits[place] and price < budget:
            return True
    return False


def scan(tables: Tables[N], state: State[N], bidder: int) -> None:
    """Bring forward the items that a member will want before any senior member does."""
    if state.counts[FULL_ROWS]:
        _scan_row(tables, state, bidder)
        return
    length = state.counts[LENGTH]
    if length:
        if not state.filled[bidder]:
            _fill(tables, state, bidder)
        state.alarm[bidder] = state.zero_at[bidder] - state.bound[bidder]
        start = bidder * length
        end = start + state.size[bidder]
    else:
        start, end = row_of(tables, bidder)
    zero_at, budget = state.zero_at[bidder], tables.budgets[bidder]
    items = state.listed_item[start:end]
    values, limits = state.listed_value[start:end], state.listed_limit[start:end]
    for place in range(len(items)):
        _offer(state, bidder, zero_at, items[place], values[place], limits[place], budget)


def refill(tables: Tables[N], state: State[N], bidder: int) -> None:
    """A member's utility has reached her bound: give her a new list.

    If her list is new already, scan her whole row, which lasts until the tree is repaired.
    """
    state.counts[MISSES] += 1
    if state.filled[bidder] != state.counts[EPOCH]:
        state.filled[bidder] = 0
        scan(tables, state, bidder)
        return
    zero_at, budget = state.zero_at[bidder], tables.budgets[bidder]
    values, limits = bids_of(tables, bidder)
    for item in range(len(values)):
        _offer(state, bidder, zero_at, item, values[item], limits[item], budget)
    state.alarm[bidder] = tables.never


def _offer(
    state: State[N], bidder: int, zero_at: N, item: int, value: N, limit: N, budget: N
) -> None:
    price = state.asking[item]
    if price < limit and price < budget:
        moment, due = zero_at + price - value, state.due[item]
        if moment <= due and (
            moment < due or state.seniority[bidder] < state.seniority[state.parent[item]]
        ):
            state.parent[item] = bidder
            agenda.bring_forward(state, item, moment)


def _scan_row(tables: Tables[N], state: State[N], bidder: int) -> None:
    """`_offer` for a whole row, in vector instructions. No member who is her junior has scanned."""
    zero_at, budget = state.zero_at[bidder], tables.budgets[bidder]
    values, limits = bids_of(tables, bidder)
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


def _fill(tables: Tables[N], state: State[N], bidder: int) -> None:
    """List her best bids at the prices as last written, and make the next best her bound."""
    (values, limits), budget = bids_of(tables, bidder), tables.budgets[bidder]
    gains, items, length = state.best_gain, state.best_item, state.counts[LENGTH]
    size, least, bound = 0, tables.zero, tables.zero - 1  # her utility never falls below 0
    prices = state.price
    for item in range(len(values)):
        price = prices[item]
        gain = values[item] - price
        if gain >= least and price < limits[item] and price < budget:
            slot = size
            while slot > 0 and gains[slot - 1] < gain:
                gains[slot], items[slot] = gains[slot - 1], items[slot - 1]
                slot -= 1
            gains[slot], items[slot] = gain, item
            if size < length:
                size += 1
            else:
                least = bound = gains[length]
    for slot in range(size):
        item, place = items[slot], bidder * length + slot
        state.listed_item[place] = item
        state.listed_value[place], state.listed_limit[place] = values[item], limits[item]
    state.size[bidder], state.bound[bidder] = size, bound
    state.filled[bidder] = state.counts[EPOCH]
