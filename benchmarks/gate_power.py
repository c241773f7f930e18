"""`python -m benchmarks.gate_power` prints the table of docs/gate.md, and fails on any miss."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

from benchmarks.harness import row, table
from tests.mechanisms.correct import CORRECT
from tests.mechanisms.faulty import FAULTY
from verify import gate

SEEDS = range(10)


def attempt(mechanism, seed):
    result = gate(mechanism, seed=seed)
    found = result.counterexample
    return result.status, max(tally.tried for tally in result.claims), found and found.auction.shape


def main():
    wrong = 0
    with ProcessPoolExecutor() as pool:
        for mechanisms, expected in ((FAULTY, "refuted"), (CORRECT, "passed")):
            table("Mechanism", f"Seeds {expected}", "Most inputs tried", "Largest counterexample")
            for mechanism in mechanisms.values():
                statuses, tried, shapes = zip(
                    *pool.map(attempt, repeat(mechanism), SEEDS), strict=True
                )
                shape = max(filter(None, shapes), key=sum, default=None)
                size = "{} x {}".format(*shape) if shape else ""
                row(mechanism.__doc__, statuses.count(expected), f"{max(tried):,}", size)
                wrong += len(SEEDS) - statuses.count(expected)
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
