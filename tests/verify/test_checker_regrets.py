"""Version 2 of the certificate: the rules of sections 8 to 10, and the commands that use them."""

import json
import re
import shutil
from fractions import Fraction

import pytest

from exactauction import build_regret_certificate, regret, to_json
from exactauction.formats.documents import auction_document
from tests.known import EXAMPLES, ROOT, degenerate
from tests.verify.test_checker import FIGURE, broken_rule
from verify import checker

SPECIFIED = (ROOT / "docs/certificate.md").read_text(encoding="utf-8")
EXAMPLE = json.loads(re.findall(r"```json\n(.*?)```", SPECIFIED, re.S)[1])
FIRST, SECOND = EXAMPLE["stages"]
ANN, BOB = EXAMPLE["lies"]
TRUTHFUL = {"regrets": [0, 0], "lies": []}
STORED = ROOT / "tests/stored/regret-certificate"


def test_the_example_of_the_specification_proves_both_regrets():
    assert checker.check(FIGURE, EXAMPLE) == [2, 2]


@pytest.mark.parametrize(
    ("rule", "changes"),
    [
        ("5.6", {"stages": [FIRST]}),
        ("9.1", {"lies": [ANN]}),
        ("9.1", {"lies": [{**ANN, "assignment": [None, 0]}, BOB]}),
        ("9.2", {"lies": [{**ANN, "assignment": [1, None]}, BOB]}),
        ("9.2", {"lies": [{**ANN, "assignment": [0, 0]}, BOB]}),
        ("9.3", {"regrets": [3, 2]}),
        ("9.3", {"regrets": [0, 2]}),
        ("5.4", {"branches": [{"bidders": [0, 1], "stages": [SECOND]}]}),
        ("5.3", {"branches": [{"bidders": [0], "item": 1, "stages": [FIRST]}]}),
        ("10.2", {**TRUTHFUL, "branches": [{"bidders": [0, 1], "stages": [FIRST, SECOND]}]}),
        ("10.2", {"branches": [{"stages": [FIRST], "branches": [{"bidders": [0, 1]}]}]}),
        ("10.2", {"branches": [{"stages": [FIRST], "branches": [{"bidders": [0], "item": 0}]}]}),
        ("10.4", TRUTHFUL),
        ("10.4", {"branches": []}),
        ("10.4", {"branches": [{"bidders": [0], "stages": [FIRST]}]}),
        ("10.4", {"regrets": [1, 2], "lies": [{**ANN, "prices": [0, 1]}, BOB]}),
        # A branch's floor does not reach its sibling.
        ("10.4", {"branches": [{"stages": [FIRST]}, {"bidders": [0, 1]}]}),
        # A single bid rules out its own item only.
        ("10.4", {"branches": [{"bidders": [i], "item": 0, "stages": [FIRST]} for i in (0, 1)]}),
    ],
)
def test_each_rule_rejects_what_breaks_it(rule, changes):
    assert broken_rule(FIGURE, {**EXAMPLE, **changes}) == rule


def nested(depth):
    return [{"branches": nested(depth - 1)}] if depth else []


@pytest.mark.parametrize(
    "changes",
    [
        {"version": 1},
        {"version": 3},
        {"regrets": [2]},
        {"regrets": None},
        {"regrets": [2, -2]},
        {"lies": [ANN, ANN, BOB]},
        {"lies": [{**ANN, "bidder": 2}, BOB]},
        {"branches": [{"bidders": [0, 1], "item": 0}]},
        {"branches": [{"item": 0}]},
        {"branches": [{"bidders": [0], "item": 0, "branches": [{}]}]},
        {"branches": [{"liars": [0]}]},
        {"branches": nested(checker.MAX_DEPTH + 1)},
    ],
)
def test_a_malformed_certificate_is_bad_input(changes):
    with pytest.raises(checker.Malformed):
        checker.check(FIGURE, {**EXAMPLE, **changes})


def test_no_other_regret_is_accepted_with_or_without_its_lie():
    liars = 0
    for auction in degenerate(80):
        source, proof = auction_document(auction), build_regret_certificate(auction)
        document = json.loads(to_json(proof))
        for bidder, true in enumerate(proof.regret.amounts):
            liars += bool(true)
            others = [lie for lie in document["lies"] if lie["bidder"] != bidder]
            for claim in {Fraction(0), true / 2, true + Fraction(1, 1000)} - {true}:
                regrets = list(document["regrets"])
                regrets[bidder] = str(claim)
                for lies in (document["lies"], others):
                    assert broken_rule(source, {**document, "regrets": regrets, "lies": lies})
    assert liars >= 20


def test_a_certificate_holds_for_no_auction_with_other_regrets():
    differing = 0
    for auction in degenerate(80):
        proof = build_regret_certificate(auction)
        document = json.loads(to_json(proof))
        for lie in proof.regret.lies:
            values = [value + (j == lie.item) for j, value in enumerate(auction.values[lie.bidder])]
            for other in (
                auction.with_report(
                    lie.bidder, values=values, max_prices=auction.max_prices[lie.bidder]
                ),
                lie.report,
            ):
                if regret(other).amounts != proof.regret.amounts:
                    differing += 1
                    assert broken_rule(auction_document(other), document)
    assert differing >= 20


def test_check_and_the_lone_file_print_what_is_proved(cli, file, capsys):
    shutil.copy(EXAMPLES / "figure1.json", "a.json")
    assert cli("regret", "a.json", "--certificate", "c.json").code == 0
    assert "The best lie of Bob gains exactly 2." in cli("check", "a.json", "c.json").out
    assert cli("check", "a.json", "c.json", "--json").json["regret"] == ["2", "2"]
    assert checker.main(["a.json", "c.json"]) == 0
    assert "the regret of bidder 1 is exactly 2\n" in capsys.readouterr().out
    file("c.json", {**EXAMPLE, **TRUTHFUL})
    assert (cli("check", "a.json", "c.json").code, checker.main(["a.json", "c.json"])) == (1, 1)


def test_a_stored_certificate_still_checks(cli):
    result = cli("check", STORED / "auction.json", STORED / "certificate.json", "--json")
    assert (result.code, result.json["regret"]) == (0, ["0", "1.5", "1.5", "0"])
