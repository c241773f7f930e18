"""The engine's view of an auction: its numbers, in a unit that makes them whole (Lemma 12)."""

import math
import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, repeat
from operator import eq
from typing import TYPE_CHECKING, Final, TypeAlias, cast

from exactauction.base.amounts import NO_LIMIT, Exact, MaxPrice, Symbolic
from exactauction.model.tables import (
    MAX_PACKED,
    NO_BID,
    PACKED_NEVER,
    N,
    Tables,
    Vector,
    bid_on,
    bids_of,
    is_sparse,
    place_of,
    row_of,
)

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

#: A maximum price in a market's unit, or `NO_LIMIT`.
Limit: TypeAlias = Exact | float
#: An item, and a bidder's value and maximum price for it.
Offer: TypeAlias = tuple[int, Exact, Limit]

#: Infinity in plain tables: the one float that they hold, and only ever compare.
NEVER: Final = cast("Exact", NO_LIMIT)
#: Past this, scaled integers would cost more than fractions do.
MAX_SCALE: Final = 2**512


class Market:
    """Tables, with the number of their units that make 1. Nothing changes them."""

    #: Whether JSON should list the bids even where it could hold the full table.
    prefers_bids = False
    #: Whether it is a `FloatMarket`, which can be asked without loading NumPy.
    holds_floats = False

    def __init__(self, tables: Tables[Exact], scale: int) -> None:
        self.tables, self.scale = tables, scale
        self.shape = len(tables.budgets), tables.width
        if isinstance(tables.values, list):
            self.plain = tables

    @cached_property
    def plain(self) -> Tables[Exact]:
        """The tables with Python lists and numbers."""
        return as_plain(self.tables)

    @cached_property
    def reserves(self) -> Sequence[Exact]:
        """Each item's lowest price."""
        return as_numbers(self.tables.reserves)

    @cached_property
    def budgets(self) -> Sequence[Limit]:
        """Each bidder's budget."""
        return _unbounded(self.tables.budgets)

    @cached_property
    def bid_count(self) -> int:
        """The number of bids."""
        values, limits = self.tables.values, self.tables.limits
        own = len(limits) == len(values)
        if isinstance(values, list):
            void = sum(map(eq, zip(values, limits, strict=True), repeat((0, 0)))) if own else 0
            return len(values) - values.count(NO_BID) - void
        units = as_array(values)
        return int((units >= (as_array(limits) == 0 if own else 0)).sum())

    @cached_property
    def has_limits(self) -> bool:
        """Whether any budget or maximum price is finite."""
        return any(
            vector.count(NEVER) < len(vector)
            if isinstance(vector, list)
            else as_array(vector).min(initial=PACKED_NEVER) < PACKED_NEVER
            for vector in (self.tables.budgets, self.tables.limits)
        )

    @cached_property
    def bidders_for(self) -> Sequence[Sequence[int]]:
        """Per item, who bids for it."""
        columns: list[list[int]] = [[] for _ in range(self.shape[1])]
        for bidder in range(self.shape[0]):
            for item, _, _ in self.own_offers(bidder):
                columns[item].append(bidder)
        return columns

    def own_offers(self, bidder: int) -> list[Offer]:
        """A bidder's bids by item, without the budget. A value and a limit of 0 are no bid."""
        tables = self.tables
        values, limits = bids_of(tables, bidder)
        items: Iterable[int] = range(len(values))
        if is_sparse(tables):
            items = as_numbers(tables.items[slice(*row_of(tables, bidder))])
        return [
            (item, value, limit)
            for item, value, limit in zip(
                items, as_numbers(values), _unbounded(limits), strict=True
            )
            if type(value) is not int or value > 0 or (value == 0 and limit != 0)
        ]

    def offers(self, bidder: int) -> list[Offer]:
        """A bidder's bids by item. The budget is included in the maximum prices."""
        offers, budget = self.own_offers(bidder), self.budgets[bidder]
        if type(budget) is float:
            return offers
        return [(item, value, budget if budget < limit else limit) for item, value, limit in offers]

    def bid(self, bidder: int, item: int) -> tuple[Exact, Limit]:
        """One value and its maximum price, the budget included. No bid is 0 and 0."""
        tables = self.tables
        if is_sparse(tables):
            place = place_of(tables, bidder, item)
            if place == tables.starts[bidder + 1] or tables.items[place] != item:
                return 0, 0
        value, own = bid_on(tables, bidder, item)
        limit: Limit = own
        if is_packed(tables):
            value, limit = int(value), NO_LIMIT if limit == PACKED_NEVER else int(limit)
        if type(value) is int and value == NO_BID:
            return 0, 0
        budget = self.budgets[bidder]
        return value, limit if type(budget) is float else min(limit, budget)

    def amount(self, units: Exact) -> Fraction:
        """The amount that a number of units stands for."""
        if isinstance(units, int) or self.scale != 1:
            return Fraction(units, self.scale)
        return units

    def max_price(self, units: Limit) -> MaxPrice:
        """The maximum price that a number of units stands for."""
        return units if isinstance(units, float) else self.amount(units)


def is_packed(tables: Tables[N]) -> bool:
    """Whether the tables are int64 arrays. In `method` they may be wide ones: see `as_limbs`."""
    return not isinstance(tables.values, list)


def as_numbers(vector: Vector[N]) -> list[N]:
    """A vector of either form as a new list of Python numbers."""
    if isinstance(vector, list):
        return vector[:]
    array = as_array(vector)
    numbers: list[N] = array.tolist() if array.ndim == 1 else _joined(array)
    return numbers


def as_limbs(amounts: Sequence[Exact], limbs: int) -> "NDArray[np.int64]":
    """Integers as an array. From two limbs on each is a row, the least significant limb first."""
    import numpy as np

    if limbs == 1:
        return np.array(amounts, np.int64)
    rows = [int(amount).to_bytes(8 * limbs, "little", signed=True) for amount in amounts]
    return np.frombuffer(b"".join(rows), "<i8").astype(np.int64).reshape(-1, limbs)


def limbs_of(tables: Tables[N]) -> int:
    """How many int64 each amount of packed tables takes."""
    reserves = as_array(tables.reserves)
    return 1 if reserves.ndim == 1 else reserves.shape[1]


def as_array(vector: Vector[N]) -> "NDArray[np.int64]":
    """A vector of packed tables, as what it is."""
    return vector  # type: ignore[return-value]  # `cast` would cost a call in every tiny run


def as_vector(array: "NDArray[np.int64]") -> Vector[N]:
    """An array, as a vector of packed tables."""
    return cast("Vector[N]", array)


def as_plain(tables: Tables[Exact]) -> Tables[Exact]:
    """The same tables with Python lists and numbers."""
    if not is_packed(tables):
        return tables
    return plain_tables(
        values=as_numbers(tables.values),
        limits=_unbounded(tables.limits),
        budgets=_unbounded(tables.budgets),
        reserves=as_numbers(tables.reserves),
        starts=as_numbers(tables.starts),
        items=as_numbers(tables.items),
    )


def as_packed(tables: Tables[Exact]) -> Tables[Exact] | None:
    """The same tables with int64 arrays, or `None` if an amount is no integer up to MAX_PACKED."""
    if is_packed(tables):
        return tables
    import numpy as np

    finite = [limit for limit in chain(tables.limits, tables.budgets) if limit is not NEVER]
    for amounts in (tables.values, tables.reserves, finite):
        if not set(map(type, amounts)) <= {int} or max(amounts, default=0) > MAX_PACKED:
            return None

    def limits(vector: Vector[Exact]) -> "NDArray[np.int64]":
        return np.array([PACKED_NEVER if x is NEVER else x for x in vector], np.int64)

    return packed_tables(
        values=np.array(tables.values, np.int64),
        limits=limits(tables.limits),
        budgets=limits(tables.budgets),
        reserves=np.array(tables.reserves, np.int64),
        starts=np.array(tables.starts, np.int64),
        items=np.array(tables.items, np.int64),
    )


def plain_tables(
    *,
    values: Vector[Exact],
    limits: Vector[Exact],
    budgets: Vector[Exact],
    reserves: Vector[Exact],
    starts: Vector[int],
    items: Vector[int],
) -> Tables[Exact]:
    """Tables of lists."""
    return Tables(values, limits, budgets, reserves, starts, items, len(reserves), 0, NEVER)


def packed_tables(
    *,
    values: "NDArray[np.int64]",
    limits: "NDArray[np.int64]",
    budgets: "NDArray[np.int64]",
    reserves: "NDArray[np.int64]",
    starts: "NDArray[np.int64]",
    items: "NDArray[np.int64]",
) -> Tables[Exact]:
    """Tables of int64 arrays."""
    fields = values, limits, budgets, reserves, starts, items, len(reserves), 0, PACKED_NEVER
    return cast("Tables[Exact]", tuple.__new__(Tables, fields))


def as_sparse(market: Market) -> Market:
    """The same market, held as its bids alone."""
    rows = list(map(market.own_offers, range(market.shape[0])))
    tables = market.plain._replace(
        values=[value for row in rows for _, value, _ in row],
        limits=[cast("Exact", limit) for row in rows for _, _, limit in row],
        starts=[0, *accumulate(map(len, rows))],
        items=[item for row in rows for item, _, _ in row],
    )
    return Market(tables, market.scale)


def with_own_limits(tables: Tables[Exact]) -> Tables[Exact]:
    """The same tables with a fresh limit for each place, which the caller may change."""
    if len(tables.limits) == len(tables.values):
        return tables._replace(limits=tables.limits.copy())
    return tables._replace(limits=filled(tables, len(tables.values), tables.never))


def vector_like(tables: Tables[Exact], entries: Sequence[N]) -> Vector[N]:
    """A new vector in the tables' form."""
    if not is_packed(tables):
        return list(entries)
    import numpy as np

    return as_vector(np.array(entries, np.int64))


def amounts_like(tables: Tables[Exact], amounts: Sequence[Exact]) -> Vector[Exact]:
    """`vector_like` for amounts, which serves wide tables too."""
    return as_vector(as_limbs(amounts, limbs_of(tables))) if is_packed(tables) else list(amounts)


def zeros_like(tables: Tables[Exact], length: int) -> Vector[Exact]:
    """A new vector of amounts of 0 in the tables' form, which may be wide."""
    if isinstance(tables.values, list):
        return [tables.zero] * length
    limbs = limbs_of(tables)
    zeros: Vector[Exact] = sys.modules["numpy"].zeros(
        (length, limbs) if limbs > 1 else length, "i8"
    )
    return zeros


def filled(tables: Tables[Exact], length: int, entry: N) -> Vector[N]:
    """A new vector in the tables' form that repeats one entry."""
    if isinstance(tables.values, list):
        return [entry] * length
    np = sys.modules["numpy"]
    # Zeros cost no memory until they are written.
    vector: Vector[N] = np.full(length, entry, np.int64) if entry else np.zeros(length, np.int64)
    return vector


def scaled(tables: Tables[Exact]) -> Market:
    """The market of plain tables of amounts, which are multiplied by their common denominator.

    Symbolic amounts, and those whose common denominator explodes, stay as they are, at scale 1.
    """
    scale = common_denominator(chain(tables.values, tables.limits, tables.budgets, tables.reserves))
    if scale == 1:
        return Market(tables, 1)

    def multiply(amounts: Vector[Exact]) -> Vector[Exact]:
        return [
            x if x is NEVER or x.numerator == NO_BID else x.numerator * (scale // x.denominator)
            for x in amounts
        ]

    whole = tables._replace(
        values=multiply(tables.values),
        limits=multiply(tables.limits),
        budgets=multiply(tables.budgets),
        reserves=multiply(tables.reserves),
    )
    return Market(whole, scale)


def common_denominator(amounts: Iterable[Exact]) -> int:
    """The least scale that makes all amounts whole, or 1 if there is none up to MAX_SCALE."""
    scale = 1
    for amount in amounts:
        if type(amount) is Fraction:
            if scale % amount.denominator:
                scale = math.lcm(scale, amount.denominator)
            if scale > MAX_SCALE:
                return 1
        elif isinstance(amount, Symbolic):
            return 1
    return scale


def _joined(limbs: "NDArray[np.int64]") -> list[N]:
    rows = limbs.astype("<i8", copy=False).view(f"V{8 * limbs.shape[1]}").ravel().tolist()
    return cast("list[N]", [int.from_bytes(row, "little", signed=True) for row in rows])


def _unbounded(limits: Vector[Exact]) -> list[Exact]:
    if isinstance(limits, list):
        return limits
    return [NEVER if limit == PACKED_NEVER else limit for limit in as_numbers(limits)]
