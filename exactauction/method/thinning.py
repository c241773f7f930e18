"""Dense packed tables, cut down to the few bids that can matter. Importing this loads NumPy."""

import numpy as np

from exactauction.base.amounts import Exact
from exactauction.method import runner, scans
from exactauction.model.market import as_array, as_vector, packed_tables
from exactauction.model.tables import Tables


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
    limits, starts = as_array(tables.limits), np.arange(len(tables.budgets) + 1) * width
    return packed_tables(
        values=as_array(tables.values)[places],
        limits=limits[places % len(limits)],
        budgets=as_array(tables.budgets),
        reserves=least,
        starts=np.searchsorted(places, starts).astype(np.int64),
        items=places % width,
    )
