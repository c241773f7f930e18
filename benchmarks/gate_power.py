"""`python -m benchmarks.gate_power [--command] [SEED ...]` prints the first table of docs/gate.md.

It runs the gate's default search without shrinking, and fails on any wrong verdict but those on
`RARE`. A seed takes about two minutes, and the default is 0 to 9. With `--command`, each mechanism
runs as a program.
"""

import sys
from collections import Counter
from functools import lru_cache

from benchmarks.harness import row, table
from tests.mechanisms.correct import CORRECT
from tests.mechanisms.faulty import FAULTY
from tests.mechanisms.lurking import LURKING
from tests.mechanisms.program import named
from tests.mechanisms.shipped import SHIPPED
from verify import gate
from verify.search import minimizing
from verify.search.plan import Plan

#: Only one or two inputs of a seed show these faults, so some seeds miss them.
RARE = ["largest_int32_is_no_limit", "room_for_256_items"]
GROUPS = {
    "A fault of logic": (FAULTY, "refuted"),
    "A fault of size, range, grid, field or state": (sorted(LURKING.keys() - RARE), "refuted"),
    "A fault at one exact amount, or from 257 items on": (RARE, "refuted"),
    "A fault within a domain": (SHIPPED, "refuted"),
    "Right within a domain": (SHIPPED, "passed"),
    "Right, with another tie rule": (CORRECT, "passed"),
}


def attempt(name, expected, seed, as_command):
    arguments = [name, "fault"] if expected == "refuted" else [name]
    command = [sys.executable, "-m", "tests.mechanisms.program", *arguments]
    mechanism = {"command": command} if as_command else {"mechanism": named(*arguments)}
    domain = SHIPPED[name][1] if name in SHIPPED else {}
    patience = {"timeout": 30} if expected == "passed" else {}
    return gate(**mechanism, seed=seed, seconds=600, **patience, **domain)


def main(*arguments):
    seeds = [int(argument) for argument in arguments if argument != "--command"] or range(10)
    generate = Plan.inputs
    Plan.inputs = lru_cache(300)(lambda *key: list(generate(*key)))  # the mechanisms share them
    minimizing.SHRINK_SECONDS = 0
    right = Counter()
    for seed in seeds:
        for title, (names, expected) in GROUPS.items():
            for name in names:
                result = attempt(name, expected, seed, "--command" in arguments)
                right[title] += result.status == expected
                if result.status != expected:
                    print(f"{name}, seed {seed}: {result.summary}", file=sys.stderr)
    table("Mechanisms", "Count", "Runs", "Right verdicts")
    for title, (names, _) in GROUPS.items():
        row(title, len(names), len(names) * len(seeds), right[title])
    required = {title: names for title, (names, _) in GROUPS.items() if names is not RARE}
    return any(right[title] < len(names) * len(seeds) for title, names in required.items())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
