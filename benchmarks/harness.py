"""Seeded inputs, timing, and the check that every timed result is right."""

import statistics
import time

import numpy as np

from exactauction import Auction, build_certificate
from verify import check_certificate

TOP = 10**6


def generator():
    return np.random.default_rng(2015)


def uniform(rng, bidders, items):
    return rng.integers(0, TOP, (bidders, items))


def position(rng, bidders, items):
    """Value per click times clicks, with the slots in descending order."""
    return np.outer(rng.integers(1, 1000, bidders), np.sort(rng.integers(1, 1000, items))[::-1])


def sparse_bids(rng, bidders, items, each=5):
    """The bidder, the item and the value of each bid, for a few distinct items per bidder."""
    chosen = np.sort(rng.integers(0, items - each + 1, (bidders, each))) + np.arange(each)
    return np.arange(bidders).repeat(each), chosen.ravel(), rng.integers(1, TOP, bidders * each)


def budget_kinds(rng, values):
    top = values.max() + 1
    return {
        "none": {},
        "per bidder": {"budgets": rng.integers(0, top, len(values))},
        "per pair": {"max_prices": rng.integers(0, top, values.shape)},
    }


def medians(*functions, rounds=9, repeat=1, warm=True):
    """The median seconds per call of each function. They take turns, so noise hits all alike."""
    for function in functions if warm else ():
        function()
    samples = [[] for _ in functions]
    for _ in range(rounds):
        for function, times in zip(functions, samples, strict=True):
            start = time.perf_counter()
            for _ in range(repeat):
                function()
            times.append((time.perf_counter() - start) / repeat)
    return [statistics.median(times) for times in samples]


def certified(auction: Auction, outcome):
    """Stop unless the standalone checker accepts a certificate of exactly this outcome."""
    certificate = build_certificate(auction)
    if certificate.outcome != outcome or check_certificate(auction, certificate) is not None:
        raise SystemExit(f"a result for {auction!r} is wrong")
    return certificate


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def table(*headers):
    print()
    row(*headers)
    row(*["---"] * len(headers))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def comparison(name, ours, peer_name, peer):
    row(name, duration(ours), peer_name, duration(peer), f"{ours / peer:.2g}")
