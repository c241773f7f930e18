"""Packed tables, cut down to the few bids that can matter. Importing this loads NumPy."""

import numpy as np
from numpy.typing import NDArray

from exactauction.base.amounts import Exact
from exactauction.method import runner, scans
from exactauction.model.market import as_array, as_vector, packed_tables
from exactauction.model.tables import Tables, is_sparse


def thinned(tables: Tables[Exact], few: int) -> Tables[Exact]:
    """Sparse tables with each item's `few`th highest offer as its reserve, and the bids above."""
    width = tables.width
    least = as_array(tables.reserves).copy()
    offers, bidders = least.repeat(few), np.zeros(width * few, np.int64)
    runner.call(
        scans.highest_offers, tables, as_vector(least), as_vector(offers), as_vector(bidders)
    )
    kept = np.flatnonzero(offers > least.repeat(few))
    places = np.sort(bidders[kept] * width + kept // few)
    return _only(tables, places)._replace(reserves=as_vector(least))


def _only(tables: Tables[Exact], places: NDArray[np.int64]) -> Tables[Exact]:
    """Sparse tables of the bids at these places, which ascend."""
    height, width, limits = len(tables.budgets), tables.width, as_array(tables.limits)
    if is_sparse(tables):
        starts, items = as_array(tables.starts), as_array(tables.items)[places]
    else:
        starts, items = np.arange(height + 1) * width, places % width
    return packed_tables(
        values=as_array(tables.values)[places],
        limits=limits[places % len(limits)],
        budgets=as_array(tables.budgets),
        reserves=as_array(tables.reserves),
        starts=np.searchsorted(places, starts).astype(np.int64),
        items=items,
    )
