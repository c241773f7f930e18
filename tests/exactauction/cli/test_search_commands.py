"""`hunt`, `gate`, `prove` and `audit` on the command line."""

import json
from xml.etree import ElementTree

from exactauction import Auction, regret

GREEDY = "tests.mechanisms.faulty:greedy"


def test_hunt_saves_a_counterexample_that_other_commands_read(cli, folder):
    result = cli("hunt", "truthful", "--json", "--html", "page.html")
    assert (result.code, result.json["verdict"]) == (1, "refuted")
    assert Auction(**result.json["counterexample"]["auction"]).shape == (2, 2)
    assert cli("regret", result.json["file"], "--require", "truthful").code == 1
    assert "With the lie" in (folder / "page.html").read_text(encoding="utf-8")


def test_hunt_says_how_much_it_tried(cli):
    assert "conjecture-strict" in cli("hunt", "--list").out
    result = cli("hunt", "feasible", "--examples", 30)
    assert result.code == 0
    assert "in 30 inputs, of which 30 met the premise" in result.out
    assert cli("hunt", "theorem-5", "--max-bidders", 1, "--examples", 30).code == 3


def test_gate_writes_json_junit_and_a_page(cli, folder):
    result = cli("gate", "--mechanism", GREEDY, "--json", "--junit=gate.xml", "--html=page.html")
    assert (result.code, result.json["counterexample"]["claim"]) == (1, "envy-free")
    suite = ElementTree.parse("gate.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("3", "1")
    times = [float(case.get("time")) for case in suite]
    assert 0 < sum(times) <= float(suite.get("time"))
    assert "envies" in suite.find("testcase[@name='envy-free']/failure").get("message")
    assert "REFUTED" in (folder / "page.html").read_text(encoding="utf-8")


def test_an_unfinished_gate_is_an_error_in_junit(cli):
    assert cli("gate", "--examples", 99, "--seconds", 0.001, "--junit", "gate.xml").code == 3
    assert ElementTree.parse("gate.xml").find("testsuite").get("errors") == "3"


def test_prove_gives_each_verdict_its_exit_code(cli, folder):
    shape = ["--bidders", 2, "--items", 1]
    result = cli("prove", *shape, "--json")
    assert (result.code, result.json["counterexample"]) == (0, None)
    assert cli("prove", *shape, "--mechanism", GREEDY, "--html", "page.html").code == 1
    assert "REFUTED" in (folder / "page.html").read_text(encoding="utf-8")
    assert cli("prove", "--bidders", 3, "--items", 3, "--time-limit", 0.2).code == 3


def test_prove_finds_a_lie_like_that_of_figure_1(cli):
    result = cli("prove", "truthful", "--bidders", 2, "--items", 2, "--json")
    auction = Auction(**result.json["counterexample"]["auction"])
    assert (result.code, auction.shape, regret(auction).truthful) == (1, (2, 2), False)


def test_audit_exits_by_the_gravest_verdict(cli, file):
    good = {"auction": {"values": [[2]]}}
    wrong = {**good, "outcome": {"assignment": [0], "prices": [1]}}
    logs = {0: [good], 1: [good, "junk", wrong], 2: [good, "junk"], 3: []}
    for code, lines in logs.items():
        result = cli("audit", file("log.jsonl", "\n".join(map(json.dumps, lines))), "--json")
        assert (result.code, result.json["lines"]) == (code, len(lines))
        assert ("log.jsonl, line 2:" in result.err) == ("junk" in lines)
