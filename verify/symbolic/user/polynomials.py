"""What a symbolic amount is: a polynomial in some atoms, which are terms of SMT-LIB."""

import math
from collections import Counter
from collections.abc import Collection, Iterable
from typing import TypeAlias

from exactauction.base.amounts import Exact
from verify.solvers.smt import number

#: Atoms with their powers, in order. Only an atom that is above 0 may have a negative one.
Monomial: TypeAlias = tuple[tuple[str, int], ...]
#: Monomials with their coefficients, in order, and none with 0. So equal ones are equal tuples.
Polynomial: TypeAlias = tuple[tuple[Monomial, Exact], ...]


def constant(amount: Exact) -> Polynomial:
    """A number."""
    return (((), amount),) if amount else ()


def atom(term: str) -> Polynomial:
    """One variable, or another term that is not looked into."""
    return ((((term, 1),), 1),)


def as_constant(polynomial: Polynomial) -> Exact | None:
    """Its number, if no atom is left in it."""
    if any(monomial for monomial, _ in polynomial):
        return None
    return polynomial[0][1] if polynomial else 0


def add(left: Polynomial, right: Polynomial) -> Polynomial:
    """The sum."""
    return _collected((*left, *right))


def multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    """The product."""
    return _collected((_times(one, other), a * b) for one, a in left for other, b in right)


def reduced(polynomial: Polynomial, positive: Collection[str]) -> Polynomial:
    """One of the same sign, without the positive atoms that all monomials share or divide by."""
    powers = [dict(monomial) for monomial, _ in polynomial]
    shared = tuple((x, -min((power.get(x, 0) for power in powers), default=0)) for x in positive)
    return multiply(polynomial, ((shared, 1),))


def floor(polynomial: Polynomial, steps: dict[str, Exact]) -> Polynomial:
    """It rounded down. An atom in `steps` is a multiple of its step, and a new one is added there.

    Z3 is slow at rounding a real number. So what is always whole is left as it is, and the rest is
    put as a division of integers if it can be.
    """
    denominators = {
        monomial: (coefficient * math.prod(steps[x] ** power for x, power in monomial)).denominator
        for monomial, coefficient in polynomial
        if all(x in steps and power > 0 for x, power in monomial)
    }
    whole = tuple(part for part in polynomial if denominators.get(part[0]) == 1)
    rest = subtract(polynomial, whole)
    if (amount := as_constant(rest)) is not None:
        return add(whole, constant(math.floor(amount)))
    scale = math.lcm(*denominators.values())
    rounded = f"(to_real (div (to_int {written(multiply(rest, constant(scale)))}) {scale}))"
    steps[rounded] = 1
    return add(whole, atom(rounded))


def subtract(left: Polynomial, right: Polynomial) -> Polynomial:
    """The difference."""
    return add(left, multiply(right, constant(-1)))


def written(polynomial: Polynomial) -> str:
    """The term in SMT-LIB."""
    parts = []
    for monomial, coefficient in polynomial:
        above = [x for x, power in monomial for _ in range(power)]
        below = [x for x, power in monomial for _ in range(-power)]
        part = f"(* {number(coefficient)} {' '.join(above)})" if above else number(coefficient)
        parts.append(f"(/ {part} {' '.join(below)})" if below else part)
    return f"(+ 0.0 {' '.join(parts)})" if parts else "0.0"


def _times(one: Monomial, other: Monomial) -> Monomial:
    powers = Counter(dict(one))
    powers.update(dict(other))
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def _collected(parts: Iterable[tuple[Monomial, Exact]]) -> Polynomial:
    sums: dict[Monomial, Exact] = {}
    for monomial, coefficient in parts:
        sums[monomial] = sums.get(monomial, 0) + coefficient
    return tuple(sorted(part for part in sums.items() if part[1]))
