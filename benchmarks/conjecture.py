"""`python -m benchmarks.conjecture` counts counterexamples among a million inputs.

They are the inputs of `exactauction hunt conjecture-strict`, which stops at the first.
"""

from collections import Counter

from exactauction import solve
from verify import CLAIMS
from verify.base.workers import Workers
from verify.search.examiner import Counts, examine
from verify.search.plan import Plan

INPUTS = 1_000_000
BATCH = 1_000


def count(start):
    claim, counts, failures = CLAIMS["conjecture-strict"], Counts(), 0
    for auction in Plan(0).inputs(claim, range(start, start + BATCH)):
        if examine(claim, solve, auction, counts):
            failures += 1
            print(auction, flush=True)
    tried, met = counts.tried.total(), counts.met.total()
    return Counter({"inputs": tried, "met the premise": met, "counterexamples": failures})


if __name__ == "__main__":
    with Workers(jobs=None) as workers:
        print(dict(sum(workers.map(count, range(0, INPUTS, BATCH)), Counter())))
