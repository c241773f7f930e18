"""Let ordinary code use symbolic amounts: `Fraction(x)`, `math.isinf(x)` and their like.

These change the interpreter for good, so they are for a child process only.
"""

import math
import os
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from functools import wraps

from exactauction.model.auction import Auction, with_market
from verify.symbolic.user.amounts import SymbolicAmount
from verify.symbolic.user.open_fields import Name, keeping_open

_FLOAT_TESTS = ("isinf", "isfinite", "isnan")
_OUTSIDE = (
    *(time.time, time.monotonic, time.perf_counter, os.urandom),
    *(time.time_ns, time.monotonic_ns, time.perf_counter_ns),
)


class FloatTestOverflow(OverflowError):
    """`math.isinf` or its like met an amount that no float can hold."""


def install() -> None:
    """Put the stand-ins in place, also under the aliases that loaded modules have."""
    standins: dict[int, Callable[..., object]]
    standins = {id(test := getattr(math, name)): _float_test(test) for name in _FLOAT_TESTS}
    standins |= {id(function): _in_plain_sight(function) for function in _OUTSIDE}
    standins[id(with_market)] = keeping_open(with_market)
    for module in list(sys.modules.values()):
        namespace = getattr(module, "__dict__", {})
        installed = "-packages" in str(namespace.get("__file__"))  # too many to search for aliases
        for name in (*_FLOAT_TESTS, "with_market") if installed else list(namespace):
            if id(namespace.get(name)) in standins:
                namespace[name] = staticmethod(standins[id(namespace[name])])
    Fraction.__new__ = _fraction(Fraction.__new__)  # type: ignore[assignment, method-assign]
    Auction.__init__ = _auction(Auction.__init__)  # type: ignore[method-assign]


def _float_test(test: Callable[[float], bool]) -> Callable[[float | SymbolicAmount], bool]:
    @wraps(test)
    def standin(amount: float | SymbolicAmount) -> bool:
        if type(amount) is not SymbolicAmount:
            return test(amount)
        if amount.overflows():
            raise FloatTestOverflow
        return test(0)

    return standin


def _in_plain_sight(function: Callable[..., object]) -> Callable[..., object]:
    """The watcher sees only those calls that Python code makes, and not one by `map`, say."""
    return wraps(function)(lambda *arguments: function(*arguments))


def _fraction(new: Callable[..., object]) -> Callable[..., object]:
    def standin(
        cls: type, numerator: object = 0, denominator: object = None, **options: object
    ) -> object:
        if cls is Fraction and type(numerator) is SymbolicAmount:
            divisor = 1 if denominator is None else denominator
            if numerator.space.takes(divisor) and not isinstance(divisor, float):
                return numerator.space.quotient(numerator, divisor)
        return new(cls, numerator, denominator, **options)

    return standin


def _auction(initialise: Callable[..., None]) -> Callable[..., None]:
    """Pass an auction's own names on to another, which would refuse symbolic ones."""

    def standin(self: Auction, *arguments: object, **fields: object) -> None:
        kept = {}
        for key in ("bidders", "items"):
            names = fields.get(key)
            if isinstance(names, tuple | list) and names and Name.are_distinct(names, key):
                kept[key], fields[key] = tuple(names), [f"{n}" for n in range(len(names))]
        initialise(self, *arguments, **fields)
        vars(self).update(kept)

    return standin
