import itertools
import random

import z3

from verify.solvers.smt import declarations
from verify.symbolic.conditions import Conditions


def test_a_refutation_is_reused_exactly_where_its_core_holds(monkeypatch):
    conditions = Conditions(declarations("xyz", "Real"))
    conditions.know("(>= x 0.0)")
    conditions.push("(< z 5.0)")
    conditions.push("(< x y)")
    assert not conditions.allow("(< y 0.0)")
    conditions.pop()
    assert conditions.allow("(< y 0.0)")
    conditions.pop()
    conditions.push("(> z 5.0)")
    assert not conditions.known_to_refute("(< y 0.0)")
    conditions.push("(< x y)")
    monkeypatch.delattr(z3, "Z3_solver_check_assumptions")
    assert not conditions.allow("(< y 0.0)")


def test_its_answers_are_those_of_trying_every_order_of_four_amounts():
    points = [dict(zip("abcd", p, strict=True)) for p in itertools.product(range(4), repeat=4)]
    satisfying = {}
    for left, right in itertools.permutations("abcd", 2):
        below = {n for n, point in enumerate(points) if point[left] < point[right]}
        satisfying[f"(< {left} {right})"] = below
        satisfying[f"(not (< {left} {right}))"] = set(range(len(points))) - below
    rng, conditions = random.Random(0), Conditions(declarations("abcd", "Real"))
    left_over, reused = [set(range(len(points)))], 0
    for _ in range(3000):
        formula = rng.choice(list(satisfying))
        inputs = left_over[-1] & satisfying[formula]
        reused += conditions.known_to_refute(formula)
        assert conditions.allow(formula) == bool(inputs)
        if len(left_over) > rng.randint(1, 12):
            conditions.pop()
            left_over.pop()
        elif inputs:
            conditions.push(formula)
            left_over.append(inputs)
    assert reused > 300
