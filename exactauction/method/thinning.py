"""Packed tables, cut down to the few bids that can matter. Importing this loads NumPy."""

import numpy as np
from numpy.typing import NDArray

from exactauction.base.amounts import Exact
from exactauction.method import runner, scans
from exactauction.model.market import as_array, as_vector, packed_tables, vector_like
from exactauction.model.rounded import Originals, RoundedMarket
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


def close_bids(
    market: RoundedMarket, prices: list[Exact], utilities: list[Exact]
) -> Tables[Exact] | None:
    """Exact tables of the `tempting_bids` of the rounded ones, unless those are many."""
    tables, off_grid = market.rounded, market.off_grid
    places = np.zeros(min(len(tables.values), 20 * sum(market.shape)), np.int64)
    count = runner.call(
        scans.tempting_bids,
        tables,
        vector_like(tables, prices),
        vector_like(tables, utilities),
        as_vector(places),
    )
    if count > len(places):
        return None
    places = places[:count]
    values, limits = (_among(originals, places) for originals in off_grid[:2])
    return market.restored(_only(tables, places), off_grid._replace(values=values, limits=limits))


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


def _among(originals: Originals, places: NDArray[np.int64]) -> Originals:
    """Those at these places, numbered by their position among them."""
    if not len(originals.places):
        return originals
    index = np.searchsorted(originals.places, places).clip(max=len(originals.places) - 1)
    found = originals.places[index] == places
    return Originals(np.flatnonzero(found), originals.numbers[index[found]], originals.scale)
