"""`python -m benchmarks.conjecture` counts counterexamples among a million inputs.

They are the inputs of `exactauction hunt conjecture-strict`, which stops at the first.
"""

from collections import Counter

from exactauction import solve
from verify import CLAIMS
from verify.search.plan import Plan
from verify.workers import Workers

INPUTS = 1_000_000
BATCH = 1_000


def count(start):
    claim, counts = CLAIMS["conjecture-strict"], Counter()
    for auction in Plan(0, None, None).inputs(claim, range(start, start + BATCH)):
        counts["inputs"] += 1
        if claim.premise(auction):
            counts["met the premise"] += 1
            if claim.check(auction, solve):
                counts["counterexamples"] += 1
                print(auction, flush=True)
    return counts


if __name__ == "__main__":
    with Workers(jobs=None) as workers:
        print(dict(sum(workers.map(count, range(0, INPUTS, BATCH)), Counter())))
