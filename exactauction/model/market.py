"""An auction's numbers in the form that the method works on.

Amounts are multiplied by their common denominator, so the method runs on integers (Lemma 12).
A market is *plain*, with Python lists of unbounded numbers, or *packed*, with int64 arrays.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, Final, NamedTuple, TypeAlias

from exactauction.base.amounts import NO_LIMIT, Symbolic

# One source serves `int`, `Fraction`, int64 and symbolic amounts, in lists and in arrays.
# No static type covers them all.
Number: TypeAlias = Any
Vector: TypeAlias = Any
Matrix: TypeAlias = Any

#: The largest amount in a packed market. No sum in the kernel exceeds twice this in size.
MAX_PACKED: Final = 2**60
#: Infinity in a packed market. It is above every such sum, and adding one to it cannot overflow.
PACKED_NEVER: Final = 2**62

# Past this, scaled integers would cost more than fractions do.
_MAX_SCALE = 2**512


class Market(NamedTuple):
    """Values, maximum prices and reserves, all in the same unit."""

    values: Matrix
    #: Maximum prices, a row per bidder. If there is just one row, it serves every bidder.
    limits: Matrix
    #: A further maximum price per bidder, for all items.
    budgets: Vector
    reserves: Vector
    #: Infinity: `NO_LIMIT` when plain, `PACKED_NEVER` when packed.
    never: Number


def is_packed(market: Market) -> bool:
    """Whether the market holds int64 arrays."""
    return not isinstance(market.values, list)


def plain(market: Market) -> Market:
    """The same market with Python lists and numbers."""
    if not is_packed(market):
        return market

    def unbounded(row: list[int]) -> list[int | float]:
        return [NO_LIMIT if limit == PACKED_NEVER else limit for limit in row]

    return Market(
        market.values.tolist(),
        [unbounded(row) for row in market.limits.tolist()],
        unbounded(market.budgets.tolist()),
        market.reserves.tolist(),
        NO_LIMIT,
    )


def packed(market: Market) -> Market | None:
    """The same market with int64 arrays, or `None` if an amount is no integer up to MAX_PACKED."""
    if is_packed(market):
        return market
    import numpy as np

    finite = (limit for limit in chain(*market.limits, market.budgets) if limit is not NO_LIMIT)
    for amounts in (*market.values, market.reserves, list(finite)):
        if not set(map(type, amounts)) <= {int} or max(amounts, default=0) > MAX_PACKED:
            return None

    def bounded(row: Vector) -> list[int]:
        return [PACKED_NEVER if limit is NO_LIMIT else limit for limit in row]

    items = len(market.reserves)
    return Market(
        np.array(market.values, np.int64).reshape(len(market.values), items),
        np.array(list(map(bounded, market.limits)), np.int64).reshape(len(market.limits), items),
        np.array(bounded(market.budgets), np.int64),
        np.array(market.reserves, np.int64),
        PACKED_NEVER,
    )


def max_price_row(market: Market, bidder: int) -> list[Number]:
    """A bidder's maximum price for each item of a plain market, her budget included."""
    row: list[Number] = market.limits[bidder if len(market.limits) > 1 else 0]
    budget = market.budgets[bidder]
    return row if budget is NO_LIMIT else [budget if budget < limit else limit for limit in row]


def with_own_limits(market: Market) -> Market:
    """The same market with a fresh row of limits for each bidder, which the caller may change."""
    if is_packed(market):
        copies = len(market.values) // len(market.limits)
        return market._replace(limits=market.limits.repeat(copies, axis=0))
    rows = market.limits if len(market.limits) > 1 else market.limits * len(market.values)
    return market._replace(limits=[row[:] for row in rows] or market.limits)


def vector_like(market: Market, entries: Sequence[Number]) -> Vector:
    """A new vector in the market's form."""
    if not is_packed(market):
        return list(entries)
    import numpy as np

    if isinstance(entries, range):
        return np.arange(entries.start, entries.stop, entries.step, dtype=np.int64)
    return np.array(entries, np.int64)


def filled(market: Market, length: int, entry: int) -> Vector:
    """A new vector in the market's form that repeats one entry."""
    if not is_packed(market):
        return [entry] * length
    import numpy as np

    # Zeros cost no memory until they are written.
    return np.full(length, entry, np.int64) if entry else np.zeros(length, np.int64)


def as_numbers(vector: Vector) -> list[Number]:
    """A vector of either form as a new list of Python numbers."""
    numbers: list[Number] = vector[:] if isinstance(vector, list) else vector.tolist()
    return numbers


def scaled(market: Market) -> tuple[Market, int]:
    """Multiply a plain market by its common denominator, and return that too.

    Symbolic amounts, and those whose common denominator explodes, stay as they are, at scale 1.
    """
    scale = _common_denominator(
        chain(*market.values, *market.limits, market.budgets, market.reserves)
    )
    if scale == 1:
        return market, 1

    def multiply(row: Vector) -> list[Number]:
        return [x if x is NO_LIMIT else x.numerator * (scale // x.denominator) for x in row]

    return Market(
        list(map(multiply, market.values)),
        list(map(multiply, market.limits)),
        multiply(market.budgets),
        multiply(market.reserves),
        NO_LIMIT,
    ), scale


def unscaled(number: Number, scale: int) -> Number:
    """The amount that a number of a plain market stands for."""
    return Fraction(number, scale) if type(number) is int else number


def _common_denominator(amounts: Iterable[Number]) -> int:
    scale = 1
    for amount in amounts:
        if type(amount) is Fraction:
            scale = math.lcm(scale, amount.denominator)
            if scale > _MAX_SCALE:
                return 1
        elif isinstance(amount, Symbolic):
            return 1
    return scale
