"""`solve(Auction(...))` against float tools, and its growth on unkind inputs."""

from functools import partial

import lap
import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.harness import (
    budget_kinds,
    certified,
    duration,
    generator,
    medians,
    position,
    row,
    table,
    uniform,
)
from exactauction import Auction, solve

SHAPES = (
    (uniform, 1000, 1000),
    (uniform, 100_000, 10),
    (position, 100_000, 10),
    (uniform, 2000, 1000),
    (position, 300, 300),
)


def construct_and_solve(values, **options):
    return solve(Auction(values, **options))


def against_scipy():
    table("Input", "SciPy", "No budgets", "Budget per bidder", "Budget per pair")
    for make, bidders, items in SHAPES:
        rng = generator()
        values = make(rng, bidders, items)
        ours = [
            partial(construct_and_solve, values, **kind)
            for kind in budget_kinds(rng, values).values()
        ]
        peer = partial(linear_sum_assignment, values.astype(np.float64), maximize=True)
        scipy, *times = medians(peer, *ours, rounds=15)
        for run in ours:
            outcome = run()
            certified(outcome.auction, outcome)
        row(
            f"{bidders:,} x {items:,} {make.__name__}",
            duration(scipy),
            *(f"{t / scipy:.2f}" for t in times),
        )
    values = uniform(generator(), 1000, 1000)
    costs = (values.max() - values).astype(np.float64)
    ours, jv = medians(partial(construct_and_solve, values), partial(lap.lapjv, costs))
    print(f"\n1,000 x 1,000 uniform, no budgets: ours / lap.lapjv = {ours / jv:.2f}")


def unkind(name, bidders, items):
    rng = generator()
    if name == "all equal":
        return np.full((bidders, items), 1000), {}
    if name == "three distinct budgets":
        return uniform(rng, bidders, items), {"budgets": rng.integers(1, 4, bidders) * 250_000}
    if name == "bidders ascending":
        return np.sort(position(rng, bidders, items), axis=0), {}
    return np.outer(np.arange(1, bidders + 1), np.arange(1, items + 1)), {}


def growth():
    small, large = (200, 100), (632, 316)
    bound = large[0] * large[1] ** 3 / (small[0] * small[1] ** 3)
    table("Input", "200 x 100", "632 x 316", f"Growth (n k^3: {bound:.0f})")
    for name in ("all equal", "three distinct budgets", "bidders ascending", "values i x j"):
        inputs = [unkind(name, *shape) for shape in (small, large)]
        runs = [partial(construct_and_solve, values, **options) for values, options in inputs]
        before, after = medians(*runs, rounds=5)
        for run in runs:
            outcome = run()
            certified(outcome.auction, outcome)
        row(name, duration(before), duration(after), f"{after / before:.0f}")
