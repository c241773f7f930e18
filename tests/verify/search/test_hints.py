"""After a failure, the verdict names only flags with which the mechanism then passes."""

import time
from functools import partial

import pytest

from exactauction import Auction, solve, with_inclusive_budgets
from tests.mechanisms.everyday import exchange, second_price_plus_a_cent, slots_in_numpy
from tests.mechanisms.faulty import greedy
from verify import Claim, gate
from verify.search import hints


@pytest.fixture(autouse=True)
def no_hints(monkeypatch):
    """Here they have time, and their searches are shorter."""
    monkeypatch.setattr(hints, "HINT_SECONDS", 600)
    monkeypatch.setattr(hints, "_SHARE", 75)


def hint(mechanism, **options):
    return " ".join(gate(mechanism, seconds=600, timeout=30, **options).notes)


SLOW = partial(pytest.param, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("is_refused", "flag"),
    [
        (lambda a: a.shape[1] > 1, "--max-items 1"),
        (lambda a: a.shape[0] != a.shape[1], "--square"),
        SLOW(lambda a: any(value * 100 % 1 for row in a.values for value in row), "--tick 0.01"),
        SLOW(lambda a: any(r >= 2**31 for r in a.reserves), "--max-amount 1000000000"),
        SLOW(lambda a: any(len(set(row) - {0}) > 1 for row in a.max_prices), "--limits budgets"),
        SLOW(lambda a: len(set(a.reserves)) > 1, "--one-reserve"),
        SLOW(lambda a: a.clicks is None, "--sponsored"),
        SLOW(lambda a: a.shape[0] < 2, "--min-bidders 2"),
        SLOW(lambda a: a.shape[1] > 7, "--max-items 7"),
    ],
)
def test_a_failure_names_the_flag_that_excludes_it(is_refused, flag):
    text = hint(lambda auction: None if is_refused(auction) else solve(auction))
    assert flag in text
    assert "--sponsored" not in text.replace(flag, "")


def test_a_first_run_without_flags_names_the_preset(hasty):
    assert "--preset second-price" in hint(exchange)


def test_a_slow_mechanism_is_told_of_the_timeout_and_of_a_size_that_it_manages(hasty, no_threads):
    def brute_force(auction):
        time.sleep(600 * (max(auction.shape) > 4))
        return solve(auction)

    text = " ".join(gate(brute_force, preset="assignment", seconds=600, timeout=1).notes)
    assert "--timeout gives it more" in text
    assert "try --max-bidders 4 --max-items 4" in text


def test_a_wrong_mechanism_gets_no_hint():
    assert hint(greedy, preset="assignment", min_bidders=2) == ""


def test_a_tiny_gap_is_called_rounding_with_the_flag(hasty):
    text = hint(slots_in_numpy, preset="vcg-slots")
    assert "looks like rounding: --tolerance 0.000000001" in text


def inclusive(auction):
    return solve(with_inclusive_budgets(auction, "0.01"))


@pytest.mark.parametrize(
    ("mechanism", "options", "flag"),
    [
        (second_price_plus_a_cent, {"preset": "second-price"}, "--increment 0.01"),
        (partial(solve, rule="tie-break"), {"tick": 1, "max_bidders": 4}, "--rule tie-break"),
        SLOW(inclusive, {"tick": "0.01"}, "--inclusive-budgets 0.01"),
    ],
)
def test_another_way_to_judge_is_named(mechanism, options, flag, hasty):
    assert flag in hint(mechanism, **options)


def test_the_claim_that_is_named_is_the_first_that_the_shrunk_input_breaks(monkeypatch):
    monkeypatch.setattr(hints, "HINT_SECONDS", 0)
    tiny = Auction([[0]] * 3)
    first = Claim("first", lambda a, _: "tiny" if a == tiny and seen else None)
    second = Claim("second", lambda a, _: seen.append(a) or "any" if min(a.shape) else None)
    seen = []
    result = gate(require=[first, second], min_bidders=3)
    assert (result.counterexample.auction, result.counterexample.claim) == (tiny, "first")
