"""Auctions whose answers are known, and seeded random ones."""

import hashlib
import random
from pathlib import Path

from hypothesis import given, settings

from exactauction import Auction
from verify.strategies import auctions

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"

FIGURE_1 = Auction(
    [[10, 2], [10, 2]], budgets=[5, 5], bidders=["Ann", "Bob"], items=["top slot", "side slot"]
)
EXAMPLE_1 = Auction([[10, 0], [0, 10], [10, 10]], max_prices=[[1, 0], [0, 2], [2, 1]])
EXAMPLE_2 = Auction([[10, 10]] * 3, budgets=[5] * 3)
LOCAL_MINIMUM = Auction(
    [[10, 7], [10, 7]], max_prices=[[5, None]] * 2, bidders=FIGURE_1.bidders, items=FIGURE_1.items
)
TEXTBOOK = Auction([[12, 4, 2], [8, 7, 6], [7, 5, 2]])

#: Names that would do something in a terminal, in Rich, in a page or in a spreadsheet.
HOSTILE = Auction(
    [[10, 2], [10, 2]],
    budgets=[5, 5],
    bidders=["\x1b[2J[bold red]Ann[/]", "=1+1"],
    items=["</script><script>window.broken=1</script>", '"><img src=x onerror="window.broken=1">'],
)


def degenerate(count, strategy=auctions, **bounds):
    """The same degenerate auctions on every run, whatever modules happen to be loaded."""
    drawn = []

    @settings(database=None, deadline=None)
    @given(strategy(**bounds))
    def collect(auction):
        drawn.append(auction)

    for number in range(count):
        collect.hypothesis.fuzz_one_input(hashlib.shake_256(f"1/{number}".encode()).digest(4096))
    return drawn


def random_auction(seed, bidders, items, top, *, limits=True):
    """Values and limits below `top`. A small `top` makes many ties."""
    rng = random.Random(seed)

    def table(least):
        return [[rng.randrange(least, top) for _ in range(items)] for _ in range(bidders)]

    return Auction(
        table(top // 3),
        max_prices=table(0) if limits else None,
        reserves=[rng.randrange(top // 4 + 1) for _ in range(items)],
    )
