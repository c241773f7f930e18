"""Draw a strategy's auctions by number, so that any worker draws the same ones."""

import hashlib
from collections.abc import Iterator

from hypothesis import given, settings
from hypothesis.strategies import SearchStrategy

from exactauction.base.errors import InputError, quote
from exactauction.model.auction import Auction

_BYTES_PER_INPUT = 4096


def sample(strategy: SearchStrategy[Auction], seed: int, numbers: range) -> Iterator[Auction]:
    """The inputs with these numbers. One that the strategy filters out is left out.

    Hypothesis's own engine mixes in constants from whatever modules happen to be loaded, so its
    inputs differ between processes. Its entry for fuzzers depends on the given bytes alone.
    """
    if not isinstance(strategy, SearchStrategy):
        raise InputError(f"inputs: expected a Hypothesis strategy, got {quote(strategy)}")
    drawn: list[Auction] = []

    @settings(database=None, deadline=None)
    @given(strategy)
    def collect(auction: Auction) -> None:
        if not isinstance(auction, Auction):
            raise InputError(f"inputs: expected a strategy for auctions, got {quote(auction)}")
        drawn.append(auction)

    draw = collect.hypothesis.fuzz_one_input  # type: ignore[attr-defined]
    for number in numbers:
        draw(hashlib.shake_256(f"{seed}/{number}".encode()).digest(_BYTES_PER_INPUT))
        if drawn:
            yield drawn.pop()
