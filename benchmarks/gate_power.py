"""`python -m benchmarks.gate_power [SEED ...]` prints the table of faults in docs/gate.md.

It runs the gate's default search, without shrinking, and fails on any wrong verdict.
"""

import sys
from functools import partial

from benchmarks.harness import row, table
from tests.mechanisms.correct import CORRECT
from tests.mechanisms.faulty import FAULTY
from tests.mechanisms.lurking import LURKING
from tests.mechanisms.shipped import SHIPPED
from verify import gate
from verify.search import narrowing


def unrestricted(mechanisms):
    return {name: (mechanism, {}) for name, mechanism in mechanisms.items()}


GROUPS = [
    ("A fault of logic", "refuted", unrestricted(FAULTY)),
    ("A fault of size, range, grid, field or state", "refuted", unrestricted(LURKING)),
    (
        "A fault within a domain",
        "refuted",
        {name: (partial(run, fault=True), domain) for name, (run, domain) in SHIPPED.items()},
    ),
    ("Right within a domain", "passed", SHIPPED),
    ("Right, with another tie rule", "passed", unrestricted(CORRECT)),
]


def main(*seeds):
    seeds, wrong = list(map(int, seeds)) or range(10), 0
    narrowing.SHRINK_SECONDS = 0
    table("Mechanisms", "Count", "Runs", "Right verdicts", "Most inputs tried")
    for title, expected, mechanisms in GROUPS:
        right = most = 0
        for name, (mechanism, domain) in mechanisms.items():
            for seed in seeds:
                result = gate(mechanism, seed=seed, seconds=600, **domain)
                right += result.status == expected
                most = max(most, result.claims[0].tried)
                if result.status != expected:
                    print(f"{name}, seed {seed}: {result.summary}", file=sys.stderr)
        runs = len(mechanisms) * len(seeds)
        row(title, len(mechanisms), runs, right, f"{most:,}")
        wrong += runs - right
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
