from dataclasses import replace

import pytest
from hypothesis import given, settings

from exactauction import Auction, InternalError, Outcome, build_certificate, solve
from tests.known import FIGURE_1, LOCAL_MINIMUM, TEXTBOOK
from verify import certify
from verify.base.status import PriceCheck, Status
from verify.oracles.brute_force import envy_free_outcomes
from verify.rules import optimal, regrets
from verify.rules.choosing import DEFAULT_RULE
from verify.solvers import prices
from verify.strategies import whole_auctions


@pytest.mark.parametrize(
    ("assignment", "amounts", "kind", "message"),
    [
        ([0, 1], [5, 2], "unaffordable", "Ann cannot afford top slot: it costs 5, and Ann must"),
        ([0, 1], [3, 1], "envy", "Bob envies top slot by 1: it would give 7 instead of 6."),
        ([0, 0], [3, 0], "sold-twice", "top slot goes to both Ann and Bob."),
        ([1, None], [5, 8], "above-value", "Ann pays 8 for side slot, but values it at 7."),
        ([1, None], [5, 7], "not-optimal", "Ann has a utility of 0, but another envy-free"),
    ],
)
def test_a_wrong_outcome_is_refuted_with_a_witness(assignment, amounts, kind, message):
    verdict = certify(LOCAL_MINIMUM, (assignment, amounts))
    assert (verdict.status, bool(verdict), verdict.certificate) == ("refuted", False, None)
    assert verdict.violations[0].kind == kind
    assert verdict.violations[0].message.startswith(message)


def test_a_price_below_its_reserve_is_refuted():
    verdict = certify(Auction([[5]], reserves=[2]), ([0], [1]))
    assert (verdict.violations[0].kind, verdict.violations[0].amount) == ("below-reserve", 1)


def test_an_unsold_item_above_its_minimum_is_certified_with_a_remark():
    verdict = certify(FIGURE_1, ([1, None], [9, 2]), strict=True)
    assert verdict.status == "certified"
    assert "top slot is unsold at 9, above its minimum price of 5" in verdict.remarks[0]


@settings(max_examples=40)
@given(whole_auctions(max_bidders=3, max_items=2))
def test_exactly_the_bidder_optimal_outcomes_on_the_grid_are_certified(auction):
    outcomes = list(envy_free_outcomes(auction))
    best = tuple(map(max, zip(*(outcome.utilities for outcome in outcomes), strict=True)))
    for outcome in outcomes:
        assert (not DEFAULT_RULE.judge(auction, outcome).violations) == (outcome.utilities == best)


def test_a_check_that_runs_out_of_time_is_never_confirmed():
    verdict = certify(TEXTBOOK, time_limit=1e-9)
    assert (verdict.lp.status, verdict.misreports.status) == ("undecided", "undecided")
    assert verdict.status == "certified"
    assert certify(TEXTBOOK, time_limit=1e-9, strict=True).status == "undecided"


def test_a_wrong_engine_gets_no_verdict(monkeypatch):
    def wrong(auction):
        return replace(build_certificate(auction), outcome=Outcome(auction, [1, None], [5, 7]))

    monkeypatch.setattr(optimal, "build_certificate", wrong)
    with pytest.raises(InternalError, match="the checker rejects"):
        certify(LOCAL_MINIMUM)


def test_the_checker_reads_the_users_file_and_not_our_reading_of_it():
    with pytest.raises(InternalError, match="the checker rejects"):
        DEFAULT_RULE.judge(
            FIGURE_1, solve(FIGURE_1), {"values": [[10, 2], [10, 2]], "budgets": [5, 6]}
        )


def test_a_solver_that_disagrees_is_a_loud_failure(monkeypatch):
    monkeypatch.setattr(prices, "check_prices", lambda *_: PriceCheck(Status.REFUTED, "cheaper"))
    with pytest.raises(InternalError, match="the certificate and PuLP disagree"):
        certify(TEXTBOOK)
    honest = regrets.regret_from
    monkeypatch.setattr(regrets, "regret_from", lambda *given: replace(honest(*given), lies=()))
    monkeypatch.setattr(regrets, "_checking_seconds", lambda _: 10**9)
    with pytest.raises(InternalError, match="the engine and Z3 disagree on the regret of Ann"):
        certify(FIGURE_1, skip=["lp"], time_limit=600)
