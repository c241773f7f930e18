"""Check the plain arguments of `Auction`: lists, amounts, names and sizes."""

import numbers
import sys
from collections.abc import Callable, Mapping, Sequence, Set
from typing import TYPE_CHECKING, Final, NamedTuple, TypeGuard, TypeVar, cast

from exactauction.base.amounts import TOO_LARGE
from exactauction.base.errors import InputError, counted, quote

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_Parsed = TypeVar("_Parsed")

#: Most bids in one auction, and most bidders and items.
MAX_BIDS: Final = 50_000_000
#: Most pairs in a full table, where each of them counts as a bid.
MAX_PAIRS: Final = MAX_BIDS

_ONLY_INTEGERS = frozenset({int})


class Places(NamedTuple):
    """How messages point into the arguments: by label where there are labels, else by index."""

    bidders: Sequence[str] | None = None
    items: Sequence[str] | None = None

    def bidder(self, index: int) -> str:
        """The subscript of a bidder."""
        return f"[{index if self.bidders is None else quote(self.bidders[index])}]"

    def item(self, index: int) -> str:
        """The subscript of an item."""
        return f"[{index if self.items is None else quote(self.items[index])}]"


def is_array(raw: object) -> TypeGuard["NDArray[np.generic]"]:
    """Whoever passes an array has imported NumPy; nobody else should pay for that."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(raw, numpy.ndarray)


def is_single(raw: object) -> bool:
    """Whether an argument is one amount, which then serves all bidders or all items."""
    return isinstance(raw, numbers.Number | str)


def as_list(raw: object, place: str, length: int | None = None, unit: str = "") -> Sequence[object]:
    """Read an ordered collection, which has one entry per `unit` if `length` is given."""
    if type(raw) is list or type(raw) is tuple:
        entries: Sequence[object] = raw
    elif is_array(raw):
        entries = _array_entries(raw, place)
    elif isinstance(raw, Sequence) and not isinstance(raw, str | bytes | bytearray):
        entries = raw
    else:
        hint = ", in order" if isinstance(raw, Mapping | Set) else ""
        raise InputError(f"{place}: expected a list{hint}, got {quote(raw)}")
    if length is not None and len(entries) != length:
        raise InputError(
            f"{place}: has {counted(len(entries), 'entry', 'entries')}, "
            f"but the auction has {counted(length, unit)}"
        )
    return entries


def are_whole(entries: Sequence[object]) -> bool:
    """Whether all entries are valid amounts as they stand, which spares the parser."""
    whole = cast("Sequence[int]", entries)
    return set(map(type, entries)) == _ONLY_INTEGERS and min(whole) >= 0 and max(whole) < TOO_LARGE


def read_amounts(
    entries: Sequence[object],
    place: str,
    parse: Callable[[object, str], _Parsed],
    subscript: Callable[[int], str] = "[{}]".format,
) -> list[_Parsed]:
    """Parse each entry into a new list."""
    if are_whole(entries):
        return list(cast("Sequence[_Parsed]", entries))
    amounts = []
    try:
        for entry in entries:
            amounts.append(parse(entry, ""))
    except InputError as error:
        raise InputError(f"{place}{subscript(len(amounts))}{error}") from None
    return amounts


def read_name(raw: object, place: str) -> str:
    """Read a name, which is text or a whole number."""
    if isinstance(raw, numbers.Integral) and not isinstance(raw, bool) and abs(int(raw)) < 10**100:
        return str(int(raw))
    if not isinstance(raw, str) or not raw.strip():
        raise InputError(f"{place}: expected a name as text or a whole number, got {quote(raw)}")
    if not raw.isascii() and raw.encode(errors="replace").decode() != raw:
        raise InputError(f"{place}: {quote(raw)} is not valid Unicode")
    return str(raw)


def read_names(raw: object, place: str, length: int | None, unit: str) -> tuple[str, ...]:
    """Read the distinct, non-blank names of the bidders or the items."""
    entries = as_list(raw, place, length, unit)
    if set(map(type, entries)) == {str}:
        names = tuple(cast("Sequence[str]", entries))
        if all(map(str.strip, names)) and "".join(names).isascii() and len({*names}) == len(names):
            return names
    seen: dict[str, int] = {}
    for index, entry in enumerate(entries):
        name = read_name(entry, f"{place}[{index}]")
        first = seen.setdefault(name, index)
        if first != index:
            raise InputError(f"{place}[{index}]: the name {quote(name)} repeats {place}[{first}]")
    return tuple(seen)


def read_count(raw: object, place: str) -> int:
    """Read a bound on some work."""
    if isinstance(raw, bool) or not isinstance(raw, numbers.Real) or not float(raw) >= 0:
        raise InputError(f"{place}: expected a number of at least 0, got {quote(raw)}")
    return int(min(float(raw), sys.maxsize))


def check_size(bidders: int, items: int) -> None:
    """Refuse a full table past `MAX_PAIRS`, before anything of that size is built."""
    if bidders * items > MAX_PAIRS:
        raise InputError(
            f"{counted(bidders, 'bidder')} times {counted(items, 'item')} "
            f"is more than the limit of {MAX_PAIRS:,} pairs for a full table"
        )


def check_bids(shape: tuple[int, int], bids: int) -> None:
    """Refuse a sparse auction past `MAX_BIDS`."""
    for count, noun in ((bids, "bids"), (shape[0], "bidders"), (shape[1], "items")):
        if count > MAX_BIDS:
            raise InputError(f"there are more {noun} than the limit of {MAX_BIDS:,}")


def _array_entries(array: "NDArray[np.generic]", place: str) -> list[object]:
    if array.ndim == 0 or array.dtype.kind in "mMV":
        raise InputError(f"{place}: expected a list, got {quote(array)}")
    if array.dtype.kind != "f" or array.dtype.itemsize == 8:
        entries: list[object] = array.tolist()  # a masked entry becomes None
        return entries
    # Widening a float32 to a Python float would change its shortest decimal.
    masked = sys.modules["numpy"].ma.masked
    return [None if entry is masked else entry for entry in array]
