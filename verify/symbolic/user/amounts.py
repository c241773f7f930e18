"""Symbolic amounts: linear forms whose comparisons ask the explorer."""

import math
import numbers
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import add, sub
from typing import Any, NoReturn, Protocol, Self, TypeAlias

from exactauction.base.amounts import Exact, Symbolic
from verify.solvers.smt import number
from verify.symbolic.explorer import Explorer

#: A constant, then a coefficient for each variable.
Form: TypeAlias = tuple[Exact, ...]

_REALS = (float, int, Fraction, numbers.Rational)  # the slow, abstract one last
#: The least amount that Python cannot round to a float.
_FLOAT_LIMIT = 2**1024 - 2**970


class Audience(Protocol):
    """Who is looking at an amount. A log may be shown a made-up one."""

    def is_logging(self) -> bool:
        """Whether `logging` is writing a record."""

    def only_logs(self) -> bool:
        """Whether text that is made now goes to a log and nowhere else."""


class _Unknown:
    def is_logging(self) -> bool:
        return False

    only_logs = is_logging


class Space:
    """The variables that linear forms range over, and the explorer that compares them.

    Every path repeats most of the work of the one before, so each form, sum and question is built
    once. None of them depends on the path; the answers do, and only the explorer keeps those.
    """

    def __init__(self, names: Sequence[str], explorer: Explorer) -> None:
        self.names, self.explorer = names, explorer
        self.audience: Audience = _Unknown()
        self._amounts: dict[Form, Linear] = {}
        self._sums: dict[tuple[str, str], Any] = {}
        self._questions: dict[tuple[str, str], str | bool] = {}

    def variable(self, name: str) -> Any:
        """The amount that is one variable."""
        return self.amount((0, *(int(other == name) for other in self.names)))

    def amount(self, form: Form) -> Any:
        """The amount of a form, which is an ordinary fraction once no variable is left in it."""
        constant, *coefficients = form
        if not any(coefficients):
            return Fraction(constant)
        if form not in self._amounts:
            pairs = zip(coefficients, self.names, strict=True)
            parts = " ".join(f"(* {number(c)} {name})" for c, name in pairs if c)
            self._amounts[form] = Linear(self, form, f"(+ {number(constant)} {parts})")
        return self._amounts[form]

    def refuse(self, operation: str) -> NoReturn:
        """End the path as undecided."""
        self.explorer.give_up(f"the mechanism uses {operation}, which cannot be followed")

    def sum(self, left: "Linear", right: Any) -> Any:
        """The sum with a finite amount."""
        key = left.term, term(right)
        if (total := self._sums.get(key)) is None:
            total = self._sums[key] = self.amount(tuple(map(add, left.form, self._form(right))))
        return total

    def is_less(self, left: Any, right: Any) -> bool:
        """Whether `left < right` on the current path. Either may be infinite."""
        if type(left) is type(right) is Linear:
            key = left.term, right.term
        elif isinstance(left, float) and not math.isfinite(left):
            return bool(left < 0)
        elif isinstance(right, float) and not math.isfinite(right):
            return bool(right > 0)
        else:
            key = term(left), term(right)
        if (question := self._questions.get(key)) is None:
            gap = self.amount(tuple(map(sub, self._form(left), self._form(right))))
            question = f"(< {gap.term} 0.0)" if type(gap) is Linear else bool(gap < 0)
            self._questions[key] = question
        return self.explorer.holds(question) if isinstance(question, str) else question

    def _form(self, amount: Any) -> Form:
        if type(amount) is Linear:
            return amount.form
        return (_exact(amount), *[0] * len(self.names))


def term(amount: Any) -> str:
    """A finite amount in SMT-LIB."""
    return amount.term if type(amount) is Linear else _constant(amount)


@lru_cache(maxsize=1024)
def _constant(amount: Any) -> str:
    return number(_exact(amount))


def _exact(amount: Any) -> Exact:
    """A finite real number of any type, free of NumPy's integers, which wrap around."""
    if isinstance(amount, float):
        return Fraction(amount)
    top, bottom = int(amount.numerator), int(amount.denominator)
    return top if bottom == 1 else Fraction(top, bottom)


def _is_real(thing: object) -> bool:
    return type(thing) is Linear or isinstance(thing, _REALS)


def _refusal(operation: str) -> Any:
    def refuse(self: "Linear", *_: object) -> NoReturn:
        self.space.refuse(operation)

    return refuse


def _digits(amount: "Linear") -> int:
    if not amount.space.audience.is_logging():
        amount.space.refuse("an amount's numerator or denominator, as rounding does")
    return 1


def _text(show: Callable[..., str]) -> Any:
    def text(self: "Linear", *spec: str) -> str:
        if not self.space.audience.only_logs():
            self.space.refuse("an amount as text")
        return show(Fraction(1), *spec)

    return text


class Linear(Fraction, Symbolic):
    """A finite amount. It is a `Fraction` so that mechanisms take the branches they would on one.

    It has no numerator, so whatever else a fraction can do ends the path as undecided.
    """

    __slots__ = ("_negative", "form", "space", "term")
    form: Form
    space: Space
    #: The form in SMT-LIB.
    term: str
    _negative: "Linear | None"

    def __new__(cls, space: Space, form: Form, term: str) -> Self:
        self = object.__new__(cls)
        self.space, self.form, self.term, self._negative = space, form, term, None
        return self

    def __lt__(self, other: Any) -> Any:
        return self.space.is_less(self, other) if _is_real(other) else NotImplemented

    def __gt__(self, other: Any) -> Any:
        return self.space.is_less(other, self) if _is_real(other) else NotImplemented

    def __le__(self, other: Any) -> Any:
        if type(other) is Linear:
            return not self.space.is_less(other, self)
        return _is_ordered(other) and not self > other if _is_real(other) else NotImplemented

    def __ge__(self, other: Any) -> Any:
        return _is_ordered(other) and not self < other if _is_real(other) else NotImplemented

    def __eq__(self, other: Any) -> Any:
        if other is self:
            return True
        if isinstance(other, complex):
            return other.imag == 0 and self == other.real
        return self >= other and self <= other if _is_real(other) else NotImplemented

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __add__(self, other: Any) -> Any:
        if type(other) is Linear:
            return self.space.sum(self, other)
        if type(other) is int and other == 0:
            return self
        if isinstance(other, float):
            if math.isfinite(other):
                self._float()
            if self.overflows():  # Python makes a float of the fraction, even beside infinity
                raise OverflowError("integer division result too large for a float")
            return other
        return self.space.sum(self, other) if _is_real(other) else NotImplemented

    def __sub__(self, other: Any) -> Any:
        if type(other) is Linear or isinstance(other, float):
            return self + -other
        return self + -_exact(other) if _is_real(other) else NotImplemented

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __neg__(self) -> "Linear":
        if self._negative is None:
            self._negative = self.space.amount(tuple([-part for part in self.form]))
        return self._negative

    def __abs__(self) -> "Linear":
        return -self if self < 0 else self

    def __mul__(self, other: Any) -> Any:
        if type(other) is Linear:
            return self._product()
        if isinstance(other, float):
            return self._float()
        if not _is_real(other):
            return NotImplemented
        return self.space.amount(tuple(part * _exact(other) for part in self.form))

    def __truediv__(self, other: Any) -> Any:
        exact = _is_real(other) and not isinstance(other, Linear | float)
        return self * (Fraction(1, _exact(other)) if exact else other)

    def overflows(self) -> bool:
        """Whether no float can hold it."""
        return bool(self >= _FLOAT_LIMIT or self <= -_FLOAT_LIMIT)

    def __float__(self) -> float:
        return 1.0 if self.space.audience.is_logging() else float(self._float())

    def __pos__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    __radd__ = __add__
    __rmul__ = __mul__
    __copy__ = __pos__

    _float = _refusal("a float made from an amount")
    _product = __rtruediv__ = __pow__ = __rpow__ = _refusal("a product or quotient of two amounts")
    __hash__ = _refusal("an amount's hash")
    __repr__, __str__, __format__ = _text(repr), _text(str), _text(format)
    numerator = denominator = _numerator = _denominator = property(_digits)


def _is_ordered(number: Any) -> bool:
    return not (isinstance(number, float) and math.isnan(number))
