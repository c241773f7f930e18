"""Mechanisms that draw random numbers, or that have threads."""

import random
import threading

import numpy as np
import pytest

from tests.mechanisms.everyday import exchange
from verify import gate, hunt
from verify.base.status import Undecided
from verify.mechanisms.subject import Subject

ONE_ITEM = {"preset": "second-price", "no_reserves": True, "timeout": 30}
ENTROPY = random.SystemRandom()


def won_by(winner, auction, price=0):
    return [0 if bidder == winner else None for bidder in range(auction.shape[0])], [price]


@pytest.mark.parametrize("below", [random.randrange, np.random.randint])
def test_the_truth_and_the_lie_get_the_same_coins(below):
    result = hunt("truthful", lambda a: won_by(below(a.shape[0]), a), examples=15, **ONE_ITEM)
    assert result.status == "passed"
    assert "random" not in str(result)


def test_a_lie_that_only_changes_how_the_coins_are_used_refutes_nothing():
    def by_rank(auction):
        ranking = sorted(range(auction.shape[0]), key=auction.values.__getitem__)
        return won_by(random.choice(ranking), auction)

    result = hunt("truthful", by_rank, examples=15, **ONE_ITEM)
    assert (result.status, result.counterexample) == ("undecided", None)


@pytest.mark.parametrize("generator", [ENTROPY, random.Random(1)])
def test_a_lie_against_a_mechanism_with_its_own_generator_is_undecided(generator):
    def lottery(auction):
        return won_by(generator.randrange(auction.shape[0]), auction)

    result = gate(lottery, require="truthful", examples=15, **ONE_ITEM)
    assert (result.status, result.claims[0].status) == ("undecided", "undecided")
    assert result.summary.startswith("The mechanism is random")


def test_a_lie_that_pays_with_any_coins_is_a_refutation(hasty):
    def pays_its_bid(auction):
        winner = random.randrange(auction.shape[0])
        return won_by(winner, auction, auction.values[winner][0])

    result = hunt("truthful", pays_its_bid, **ONE_ITEM, min_bidders=2)
    assert f"random.seed({result.counterexample.coins})" in str(result)


def test_a_rare_fault_is_found_since_the_coins_differ_between_inputs(hasty):
    def rarely(auction):
        return exchange(auction) if random.random() < 0.95 else None

    found = gate(rarely, **ONE_ITEM).counterexample
    assert (found.history, found.recurs, found.is_random) == ((), True, False)


def test_a_random_fault_is_shrunk_and_not_blamed_on_state():
    def sometimes(auction):
        assignment, (price,) = exchange(auction)
        return assignment, [price + (ENTROPY.random() < 0.7)]

    result = gate(sometimes, **ONE_ITEM)
    assert (result.counterexample.auction.shape, result.counterexample.history) == ((1, 1), ())
    assert "The mechanism is random" in str(result)
    assert "state" not in str(result)


def test_a_right_mechanism_that_is_random_passes_and_is_named_so():
    def unsteady(auction):
        assignment, (price,) = exchange(auction)
        return assignment[:], [price + ENTROPY.random() / 1000]

    result = gate(unsteady, examples=20, tolerance="0.01", **ONE_ITEM)
    assert (result.status, "The mechanism is random" in str(result)) == ("passed", True)


@pytest.mark.parametrize("search", [gate, lambda *given, **more: hunt("feasible", *given, **more)])
def test_a_hang_beside_threads_is_undecided_and_saves_nothing(search, folder, monkeypatch):
    def hang(*_):
        raise Undecided("It hangs beside threads.")

    monkeypatch.setattr(Subject, "ask", hang)
    result = search(exchange, **({"corpus": "corpus"} if search is gate else {}))
    assert (result.status, result.summary) == ("undecided", "It hangs beside threads.")
    assert list(folder.iterdir()) == []


@pytest.mark.slow
def test_a_mechanism_whose_thread_runs_already_passes(file, monkeypatch, folder):
    source = """
from concurrent.futures import ThreadPoolExecutor
from exactauction import solve
POOL = ThreadPoolExecutor(1)
def run(auction):
    return POOL.submit(solve, auction).result()
"""
    file("with_a_pool.py", source)
    monkeypatch.syspath_prepend(folder)
    import with_a_pool

    with with_a_pool.POOL:
        with_a_pool.POOL.submit(threading.current_thread).result()
        result = gate(with_a_pool.run, examples=10, corpus="corpus")
    assert (result.status, "fresh interpreter" in str(result)) == ("passed", True)
