"""Many bidders on few items, in floats: leave out those who would change nothing.

Bidders enter in turn and prices only rise. So whoever wants nothing at the prices that some
earlier bidders reach grows no tree, and the run is the same without that bidder. Only the others'
floats are turned into decimals. Importing this loads NumPy.
"""

import numpy as np
from numpy.typing import NDArray

from exactauction.base.amounts import Exact
from exactauction.method import wide
from exactauction.method.runner import Runner
from exactauction.method.state import NOBODY
from exactauction.model.decimals import Floats, Units
from exactauction.model.floats import Column, FloatMarket
from exactauction.model.market import as_array, as_vector
from exactauction.model.tables import PACKED_NEVER, Vector

_GROWTH = 4  # of the bidders who have entered, from one run to the next
_MOST_KEPT = 1000  # and an eighth of those who have entered. Past that, screening does not pay.


def solve(market: FloatMarket, limbs: int, rows: int) -> tuple[Vector[int], list[Exact]] | None:
    """`Runner.result` of the whole dense market, or `None` if too many bidders might matter.

    They are screened in multiples of `rows`, which NumPy then compares in one stretch.
    """
    height = market.shape[0]
    entered = min(rows + height % rows, height)
    kept = np.arange(entered)
    while len(kept) <= _MOST_KEPT + entered // 8:
        if (tables := wide.from_floats(market.among(kept), limbs)) is None:
            break
        won, prices = Runner(tables).advance().result()
        if entered == height:
            item_of = np.full(height, NOBODY)
            item_of[kept] = as_array(won)
            return as_vector(item_of), prices
        end = min(entered + (_GROWTH - 1) * (entered // rows * rows), height)
        kept = np.concatenate([kept, _might_want(market, entered, end, prices, rows)])
        entered = end
    return None


def _might_want(market: FloatMarket, start: int, end: int, prices: list[Exact], rows: int) -> Units:
    """The bidders of a range who want some item at these prices, and perhaps a few more."""
    columns, width = market.columns, len(prices)
    assert columns.values.numbers is not None
    values = columns.values.numbers[start * width : end * width].reshape(-1, rows * width)
    least = _least(columns.values, prices, market.scale, above=False)
    places = np.flatnonzero(values >= np.tile(least, rows)) + start * width
    for column, per in ((columns.budgets, width), (columns.limits, 1)):
        if column.numbers is not None:
            at, least = places // per, _least(column, prices, market.scale, above=True)
            affords: NDArray[np.bool_] = column.numbers[at] >= least[places % width]
            places = places[affords if column.blanks is None else affords | column.blanks[at]]
    bidders = places // width
    return bidders[np.diff(bidders, prepend=-1) > 0]


def _least(column: Column, prices: list[Exact], scale: int, *, above: bool) -> Units | Floats:
    """Per price, a number such that no lower one in the column is at that price, or `above` it."""
    assert column.numbers is not None
    if column.least_power is None:
        units = [price * column.scale // scale + above for price in prices]
        return np.array([min(count, PACKED_NEVER) for count in units], np.int64)
    # A float's decimal is less than a gap away from it, and each step here errs by less than that.
    info = np.finfo(column.numbers.dtype.char)
    floats: Floats = np.array([price / scale for price in prices])
    return floats * (1 - 4 * float(info.eps)) - 4 * float(info.smallest_subnormal)
