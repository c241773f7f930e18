"""Amounts of money: the one parser they enter through and the one formatter they leave through."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Final, TypeAlias, cast

from exactauction.base.errors import InputError, quote

#: What callers may write for an amount. A float means its shortest decimal.
AmountLike: TypeAlias = int | Fraction | Decimal | float | str
#: An exact amount. Whole ones stay `int`, which is many times faster than `Fraction`.
Exact: TypeAlias = int | Fraction
#: A maximum price: an exact amount, or `NO_LIMIT`.
MaxPrice: TypeAlias = Fraction | float
#: A utility: an exact amount, or `UNAFFORDABLE`.
Utility: TypeAlias = Fraction | float

# The only floats in the model. They are compared with amounts, which Python does exactly.
NO_LIMIT: Final = math.inf
UNAFFORDABLE: Final = -math.inf

#: Most digits in the numerator or the denominator of an auction's amount, and largest exponent.
MAX_DIGITS: Final = 2_000
#: The same for a price, which can be a sum of many amounts with different denominators.
MAX_PRICE_DIGITS: Final = 100_000
#: Every whole amount of an auction is below this.
TOO_LARGE: Final[int] = 10**MAX_DIGITS

_MAX_PLACES = 40  # a longer decimal is written as a fraction
_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?:(?P<top>[0-9]+)/(?P<bottom>[0-9]+)"
    r"|(?=\.?[0-9])(?P<whole>[0-9]*)(?:\.(?P<places>[0-9]*))?(?:[eE](?P<exponent>[-+]?[0-9]+))?)"
)
_INFINITY = frozenset({"inf", "+inf", "infinity", "+infinity"})


class Symbolic:
    """Base of stand-ins for amounts, which the engine takes as they are and never scales.

    A subclass supports `+`, `-` and comparisons, among its kind and with exact amounts.
    """

    __slots__ = ()


def parse_amount(raw: object, place: str, *, digits: int = MAX_DIGITS) -> Exact:
    """Read a finite, non-negative amount exactly, or raise an `InputError` that names `place`."""
    if type(raw) is Fraction and 0 <= raw.numerator < TOO_LARGE and raw.denominator < TOO_LARGE:
        return raw if raw.denominator > 1 else raw.numerator
    if type(raw) is int and 0 <= raw < TOO_LARGE:
        return raw
    try:
        amount = _exact(raw, digits)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if amount < 0:
        raise InputError(f"{place}: {_shorten(format_amount(amount))} is negative")
    return amount


def parse_max_price(raw: object, place: str) -> Exact | float:
    """Read a maximum price, for which `None`, infinity and "inf" all mean `NO_LIMIT`."""
    if raw is None or (isinstance(raw, str) and raw.strip().lower() in _INFINITY):
        return NO_LIMIT
    if type(raw) is int or type(raw) is Fraction:
        return parse_amount(raw, place)
    if isinstance(raw, Decimal | numbers.Real) and not isinstance(raw, numbers.Rational):
        return NO_LIMIT if str(raw).lower() in _INFINITY else parse_amount(raw, place)
    return parse_amount(raw, place)


def format_amount(amount: Exact | float) -> str:
    """Write an amount as exact text: "5", "2.5", "1/3", "inf" or "-inf".

    Args:
        amount: An `int`, a `Fraction` or an infinity, as auctions and outcomes hold them.

    Returns:
        A decimal if there is one of at most 40 places, and otherwise a fraction.

    Raises:
        InputError: It is none of those.

    Example:
        >>> from fractions import Fraction
        >>> from exactauction import format_amount
        >>> format_amount(Fraction(5, 2)), format_amount(Fraction(1, 3))
        ('2.5', '1/3')
    """
    if isinstance(amount, float):
        return str(amount)
    try:
        top, bottom = amount.numerator, amount.denominator
    except AttributeError:
        raise InputError(f"amount: expected an int or a Fraction, got {quote(amount)}") from None
    if bottom == 1:
        return _digits(top)
    if 10**_MAX_PLACES % bottom:
        return f"{_digits(top)}/{_digits(bottom)}"
    whole, rest = divmod(abs(top), bottom)
    places = str(rest * 10**_MAX_PLACES // bottom).zfill(_MAX_PLACES).rstrip("0")
    return f"{'-' if top < 0 else ''}{_digits(whole)}.{places}"


def _exact(raw: object, digits: int) -> Exact:
    if isinstance(raw, str):
        return _from_text(raw.strip(), digits)
    if isinstance(raw, Symbolic):
        return cast(Exact, raw)
    if isinstance(raw, numbers.Rational) and not isinstance(raw, bool):
        return _bounded(int(raw.numerator), int(raw.denominator), digits)
    if isinstance(raw, Decimal | numbers.Real) and not isinstance(raw, bool):
        return _from_text(str(raw), digits)  # for a float of any width, its shortest decimal
    raise InputError(f"expected an amount, got {quote(raw)}")


def _from_text(text: str, digits: int) -> Exact:
    if len(text) < 19 and text.isascii() and text.isdigit():
        return int(text)
    if len(text) > 2 * digits + _MAX_PLACES:
        raise _too_long(digits)
    match = _NUMBER.fullmatch(text)
    if match is None:
        if text.lower() in _INFINITY:
            raise InputError("only a maximum price or a budget can be infinite")
        raise InputError(f"{quote(text)} is not an amount; write it like 12, 2.5 or 1/3")
    if match["top"]:
        top, bottom = _integer(match["top"]), _integer(match["bottom"])
        if bottom == 0:
            raise InputError(f"{quote(text)} divides by zero")
    else:
        places = match["places"] or ""
        exponent = _integer(match["exponent"] or "0")
        if abs(exponent) > MAX_DIGITS:
            raise _too_long(MAX_DIGITS)
        shift = exponent - len(places)
        top = _integer(match["whole"] + places) * 10 ** max(shift, 0)
        bottom = 10 ** max(-shift, 0)
    return _bounded(-top if match["sign"] == "-" else top, bottom, digits)


def _bounded(top: int, bottom: int, digits: int) -> Exact:
    amount = top // bottom if top % bottom == 0 else Fraction(top, bottom)
    size = max(abs(amount.numerator), amount.denominator)
    if size >= TOO_LARGE and size >= 10**digits:
        raise _too_long(digits)
    return amount


def _too_long(digits: int) -> InputError:
    return InputError(f"the amount has more than the limit of {digits:,} digits")


# Python refuses `int(text)` and `str(number)` past a few thousand digits; `Decimal` does not.
def _integer(text: str) -> int:
    return int(text) if len(text) < 600 else int(Decimal(text))


def _digits(number: int) -> str:
    return str(number if number.bit_length() < 2000 else Decimal(number))


def _shorten(text: str) -> str:
    return text if len(text) <= 40 else text[:37] + "..."
