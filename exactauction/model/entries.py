"""The sparse form of a table of amounts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

from exactauction.base.errors import InputError, counted, quote
from exactauction.model.arguments import MAX_BIDS, as_list, check_bids

# Tables with a bid in at least one pair of this many are held dense.
_DENSE_SHARE: Final = 4


@dataclass(frozen=True)
class Entries:
    """Entry t stands at (`bidders[t]`, `items[t]`), in any order. No pair repeats.

    `Auction` takes it for `values`, where an absent pair is no bid, and for `max_prices`, where an
    absent pair is no limit. The three sequences may be arrays.
    """

    shape: tuple[int, int]
    bidders: Sequence[int]
    items: Sequence[int]
    amounts: Sequence[object]
    #: Whether JSON should list the bids even where it could hold the full table.
    prefers_bids: bool = False

    @property
    def is_sparse(self) -> bool:
        """Whether so many pairs are absent that the full table would be a waste."""
        bidders, items = self.shape
        return bidders * items > min(_DENSE_SHARE * len(self.amounts), MAX_BIDS)


def read_bids(shape: object, bids: object) -> tuple[Entries, Entries | None]:
    """The values and maximum prices of the sparse JSON form."""
    if shape is None or bids is None:
        given, missing = ("bids", "shape") if shape is None else ("shape", "bids")
        raise InputError(f"{given}: needs {missing} too")
    sides = as_list(shape, "shape")
    counts = [side for side in sides if type(side) is int and side >= 0]
    if len(sides) != 2 or len(counts) != 2:
        raise InputError(f"shape: expected the numbers of bidders and items, got {quote(shape)}")
    size = counts[0], counts[1]
    rows = as_list(bids, "bids")
    check_bids(size, len(rows))
    bidders, items, values, limits = list[int](), list[int](), list[object](), list[object]()
    for number, raw in enumerate(rows):
        row = raw if type(raw) is list else as_list(raw, f"bids[{number}]")
        if len(row) not in (3, 4) or row[2] is None:
            raise InputError(
                f"bids[{number}]: expected a bidder, an item, a value and perhaps a maximum "
                f"price, got {quote(raw)}"
            )
        bidders.append(_index(row[0], number, size[0], "bidder"))
        items.append(_index(row[1], number, size[1], "item"))
        values.append(row[2])
        limits.append(row[3] if len(row) == 4 else None)
    limited = any(limit is not None for limit in limits)
    return (
        Entries(size, bidders, items, values, prefers_bids=True),
        Entries(size, bidders, items, limits) if limited else None,
    )


def _index(raw: object, number: int, count: int, noun: str) -> int:
    if type(raw) is not int or not 0 <= raw < count:
        raise InputError(
            f"bids[{number}]: there is no {noun} {quote(raw)}; "
            f"the auction has {counted(count, noun)}, counted from 0"
        )
    return raw
