"""The sparse form of a table of amounts."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Entries:
    """Entry t stands at (`bidders[t]`, `items[t]`), in any order. No pair repeats.

    `Auction` takes it for `values`, where an absent pair is no bid, and for `max_prices`, where an
    absent pair is no limit.
    """

    shape: tuple[int, int]
    bidders: Sequence[int]
    items: Sequence[int]
    amounts: Sequence[object]
