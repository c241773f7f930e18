"""Amounts for our own kernel. One may stand for a choice among several, and may be infinite.

A comparison does not ask which, so one path covers them all. Code that tests an amount by its type
or identity would be misled, so only our own gets these.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias, cast, final

from exactauction.base.amounts import Exact, Symbolic
from verify.solvers.smt import number
from verify.symbolic.conditions import Conditions

#: A term, a constant, or an infinity.
Amount: TypeAlias = "Term | Exact | float"


class InfiniteSum(ArithmeticError):
    """Infinity took part in a sum, which plain and compiled code would not work out alike."""


class Terms:
    """Makes terms, each of them once, and passes their comparisons on to `holds`."""

    def __init__(self, conditions: Conditions, holds: Callable[[str], bool]) -> None:
        self._define, self._holds = conditions.define, holds
        self._terms: dict[tuple[str, str], Term] = {}

    def of(self, text: str, infinite: str = "false") -> "Term":
        """The amount that is infinite if a formula holds, and else is given in SMT-LIB."""
        if (text, infinite) not in self._terms:
            name = self._define("Real", text) if text[0] == "(" else text
            self._terms[text, infinite] = Term(self, name, infinite)
        return self._terms[text, infinite]

    def either(self, condition: str, one: Amount, other: Amount) -> Amount:
        """The one amount if the condition holds, and else the other."""
        if one is other:
            return one
        (first, first_infinite), (second, second_infinite) = _parts(one), _parts(other)
        if "true" in (first_infinite, second_infinite) or first == second:
            text = second if first_infinite == "true" else first
        else:
            text = f"(ite {condition} {first} {second})"
        return self.of(text, self.choice(condition, first_infinite, second_infinite))

    def choice(self, condition: str, one: str, other: str) -> str:
        """The one formula if the condition holds, and else the other."""
        return one if one == other else self._define("Bool", f"(ite {condition} {one} {other})")

    def is_less(self, left: Amount, right: Amount) -> bool:
        """Whether `left < right` on the current path."""
        if _is_below_all(left) or _is_below_all(right):
            return _is_below_all(left)
        formula = "false" if left is right else less(left, right)
        return formula == "true" if formula in ("true", "false") else self._holds(formula)

    def sum(self, sign: str, left: Amount, right: Amount) -> "Term":
        """The sum or the difference."""
        if type(left) is Term and type(right) is int and right == 0:
            return left
        if not (self.is_less(left, math.inf) and self.is_less(right, math.inf)):
            raise InfiniteSum("infinity is added or subtracted")
        return self.of(f"({sign} {text_of(left)} {text_of(right)})")


@final
class Term(Symbolic):
    """An amount under a short name in SMT-LIB. It can be added, subtracted and compared."""

    __slots__ = ("infinite", "terms", "text")

    def __init__(self, terms: Terms, text: str, infinite: str) -> None:
        self.terms, self.text, self.infinite = terms, text, infinite

    if TYPE_CHECKING:  # so that the kernel takes it for a number. It never reads this.

        @property
        def denominator(self) -> int: ...

    def __lt__(self, other: Amount) -> bool:
        return self.terms.is_less(self, other)

    def __gt__(self, other: Amount) -> bool:
        return self.terms.is_less(other, self)

    def __le__(self, other: Amount) -> bool:
        return not self > other

    def __ge__(self, other: Amount) -> bool:
        return not self < other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term | int | Fraction | float) and self >= other and self <= other

    def __bool__(self) -> bool:
        return self < 0 or self > 0

    def __add__(self, other: Amount) -> "Term":
        return self.terms.sum("+", self, other)

    def __sub__(self, other: Amount) -> "Term":
        return self.terms.sum("-", self, other)

    def __rsub__(self, other: Amount) -> "Term":
        return self.terms.sum("-", other, self)

    def __neg__(self) -> "Term":
        return 0 - self

    __radd__ = __add__
    __hash__ = object.__hash__  # each is made once


def text_of(amount: Amount) -> str:
    """What an amount is in SMT-LIB, if it is finite."""
    return _parts(amount)[0]


def less(left: Amount, right: Amount) -> str:
    """The formula for `left < right`."""
    (low, low_infinite), (high, high_infinite) = _parts(left), _parts(right)
    if low_infinite == "true":
        return "false"
    formula = "true" if high_infinite == "true" else f"(< {low} {high})"
    if high_infinite not in ("true", "false"):
        formula = f"(or {high_infinite} {formula})"
    return formula if low_infinite == "false" else f"(and (not {low_infinite}) {formula})"


def finite(amount: Amount) -> str:
    """The formula that says that an amount is finite."""
    return f"(not {_parts(amount)[1]})"


def same(one: Amount, other: Amount) -> str:
    """The formula for `one == other`."""
    return "true" if one is other else f"(not (or {less(one, other)} {less(other, one)}))"


def _parts(amount: Amount) -> tuple[str, str]:
    if type(amount) is Term:
        return amount.text, amount.infinite
    return ("0.0", "true") if amount == math.inf else (number(cast("Exact", amount)), "false")


def _is_below_all(amount: Amount) -> bool:
    return type(amount) is float and amount == -math.inf
