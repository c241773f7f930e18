"""Huge amounts, tiny auctions, certificates and regret."""

import json
import random
import tempfile
from fractions import Fraction
from itertools import count, islice
from pathlib import Path

import networkx as nx

from benchmarks.harness import certified, comparison, generator, medians, position, table, uniform
from exactauction import Auction, build_certificate, regret, solve, to_json
from verify import checker
from verify.oracles.reference import algorithm_2, modified_hungarian_method


def beyond_int64():
    rng = random.Random(1)
    values = [[rng.randrange(10**30) for _ in range(200)] for _ in range(200)]
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        (i, -1 - j, v) for i, line in enumerate(values) for j, v in enumerate(line)
    )
    ours, peer = medians(
        lambda: solve(Auction(values)), lambda: nx.max_weight_matching(graph), rounds=3
    )
    certified(Auction(values), solve(Auction(values)))
    comparison("200 x 200, amounts to 10^30", ours, "NetworkX", peer)


def coprime_denominators():
    rng = random.Random(1)
    primes = (n for n in count(1001, 2) if all(n % d for d in range(3, int(n**0.5) + 1, 2)))
    values = [
        [Fraction(rng.randrange(10**6 * p), p) for p in islice(primes, 70)] for _ in range(70)
    ]
    whole = [[int(value) for value in line] for line in values]
    ours, peer = medians(lambda: solve(Auction(values)), lambda: solve(Auction(whole)), rounds=3)
    certified(Auction(values), solve(Auction(values)))
    comparison("70 x 70, 4,900 coprime denominators", ours, "ours on integers", peer)


def tiny():
    values, budgets = [[12, 4, 2], [8, 7, 6], [7, 5, 2]], [3, 9, 3]
    ours, peer = medians(
        lambda: solve(Auction(values, budgets=budgets)).prices,
        lambda: modified_hungarian_method(Auction(values, budgets=budgets)).prices,
        repeat=300,
    )
    auction = Auction(values, budgets=budgets)
    certified(auction, solve(auction))
    comparison("3 x 3 with budgets", ours, "the reference", peer)


def certificates():
    for make, bidders, items in (
        (uniform, 1000, 1000),
        (uniform, 100_000, 10),
        (position, 300, 300),
    ):
        values = make(generator(), bidders, items)
        both, alone = medians(
            lambda values=values: build_certificate(Auction(values)),
            lambda values=values: solve(Auction(values)),
            rounds=15,
        )
        auction = Auction(values)
        if len(certified(auction, solve(auction)).stages) != 1:
            raise SystemExit("expected one stage")
        comparison(
            f"Certificate, {bidders:,} x {items:,} {make.__name__}",
            both - alone,
            "the solve",
            alone,
        )


def standalone_checker():
    rng = generator()
    values, budgets = uniform(rng, 1000, 1000), rng.integers(0, 10**6, 1000)
    auction = Auction(values, budgets=budgets)
    texts = {
        "integers": json.dumps({"values": values.tolist(), "budgets": budgets.tolist()}),
        "amounts as text": to_json(auction),
    }
    with tempfile.TemporaryDirectory() as folder:
        source, proof = Path(folder, "auction.json"), Path(folder, "certificate.json")
        proof.write_text(to_json(build_certificate(auction)))
        for name, text in texts.items():
            source.write_text(text)
            ours, peer = medians(
                lambda: checker.check(checker.load(str(source)), checker.load(str(proof))),
                lambda: json.loads(source.read_bytes()),
                rounds=5,
            )
            comparison(f"Checker, 1,000 x 1,000, {name}", ours, "`json.load`", peer)


def tie_heavy_regret():
    for seed in count():
        rng = random.Random(seed)
        values = [[rng.randrange(5, 13) for _ in range(15)] for _ in range(60)]
        auction = Auction(
            values,
            max_prices=[
                [rng.choice((0, 0, 0, 2, 3, 4, 5, 6, 7, 8)) for _ in line] for line in values
            ],
        )
        if not regret(auction).truthful:
            break
    results = []
    (peer,) = medians(lambda: results.append(algorithm_2(auction)), rounds=1, warm=False)
    (ours,) = medians(lambda: regret(auction).amounts)
    if results != [regret(auction).amounts]:
        raise SystemExit("the regrets differ")
    comparison("Regret, tie-heavy 60 x 15", ours, "Algorithm 2", peer)


def run():
    table("Task", "Ours", "Peer", "Peer's time", "Ratio")
    for task in (
        beyond_int64,
        coprime_denominators,
        tiny,
        certificates,
        standalone_checker,
        tie_heavy_regret,
    ):
        task()
