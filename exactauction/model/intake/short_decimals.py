"""Floats that are all short decimals, such as amounts in cents, as whole numbers."""

import numpy as np

from exactauction.model.decimals import CHUNK, Floats, Units

_SAMPLE = 256
#: By the size of a float: the digits that it keeps, and the most places for which `_misses` is
#: exact. For float64 the power of ten is a float, and for float32 rounding twice is rounding once.
_REACH = {8: (15, 22), 4: (6, 10)}


def short_decimals(floats: Floats, top: float) -> tuple[Units, int] | None:
    """Whole numbers and the fewest places, if these floats from 0 to `top` are all short decimals.

    A type of float keeps any two decimals of so many digits apart. So if such a decimal rounds to
    the float, it is the shortest one that does.
    """
    (digits, most), least = _REACH[floats.itemsize], 0
    for number in floats[:2].tolist():  # these tell where to start, which tiny arrays need
        text = f"{number:.{digits}g}"
        if floats.dtype.type(text) != number:
            return None
        least = max(least, 0 if "e" in text else len(text.partition(".")[2]))
    doubtful = floats[:: len(floats) // _SAMPLE] if len(floats) > 2 * _SAMPLE else None
    units = np.empty(len(floats), np.int64)
    for places in range(least, most + 1):
        if top * 10**places >= 10**digits:
            break
        promising = doubtful is None or _misses(doubtful, places, units) is None
        if promising and (doubtful := _misses(floats, places, units)) is None:
            return units, places
    return None


def _misses(floats: Floats, places: int, units: Units) -> Floats | None:
    """Some floats that have more places than this, if any do. `units` gets the others' digits."""
    power = float(10**places)
    for start in range(0, len(floats), 2 * CHUNK):
        part = floats[start : start + 2 * CHUNK]
        whole = np.rint(np.multiply(part, power, dtype=np.float64))
        wrong = (whole / power).astype(floats.dtype, copy=False) != part
        if np.count_nonzero(wrong):
            missed: Floats = part[wrong]
            return missed
        units[start : start + len(part)] = whole
    return None
