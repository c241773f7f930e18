"""Amounts and formulas in SMT-LIB, which Z3 parses far faster than Python builds them."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import z3

from exactauction.base.amounts import Exact, format_amount, parse_amount
from verify.base.status import Deadline, Undecided

_SHORT = 10**100  # Python refuses to print much longer integers


def new_solver() -> Any:
    """An incremental solver in a context of its own, as the shared one is not safe among threads.

    It leaves Ctrl-C to Python. Use it within `interruptible(solver.interrupt)`.
    """
    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.set(ctrl_c=False)
    return solver


class Z3:
    """Asks one question after another, until the deadline."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline, self._solver = deadline, new_solver()

    def interrupt(self) -> None:
        """Stop the running question. Any thread may call this."""
        self._solver.interrupt()

    def model(self, script: str) -> Any:
        """A model of some declarations and assertions, or `None` if there is none."""
        self.deadline.keep()
        solver = self._solver
        solver.push()
        try:
            solver.add(z3.parse_smt2_string(script, ctx=solver.ctx))
            answer = solver.check()
            if answer == z3.unknown:
                self.deadline.keep()
                raise Undecided(f"it gave up: {solver.reason_unknown()}")
            return solver.model() if answer == z3.sat else None
        finally:
            solver.pop()


def number(amount: Exact) -> str:
    """An exact amount as a term of sort Real."""
    if type(amount) is int and 0 <= amount < _SHORT:
        return f"{amount}.0"
    top, bottom = format_amount(abs(amount.numerator)), format_amount(amount.denominator)
    term = f"{top}.0" if bottom == "1" else f"(/ {top}.0 {bottom}.0)"
    return f"(- {term})" if amount < 0 else term


def below(price: str, limit: Exact | float) -> str:
    """A price is below a maximum price, which may be infinite."""
    return "true" if isinstance(limit, float) else f"(< {price} {number(limit)})"


def all_of(formulas: Iterable[str]) -> str:
    """The conjunction, which is true if there are no formulas."""
    return f"(and true {' '.join(formulas)})"


def any_of(formulas: Iterable[str]) -> str:
    """The disjunction, which is false if there are no formulas."""
    return f"(or false {' '.join(formulas)})"


def at_most_one(formulas: list[str]) -> str:
    """At most one of the formulas holds."""
    return f"((_ at-most 1) {' '.join(formulas)})" if len(formulas) > 1 else "true"


def declarations(names: Iterable[str], sort: str) -> str:
    """Declare constants of one sort."""
    return "".join(f"(declare-const {name} {sort})" for name in names)


def holds_in(model: Any, name: str) -> bool:
    """The value of a Boolean variable in a Z3 model."""
    return bool(z3.is_true(model.eval(z3.Bool(name, model.ctx), model_completion=True)))


def value_in(model: Any, name: str) -> Fraction:
    """The exact value of a non-negative real variable in a Z3 model."""
    text = model.eval(z3.Real(name, model.ctx), model_completion=True).as_string()
    return Fraction(parse_amount(text, "Z3's model", digits=10**6))
