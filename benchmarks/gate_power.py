"""`python -m benchmarks.gate_power [faulty|right] [SEED ...]` prints a table of docs/gate.md.

The mechanisms of tests/mechanisms meet the gate's default inputs and its rule, in this process and
without shrinking. It fails on any wrong verdict but those on `RARE`. The default seeds are 0 to 9
for the faulty mechanisms, and 0 for the right ones, which take far longer.
"""

import sys
from collections import Counter
from functools import partial

from benchmarks.gate_timeout import in_time
from benchmarks.harness import row, table
from exactauction.model.outcome import as_outcome
from tests.mechanisms.correct import CORRECT
from tests.mechanisms.faulty import FAULTY
from tests.mechanisms.lurking import LURKING
from tests.mechanisms.missed import MISSED
from tests.mechanisms.shipped import SHIPPED
from verify import CLAIMS
from verify.search.plan import Plan
from verify.strategies.flags import read_domain

#: Only one or two inputs of a seed show these faults, so some seeds miss them.
RARE = ["largest_int32_is_no_limit", "room_for_256_items"]


def anywhere(mechanisms, names=None):
    return {name: (mechanisms[name], read_domain()) for name in names or mechanisms}


def shipped(*, fault):
    return {
        name: (partial(mechanism, fault=fault), read_domain(**flags))
        for name, (mechanism, flags) in SHIPPED.items()
    }


RARELY_SHOWN = "A fault at one exact amount, or from 257 items on"
GROUPS = {
    "faulty": {
        "A fault of logic": anywhere(FAULTY),
        "A fault of size, range, grid, field or state": anywhere(LURKING, LURKING.keys() - RARE),
        "A fault on one shape, on odd clicks or on similar names": anywhere(MISSED),
        RARELY_SHOWN: anywhere(LURKING, RARE),
        "A fault within a domain": shipped(fault=True),
    },
    "right": {
        "Right within a domain": shipped(fault=False),
        "Right, with another tie rule": anywhere(CORRECT),
    },
}


def passing(mechanisms, plan):
    """The names of those that answer every input rightly."""
    claim, left = CLAIMS["bidder-optimal"], dict(mechanisms)
    for stated in plan.inputs(claim, range(claim.examples)):
        auction, right = plan.domain.meaning(stated), set()
        for name, mechanism in list(left.items()):
            try:
                with in_time(stated):
                    outcome = as_outcome(auction, mechanism(stated))
            except Exception:
                outcome = None
            answer = outcome and (outcome.assignment, outcome.prices)
            if answer in right or (outcome and not plan.rule.judge(auction, outcome).violations):
                right.add(answer)
            else:
                del left[name]
        if not left:
            break
    return left.keys()


def wrong_verdicts(kind, seed):
    """The title and name of each mechanism that passes though it is faulty, or the reverse."""
    by_domain = {}
    for title, group in GROUPS[kind].items():
        for name, (mechanism, domain) in group.items():
            by_domain.setdefault(domain, {})[title, name] = mechanism
    for domain, mechanisms in by_domain.items():
        passed = passing(mechanisms, Plan(seed, domain))
        yield from passed if kind == "faulty" else mechanisms.keys() - passed


def main(*arguments):
    kinds = [kind for kind in GROUPS if kind in arguments] or GROUPS
    chosen, wrong = [int(word) for word in arguments if word not in GROUPS], Counter()
    table("Mechanisms", "Count", "Runs", "Right verdicts")
    for kind in kinds:
        seeds = chosen or range(10 if kind == "faulty" else 1)
        for seed in seeds:
            for title, name in wrong_verdicts(kind, seed):
                print(f"{name} gets the wrong verdict with seed {seed}", file=sys.stderr)
                wrong[title] += 1
        for title, group in GROUPS[kind].items():
            runs = len(group) * len(seeds)
            row(title, len(group), runs, runs - wrong[title])
    return bool(wrong.keys() - {RARELY_SHOWN})


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
