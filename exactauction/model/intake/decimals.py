"""The shortest decimals of many floats at once, exactly and without writing any of them out."""

from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Units: TypeAlias = NDArray[np.int64]

#: Every power of ten up to this one is a float.
MAX_PLACES: Final = 22

_SAMPLE = 256
_CHUNK = 16_384  # floats whose temporaries stay in the cache
_SPLITTER = 2.0**27 + 1
_MARGIN = 1e-6  # far above the rounding of a few sums of numbers below 1,000


def short_decimals(floats: NDArray[np.floating]) -> tuple[Units, int] | None:
    """Whole numbers and a count of places, if these finite floats are all short decimals.

    A type of float keeps any two decimals of its `precision` digits apart. So if such a decimal
    rounds to the float, it is the shortest one that does.
    """
    digits = np.finfo(floats.dtype).precision
    most = MAX_PLACES if floats.dtype == np.float64 else 10  # so rounding twice is rounding once
    top, doubtful = float(floats.max(initial=0)), floats[:: len(floats) // _SAMPLE + 1]
    units = np.empty(len(floats), np.int64)
    for places in range(most + 1):
        if top * 10**places >= 10**digits:
            break
        if not _misses(doubtful, places, units).size:
            doubtful = _misses(floats, places, units)
            if not doubtful.size:
                return units, places
    return None


def long_decimals(floats: Floats, places: int) -> tuple[Units, NDArray[np.intp]]:
    """Each float's shortest decimal times `10 ** places`, which must be below 2^60.

    Also returns the indices of the floats that it leaves open, whose units are only an upper
    bound: those that need more places, and the rare ones that are too close to call.
    """
    units, settled = np.empty(len(floats), np.int64), np.empty(len(floats), np.bool_)
    for start in range(0, len(floats), _CHUNK):
        part = slice(start, start + _CHUNK)
        units[part], settled[part] = _shortest(floats[part], float(10**places))
    return units, np.flatnonzero(~settled)


def _misses(floats: NDArray[np.floating], places: int, units: Units) -> NDArray[np.floating]:
    """Some floats that have more places than this, or none. `units` gets the others' digits."""
    power = float(10**places)
    for start in range(0, len(floats), _CHUNK):
        part = floats[start : start + _CHUNK]
        whole = np.rint(np.multiply(part, power, dtype=np.float64))
        wrong = (whole / power).astype(floats.dtype, copy=False) != part
        if wrong.any():
            return np.extract(wrong, part)
        units[start : start + len(part)] = whole
    return floats[:0]


def _shortest(floats: Floats, power: float) -> tuple[Units, NDArray[np.bool_]]:
    """Of the whole numbers that round to each float, the one with most zeros, then the nearest."""
    whole, rest = _exact_product(floats, power)
    # Halfway to the neighbouring floats. Below a power of two that is half as far.
    bits = floats.view(np.int64)
    below = rest - (floats - (np.maximum(bits, 1) - 1).view(np.float64)) * (power / 2)
    above = rest + ((bits + 1).view(np.float64) - floats) * (power / 2)
    # The interval holds fewer than 1,000 whole numbers, so only their last digits matter.
    base = whole // 1000 * 1000
    last = (whole - base).astype(np.float64)
    low, high, centre = below + last, above + last, rest + last
    best = np.zeros(len(floats))
    settled = np.zeros(len(floats), np.bool_)
    for step in (1.0, 10.0, 100.0, 1000.0):
        least, most = np.ceil(low / step), np.floor(high / step)
        nearest = np.rint(centre / step)
        clear = (np.abs(centre - nearest * step) < step / 2 - _MARGIN) | (least == most)
        fits = least <= most
        best = np.where(fits, np.clip(nearest, least, most) * step, best)
        settled = np.where(fits, clear, settled)
    for edge in (low, high):
        settled &= np.abs(edge - np.rint(edge)) > _MARGIN
    settled |= floats == 0
    return base + np.where(settled, best, np.ceil(high) + 1).astype(np.int64), settled


def _exact_product(floats: Floats, power: float) -> tuple[Units, Floats]:
    """`floats * power` as a whole number and a small rest (Dekker's error-free product)."""

    def halves(number: Floats) -> tuple[Floats, Floats]:
        spread = number * _SPLITTER
        upper = spread - (spread - number)
        return upper, number - upper

    (a, b), (c, d) = halves(floats), halves(np.array([power]))
    product = floats * power
    error = ((a * c - product) + a * d + b * c) + b * d
    whole = np.floor(product)
    return whole.astype(np.int64), (product - whole) + error
