"""Symbolic amounts that pass for fractions. Their comparisons ask the explorer."""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, NoReturn, Protocol, Self, TypeAlias, TypeGuard, cast, final

from exactauction.base.amounts import Exact, Symbolic
from verify.solvers.smt import number
from verify.symbolic.explorer import Explorer
from verify.symbolic.user import polynomials
from verify.symbolic.user.polynomials import Polynomial

if TYPE_CHECKING:

    class _Fraction:
        """Hides the many overloads of `Fraction`, of which a symbolic amount keeps none."""
else:
    _Fraction = Fraction

Amount: TypeAlias = "SymbolicAmount | int | Fraction"
Real: TypeAlias = "Amount | float"

#: The least amount that Python cannot round to a float.
_FLOAT_LIMIT = 2**1024 - 2**970
_FLOAT = "a float made from an amount", "compute with `Fraction`, or use `gate` with --tolerance"
_PRODUCT = "a product or quotient of two amounts", "with --sponsored, clicks may be a factor"
_FIXED_WIDTH = (
    "a number of fixed width beside an amount",
    "it can overflow, so convert it to a Python number",
)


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
    """Makes amounts, and has the explorer compare them.

    Amounts may be multiplied only if there are `weights`, which are variables above 0, and only
    those divide. They may be rounded only if there are `steps`, of which variables are multiples.

    Every path repeats most of the work of the one before, so each amount, sum and question is built
    once. None of them depends on the path; the answers do, and only the explorer keeps those.
    """

    def __init__(
        self, explorer: Explorer, weights: Sequence[str], steps: Mapping[str, Exact]
    ) -> None:
        self.explorer, self._weights, self._steps = explorer, weights, dict(steps)
        self.audience: Audience = _Unknown()
        self._amounts: dict[tuple[Polynomial, bool], SymbolicAmount] = {}
        self._results: dict[tuple[object, str, str, bool], Amount] = {}
        self._questions: dict[tuple[str, str], str | bool] = {}

    def variable(self, name: str) -> Fraction:
        """The amount that is one variable."""
        return cast("Fraction", self.amount(polynomials.atom(name), whole=False))

    def amount(self, form: Polynomial, *, whole: bool) -> Amount:
        """The amount of a polynomial, which is an ordinary number once no variable is left."""
        if (constant := polynomials.as_constant(form)) is not None:
            return int(constant) if whole else Fraction(constant)
        if (form, whole) not in self._amounts:
            self._amounts[form, whole] = SymbolicAmount(self, form, whole)
        return self._amounts[form, whole]

    def refuse(self, operation: str, advice: str = "") -> NoReturn:
        """End the path as undecided."""
        reason = f"the mechanism uses {operation}, which cannot be followed"
        self.explorer.give_up(f"{reason}; {advice}" if advice else reason)

    def takes(self, thing: object) -> TypeGuard[Real]:
        """Whether an operand is a real number. One that a `Fraction` would overflow in ends all."""
        if type(thing) is SymbolicAmount or isinstance(thing, int | float):
            return True
        if not isinstance(thing, numbers.Rational):
            return False
        parts = thing.numerator, thing.denominator
        if not isinstance(thing, Fraction) or set(map(type, parts)) != {int}:
            self.refuse(*_FIXED_WIDTH)
        return True

    def sum(self, left: Amount, right: Amount) -> Amount:
        """The sum."""
        return self._combined(polynomials.add, left, right)

    def product(self, left: Amount, right: Amount) -> Amount:
        """The product."""
        if type(left) is type(right) is SymbolicAmount and not self._weights:
            self.refuse(*_PRODUCT)
        return self._combined(polynomials.multiply, left, right)

    def quotient(self, left: Amount, right: Amount) -> Amount:
        """The exact quotient, even of two whole amounts."""
        if type(right) is not SymbolicAmount:
            return self.product(left, Fraction(1, right))
        (monomial, coefficient), *others = right.form
        if others or any(atom not in self._weights for atom, _ in monomial):
            self.refuse(_PRODUCT[0], "with --sponsored, it may divide by one slot's clicks")
        inverse = tuple((atom, -power) for atom, power in monomial), Fraction(1, coefficient)
        return self.product(left, self.amount((inverse,), whole=False))

    def floor(self, amount: Amount) -> Amount:
        """The amount rounded down."""
        if type(amount) is not SymbolicAmount:
            return math.floor(amount)
        if not self._steps:
            self.refuse("rounding", "give --tick, so that amounts are whole multiples of it")
        return self.amount(polynomials.floor(amount.form, self._steps), whole=True)

    def is_less(self, left: Real, right: Real) -> bool:
        """Whether `left < right` on the current path. Either may be infinite."""
        if type(left) is SymbolicAmount and type(right) is SymbolicAmount:
            key = left.term, right.term
        elif isinstance(left, float) and not math.isfinite(left):
            return bool(left < 0)
        elif isinstance(right, float) and not math.isfinite(right):
            return bool(right > 0)
        elif any(map(_is_foreign_float, (left, right))) and any(map(_is_whole, (left, right))):
            self.refuse(*_FIXED_WIDTH)  # NumPy would round the `int` to compare it
        else:
            key = term(left), term(right)
        if (question := self._questions.get(key)) is None:
            gap = polynomials.reduced(
                polynomials.subtract(_form(left), _form(right)), self._weights
            )
            constant = polynomials.as_constant(gap)
            question = f"(< {polynomials.written(gap)} 0.0)" if constant is None else constant < 0
            self._questions[key] = question
        return self.explorer.holds(question) if isinstance(question, str) else question

    def _combined(
        self, how: Callable[[Polynomial, Polynomial], Polynomial], left: Amount, right: Amount
    ) -> Amount:
        whole = _is_whole(left) and _is_whole(right)
        key = how, term(left), term(right), whole
        if (result := self._results.get(key)) is None:
            result = self._results[key] = self.amount(how(_form(left), _form(right)), whole=whole)
        return result


def term(amount: Real) -> str:
    """A finite amount in SMT-LIB."""
    return amount.term if type(amount) is SymbolicAmount else _constant(amount)


@lru_cache(maxsize=1024)
def _constant(amount: Exact | float) -> str:
    return number(_exact(amount))


def _exact(amount: Exact | float) -> Exact:
    """A finite number, free of NumPy's integers."""
    top, bottom = map(int, amount.as_integer_ratio())
    return top if bottom == 1 else Fraction(top, bottom)


def _form(amount: Real) -> Polynomial:
    return amount.form if type(amount) is SymbolicAmount else polynomials.constant(_exact(amount))


def _is_foreign_float(amount: Real) -> bool:
    return isinstance(amount, float) and type(amount) is not float


def _is_whole(amount: Real) -> bool:
    return amount.whole if type(amount) is SymbolicAmount else isinstance(amount, int)


def _refusal(*words: str) -> Callable[..., NoReturn]:
    def refuse(self: "SymbolicAmount", *_: object) -> NoReturn:
        self.space.refuse(*words)

    return refuse


def _digits(amount: "SymbolicAmount") -> int:
    if not amount.space.audience.is_logging():
        amount.space.refuse("an amount's numerator or denominator")
    return 1


def _text(show: Callable[..., str]) -> Callable[..., str]:
    def text(self: "SymbolicAmount", *spec: str) -> str:
        if not self.space.audience.only_logs():
            self.space.refuse("an amount as text")
        return show(1 if self.whole else Fraction(1), *spec)

    return text


def _exactly(
    operate: Callable[["SymbolicAmount", Amount], object],
) -> Callable[["SymbolicAmount", object], Amount]:
    """An operator that takes no float."""

    def operator(self: "SymbolicAmount", other: object) -> Amount:
        if not self.space.takes(other):
            return cast("Amount", NotImplemented)
        if isinstance(other, float):
            self.space.refuse(*_FLOAT)
        return cast("Amount", operate(self, other))

    return operator


@final
class SymbolicAmount(_Fraction, Symbolic):
    """A finite amount. It is a `Fraction` so that mechanisms take the branches they would on one.

    It has no numerator, so whatever else a fraction can do ends the path as undecided.
    """

    __slots__ = ("form", "space", "term", "whole")
    form: Polynomial
    space: Space
    #: The polynomial in SMT-LIB.
    term: str
    #: Whether it is an `int` in a real run, as the result of rounding is.
    whole: bool

    def __new__(cls, space: Space, form: Polynomial, whole: bool) -> Self:
        self = object.__new__(cls)
        self.space, self.form, self.whole = space, form, whole
        self.term = polynomials.written(form)
        return self

    def __lt__(self, other: object) -> bool:
        return self.space.is_less(self, other) if self.space.takes(other) else NotImplemented

    def __gt__(self, other: object) -> bool:
        return self.space.is_less(other, self) if self.space.takes(other) else NotImplemented

    def __le__(self, other: object) -> bool:
        if not self.space.takes(other):
            return NotImplemented
        return _is_ordered(other) and not self.space.is_less(other, self)

    def __ge__(self, other: object) -> bool:
        if not self.space.takes(other):
            return NotImplemented
        return _is_ordered(other) and not self.space.is_less(self, other)

    def __eq__(self, other: object) -> bool:
        if other is self:
            return True
        if isinstance(other, complex):
            return other.imag == 0 and self == other.real
        return self >= other and self <= other if self.space.takes(other) else NotImplemented

    def __bool__(self) -> bool:
        return self != 0

    def __add__(self, other: object) -> Real:
        if not self.space.takes(other):
            return NotImplemented
        if not isinstance(other, float):
            return self.space.sum(self, other)
        if math.isfinite(other):
            self.space.refuse(*_FLOAT)
        if self.overflows():  # Python makes a float of the fraction, even beside infinity
            raise OverflowError("integer division result too large for a float")
        return other

    def __sub__(self, other: object) -> Real:
        return self + -other if self.space.takes(other) else NotImplemented

    def __rsub__(self, other: object) -> Real:
        return -self + other if self.space.takes(other) else NotImplemented

    def __neg__(self) -> "SymbolicAmount":
        return cast("SymbolicAmount", self.space.product(self, -1))

    def __abs__(self) -> "SymbolicAmount":
        return -self if self < 0 else self

    def _divided(self, left: Amount, right: Amount) -> Amount:
        if _is_whole(left) and _is_whole(right):
            self.space.refuse("`/` on two integers, and so a float", "write `Fraction(a, b)`")
        return self.space.quotient(left, right)

    def _floor_divided(self, other: Amount) -> Amount:
        return self.space.floor(self.space.quotient(self, other))

    def _remainder(self, other: Amount) -> Amount:
        return self.space.sum(self, self.space.product(-self._floor_divided(other), other))

    def __floor__(self) -> Amount:
        return self.space.floor(self)

    def __ceil__(self) -> Amount:
        return -self.space.floor(-self)

    def __trunc__(self) -> Amount:
        return self.__ceil__() if self < 0 else self.__floor__()

    def __round__(self, digits: object = None) -> Amount:
        """To the nearest, and from a tie to the even one."""
        space = self.space
        if digits is not None:
            if not isinstance(digits, int):
                space.refuse("rounding to digits that are no `int`")
            step = Fraction(10) ** -digits
            if self.whole and digits >= 0:
                return self
            steps = cast("SymbolicAmount", space.quotient(self, step)).__round__()
            return space.product(steps, int(step) if self.whole else step)
        raised = space.sum(self, Fraction(1, 2))
        nearest = space.floor(raised)
        return space.sum(nearest, -1) if nearest == raised and nearest % 2 else nearest

    def __int__(self) -> int:
        if not self.space.audience.is_logging():
            self.space.refuse("an amount as an `int`", "with --tick, it may call `int(x)` itself")
        return 1

    def __float__(self) -> float:
        return 1.0 if self.space.audience.is_logging() else self.space.refuse(*_FLOAT)

    @property
    def __array_struct__(self) -> NoReturn:
        """NumPy asks this of whatever it takes in. It would keep a real `int` in 64 bits."""
        if self.whole:
            self.space.refuse("NumPy on a rounded amount", "it can overflow there")
        raise AttributeError

    def overflows(self) -> bool:
        """Whether no float can hold it."""
        return self >= _FLOAT_LIMIT or self <= -_FLOAT_LIMIT

    def __pos__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    __radd__ = __add__
    __copy__ = __pos__
    __mul__ = __rmul__ = _exactly(lambda self, other: self.space.product(self, other))
    __truediv__ = _exactly(lambda self, other: self._divided(self, other))
    __rtruediv__ = _exactly(lambda self, other: self._divided(other, self))
    __floordiv__, __mod__ = _exactly(_floor_divided), _exactly(_remainder)
    __divmod__ = _exactly(lambda self, other: (self // other, self % other))

    __pow__ = __rpow__ = _refusal("a power of an amount")
    __hash__ = _refusal("an amount's hash")
    __repr__, __str__, __format__ = _text(repr), _text(str), _text(format)
    numerator = denominator = _numerator = _denominator = property(_digits)


def _is_ordered(amount: Real) -> bool:
    return not (isinstance(amount, float) and math.isnan(amount))
