"""Failures that need the history of the mechanism's process."""

import shutil
import sys

import pytest

from exactauction import Auction, solve
from tests.known import ROOT
from tests.mechanisms.faulty import greedy
from tests.mechanisms.lurking import LURKING
from verify import gate, hunt
from verify.search.corpus import read_corpus

PATIENT = {"seconds": 600, "timeout": 30}
STALE = LURKING["key_of_sorted_bidders"]


def test_a_sequence_is_shrunk_shown_kept_and_replayed(folder, monkeypatch):
    monkeypatch.setattr("verify.search.minimizing.SHRINK_SECONDS", 60)
    result = gate(STALE, corpus="corpus", max_items=1, no_blanks=True, **PATIENT)
    found = result.counterexample
    sequence = (*found.history, found.auction)
    # The wrong winner is infeasible only if the reserve is above that winner's value.
    reserves = {"envy-free": [0], "feasible": [1]}[found.claim]
    assert set(sequence) == {Auction(bids, reserves=reserves) for bids in ([[0], [1]], [[1], [0]])}
    assert "only after 1 earlier auction" in str(result)
    assert read_corpus("corpus") == {result.path: sequence}
    again = gate(STALE, corpus="corpus", examples=1, **PATIENT)
    assert (again.path, again.counterexample.history) == (result.path, found.history)
    assert gate(solve, corpus="corpus", examples=1, **PATIENT)


def test_a_stored_sequence_replays(folder):
    shutil.copytree(ROOT / "tests/stored/sequence-1", "corpus")
    assert gate(STALE, corpus="corpus", examples=1, **PATIENT).claims[0].tried == 1


def test_a_program_that_keeps_state_is_caught(file):
    source = """
import json, sys
first = None
for line in sys.stdin:
    auction = json.loads(line)
    first = first or auction["reserves"]
    print(json.dumps({"assignment": [], "prices": first}), flush=True)
"""
    command = [sys.executable, "-S", file("stale.py", source)]
    found = hunt("feasible", command=command, max_bidders=0, min_items=1, max_items=1, tick=1)
    reserves = [a.reserves for a in (*found.counterexample.history, found.counterexample.auction)]
    assert reserves == [(0,), (1,)]


def test_a_failure_without_state_has_no_history():
    found = gate(greedy, **PATIENT).counterexample
    assert (found.history, found.recurs) == ((), True)


def test_a_failure_that_does_not_recur_still_fails_and_says_so(folder):
    def wrong_once(auction):
        if (folder / "done").exists() or auction.shape[0] < 2:
            return solve(auction)
        (folder / "done").touch()
        return None

    result = gate(wrong_once, **PATIENT)
    assert result.status == "refuted"
    assert "A fresh process did not repeat this" in str(result)


@pytest.mark.slow
def test_a_failure_that_needs_many_calls_keeps_them_all():
    found = gate(LURKING["leaks_a_handle_per_call"], **PATIENT).counterexample
    assert (len(found.history), sum(found.auction.shape) <= 3) == (256, True)
