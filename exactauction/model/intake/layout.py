"""Lay out the values and maximum prices as `Tables` hold them, before any amount is parsed."""

import sys
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, chain, pairwise
from typing import NamedTuple, cast

from exactauction.base.errors import InputError
from exactauction.model.arguments import Places, as_list, check_bids, check_size, is_array
from exactauction.model.entries import Entries


class Layout(NamedTuple):
    """The caller's entries, row after row. Each sequence is a list or a flat array."""

    shape: tuple[int, int]
    values: Sequence[object]
    limits: Sequence[object] | None
    #: As in `Tables`: empty if the rows are dense.
    starts: Sequence[int] = ()
    items: Sequence[int] = ()

    def pair_at(self, place: int) -> tuple[int, int]:
        """The bidder and the item of an entry."""
        if len(self.starts):
            return bisect_right(self.starts, place) - 1, int(self.items[place])
        return divmod(place, self.shape[1])


def lay_out(values: object, max_prices: object, shape: tuple[int, int], places: Places) -> Layout:
    """Check the tables against the shape, in time linear in the input."""
    if isinstance(values, Entries) and values.is_sparse:
        return _sparse(values, max_prices, places)
    check_size(*shape)
    return Layout(
        shape,
        _dense(values, "values", shape, places),
        None if max_prices is None else _dense(max_prices, "max_prices", shape, places),
    )


def _dense(table: object, name: str, shape: tuple[int, int], places: Places) -> Sequence[object]:
    height, width = shape
    if isinstance(table, Entries):
        keys, amounts = _in_order(table, name, shape, places)
        if is_array(amounts) and is_array(keys):
            numpy = sys.modules["numpy"]
            masked = numpy.ma.array(numpy.zeros(height * width, amounts.dtype), mask=True)
            masked[keys] = amounts
            return cast("Sequence[object]", masked)
        flat: list[object] = [None] * (height * width)
        for key, amount in zip(keys, amounts, strict=True):
            flat[key] = amount
        return flat
    if is_array(table) and table.shape == shape:
        array = table if hasattr(table, "mask") else sys.modules["numpy"].asarray(table)
        return cast("Sequence[object]", array.ravel())
    rows = as_list(table, name, height, "bidder")
    if not all(type(row) is list and len(row) == width for row in rows):
        rows = [as_list(row, name + places.bidder(i), width, "item") for i, row in enumerate(rows)]
    return list(chain.from_iterable(cast("Sequence[Sequence[object]]", rows)))


def _sparse(values: Entries, max_prices: object, places: Places) -> Layout:
    height, width = shape = values.shape
    check_bids(shape, len(values.amounts))
    keys, amounts = _in_order(values, "values", shape, places)
    limits = None if max_prices is None else _at(keys, max_prices, shape, places)
    if is_array(keys):
        numpy = sys.modules["numpy"]
        starts = numpy.searchsorted(keys, numpy.arange(height + 1) * width)
        return Layout(shape, amounts, limits, starts, numpy.remainder(keys, width))
    lengths = [0] * height
    for key in keys:
        lengths[key // width] += 1
    return Layout(shape, amounts, limits, [0, *accumulate(lengths)], [key % width for key in keys])


def _at(
    keys: Sequence[int], table: object, shape: tuple[int, int], places: Places
) -> Sequence[object]:
    """The maximum prices of the pairs that have a bid."""
    if not isinstance(table, Entries):
        flat = _dense(table, "max_prices", shape, places)
        return _picked(flat, keys)
    own, amounts = _in_order(table, "max_prices", shape, places)
    own, keys = (cast("Sequence[int]", as_list(part, "max_prices")) for part in (own, keys))
    if own == keys:
        return amounts
    return list(map(dict(zip(own, as_list(amounts, "max_prices"), strict=True)).get, keys))


def _in_order(
    entries: Entries, name: str, shape: tuple[int, int], places: Places
) -> tuple[Sequence[int], Sequence[object]]:
    """Each entry's place in the full table, ascending, and its amount."""
    if entries.shape != shape:
        raise InputError(
            f"{name}: is {entries.shape[0]:,} x {entries.shape[1]:,}, "
            f"but the auction is {shape[0]:,} x {shape[1]:,}"
        )
    if is_array(entries.bidders):
        numpy = sys.modules["numpy"]
        keys = numpy.asarray(entries.bidders, numpy.int64) * shape[1] + entries.items
        order = numpy.argsort(keys, kind="stable")
        keys = keys[order]
        repeats = keys[1:][keys[1:] == keys[:-1]].tolist()
    else:
        keys = [i * shape[1] + j for i, j in zip(entries.bidders, entries.items, strict=True)]
        order = sorted(range(len(keys)), key=keys.__getitem__)
        keys.sort()
        repeats = [key for key, after in pairwise(keys) if key == after]
    if repeats:
        bidder, item = divmod(repeats[0], shape[1])
        raise InputError(f"{name}{places.bidder(bidder)}{places.item(item)}: is given twice")
    return keys, _picked(entries.amounts, order)


def _picked(entries: Sequence[object], indices: Sequence[int]) -> Sequence[object]:
    if is_array(entries):
        return cast("Sequence[object]", entries[sys.modules["numpy"].asarray(indices, "intp")])
    return [entries[index] for index in indices]
