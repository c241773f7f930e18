import gc
import json
import math
import os
import time
from contextlib import suppress
from fractions import Fraction

import pytest
import z3

from exactauction import Auction, InputError, solve
from exactauction.method import kernel
from tests.mechanisms.correct import dear_unsold_items, reference
from tests.mechanisms.faulty import ignores_reserves
from verify import gate, prove
from verify.symbolic import explorer, paths, tasks
from verify.symbolic.claims import INCENTIVE_CLAIMS, OUTCOME_CLAIMS

SMALL, TINY = {"bidders": 2, "items": 1}, {"bidders": 1, "items": 1}


@pytest.mark.parametrize("mechanism", [None, reference])
def test_the_default_claims_are_proved(mechanism):
    proof = prove(mechanism=mechanism, **SMALL)
    assert (proof.status, bool(proof), proof.counterexample) == ("proved", True, None), proof
    assert [row.claim for row in proof.claims] == ["feasible", "envy-free", "minimum-prices"]
    assert proof.paths > 20


def test_what_the_garbage_collector_runs_is_not_blamed_on_the_mechanism():
    def times_the_collector(*_):  # as Hypothesis does, once it has run
        time.perf_counter()

    def allocates(auction):
        json.loads(json.dumps([[]] * 5000))
        return solve(auction)

    gc.callbacks.append(times_the_collector)
    try:
        proof = prove(mechanism=allocates, **TINY)
    finally:
        gc.callbacks.remove(times_the_collector)
    assert proof.status == "proved", proof.summary


@pytest.mark.slow
def test_the_incentive_claims_are_proved_for_one_item():
    proof = prove(INCENTIVE_CLAIMS, **SMALL)
    assert proof.status == "proved"
    assert [row.met_premise > 0 for row in proof.claims] == [True, True, True, False]


def test_the_subject_is_the_kernel_that_ships(monkeypatch):
    monkeypatch.setattr(kernel, "_enqueue", lambda *_: None)
    assert prove(bidders=2, items=2).status == "refuted"


def off_at_12345(auction):
    outcome = solve(auction)
    rare = auction.shape == (2, 1) and auction.values[0][0] - auction.values[1][0] == 12345
    return (outcome.assignment, auction.reserves) if rare else outcome


def test_it_catches_a_fault_that_sampling_misses():
    assert gate(off_at_12345, max_bidders=2, max_items=1, examples=50, seconds=600)
    found = prove(mechanism=off_at_12345, **SMALL).counterexample
    assert found.auction.values[0][0] - found.auction.values[1][0] == 12345
    assert (found.outcome.assignment, found.outcome.prices) == off_at_12345(found.auction)


@pytest.mark.parametrize("claim", ["envy-free", "truthful"])
def test_a_replay_asks_only_about_the_shape_of_the_proof(claim):
    def two_bidders_only(auction):
        return pay_your_bid(auction) if auction.shape == (2, 1) else 1 / 0

    found = prove(claim, two_bidders_only, **SMALL).counterexample
    assert (found.claim, found.auction.shape) == (claim, (2, 1))


def off_without_a_limit(auction):
    unlimited = auction.max_prices[-1][0] == math.inf and auction.reserves[0] * 3 == 1
    return ([None] * auction.shape[0], auction.reserves) if unlimited else solve(auction)


def test_it_covers_infinite_maximum_prices_and_fractions():
    auction = prove(mechanism=off_without_a_limit, **SMALL).counterexample.auction
    assert (auction.max_prices[1][0], auction.reserves[0]) == (math.inf, Fraction(1, 3))


def pay_your_bid(auction):
    outcome = solve(auction)
    paid = [auction.values[i][0] for i, item in enumerate(outcome.assignment) if item is not None]
    return outcome.assignment, paid or outcome.prices


@pytest.mark.parametrize(
    ("claim", "mechanism"),
    [
        ("feasible", ignores_reserves),
        ("envy-free", ignores_reserves),
        ("minimum-prices", dear_unsold_items),
        ("bidder-optimal", pay_your_bid),
        ("competitive-equilibrium", None),
        *((claim, pay_your_bid) for claim in INCENTIVE_CLAIMS),
    ],
)
def test_each_claim_can_fail(claim, mechanism):
    proof = prove(claim, mechanism, **SMALL)
    assert (proof.status, proof.counterexample.claim) == ("refuted", claim)


def free_at_12345(auction):
    lucky = auction.values[0][0] == 12345 and auction.max_prices[0][0] > 0
    return ([0, None], [0]) if lucky else solve(auction)


@pytest.mark.slow
def test_no_lie_is_spared_unless_the_mechanism_is_proved_envy_free():
    found = prove("truthful", free_at_12345, bidders=2, items=1).counterexample
    assert found.violation.report.values[0] == (12345,)
    assert prove("truthful", lambda auction: ([None] * 2, auction.reserves), **SMALL)


def test_a_claim_about_lies_is_undecided_while_its_lemma_is(monkeypatch):
    def give_up(*_):
        raise explorer.CannotFollow("no answer")

    monkeypatch.setitem(OUTCOME_CLAIMS["optimal"], "envy-free", give_up)
    proof = prove("truthful", **TINY)
    assert (proof.status, proof.claims[0].status) == ("undecided", "undecided")


def test_an_exception_on_a_feasible_path_is_a_counterexample():
    found = prove(mechanism=lambda a: 1 / 0 if a.reserves[0] == 99 else solve(a), **SMALL)
    assert found.counterexample.auction.reserves == (99,)
    assert "ZeroDivisionError" in found.counterexample.violation.message


def swallowed(amount):
    with suppress(BaseException):
        float(amount)


def countdown(amount):
    while amount > 0:
        amount -= 1


def forever(_):
    while True:
        pass


@pytest.mark.parametrize(
    ("operation", "reason"),
    [
        (float, "a float"),
        (lambda x: x + 0.5, "a float"),
        (swallowed, "a float"),
        (lambda x: x * x, "a product"),
        (lambda x: 1 / x, "a product or quotient"),
        (hash, "hash"),
        (str, "as text"),
        (int, "with --tick"),
        (round, "give --tick"),
        (math.floor, "give --tick"),
        (lambda x: x % 2, "give --tick"),
        (countdown, "a path does not end"),
        (forever, "a path does not end"),
        (lambda x: type(x) in (Fraction,) or 1 / 0, "does not recur"),
    ],
)
def test_what_cannot_be_followed_is_undecided(monkeypatch, no_threads, operation, reason):
    def mechanism(auction):
        operation(auction.values[0][0])
        return solve(auction)

    if operation is countdown:
        monkeypatch.setattr(explorer, "_MAX_FORKS", 8)
    if operation is forever:
        monkeypatch.setattr(tasks, "PATH_SECONDS", 0.5)
        monkeypatch.setattr(tasks, "START_SECONDS", 0)
    proof = prove(mechanism=mechanism, **TINY)
    assert (proof.status, bool(proof)) == ("undecided", False)
    assert reason in proof.summary


def test_a_program_that_takes_another_path_on_the_same_answers_is_undecided(monkeypatch):
    calls = iter(range(1, 10**6))
    monkeypatch.setattr(paths, "solve", lambda a: (a.reserves[0] > next(calls), solve(a))[1])
    assert "not deterministic" in prove(**SMALL).summary


def test_without_fork_only_the_built_in_method_can_be_proved(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert prove(**TINY).status == "proved"
    assert "time limit" in prove(bidders=3, items=3, time_limit=0.01).summary
    with pytest.raises(InputError, match="needs Linux, macOS or WSL"):
        prove(mechanism=reference, **SMALL)


def test_unknown_is_undecided(monkeypatch):
    monkeypatch.setattr(z3, "Z3_solver_check_assumptions", lambda *_: z3.Z3_L_UNDEF)
    assert "Z3 answered unknown" in prove(**SMALL).summary


def test_a_proof_resumes_and_covers_the_same_paths_on_any_workers(folder):
    def interrupt(count):
        if count > 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        prove(**SMALL, resume="proof.json", progress=interrupt)
    counts = []
    resumed = prove(**SMALL, resume="proof.json", jobs=2, progress=counts.append)
    assert resumed == prove(**SMALL)
    assert resumed.status == "proved"
    assert counts[0] > 10


def test_a_resume_file_serves_only_its_own_proof(file, folder):
    prove(**TINY, resume="proof.json")
    with pytest.raises(InputError, match="this has changed: shape"):
        prove(**SMALL, resume="proof.json")
    with pytest.raises(InputError, match="this has changed: code"):
        prove(mechanism=reference, **TINY, resume="proof.json")
    document = json.loads((folder / "proof.json").read_text())
    document["state"][0]["paths"] += 1
    with pytest.raises(InputError, match="is damaged"):
        prove(**TINY, resume=file("proof.json", document))
    with pytest.raises(InputError, match="left as it is"):
        prove(**TINY, resume=file("auction.json", {"values": Auction([]).values}))
