"""`solve(Auction(...))` against float tools, and its growth on unkind inputs."""

from functools import partial

import lap
import lapcpp
import numpy as np
import ot
import pandas as pd
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from benchmarks.harness import (
    TOP,
    budget_kinds,
    certified,
    duration,
    generator,
    medians,
    position,
    row,
    sparse_bids,
    table,
    uniform,
)
from exactauction import Auction, solve

SHAPES = (
    (uniform, 1000, 1000),
    (uniform, 3000, 3000),
    (uniform, 2000, 1000),
    (uniform, 100_000, 10),
    (position, 100_000, 10),
    (position, 300, 300),
)


def construct_and_solve(values, **options):
    return solve(Auction(values, **options))


def scipy_on(values):
    return partial(linear_sum_assignment, np.array(values, np.float64), maximize=True)


def check(*runs):
    for run in runs:
        outcome = run()
        certified(outcome.auction, outcome)


def against_scipy():
    table("Input", "SciPy", "No budgets", "Budget per bidder", "Budget per pair")
    for make, bidders, items in SHAPES:
        rng = generator()
        values = make(rng, bidders, items)
        ours = [
            partial(construct_and_solve, values, **kind)
            for kind in budget_kinds(rng, values).values()
        ]
        scipy, *times = medians(scipy_on(values), *ours, rounds=15 if items < 3000 else 5)
        check(*ours)
        row(
            f"{bidders:,} x {items:,} {make.__name__}",
            duration(scipy),
            *(f"{t / scipy:.2f}" for t in times),
        )


def other_forms():
    rng = generator()
    cents = uniform(rng, 1000, 1000) / 100
    budgets = np.where(rng.random(1000) < 0.3, np.inf, rng.integers(0, TOP, 1000) / 100)
    masked = np.ma.array(cents, mask=rng.random(cents.shape) < 0.1)
    frame = pd.DataFrame(masked.filled(np.nan)).add_prefix("lot ").add_prefix("firm ", axis=0)
    crowd = uniform(rng, 2000, 1000)
    rounds = rng.integers(1, 8, crowd.shape) * 140_000
    table("Input", "SciPy", "Ratio")
    for name, values, same, options in (
        ("1,000 x 1,000 floats in cents, with budgets", cents, cents, {"budgets": budgets}),
        ("The same, a tenth masked", masked, masked.filled(0), {"budgets": budgets}),
        ("The same, as a frame with holes", frame, masked.filled(0), {"budgets": budgets}),
        ("2,000 x 1,000, one of seven limits per pair", crowd, crowd, {"max_prices": rounds}),
    ):
        ours = partial(construct_and_solve, values, **options)
        scipy, time = medians(scipy_on(same), ours, rounds=7)
        check(ours)
        row(name, duration(scipy), f"{time / scipy:.2f}")
    _sparse(rng)
    _loop("A loop of 3,000 auctions of 20 x 5", [uniform(rng, 20, 5) for _ in range(3000)])


def full_precision():
    rng = generator()
    square, skewed = rng.random((1000, 1000)), rng.lognormal(size=(1000, 1000))
    narrow, budgets = rng.random((100_000, 10)), {"budgets": rng.random(100_000)}

    def slots(bidders, items):
        return np.outer(rng.random(bidders), np.sort(rng.random(items))[::-1])

    table("Floats at full precision", "SciPy", "Ratio")
    for name, values, options in (
        ("1,000 x 1,000 from `rng.random`", square, {}),
        ("The same, with such budgets", square, {"budgets": rng.random(1000)}),
        ("The same as float32, no budgets", square.astype(np.float32), {}),
        ("1,000 x 1,000 lognormal", skewed, {}),
        ("The same, with budgets of 1 to 5", skewed, {"budgets": np.arange(1000) % 5 + 1}),
        ("100,000 x 10 from `rng.random`", narrow, {}),
        ("The same, with such budgets", narrow, budgets),
        ("100,000 x 10 position", few := slots(100_000, 10), {}),
        ("The same, with budgets", few, budgets),
        ("300 x 300 position", slots(300, 300), {}),
    ):
        ours = partial(construct_and_solve, values, **options)
        scipy, time = medians(scipy_on(values), ours, rounds=7)
        check(ours)
        row(name, duration(scipy), f"{time / scipy:.2f}")
    _loop("A loop of 3,000 auctions of 20 x 5", list(rng.random((3000, 20, 5))))


def _sparse(rng):
    bidders, items, values = sparse_bids(rng, 20_000, 5_000)
    matrix = csr_array((values, (bidders, items)), shape=(20_000, 5_000))
    ours = partial(construct_and_solve, matrix)
    peers = [
        partial(min_weight_full_bipartite_matching, side.astype(np.float64), maximize=True)
        for side in (matrix, matrix.T.tocsr())
    ]
    time, *both = medians(ours, *peers)
    check(ours)
    row("Sparse 20,000 x 5,000, five bids each", duration(min(both)), f"{time / min(both):.2f}")


def _loop(name, tables):
    floats = [values.astype(np.float64) for values in tables]
    scipy, time = medians(
        lambda: [linear_sum_assignment(values, maximize=True) for values in floats],
        lambda: [solve(Auction(values)) for values in tables],
    )
    check(*(partial(construct_and_solve, values) for values in tables))
    row(name, duration(scipy), f"{time / scipy:.1f}")


def against_others():
    table("Input, no budgets", "Ours", "SciPy", "lap", "lapcpp", "POT")
    for name, values in (
        ("1,000 x 1,000 uniform", uniform(generator(), 1000, 1000)),
        ("3,000 x 3,000 uniform", uniform(generator(), 3000, 3000)),
        ("1,000 x 1,000 values i x j", unkind("values i x j", 1000, 1000)[0]),
    ):
        costs, ones = (values.max() - values).astype(np.float64), np.ones(len(values))
        ours = partial(construct_and_solve, values)
        time, *peers = medians(
            ours,
            scipy_on(values),
            partial(lap.lapjv, costs),
            partial(lapcpp.lapjv, costs),
            partial(ot.emd, ones, ones, costs, numItermax=10**9),
            rounds=9 if name.startswith("1,000 x 1,000 u") else 3,
        )
        check(ours)
        row(name, duration(time), *(f"{time / peer:.2f}" for peer in peers))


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
        check(*runs)
        row(name, duration(before), duration(after), f"{after / before:.0f}")
