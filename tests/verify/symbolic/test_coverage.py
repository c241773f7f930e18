"""No path is lost or counted twice, and a path says what the real code does."""

import math
import operator
import random
import re
from fractions import Fraction
from functools import partial

import pytest

from exactauction import Auction, solve
from verify.base.workers import Workers
from verify.symbolic.amounts import term
from verify.symbolic.campaign import Campaign
from verify.symbolic.checkpoint import Progress
from verify.symbolic.inputs import Inputs
from verify.symbolic.paths import WholeRuns
from verify.symbolic.tasks import Share, Task

OPERATIONS = {
    "+": lambda *terms: sum(terms),
    "*": operator.mul,
    "-": operator.neg,
    "<": operator.lt,
    ">": operator.gt,
    ">=": operator.ge,
    "or": operator.or_,
}


def evaluate(formula, variables):
    stack = [[]]
    for token in re.findall(r"[()]|[^()\s]+", formula):
        if token == "(":
            stack.append([])
        elif token == ")":
            name, *arguments = stack.pop()
            stack[-1].append(OPERATIONS[name](*arguments))
        else:
            stack[-1].append(Fraction(token) if token[0].isdigit() else variables.get(token, token))
    return stack[0][0]


@pytest.fixture(scope="module")
def paths():
    """For each path of `solve` at 2 x 2: all its answers, the assignment and the prices."""
    inputs, found = Inputs((2, 2), built_in=True), []
    while not found or inputs.explorer.next_path():
        outcome = solve(inputs.auction())
        answers = dict(inputs.explorer._known)
        found.append((answers, outcome.assignment, list(map(term, outcome.prices))))
    return found


def test_a_real_auction_lies_on_one_path_and_has_its_outcome(paths):
    rng, two = random.Random(0), range(2)
    questions = {question for answers, *_ in paths for question in answers}
    for _ in range(200):
        values = [[rng.randint(0, 7) for _ in two] for _ in two]
        limits = [[rng.choice([*range(7), math.inf]) for _ in two] for _ in two]
        reserves = [rng.randint(0, 2) for _ in two]
        variables = {f"r{j}": reserves[j] for j in two}
        for i, j in [(i, j) for i in two for j in two]:
            unlimited = variables[f"unlimited{i}_{j}"] = limits[i][j] == math.inf
            variables[f"m{i}_{j}"] = 0 if unlimited else limits[i][j]
            variables[f"v{i}_{j}"] = values[i][j]
        truth = {question: evaluate(question, variables) for question in questions}
        [(_, assignment, prices)] = [path for path in paths if path[0].items() <= truth.items()]
        real = solve(Auction(values, max_prices=limits, reserves=reserves))
        assert assignment == real.assignment
        assert tuple(evaluate(price, variables) for price in prices) == real.prices


FOLLOWER = partial(WholeRuns, None, (2, 2), ("feasible",), assume_envy_free=False)


def test_tasks_that_take_and_leave_several_prefixes_count_each_path_once(paths):
    frontier, counts = [[]], []
    while frontier:
        share = Task(FOLLOWER, frontier, 150, 600).run()
        frontier = share.rest
        counts.append(share.paths)
    assert counts == [150] * (len(paths) // 150) + [len(paths) % 150]


def test_a_round_of_a_long_proof_hands_out_each_prefix_once(monkeypatch):
    def echo(task):
        widths.append(len(task.prefixes))
        return Share(paths=1, rest=[[*prefix, 0] for prefix in task.prefixes])

    monkeypatch.setattr(Task, "run", echo)
    widths, state = [], Progress(paths=10**6, frontier=[[n] for n in range(101)])
    assert Campaign(None, Workers(), None, None)._round(FOLLOWER, state) is None
    assert state.frontier == [[n, 0] for n in range(101)]
    assert (state.paths, max(widths) > 1) == (10**6 + len(widths), True)
