"""An auction's amounts as floats at full precision, in the same order. This loads NumPy."""

import math
import random
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactauction.base.amounts import Exact
from exactauction.model.auction import Auction
from verify.strategies.editable import EditableAuction

#: Gives the float for an amount's rank among an auction's amounts, from 1 on.
_Spacing: TypeAlias = Callable[[int], float]


class FloatTwins(NamedTuple):
    """One auction, made from arrays of floats and from the text that Python prints for them."""

    from_arrays: Auction
    from_text: Auction


def in_floats(auction: Auction) -> FloatTwins:
    """Equal amounts stay equal, and sums that were equal miss each other in the last digits."""
    draft = EditableAuction.of(auction)
    amounts = sorted({0, *draft.amounts()})
    ranks = {amount: rank for rank, amount in enumerate(amounts)}
    chance = random.Random(hash((*amounts, *auction.shape)))
    dtype = chance.choice((np.float64, np.float64, np.float32))
    others = values = chance.choice((_multiples, _spread, _neighbours, _short))(dtype, chance)
    if chance.random() < 0.3:  # long values beside limits and reserves in cents
        values, others = (lambda rank: (rank + 1 / 3) / 100), (lambda rank: rank / 100)

    def array(entries: list[Exact | None], spacing: _Spacing) -> NDArray[np.floating]:
        floats = [math.inf if x is None else x and spacing(ranks.get(x, 0)) for x in entries]
        return np.array(floats, dtype)

    def table(rows: list[list[Exact | None]], spacing: _Spacing) -> NDArray[np.floating]:
        return array([entry for row in rows for entry in row], spacing).reshape(auction.shape)

    arrays = {
        "values": np.where(draft.blanks, -np.inf, table([[*row] for row in draft.values], values)),
        "max_prices": table(draft.limits, others),
        "budgets": array(draft.budgets, others),
        "reserves": array([*draft.reserves], others),
    }
    given = {name: floats for name, floats in arrays.items() if _says_something(name, floats)}
    text = {
        name: np.where(floats == -np.inf, np.array(None), floats.astype(str)).tolist()
        for name, floats in given.items()
    }
    return FloatTwins(Auction(**given), Auction(**text))  # type: ignore[arg-type]


def _says_something(name: str, floats: NDArray[np.floating]) -> bool:
    return name == "values" or bool((floats != (0 if name == "reserves" else np.inf)).any())


def _multiples(_: type[np.floating], chance: random.Random) -> _Spacing:
    unit = 10 ** chance.uniform(-12, 15)
    return lambda rank: rank * unit


def _spread(_: type[np.floating], chance: random.Random) -> _Spacing:
    """So many magnitudes that their common unit is too fine for int64."""
    unit, power = 10 ** chance.uniform(-12, 3), chance.uniform(2, 6)
    return lambda rank: float(unit * rank**power)


def _short(_: type[np.floating], chance: random.Random) -> _Spacing:
    """Decimals of a few digits, or of about as many as the type keeps apart."""
    first, power = chance.randrange(10 ** chance.randrange(18)), 10 ** chance.randrange(26)
    return lambda rank: (first + rank) / float(power)  # which misses them from 10^23 on


def _neighbours(dtype: type[np.floating], chance: random.Random) -> _Spacing:
    """Floats next to each other, at places where their shortest decimals are hard to find."""
    powers = 2.0 ** chance.randrange(-60, 60), 10.0 ** chance.randrange(-15, 18)
    whole = 2 ** chance.uniform(52, 59)  # halfway between two lies many a short decimal
    tiny = np.finfo(dtype).smallest_normal
    base = chance.choice((*powers, *powers, whole, whole, tiny))
    bits = np.int64 if dtype is np.float64 else np.int32
    first = np.array(base, dtype).view(bits) - 1 - chance.randrange(4)
    return lambda rank: float(np.array(first + rank, bits).view(dtype))
