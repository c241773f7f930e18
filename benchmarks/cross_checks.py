"""How the LP and Z3 fare on generic and on ad auctions. `python -m benchmarks.cross_checks`."""

import random
import statistics
import time
from collections import Counter

from benchmarks.harness import TOP, duration, row, table
from exactauction import Auction, solve
from verify import certify
from verify.solvers.misreports import check_misreports
from verify.solvers.prices import check_prices
from verify.verdicts.certifying import CROSS_CHECKS, TIME_LIMIT, is_finished

SEEDS = range(10)
ROUND_FIGURES = [1_000, 2_000, 5_000, 10_000, 20_000, 25_000, 50_000, 100_000, 200_000]


def generic(rng, bidders, items):
    values = [[rng.randrange(TOP) for _ in range(items)] for _ in range(bidders)]
    return Auction(values, budgets=rng.sample(range(TOP), bidders))


def ads(rng, bidders, items):
    figures = rng.sample(ROUND_FIGURES, rng.randint(5, 7))
    return Auction(
        clicks=sorted((rng.randint(20, 999) for _ in range(items)), reverse=True),
        value_per_click=[rng.randint(10, 500) for _ in range(bidders)],
        budgets=[rng.choice(figures) for _ in range(bidders)],
    )


ROWS = [
    (generic, 200, 50, TIME_LIMIT),
    (ads, 50, 20, TIME_LIMIT),
    (ads, 200, 50, 30),
    (generic, 1000, 100, 30),
    (ads, 1000, 100, 30),
]


def timed(function, *arguments, **options):
    start = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - start


def measure(auction, limit):
    """The verdict without cross-checks, then each as `certify` calls it, with its seconds."""
    verdict = certify(auction, skip=CROSS_CHECKS, time_limit=limit)
    proof = verdict.regret_certificate
    hints = {
        "regrets": verdict.regret.amounts,
        "stages": verdict.certificate.stages,
        "branches": () if proof is None else proof.branches,
    }
    return (
        verdict,
        *timed(check_prices, verdict.outcome, limit),
        *timed(check_misreports, verdict.outcome, solve, **hints, time_limit=limit),
    )


def statuses(checks):
    counts = Counter(str(check.status) for check in checks)
    return ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))


def spread(seconds):
    return f"{duration(statistics.median(seconds))}, {duration(max(seconds))}"


def run():
    table("Input", "Limit", "`lp`", "Time", "`misreports`", "Time", "Both finish", "Regret checked")
    for kind, bidders, items, limit in ROWS:
        results = [measure(kind(random.Random(seed), bidders, items), limit) for seed in SEEDS]
        verdicts, lps, lp_seconds, searches, z3_seconds = zip(*results, strict=True)
        row(
            f"{kind.__name__.capitalize()}, {bidders:,} x {items}",
            duration(limit),
            statuses(lps),
            spread(lp_seconds),
            statuses(searches),
            spread(z3_seconds),
            sum(map(is_finished, lps, searches)),
            sum(verdict.regret_check.status == "confirmed" for verdict in verdicts),
        )


if __name__ == "__main__":
    run()
