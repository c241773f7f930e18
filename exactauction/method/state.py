"""The state of a run of the kernel. invariants.py says what holds of it between placements."""

from typing import Final, Generic, NamedTuple

from exactauction.model.tables import N, Tables, Vector, is_sparse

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
LENGTH: Final = 3  # the most bids on a short list; 0 if there are none
BLOCK_BITS: Final = 4  # a block of the agenda has 2 ** BLOCK_BITS items
FULL_ROWS: Final = 5  # 1 if the rows are dense and have no short lists
JOINS: Final = 6  # how often a bidder has joined a tree
MISSES: Final = 7  # how often a short list has run out
EPOCH: Final = 8  # how often the members' bids have been scanned afresh
ZERO: Final = 9  # always 0; see `_scan_row`
COUNTS: Final = 10


class State(NamedTuple, Generic[N]):
    """A run in progress."""

    #: Per item: its price, as of `joined` if it is in the tree.
    price: Vector[N]
    #: Per item: its bidder, or NOBODY.
    holder: Vector[int]
    #: Per item: one of the four kinds above.
    kind: Vector[int]
    #: Per item: its price outside the tree, and infinity inside, where no scan may touch it.
    asking: Vector[N]
    #: Per item: the clock of its next event. After a cut it may be too early, never too late.
    due: Vector[N]
    #: Per item: the tree bidder that it hangs from, or will hang from when it falls due.
    parent: Vector[int]
    #: Per item in the tree: the clock when its price was last written.
    joined: Vector[N]
    #: Per block of items: the least `due`.
    soonest: Vector[N]
    #: Per block of items: the rank of the item that goes first, or NOBODY if that is not known.
    first: Vector[int]
    #: Per bidder: her item, or NOBODY.
    item_of: Vector[int]
    #: Per bidder: 0 outside the tree. Inside, it is the higher the later she joined.
    seniority: Vector[int]
    #: Per bidder in the tree: the clock at which her utility reaches 0.
    zero_at: Vector[N]
    #: The bidders of the tree, each after the parent of her item.
    members: Vector[int]
    #: A stack of the bidders who have yet to be placed.
    waiting: Vector[int]
    counts: Vector[int]
    #: Per bidder: the EPOCH in which her short list was filled, or 0 if she has none yet.
    filled: Vector[int]
    #: Per bidder: the number of bids on her short list.
    size: Vector[int]
    #: Per bidder: no bid off her list that she might take gives her more than this.
    bound: Vector[N]
    #: Per bidder in the tree: the clock at which her utility reaches her bound.
    alarm: Vector[N]
    #: The short lists, LENGTH places apart. With sparse tables these are the tables' own vectors.
    listed_item: Vector[int]
    listed_value: Vector[N]
    listed_limit: Vector[N]
    #: Room for LENGTH + 1 bids while a list is filled.
    best_gain: Vector[N]
    best_item: Vector[int]


def room_for(tables: Tables[N], length: int, block_bits: int) -> tuple[int, int]:
    """How many amounts, and how many indices, the state of a run holds."""
    bidders, items = len(tables.budgets), tables.width
    blocks, listers = (items + (1 << block_bits) - 1) >> block_bits, bidders if length else 0
    shared = blocks + 2 * listers + length + 1
    return (
        shared + 4 * items + bidders + 2 * listers * length,
        shared + 3 * items + 4 * bidders + listers * length + COUNTS,
    )


def carve(
    tables: Tables[N], amounts: Vector[N], indices: Vector[int], length: int, block_bits: int
) -> State[N]:
    """Cut a state from two vectors that are as long as `room_for` says."""
    n, k = len(tables.budgets), tables.width
    blocks, listers = (k + (1 << block_bits) - 1) >> block_bits, n if length else 0
    price, at = _take(amounts, 0, k)
    asking, at = _take(amounts, at, k)
    due, at = _take(amounts, at, k)
    joined, at = _take(amounts, at, k)
    soonest, at = _take(amounts, at, blocks)
    zero_at, at = _take(amounts, at, n)
    bound, at = _take(amounts, at, listers)
    alarm, at = _take(amounts, at, listers)
    listed_value, at = _take(amounts, at, listers * length)
    listed_limit, at = _take(amounts, at, listers * length)
    best_gain, at = _take(amounts, at, length + 1)
    item_of, at = _take(indices, 0, n)
    holder, at = _take(indices, at, k)
    kind, at = _take(indices, at, k)
    parent, at = _take(indices, at, k)
    first, at = _take(indices, at, blocks)
    seniority, at = _take(indices, at, n)
    members, at = _take(indices, at, n)
    waiting, at = _take(indices, at, n)
    counts, at = _take(indices, at, COUNTS)
    filled, at = _take(indices, at, listers)
    size, at = _take(indices, at, listers)
    listed_item, at = _take(indices, at, listers * length)
    best_item, at = _take(indices, at, length + 1)
    if is_sparse(tables):
        listed_item, listed_value, listed_limit = tables.items, tables.values, tables.limits
    return State(
        price, holder, kind, asking, due, parent, joined, soonest, first,
        item_of, seniority, zero_at, members, waiting, counts,
        filled, size, bound, alarm, listed_item, listed_value, listed_limit, best_gain, best_item,
    )  # fmt: skip


def begin(tables: Tables[N], state: State[N], length: int, block_bits: int) -> None:
    """Line 1, on a state of zeros: prices at the reserves, nothing sold, all waiting in turn."""
    bidders, counts = len(tables.budgets), state.counts
    for item in range(tables.width):
        state.price[item] = state.asking[item] = tables.reserves[item]
        state.holder[item], state.kind[item] = NOBODY, UNSOLD
    for bidder in range(bidders):
        state.item_of[bidder], state.waiting[bidder] = NOBODY, bidders - 1 - bidder
    counts[WAITING], counts[LENGTH], counts[BLOCK_BITS] = bidders, length, block_bits
    counts[FULL_ROWS] = 0 if length or is_sparse(tables) else 1


def _take(vector: Vector[N], start: int, length: int) -> tuple[Vector[N], int]:
    return vector[start : start + length], start + length
