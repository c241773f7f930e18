"""`python -m benchmarks.engine_mutants [SHARE [FILE]]` tries the gate on mutants of our own engine.

SHARE of the mutants are chosen by a hash of their names, so an edit elsewhere keeps the sample.
Each meets the inputs and claims of `exactauction gate` in a child process, until one fails. The
run fails if one survives for which engine_mutants.json gives no reason.

Compiling the kernel takes a minute, so its mutants run as plain Python alone. That can only lower
the count of kills. Results go to FILE as they come, and a second run goes on from there; delete it
after a change to the engine or the gate.
"""

import gc
import hashlib
import json
import os
import sys
from collections import Counter
from functools import cache, lru_cache
from pathlib import Path
from unittest.mock import patch

from numba.core.caching import NullCache

from benchmarks.gate_timeout import in_time
from benchmarks.harness import row, table
from benchmarks.mutating import by_hand, install, mutants
from exactauction.method import compiled, kernel, runner, wide
from exactauction.method.solver import solve
from verify import CLAIMS
from verify.claims import engine, selling
from verify.search.plan import Plan

METHOD = Path(runner.__file__).parent
MODEL = METHOD.with_name("model")
KERNEL = [METHOD / f"{name}.py" for name in ("agenda", "kernel", "lists", "state")]
PARTS = {
    "The kernel": KERNEL,
    "Stages, shortcuts and the choice among them": [
        METHOD / f"{name}.py"
        for name in ("occupied", "runner", "scans", "solver", "stages", "thinning")
    ],
    "Floats": [
        METHOD / "screening.py",
        METHOD / "wide.py",
        MODEL / "decimals.py",
        MODEL / "floats.py",
        MODEL / "intake" / "short_decimals.py",
    ],
}
#: Harmful changes that are always tried.
CHOSEN = [
    by_hand(
        "a short list offers an item at the maximum price",
        METHOD / "lists.py",
        ("if price < limit and price < budget:", "if price <= limit and price < budget:"),
    ),
    by_hand(
        "a short list offers an item at the budget",
        METHOD / "lists.py",
        ("if price < limit and price < budget:", "if price < limit and price <= budget:"),
    ),
    by_hand(
        "an unsold item goes before a stranded one",
        METHOD / "state.py",
        ("STRANDED: Final = 1", "STRANDED: Final = 2"),
        ("UNSOLD: Final = 2", "UNSOLD: Final = 1"),
    ),
    *(
        by_hand(
            f"{name} in floats are ignored",
            MODEL / "floats.py",
            (f"pack(columns.{name})", f"pack(columns.{name}._replace(numbers=None))"),
        )
        for name in ("limits", "budgets", "reserves")
    ),
]
#: Per surviving mutant, why it is harmless or out of reach, as "kind: reason".
REASONS = json.loads(Path(__file__).with_suffix(".json").read_text())
#: The inputs that a mutant with such a reason meets.
FEW = 60
REQUIRED = [*(CLAIMS[name] for name in Plan(0).rule.claims), *selling.CLAIMS, *engine.CLAIMS]


def fate(inputs):
    """The claim or error that stops the gate and the input's number, or "survived"."""
    mechanism = lru_cache(1)(lambda number: solve(inputs[number]))
    for number, auction in enumerate(inputs):
        try:
            with in_time(auction):
                for claim in REQUIRED:
                    if claim.premise(auction) and claim.check(
                        auction, lambda _, n=number: mechanism(n)
                    ):
                        return f"{claim.name} {number}"
        except Exception as error:
            return f"{type(error).__name__} {number}"
    return "survived"


def take_effect(mutant):
    """Install a mutant, and keep what was compiled before from standing in for it."""
    changed, stale = install(mutant), runner.compiled
    if mutant.path in KERNEL and kernel.run_packed not in changed:
        runner.pays_to_compile = lambda *_, **__: False
        wide.from_plain = lambda _: None

    @cache
    def afresh(function, limbs):
        with patch.object(compiled, "_Cache", lambda _: NullCache()):
            return compiled.twin(function, limbs)

    runner.compiled = lambda one, limbs: (afresh if one in changed else stale)(one, limbs)


def fate_in_a_child(mutant, inputs):
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            gc.disable()  # which would copy every page of the parent's
            take_effect(mutant)
            os.write(writing, fate(inputs).encode())
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading) as answer:
        result = answer.read()
    crashed = os.waitpid(child, 0)[1]
    assert result or crashed, f"{mutant.name} could not be installed"
    return result or "crash"


def is_sampled(mutant, share):
    return int(hashlib.sha256(mutant.name.encode()).hexdigest()[:8], 16) < share * 16**8


def main(share="0.2", path="engine-mutants.resume"):
    lines = Path(path).read_text().splitlines() if Path(path).exists() else []
    fates = dict(map(json.loads, lines))
    engine.warm_up()
    inputs = list(Plan(0, for_engine=True).inputs(REQUIRED[0], range(REQUIRED[0].examples)))
    assert fate(inputs) == "survived"

    def verdict(mutant):
        if mutant.name not in fates:
            tried = inputs[:FEW] if mutant.name in REASONS else inputs
            fates[mutant.name] = fate_in_a_child(mutant, tried)
            with open(path, "a") as file:
                print(json.dumps([mutant.name, fates[mutant.name]]), file=file)
        if fates[mutant.name] != "survived":
            return "killed"
        if mutant.name not in REASONS:
            print("unexplained:", mutant.name, file=sys.stderr)
        return REASONS.get(mutant.name, "unexplained").partition(":")[0]

    rows = {"Chosen harmful changes": (len(CHOSEN), Counter(map(verdict, CHOSEN)))}
    for title, paths in PARTS.items():
        found = [mutant for one in paths for mutant in mutants(one)]
        tried = (mutant for mutant in found if is_sampled(mutant, float(share)))
        rows[title] = len(found), Counter(map(verdict, tried))
    kinds = ["killed", *sorted({kind for _, row in rows.values() for kind in row} - {"killed"})]
    table("Part", "Mutants", "Tried", *map(str.capitalize, kinds))
    for title, (count, verdicts) in rows.items():
        row(title, count, verdicts.total(), *(verdicts[kind] for kind in kinds))
    return "unexplained" in kinds


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
