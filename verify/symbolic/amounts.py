"""Symbolic amounts: linear forms whose comparisons ask the explorer."""

import math
import numbers
from collections.abc import Sequence
from fractions import Fraction
from operator import add, sub
from typing import Any, NoReturn, Self, TypeAlias

from exactauction.amounts import Exact, Symbolic
from verify.solvers.smt import number
from verify.symbolic.explorer import Explorer

#: A constant, then a coefficient for each variable.
Form: TypeAlias = tuple[Exact, ...]


class Space:
    """The variables that linear forms range over, and the explorer that compares them."""

    def __init__(self, names: Sequence[str], explorer: Explorer) -> None:
        self.names, self.explorer = names, explorer
        self._zeros = (0,) * len(names)

    def variable(self, name: str) -> "Linear":
        """The form that is one variable."""
        return Linear(self, (0, *(int(other == name) for other in self.names)))

    def form(self, amount: Any) -> Form:
        """The form of a symbolic or an exact amount."""
        if type(amount) is Linear:
            return amount.form
        exact = amount if type(amount) is int else Fraction(amount)
        return (exact, *self._zeros)

    def amount(self, form: Form) -> Any:
        """The amount of a form, which is an ordinary fraction once no variable is left in it."""
        return Linear(self, form) if any(form[1:]) else Fraction(form[0])

    def term(self, amount: Any) -> str:
        """A finite amount in SMT-LIB."""
        constant, *coefficients = self.form(amount)
        parts = (
            f"(* {number(c)} {name})" for c, name in zip(coefficients, self.names, strict=True) if c
        )
        return f"(+ {number(constant)} {' '.join(parts)} 0.0)"

    def is_less(self, left: Any, right: Any) -> bool:
        """Whether `left < right` on the current path. Either may be infinite."""
        if type(left) is float and not math.isfinite(left):
            return left < 0
        if type(right) is float and not math.isfinite(right):
            return right > 0
        gap: Form = tuple(map(sub, self.form(left), self.form(right)))
        if not any(gap[1:]):
            return gap[0] < 0
        return self.explorer.decide(gap, lambda: f"(< {self.term(Linear(self, gap))} 0.0)")


def _is_real(thing: object) -> bool:
    return type(thing) in (Linear, int, float) or isinstance(thing, numbers.Rational | float)


def _refusal(operation: str) -> Any:
    def refuse(self: "Linear", *_: object) -> NoReturn:
        self.space.explorer.give_up(f"the mechanism uses {operation}, which cannot be followed")

    return refuse


class Linear(Fraction, Symbolic):
    """A finite amount. It is a `Fraction` so that mechanisms take the branches they would on one.

    It has no numerator, so whatever else a fraction can do ends the path as undecided.
    """

    __slots__ = ("form", "space")
    form: Form
    space: Space

    def __new__(cls, space: Space, form: Form) -> Self:
        self = object.__new__(cls)
        self.space, self.form = space, form
        return self

    def __lt__(self, other: Any) -> Any:
        return self.space.is_less(self, other) if _is_real(other) else NotImplemented

    def __gt__(self, other: Any) -> Any:
        return self.space.is_less(other, self) if _is_real(other) else NotImplemented

    def __le__(self, other: Any) -> Any:
        return _is_ordered(other) and not self > other if _is_real(other) else NotImplemented

    def __ge__(self, other: Any) -> Any:
        return _is_ordered(other) and not self < other if _is_real(other) else NotImplemented

    def __eq__(self, other: Any) -> Any:
        return self >= other and self <= other if _is_real(other) else NotImplemented

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __add__(self, other: Any) -> Any:
        if isinstance(other, float):
            return self._float() if math.isfinite(other) else other
        if not _is_real(other):
            return NotImplemented
        return self.space.amount(tuple(map(add, self.form, self.space.form(other))))

    def __sub__(self, other: Any) -> Any:
        return self + -other if _is_real(other) else NotImplemented

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __neg__(self) -> "Linear":
        return Linear(self.space, tuple([-part for part in self.form]))

    def __abs__(self) -> "Linear":
        return -self if self < 0 else self

    def __mul__(self, other: Any) -> Any:
        if type(other) is Linear:
            return self._product()
        if isinstance(other, float):
            return self._float()
        if not _is_real(other):
            return NotImplemented
        return self.space.amount(tuple(part * Fraction(other) for part in self.form))

    def __truediv__(self, other: Any) -> Any:
        exact = _is_real(other) and not isinstance(other, Linear | float)
        return self * (1 / Fraction(other) if exact else other)

    def __pos__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    __radd__ = __add__
    __rmul__ = __mul__
    __copy__ = __pos__

    _float = __float__ = _refusal("a float made from an amount")
    _product = __rtruediv__ = __pow__ = __rpow__ = _refusal("a product or quotient of two amounts")
    __hash__ = _refusal("an amount's hash")
    __repr__ = __str__ = __format__ = _refusal("an amount as text")
    _digits = _refusal("an amount's numerator or denominator, as rounding and Fraction(amount) do")
    numerator = denominator = _numerator = _denominator = property(_digits)


def _is_ordered(number: Any) -> bool:
    return not (isinstance(number, float) and math.isnan(number))


class MaybeUnlimited(Symbolic):
    """A maximum price that is infinite if `flag` holds, and else `finite`.

    A comparison does not ask which, so one path covers both as long as the price is not reached.
    Code that tests for infinity by type or identity would be misled, so only our own gets these.
    """

    __slots__ = ("finite", "flag")

    def __init__(self, finite: Linear, flag: str) -> None:
        self.finite, self.flag = finite, flag

    def settled(self) -> Any:
        """Infinity or the finite amount, whichever it is on this path."""
        return math.inf if self.finite.space.explorer.holds(self.flag) else self.finite

    def _exceeds(self, other: Any, relation: str) -> bool:
        space = self.finite.space
        if isinstance(other, MaybeUnlimited):
            other = other.settled()
        if isinstance(other, float) and other == math.inf:
            return relation == ">=" and space.explorer.holds(self.flag)
        return space.explorer.decide(
            (self.flag, relation, space.form(other)),
            lambda: f"(or {self.flag} ({relation} {space.term(self.finite)} {space.term(other)}))",
        )

    def __gt__(self, other: Any) -> bool:
        return self._exceeds(other, ">")

    def __ge__(self, other: Any) -> bool:
        return self._exceeds(other, ">=")

    def __lt__(self, other: Any) -> bool:
        return not self >= other

    def __le__(self, other: Any) -> bool:
        return not self > other

    def __eq__(self, other: Any) -> bool:
        return bool(self >= other and self <= other)

    def __bool__(self) -> bool:
        return self > 0

    def __add__(self, other: Any) -> Any:
        return self.settled() + other

    def __sub__(self, other: Any) -> Any:
        return self.settled() - other

    __radd__ = __add__
