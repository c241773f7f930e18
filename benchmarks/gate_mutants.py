"""`python -m benchmarks.gate_mutants [FILE]` prints the mutation table of docs/gate.md.

Cosmic Ray makes the mutants. Each meets the gate's default inputs and claims, until it fails. One
that passes gets a far longer search: it is equivalent if that finds nothing, and else it survived.
Results go to FILE as they come, and a second run goes on from there.
"""

import ast
import difflib
import hashlib
import inspect
import json
import math
import random
import resource
import signal
import sys
from collections import Counter
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from operator import ge
from pathlib import Path
from types import SimpleNamespace

from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.provider import OperatorProvider

from benchmarks.harness import row, table
from exactauction import Auction, solve, to_json
from exactauction.model.auction import market_of
from tests.mechanisms import clock
from verify import CLAIMS
from verify.base.status import Deadline
from verify.claims.confined import Confined
from verify.mechanisms.subject import Subject
from verify.oracles import reference
from verify.search.examiner import Counts, first_counterexample
from verify.search.gating import DEFAULT_CLAIMS
from verify.search.plan import Plan
from verify.strategies.editable import exact

REQUIRED = [CLAIMS[name] for name in DEFAULT_CLAIMS]
OTHER_SEEDS, RANDOM_INPUTS = range(1, 5), 24_000


def run_reference(names, auction):
    run = names["ReferenceRun"].of(auction).finish()
    return run.assignment, run.prices


#: Per mechanism its module, the part of that to mutate, and how to call it.
SUBJECTS = {
    "Algorithm 1, line by line": (reference, reference.ReferenceRun, run_reference),
    "An ascending clock": (clock, clock, lambda names, auction: names["clock"](auction)),
}


def mutants(part):
    """The distinct mutants, of the code without its annotations."""
    tree = ast.parse(inspect.getsource(part))
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            node.returns = None
        elif isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, ast.AnnAssign):
            node.annotation = ast.Name("object")
    source, operators = ast.unparse(tree), OperatorProvider()
    found = {}
    for operator in (operators[name] for name in operators if not operators[name].arguments()):
        occurrence = 0
        while (mutant := mutate_code(source, operator(), occurrence)) is not None:
            lines = difflib.ndiff(source.splitlines(), mutant.splitlines())
            found[mutant] = " ".join(" ".join(line.split()) for line in lines if line[0] in "-+")
            occurrence += 1
    return found


@cache
def gate_inputs(seed):
    return list(Plan(seed).inputs(REQUIRED[0], range(REQUIRED[0].examples)))


@cache
def longer_search():
    """Inputs in plain integers, which are quick, with the utilities that they must give."""

    def random_auction(seed):
        rng = random.Random(seed)
        bidders, items, top = rng.randint(1, 6), rng.randint(1, 4), rng.choice([3, 6, 12, 1000])
        share = rng.random()
        values = [[rng.randint(0, top) for _ in range(items)] for _ in range(bidders)]
        limits = [
            [rng.randint(0, top) if rng.random() < share else None for _ in r] for r in values
        ]
        reserves = [rng.randint(0, top // 3) for _ in range(items)]
        return Auction(values, max_prices=limits, reserves=reserves)

    def case(auction):
        def units(amounts):
            scale = market_of(auction).scale
            return [amount if amount == math.inf else int(amount * scale) for amount in amounts]

        values, limits = list(map(units, auction.values)), list(map(units, auction.max_prices))
        plain = SimpleNamespace(values=values, max_prices=limits, reserves=units(auction.reserves))
        return plain, units(solve(auction).utilities)

    others = (auction for seed in OTHER_SEEDS for auction in gate_inputs(seed))
    return [*map(case, map(random_auction, range(RANDOM_INPUTS))), *map(case, others)]


@contextmanager
def cpu_limit(auction):
    """Cut an endless loop short, by processor time so that a busy machine kills no mutant."""

    def stop(*_):
        raise TimeoutError

    signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.3 + len(auction.values) * len(auction.reserves) / 200)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def as_mechanism(module, mutant, call):
    @cache
    def names():
        space = dict(vars(module))
        exec(mutant, space)
        return space

    def mechanism(auction):
        with cpu_limit(auction):
            return call(names(), auction)

    return mechanism


def passes_gate(mechanism):
    with Subject(mechanism, 30) as subject:
        confined = Confined(subject, Plan(0).domain)
        return not first_counterexample(
            REQUIRED, confined, gate_inputs(0), Counts(), Deadline(None)
        )


def is_optimal(mechanism, auction, best):
    """Feasible, with everybody's best utility, and nobody envies an unsold item."""
    assignment, prices = mechanism(auction)
    prices = [price if type(price) is int else exact(Fraction(price)) for price in prices]
    sold = [item for item in assignment if item is not None]
    for values, limits, item, utility in zip(
        auction.values, auction.max_prices, assignment, best, strict=True
    ):
        gains = {j: values[j] - price for j, price in enumerate(prices) if price < limits[j]}
        if not (0 if item is None else gains.get(item)) == utility == max([0, *gains.values()]):
            return False
    return len(set(sold)) == len(sold) and all(map(ge, prices, auction.reserves))


def passes_longer_search(mechanism):
    try:
        return all(is_optimal(mechanism, *case) for case in longer_search())
    except Exception:
        return False


def main(path="gate-mutants.resume"):
    resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))  # a mutant may ask for any amount
    lines = Path(path).read_text().splitlines() if Path(path).exists() else []
    known = dict(map(json.loads, lines))
    inputs = hashlib.sha256("".join(map(to_json, gate_inputs(0))).encode()).hexdigest()

    def remembered(test, mechanism, *texts):
        key = hashlib.sha256("".join([test.__name__, *texts]).encode()).hexdigest()
        if key not in known:
            known[key] = test(mechanism)
            with open(path, "a") as file:
                print(json.dumps([key, known[key]]), file=file)
        return known[key]

    rows = {}
    for name, (module, part, call) in SUBJECTS.items():
        rows[name] = Counter()
        for mutant, change in mutants(part).items():
            mechanism, fate = as_mechanism(module, mutant, call), "killed"
            if remembered(passes_gate, mechanism, mutant, inputs):
                longer = remembered(passes_longer_search, mechanism, mutant)
                fate = "equivalent" if longer else "surviving"
                print(fate, change, file=sys.stderr)
            rows[name][fate] += 1
    table("Mechanism", "Mutants", "Killed", "Equivalent", "Surviving")
    for name, fates in rows.items():
        row(name, fates.total(), fates["killed"], fates["equivalent"], fates["surviving"])
    return any(fates["surviving"] for fates in rows.values())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
