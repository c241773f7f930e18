"""An auction's numbers as flat vectors, which is what the method works on.

There are three kinds of number: Python's unbounded ones in lists, int64 in arrays, and the symbolic
amounts of `prove`. Code that is generic in `N` serves all three. A float is none of them.
"""

from collections.abc import Iterable, Iterator
from typing import Final, Generic, NamedTuple, Protocol, Self, TypeVar, overload

#: The value of a pair with no bid in dense tables. No price is low enough for it to tempt anybody.
NO_BID: Final = -1
#: The largest amount in packed tables. No sum in the kernel exceeds twice this in size.
MAX_PACKED: Final = 2**60
#: Infinity in packed tables. It is above every such sum, and adding one to it cannot overflow.
PACKED_NEVER: Final = 2**62


class Number(Protocol):
    """All that the method asks of an amount. Having a denominator is what rules a float out."""

    @property
    def denominator(self) -> int: ...
    def __add__(self, other: Self | int, /) -> Self: ...
    def __sub__(self, other: Self | int, /) -> Self: ...
    def __lt__(self, other: Self | int, /) -> bool: ...
    def __le__(self, other: Self | int, /) -> bool: ...
    def __gt__(self, other: Self | int, /) -> bool: ...
    def __ge__(self, other: Self | int, /) -> bool: ...


N = TypeVar("N", bound=Number)


class Vector(Protocol[N]):
    """A list or an array. A slice of a list is a copy, so slices are only ever read."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[N]: ...
    @overload
    def __getitem__(self, index: int, /) -> N: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Vector[N]": ...
    @overload
    def __setitem__(self, index: int, entry: N, /) -> None: ...
    @overload
    def __setitem__(self, index: slice, entries: Iterable[N], /) -> None: ...
    def copy(self) -> "Vector[N]": ...


class Tables(NamedTuple, Generic[N]):
    """Bids, budgets and reserves in one unit: *plain* in lists, or *packed* in int64 arrays.

    The bids lie row after row. A *dense* row has a place for every item. A *sparse* row holds a
    bidder's bids alone, in the order of the items.
    """

    values: Vector[N]
    #: Each bid's own maximum price. Dense tables may have just one row of `never` here.
    limits: Vector[N]
    #: A further maximum price per bidder, for all items.
    budgets: Vector[N]
    reserves: Vector[N]
    #: If sparse: where each row starts, and where the last one ends. If dense: empty.
    starts: Vector[int]
    #: If sparse: each bid's item. If dense: empty.
    items: Vector[int]
    #: The number of items.
    width: int
    zero: N
    #: Infinity. It is only ever compared.
    never: N


def is_sparse(tables: Tables[N]) -> bool:
    """Whether the rows hold bids alone."""
    return len(tables.starts) > 0


def row_of(tables: Tables[N], bidder: int) -> tuple[int, int]:
    """Where a bidder's row starts and ends."""
    if len(tables.starts):
        return tables.starts[bidder], tables.starts[bidder + 1]
    return bidder * tables.width, (bidder + 1) * tables.width


def bids_of(tables: Tables[N], bidder: int) -> tuple[Vector[N], Vector[N]]:
    """The values and the limits of a bidder's row."""
    limits = tables.limits
    if len(tables.starts):
        start, end = tables.starts[bidder], tables.starts[bidder + 1]
        return tables.values[start:end], limits[start:end]
    width = tables.width
    start = bidder * width
    end = start + width
    return tables.values[start:end], limits if len(limits) == width else limits[start:end]


def place_of(tables: Tables[N], bidder: int, item: int) -> int:
    """Where a pair stands in `values`. If sparse rows lack it, where it would be inserted."""
    if not len(tables.starts):
        return bidder * tables.width + item
    low, high = row_of(tables, bidder)
    while low < high:
        middle = (low + high) // 2
        if tables.items[middle] < item:
            low = middle + 1
        else:
            high = middle
    return low


def bid_on(tables: Tables[N], bidder: int, item: int) -> tuple[N, N]:
    """The value and the limit of a bid that exists."""
    limits = tables.limits
    if len(tables.starts):
        place = place_of(tables, bidder, item)
        return tables.values[place], limits[place]
    place = bidder * tables.width + item
    return tables.values[place], limits[item if len(limits) == tables.width else place]
