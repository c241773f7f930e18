"""Tables for compiled runs on amounts that int64 cannot hold. Importing this loads NumPy.

A *wide* vector has a row of two or more int64 *limbs* per amount, the least significant first.
Its bounds are those of packed tables, in the last limb.
"""

from functools import lru_cache
from itertools import chain
from typing import Final, cast

import numpy as np

from exactauction.base.amounts import Exact
from exactauction.method import runner
from exactauction.model import decimals
from exactauction.model.decimals import Floats, Units
from exactauction.model.floats import Column, FloatMarket, packed_from, worth_of_powers
from exactauction.model.market import NEVER, as_limbs, as_vector, packed_tables
from exactauction.model.tables import MAX_PACKED, PACKED_NEVER, Tables, Vector

#: The numbers of limbs that the kernel is compiled for. One limb is plain int64.
LIMBS: Final = (1, 2, 4, 8)


def limbs_for(top: int) -> int | None:
    """The fewest limbs in which no sum of the kernel overflows, if amounts are at most `top`."""
    for limbs in LIMBS:
        if top <= _in_last_limb(MAX_PACKED, limbs):
            return limbs
    return None


def from_plain(tables: Tables[Exact]) -> Tables[Exact] | None:
    """The same tables in as few limbs as will do, or `None` if an amount is no such integer."""
    amounts = chain(tables.values, tables.limits, tables.budgets, tables.reserves)
    finite = cast("list[int]", [amount for amount in amounts if amount is not NEVER])
    if not set(map(type, finite)) <= {int} or not (limbs := limbs_for(max(finite, default=0))):
        return None
    never = _in_last_limb(PACKED_NEVER, limbs)

    def pack(vector: Vector[Exact]) -> Units:
        return as_limbs([never if amount is NEVER else amount for amount in vector], limbs)

    return packed_tables(
        values=pack(tables.values),
        limits=pack(tables.limits),
        budgets=pack(tables.budgets),
        reserves=pack(tables.reserves),
        starts=np.array(tables.starts, np.int64),
        items=np.array(tables.items, np.int64),
    )


def from_floats(market: FloatMarket, limbs: int) -> Tables[Exact] | None:
    """The market's tables in enough limbs, by compiled code, or `None` if a float is in doubt."""
    settled = True

    def pack(column: Column) -> Units:
        nonlocal settled
        if column.numbers is None:
            return (_shared if column.length <= 1000 else _blank)(
                column.length, column.blank, limbs
            )
        worth: Vector[int] = as_vector(_packed(worth_of_powers(column, market.scale), limbs))
        out = np.empty((column.length, limbs) if limbs > 1 else column.length, np.int64)
        if column.least_power is None:
            write = runner.compiled(decimals.write_multiples, limbs)
            write(cast("Units", column.numbers), worth, as_vector(out))
        else:
            floats = cast("Floats", column.numbers)
            bits, gaps = decimals.bits_of(floats), decimals.gaps_of(floats.dtype)
            settled &= runner.compiled(decimals.write_decimals, limbs)(
                bits, gaps, column.least_power, worth, as_vector(out)
            )
        if column.blanks is not None:
            out[column.blanks] = _shared(1, column.blank, limbs)
        return out

    tables = packed_from(market.columns, pack)
    return tables if settled else None


def _in_last_limb(number: int, limbs: int) -> int:
    return number << 64 * (limbs - 1)


def _blank(length: int, blank: int, limbs: int) -> Units:
    amount = _in_last_limb(blank, limbs) if blank == PACKED_NEVER else blank
    return as_limbs([amount], limbs).repeat(length, axis=0)


# A loop over tiny auctions asks for the same few again and again, and never changes them.
_shared = lru_cache(maxsize=64)(_blank)
_packed = lru_cache(maxsize=256)(as_limbs)
