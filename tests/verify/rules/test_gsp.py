"""The rule "gsp": against enumeration and the method, with its refusals and its report."""

import random
from fractions import Fraction

import pytest

from exactauction import Auction, InputError, InternalError, Outcome, solve
from exactauction.rules import gsp
from tests.known import EXAMPLES
from tests.verify.rules.enumeration import compare, compare_encoding
from verify import certify
from verify.claims.gsp import CLAIMS
from verify.rules.gsp import Gsp

NAMES = {"bidders": ["a", "b", "c"], "items": ["top", "side"], "clicks": [100, 50]}
PAGE = Auction(**NAMES, value_per_click=[2, 1, "0.5"], quality=[1, 5, 2])


def test_exactly_the_outcomes_of_the_definition_are_accepted_and_the_regrets_are_exact():
    counts = compare("gsp", 30)
    assert min(counts["accepted"], counts["refuted"], counts["regrets above 0"]) > 5


def test_its_outcomes_are_those_of_tie_break_on_the_encoding():
    draw = random.Random(1)
    assert sum(compare_encoding(draw) for _ in range(10)) > 10


def test_an_engine_that_ignores_quality_is_caught_by_the_judge_and_by_the_claim(monkeypatch):
    assert CLAIMS[0].premise(PAGE)
    assert CLAIMS[0].check(PAGE, solve) is None
    monkeypatch.setattr(
        gsp, "solve", lambda page, _: Outcome(page.auction, [0, 1, None], [100, 50])
    )
    assert CLAIMS[0].check(PAGE, solve) is not None
    with pytest.raises(InternalError, match="b should have had top"):
        certify(PAGE, rule="gsp")


@pytest.mark.parametrize(
    ("assignment", "prices", "message"),
    [
        (
            [0, 1, None],
            [100, 50],
            "b should have had top: b bids 1 per click at quality 5 (score 5), and its winner a "
            "bids 2 per click at quality 1 (score 2).",
        ),
        ([1, 0, None], [250, 50], "b pays 0.5 per click for top, but 0.4 is due."),
        ([None, 0, None], [200, None], "a should have had side"),
        ([0, 0, None], [200, None], "top goes to both a and b."),
    ],
)
def test_a_refutation_speaks_per_click(assignment, prices, message):
    verdict = certify(PAGE, (assignment, prices), rule="gsp")
    assert verdict.violations[0].message.startswith(message)
    assert verdict.optimal_outcome.prices_per_click == (Fraction(2, 5), 1)


def test_one_item_needs_no_clicks_and_a_budget_caps_its_bid():
    auction = Auction([[12], [8], [None]], budgets=["8.5", None, None], reserves=1)
    assert solve(auction, rule="gsp", increment=1).prices == (Fraction(17, 2),)
    verdict = certify(auction, ([None, None, 0], [1]), rule="gsp")
    assert verdict.violations[0].message == "bidder 3 wins item 1, but made no bid."
    assert certify(Auction([[1]], reserves=2), ([None], [99]), rule="gsp")


def test_each_bidder_may_have_a_floor():
    rule = Gsp(floors=(Fraction(3), Fraction(1, 2), Fraction(0)))
    assert rule.judge(PAGE).outcome == Outcome(PAGE, [None, 0, 1], [250, 0])
    assert rule.judge(PAGE, solve(PAGE, rule="gsp")).violations[0].kind == "below-reserve"


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"values": [[2, 1]]}, "several items need clicks"),
        ({"values": [[2, 2]], "clicks": [2, 1]}, "values are not one amount per click"),
        ({"values": [[2, 1]], "clicks": [2, 1], "max_prices": [[1, 1]]}, "maximum prices are not"),
        ({"values": [[2, 1]], "clicks": [2, 1], "budgets": 1}, "a budget is no amount per click"),
        ({"values": [[2, 1]], "clicks": [2, 1], "reserves": 1}, "reserves per click differ"),
        ({"values": [[2]], "clicks": [2], "quality": [2], "reserves": 1}, "these reserves are no"),
    ],
)
def test_an_auction_without_bids_per_click_is_refused(arguments, reason):
    for function in (solve, certify):
        with pytest.raises(InputError, match=reason):
            function(Auction(**arguments), rule="gsp")


def test_the_report_has_each_best_bid_and_both_revenues():
    auction = Auction(clicks=[200, 199], value_per_click=[10, 4, 2])
    verdict = certify(auction, rule="gsp")
    [lie] = verdict.regret.lies
    assert (verdict.regret.amounts, lie.bid, lie.needs_tie) == ((392, 0, 0), 3, False)
    assert solve(lie.report, rule="gsp") == lie.outcome
    report = str(verdict)
    assert "bidder 1 gains 392 by bidding 3 per click: that wins slot 2 at 2 per click." in report
    assert "revenue is 1198, and that of the bidder-optimal outcome is 800" in report
    assert certify(auction, rule="gsp", require="truthful").status == "refuted"
    assert certify(auction, rule="gsp", time_limit=1e-9).regret_check.status == "undecided"
    page = verdict.to_html()
    assert (page.count("gains 392"), "Hungarian" in page) == (1, False)


def test_the_example_page_passes_with_its_increment_and_its_rounding(cli):
    arguments = "certify", EXAMPLES / "search-page.json", "--rule=gsp", "--json"
    arguments += "--outcome", EXAMPLES / "search-page-outcome.csv"
    result = cli(*arguments, "--increment=0.01", "--tolerance=0.01")
    assert (result.code, result.json["verdict"], result.json["largest_gap"]) == (
        0,
        "within",
        "1/300",
    )
    assert result.json["checks"]["misreports"]["lies"][0]["bid"]
    refuted = cli(*arguments)
    assert refuted.code == 1
    assert "--rule gsp --increment 0.01 --tolerance 0.01 accepts" in refuted.json["hint"]
