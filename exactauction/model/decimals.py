"""The shortest decimals of many floats at once, exactly and without writing any of them out."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Final, NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from exactauction.base.amounts import parse_amount
from exactauction.model.tables import Vector

Floats: TypeAlias = NDArray[np.floating]
Units: TypeAlias = NDArray[np.int64]

#: So many floats have temporaries that stay in the cache.
CHUNK: Final = 8192

# `_shortest` counts in fixed point, with this many bits after the point.
_POINT = 56
_HALF, _FRACTION, _TEN = 1 << (_POINT - 1), (1 << _POINT) - 1, 10 << _POINT
_SLACK = 32  # in those bits. No error reaches half of it.

# Casts that take arrays and, in compiled code, single numbers.
_whole = cast("Callable[[object], Units]", np.int64)
_unsigned = cast("Callable[[object], NDArray[np.uint64]]", np.uint64)


class Gaps(NamedTuple):
    """The gap between neighbouring floats of one type, for each exponent that the type can have.

    A gap is `width * 10 ** power`, with a width of at least 1 and below 10.
    """

    mantissa_bits: int
    power: Units
    tenth_of_width: NDArray[np.float64]
    #: A quarter of the width in fixed point, and the part of a last bit that this leaves out.
    quarter: Units
    rest: NDArray[np.float64]


def least_power(number: float, dtype: np.dtype[np.floating]) -> int:
    """A power of ten that divides the decimals of this positive float and of all above it."""
    gaps = gaps_of(dtype)
    exponent = max(math.frexp(number)[1] + len(gaps.power) // 2 - 2, 0)
    # What rounds to a power of two is 3/4 of the width, so it may hold no whole number.
    return gaps.power.item(exponent) - (gaps.tenth_of_width.item(exponent) < 0.14)


def bits_of(floats: Floats) -> Units:
    """The bit patterns of floats that have no sign bit."""
    return floats.view(np.int64) if floats.itemsize == 8 else floats.view(np.int32).astype(np.int64)


def long_decimals(floats: Floats) -> tuple[Units, Units]:
    """Each float's shortest decimal, as digits and the power of ten that they count."""
    digits, powers = np.empty((2, len(floats)), np.int64)
    gaps = gaps_of(floats.dtype)
    for start in range(0, len(floats), CHUNK):
        part = slice(start, start + CHUNK)
        digits[part], powers[part], doubtful = _shortest(bits_of(floats[part]), gaps)
        for place in (np.flatnonzero(doubtful) + start).tolist():
            powers[place] = power = least_power(floats.item(place), floats.dtype)
            digits[place] = int(parse_amount(floats[place], "") / Fraction(10) ** power)
    return digits, powers


def write_decimals(
    bits: Units, gaps: Gaps, first: int, worth: Vector[int], out: Vector[int]
) -> bool:
    """`long_decimals` for compiled code: write each float's digits times the worth of its power.

    `worth` starts at the power `first`. Returns False if a float needs the parser, which is rare.
    """
    settled = True
    for place in range(len(bits)):
        digits, power, doubtful = _shortest(bits[place], gaps)
        out[place] = worth[max(power - first, 0)] * digits  # type: ignore[call-overload]
        settled &= not doubtful
    return settled


def write_multiples(units: Units, worth: Vector[int], out: Vector[int]) -> None:
    """The same for whole numbers of a unit that is worth `worth[0]`."""
    for place in range(len(units)):
        out[place] = worth[0] * units[place]


@cache
def gaps_of(dtype: np.dtype[np.floating]) -> Gaps:
    """The table for float32 or float64."""
    info, rows = np.finfo(dtype), []
    for exponent in range(2 * info.maxexp):
        shift = max(exponent, 1) - (info.maxexp - 1) - info.nmant  # the gap is 2 ** shift
        power = shift * 1262611 >> 22  # floor(shift * log10(2)), for every shift below 1,500
        top = 10 ** max(-power, 0) << max(shift, 0)
        bottom = 10 ** max(power, 0) << max(-shift, 0)
        quarter, rest = divmod(top << (_POINT - 2), bottom)
        rows.append((power, top / (10 * bottom), quarter, rest / bottom))
    powers, tenths, quarters, rests = zip(*rows, strict=True)
    return Gaps(info.nmant, np.array(powers), np.array(tenths), np.array(quarters), np.array(rests))


def _shortest(bits: Units, gaps: Gaps) -> tuple[Units, Units, NDArray[np.bool_]]:
    """The digits and their power, and whether they are in doubt. It serves arrays and single bits.

    In units of `10 ** power`, what rounds to a float is an interval as long as the gap's width. So
    it has at most one multiple of ten, which is then the shortest decimal. Otherwise that is the
    nearest whole number. Ties go to the even side. (Giulietti's Schubfach rests on the same facts.)
    """
    exponent, fraction = bits >> gaps.mantissa_bits, bits & ((1 << gaps.mantissa_bits) - 1)
    mantissa = fraction + (np.minimum(exponent, 1) << gaps.mantissa_bits)
    quarter, rest = gaps.quarter[exponent], gaps.rest[exponent]
    # The float is `mantissa * width`, which lies within 40 of `base`. So the difference fits into
    # 64 bits, and it does not matter that its terms wrap around.
    base = _whole(mantissa * gaps.tenth_of_width[exponent]) * 10
    product = _unsigned(4 * mantissa) * _unsigned(quarter) + _unsigned(4 * mantissa * rest)
    centre = _whole(product - _unsigned(base) * _unsigned(1 << _POINT))
    # Below a power of two the floats lie twice as close. An odd float lacks its interval's ends.
    low = centre - quarter * (2 - (fraction == 0) * (exponent > 1)) + (mantissa & 1)
    high = centre + quarter * 2 - (mantissa & 1)
    ten = high // _TEN * 10
    nearest = (centre + (_HALF - 1) + (centre >> _POINT & 1)) >> _POINT
    last = nearest + (ten - nearest) * (ten << _POINT >= low)
    close = _is_nearly_whole(low) | _is_nearly_whole(high) | _is_nearly_whole(centre + _HALF)
    return base + last, gaps.power[exponent], (close & (rest > 0)) | (last << _POINT < low)


def _is_nearly_whole(number: Units) -> NDArray[np.bool_]:
    return (number + _SLACK) & _FRACTION <= 2 * _SLACK
