"""The rule "tie-break": against enumeration, its certificate, its ties and its report."""

import json
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csr_array

from exactauction import Auction, InternalError, Outcome, build_certificate, solve, to_json
from exactauction.method import runner
from exactauction.model.auction import market_of
from exactauction.rules import tie_break
from tests.known import EXAMPLES
from tests.verify.rules.enumeration import TIE_BREAK, compare, tie_breaks
from verify import certify, check_certificate, checker
from verify.rules.ties import Tie, decided_ties

TIE = Auction([[10], [8]], budgets=5, bidders=["Ann", "Bob"], items=["banner"])
SEVERAL_STAGES = {
    "values": [[1, 1, 2], [4, None, 3], [4, 1, 0]],
    "max_prices": [[None, None, 1], [1, None, 1], [1, None, None]],
}


@pytest.mark.parametrize("count", [12, pytest.param(60, marks=pytest.mark.slow)])
def test_exactly_the_outcomes_of_all_orders_and_signs_are_accepted(count):
    counts = compare("tie-break", count, seed=count)
    assert min(counts["accepted"], counts["refuted"]) > count


def test_an_outcome_that_needs_several_stages_is_refuted():
    auction, outcome = Auction(**SEVERAL_STAGES), ((0, 2, 1), (1, 1, 1))
    assert outcome not in tie_breaks(auction)
    [violation] = certify(auction, outcome, rule="tie-break").violations
    assert violation.kind == "no-tie-break"
    lifted = tie_break.lifted(Outcome(auction, *outcome))
    proof = json.loads(to_json(certify(lifted.auction, lifted, time_limit=1e-9).certificate))
    with pytest.raises(checker.Rejected, match=r"rule 13\.1"):
        checker.check(SEVERAL_STAGES, proof | {"version": 3})


@pytest.mark.parametrize(
    ("auction", "assignment", "price", "rule"),
    [
        ({"values": [[None], [None]]}, [0, None], 0, "13.2"),
        ({"values": [[10], [8]], "budgets": [4, 5]}, [0, None], 5, "13.2"),
        ({"values": [[10], [8]], "budgets": [5, 5]}, [None, None], 5, "13.3"),
        ({"values": [[10], [8]], "budgets": [5, 5], "reserves": [5]}, [None, None], 5, "13.4"),
        ({"values": [[10], [8]], "budgets": [5, 6]}, [0, None], 5, "4.1"),
        ({"values": [[10], [8]], "budgets": [5, 4]}, [0, None], 5, "5.3"),
    ],
)
def test_the_checker_rejects_by_each_rule_of_version_3(auction, assignment, price, rule):
    proof = json.loads(to_json(build_certificate(TIE, rule="tie-break")))
    assert checker.check(json.loads(to_json(TIE)), proof) is None
    with pytest.raises(checker.Rejected) as caught:
        checker.check(auction, proof | {"assignment": assignment, "prices": [price]})
    assert caught.value.rule == rule


def test_the_stored_certificate_holds(cli):
    folder = EXAMPLES.parent / "tests/stored/tie-break-certificate"
    result = cli("check", folder / "auction.json", folder / "certificate.json", "--json")
    assert (result.code, result.json["rule"]) == (0, "tie-break")
    assert result.json["summary"] == "The outcome is a valid tie-break."


@pytest.mark.parametrize("top", [6, 2**59], ids=["small", "too large to raise in int64"])
@pytest.mark.parametrize("form", [np.array, csr_array])
def test_arrays_get_the_outcome_of_lists(form, top):
    draw = np.random.default_rng(1)
    values = draw.integers(1, 7, (70, 9)) * (top // 6)
    limits = draw.integers(1, 4, (70, 9)) * (top // 6)
    for options in ({"budgets": limits[:, 0]}, {"max_prices": form(limits)}):
        packed = Auction(form(values), **options)
        plain = Auction(packed.values, max_prices=packed.max_prices)
        assert TIE_BREAK.judge(packed).outcome == TIE_BREAK.judge(plain).outcome


@pytest.mark.slow  # it compiles the method for wide integers
def test_many_floats_with_tied_budgets_get_a_tie_break(monkeypatch):
    monkeypatch.setattr(runner, "STEPS_TO_LOAD", 1000)
    values = np.random.default_rng(1).lognormal(size=(40, 30))
    auction = Auction(values, budgets=np.resize([1, 2.5, 1 / 3, np.inf], 40), reserves=0.1)
    assert tie_break._from_floats(market_of(auction))
    plain = Auction(auction.values, budgets=auction.budgets, reserves=auction.reserves)
    assert TIE_BREAK.judge(auction).outcome == solve(plain, rule="tie-break")


def test_fractions_with_no_small_common_unit_are_broken_alike():
    draw = random.Random(1)
    values = [[10 + Fraction(1, draw.getrandbits(300))] for _ in range(3)]
    limit = 5 + Fraction(1, draw.getrandbits(300))
    assert TIE_BREAK.judge(Auction(values, budgets=limit)).outcome.prices == (limit,)


def test_a_wrong_engine_gets_no_verdict(monkeypatch):
    monkeypatch.setattr(tie_break, "solve", lambda auction: Outcome(auction, [None, None], [5]))
    with pytest.raises(InternalError, match=r"rule 13\.3"):
        certify(TIE, rule="tie-break")


def test_a_decided_tie_is_named_and_no_truthfulness_is_claimed():
    verdict = certify(TIE, ([None, 0], [5]), rule="tie-break", strict=True, time_limit=600)
    assert (verdict.status, verdict.regret, verdict.outcome.utilities) == (
        "certified",
        None,
        (0, 3),
    )
    checks = verdict.regret_check, verdict.lp, verdict.misreports
    assert [check.status for check in checks] == ["skipped", "confirmed", "skipped"]
    assert not verdict.certificate.proves_truthful
    report = str(verdict)
    assert "Bob wins banner at 5, which Ann would also pay" in report
    assert "randomize" in report
    assert "proves that no lie pays" not in report


def test_required_truthfulness_is_refuted_by_an_overstated_limit():
    verdict = certify(TIE, rule="tie-break", require="truthful", skip=["lp"], time_limit=600)
    assert verdict.status == "refuted"
    assert verdict.regret_check.detail.startswith("Bob gains 3 by")


@pytest.mark.parametrize(
    ("auction", "assignment", "prices", "ties"),
    [
        (Auction([[10], [8]], budgets=[6, 5]), [0, None], [5], []),
        (Auction([[9], [5]], budgets=[5, None]), [0, None], [5], []),
        (Auction([[9], [5]], budgets=[5, None]), [None, 0], [5], [Tie(0, 1, [0])]),
        # The winner of item 0 has no limit, but could move to an item whose winner is at one.
        (
            Auction([[9, 7], [0, 9], [9, 0]], budgets=[None, 3, 5]),
            [0, 1, None],
            [5, 3],
            [Tie(0, 0, [2])],
        ),
        # Nobody pays a limit, but bidders 0 and 1 could swap.
        (
            Auction([[9, 6], [20, 6], [9, 0]], budgets=[None, 5, 5]),
            [0, 1, None],
            [5, 2],
            [Tie(0, 0, [1])],
        ),
    ],
)
def test_a_tie_is_a_limit_that_another_order_would_have_let_win(auction, assignment, prices, ties):
    verdict = certify(auction, (assignment, prices), rule="tie-break", skip=["lp"])
    assert verdict.certified
    assert decided_ties(verdict.outcome) == ties
    assert (verdict.regret_check.status == "confirmed") == (not ties)


def test_the_commands_solve_certify_and_check_a_tie(cli):
    tie, rule = EXAMPLES / "tie.json", "--rule=tie-break"
    solved = cli("solve", tie, rule, "--json", "--csv=sales.csv", "--certificate=proof.json").json
    assert (solved["rule"], solved["utilities"]) == ("tie-break", ["5", "0"])
    assert cli("check", tie, "proof.json").code == 0
    verdict = cli("certify", tie, rule, "--outcome=sales.csv", "--skip=lp", "--json")
    assert (verdict.code, verdict.json["rule"]) == (0, "tie-break")
    assert "note" not in verdict.err
    assert check_certificate(TIE, build_certificate(TIE, rule="tie-break")) is None
    assert solve(TIE).assignment == (None, None)


def test_sorting_the_bidders_of_a_wide_auction_changes_no_price_and_no_utility(monkeypatch):
    draw = random.Random(0)
    for _ in range(20):
        values = [[draw.randrange(9) for _ in range(16)] for _ in range(24)]
        auction = Auction(values, budgets=[draw.choice([2, 3, 7]) for _ in values])
        outcome = solve(auction, rule="tie-break")
        assert certify(auction, outcome, rule="tie-break", skip=["lp"])
        with monkeypatch.context() as patch:
            patch.setattr(tie_break, "_SORTED_ITEMS", 99)
            in_turn = solve(auction, rule="tie-break")
        assert (outcome.prices, outcome.utilities) == (in_turn.prices, in_turn.utilities)


def test_equal_offers_go_to_the_same_bidders_in_every_form_of_a_wide_auction(monkeypatch):
    monkeypatch.setattr(runner, "STEPS_TO_LOAD", 1000)
    rng = np.random.default_rng(0)
    values, budgets = rng.choice(9 * rng.random(4), (40, 20)), rng.integers(1, 9, 40).tolist()
    floats = Auction(values, budgets=budgets)
    assert tie_break._from_floats(market_of(floats))
    expected = solve(Auction(floats.values, budgets=budgets), rule="tie-break").assignment
    assert solve(floats, rule="tie-break").assignment == expected
    bids = [[i, j, x] for i, row in enumerate(floats.values) for j, x in enumerate(row)]
    nearly_empty = Auction(shape=(110_000, 20), bids=bids, budgets=budgets + [1] * 109_960)
    assert solve(nearly_empty, rule="tie-break").assignment[:40] == expected
