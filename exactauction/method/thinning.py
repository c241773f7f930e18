"""Packed dense tables, cut down to each item's highest offers. Importing this loads NumPy."""

import numpy as np

from exactauction.base.amounts import Exact
from exactauction.method import runner, scans
from exactauction.model.market import as_array, as_vector, packed_tables
from exactauction.model.tables import Tables


def thinned(tables: Tables[Exact], few: int) -> Tables[Exact]:
    """Sparse tables with each item's `few`th highest offer as its reserve, and the bids above."""
    height, width = len(tables.budgets), len(tables.reserves)
    least = as_array(tables.reserves).copy()
    offers, bidders = least.repeat(few), np.zeros(width * few, np.int64)
    runner.call(
        scans.highest_offers, tables, as_vector(least), as_vector(offers), as_vector(bidders)
    )
    kept = np.flatnonzero(offers > least.repeat(few))
    places = np.sort(bidders[kept] * width + kept // few)
    limits = as_array(tables.limits)
    return packed_tables(
        as_array(tables.values)[places],
        limits[places % len(limits)],
        as_array(tables.budgets),
        least,
        np.searchsorted(places, np.arange(height + 1) * width).astype(np.int64),
        places % width,
    )
