"""Inputs for the built-in method alone. They are of the sizes and forms of its fast paths."""

import random
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Final

from exactauction.method.runner import PACKED_LIST_ITEMS
from exactauction.method.solver import SCREENED_BIDDERS
from exactauction.model.auction import Auction
from exactauction.model.entries import Entries


def _budgets(bidders: int, unit: int, chance: random.Random) -> list[int | None]:
    return [chance.choice([None, 3 * unit, 5 * unit, 8 * unit]) for _ in range(bidders)]


def _dense(bidders: int, items: int, top: int, chance: random.Random) -> list[list[int]]:
    return [[int(chance.random() * top) for _ in range(items)] for _ in range(bidders)]


def short_lists(chance: random.Random) -> Auction:
    """Dense rows, of which the kernel lists the best bids."""
    bidders, items = PACKED_LIST_ITEMS + 16, PACKED_LIST_ITEMS
    return Auction(_dense(bidders, items, 1000, chance), budgets=_budgets(bidders, 100, chance))


def wide_amounts(chance: random.Random) -> Auction:
    """The same in plain Python, since the amounts fit no machine word."""
    return Auction(_dense(70, 64, 10 * 2**64, chance), budgets=_budgets(70, 2**64, chance))


def near_ties(chance: random.Random) -> Auction:
    """A position auction, in which short lists keep running out."""
    return Auction(
        clicks=[1 + chance.randrange(40) for _ in range(66)],
        value_per_click=[chance.randrange(30) for _ in range(80)],
        budgets=_budgets(80, 40, chance),
        reserve_per_click=1,
    )


def sparse(chance: random.Random) -> Auction:
    """Five bids each."""
    shape = bidders, items = 600, 200
    rows = [bidder for bidder in range(bidders) for _ in range(5)]
    columns = [item for _ in range(bidders) for item in chance.sample(range(items), 5)]
    values = Entries(shape, rows, columns, [chance.randrange(30) for _ in rows])
    return Auction(values, budgets=_budgets(bidders, 3, chance))


def crowded(chance: random.Random) -> Auction:
    """So many strong bidders that the highest offers alone are tried first."""
    return Auction(_dense(330, 256, 1000, chance))


def unscaled(chance: random.Random) -> Auction:
    """Fractions whose common denominator is so large that they stay fractions."""
    rows = _dense(5, 4, 10, chance)
    return Auction([[x + Fraction(1, chance.getrandbits(99) + 2) for x in row] for row in rows])


def floats(chance: random.Random) -> Auction:
    """Amounts at full precision and of many magnitudes, which need wide integers."""
    return _floats(210, 200, chance)


def screened_floats(chance: random.Random) -> Auction:
    """The same on so few items that most bidders are left out beforehand."""
    return _floats(SCREENED_BIDDERS + 77, 3, chance)


def _floats(bidders: int, items: int, chance: random.Random) -> Auction:
    import numpy as np

    draw = partial(np.random.default_rng(chance.getrandbits(64)).lognormal, 0, 2)
    values, limits = np.asarray(draw((2, bidders, items)))
    return Auction(values, max_prices=30 * limits, budgets=30 * draw(bidders), reserves=draw(items))


#: By the number of the input that each replaces.
ENGINE_INPUTS: Final[dict[int, Callable[[random.Random], Auction]]] = {
    150 * place + 99: make
    for place, make in enumerate(
        (short_lists, near_ties, sparse, wide_amounts, crowded, unscaled, floats, screened_floats),
        start=1,
    )
}
