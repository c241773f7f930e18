"""The rule "tie-break" against the default, where budgets tie. `python -m benchmarks rules`."""

import random
from functools import partial

import numpy as np

from benchmarks.cross_checks import ads
from benchmarks.harness import duration, generator, medians, row, table, uniform
from exactauction import Auction, solve
from verify import certify
from verify.verdicts.certifying import CROSS_CHECKS

RULES = ("optimal", "tie-break")


def inputs():
    """Each row's name and auctions."""
    for bidders, items in ((50, 20), (200, 50), (1000, 100)):
        auctions = [ads(random.Random(seed), bidders, items) for seed in range(5)]
        yield f"Five ad auctions, {bidders:,} x {items}", auctions
    rng = generator()
    values = uniform(rng, 1000, 1000)
    for name, budgets in (
        ("seven budgets", rng.integers(1, 8, 1000) * 140_000),
        ("seven low budgets", rng.integers(1, 8, 1000) * 200),
        ("one low budget", np.full(1000, 500)),
    ):
        yield f"1,000 x 1,000 uniform, {name}", [Auction(values, budgets=budgets)]
    floats, budgets = rng.lognormal(size=(1000, 1000)), np.arange(1000) % 5 + 1
    yield "1,000 x 1,000 lognormal floats, five budgets", [Auction(floats, budgets=budgets)]


def solve_all(auctions, rule):
    return [solve(auction, rule=rule) for auction in auctions]


def certify_all(auctions, rule):
    for auction in auctions:
        if not certify(auction, rule=rule, skip=CROSS_CHECKS):
            raise SystemExit(f"a result for {auction!r} is wrong")


def run():
    table("Input", "`solve`", "With `tie-break`", "`certify`", "With `tie-break`")
    for name, auctions in inputs():
        cells = []
        for task, options in (
            (solve_all, {"rounds": 5}),
            (certify_all, {"rounds": 1, "warm": False}),
        ):
            default, other = medians(*(partial(task, auctions, rule) for rule in RULES), **options)
            if options["rounds"] == 1 and default < 0.5:  # one run of that length is mostly noise
                default, other = medians(*(partial(task, auctions, r) for r in RULES), rounds=7)
            cells += [duration(default), f"{other / default:.2f}"]
        row(name, *cells)
