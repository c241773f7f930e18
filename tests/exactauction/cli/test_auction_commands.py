"""The commands that read an auction."""

import json

import pytest

from exactauction import to_json
from tests.known import EXAMPLES, HOSTILE, TEXTBOOK

FIGURE = EXAMPLES / "figure1.json"
LOCAL = EXAMPLES / "local-minimum.json"


def test_solve_writes_exact_text_and_a_certificate_that_checks(cli):
    result = cli("solve", EXAMPLES / "ads.csv", "--json", "--certificate", "proof.json")
    assert (result.code, result.err[:5], result.err.count("\n")) == (0, "read:", 1)
    assert result.json["assignment"] == [1, 0, 2, None]
    assert result.json["prices"] == ["900", "599.25", "140"]
    assert cli("check", EXAMPLES / "ads.csv", "proof.json").code == 0


def test_check_refutes_a_certificate_of_another_auction(cli):
    cli("solve", FIGURE, "--certificate", "proof.json")
    result = cli("check", LOCAL, "proof.json", "--json")
    assert (result.code, result.json["verdict"]) == (1, "refuted")
    assert cli("check", EXAMPLES / "ads.csv", "proof.json").code == 2


def test_certify_reports_a_lie_but_fails_only_if_truth_is_required(cli):
    result = cli("certify", FIGURE, "--json")
    checks = result.json["checks"]
    assert (result.code, result.json["verdict"]) == (0, "certified")
    assert result.json["outcome"]["prices"] == ["5", "2"]
    assert [check["status"] for check in checks.values()] == ["confirmed", "confirmed", "refuted"]
    assert checks["misreports"]["regret"] == checks["misreports"]["z3_regret"] == ["2", "2"]
    assert cli("certify", FIGURE, "--require", "truthful").code == 1


def test_certify_refutes_a_local_minimum_and_writes_no_certificate(cli, folder):
    outcome = EXAMPLES / "local-minimum-outcome.csv"
    result = cli("certify", LOCAL, "--outcome", outcome, "--certificate", "proof.json")
    assert result.code == 1
    assert "Ann has a utility of 0, but another envy-free outcome gives 7" in result.out
    assert not (folder / "proof.json").exists()


def test_a_skipped_cross_check_fails_only_under_strict(cli):
    result = cli("certify", LOCAL, "--skip", "lp", "--json")
    assert (result.code, result.json["checks"]["lp"]["status"]) == (0, "skipped")
    assert cli("certify", LOCAL, "--skip", "lp", "--strict").code == 3
    assert cli("certify", LOCAL, "--strict").code == 0


def test_results_written_as_json_or_csv_can_be_certified(cli, file):
    file("outcome.json", cli("solve", FIGURE, "--json", "--csv", "outcome.csv").out)
    for outcome in ("outcome.json", "outcome.csv"):
        assert cli("certify", FIGURE, "--outcome", outcome).code == 0


def test_regret(cli):
    document = cli("regret", FIGURE, "--json").json
    keys = ("regret", "truthful", "rematch", "general_position")
    assert [document[key] for key in keys] == [["2", "2"], False, False, False]
    assert (document["lies"][0]["item"], document["lies"][0]["envies"]) == (1, 0)
    assert cli("regret", FIGURE, "--json", "--work-limit", 0).json["general_position"] is None
    result = cli("regret", FIGURE, "--order", "Bob,Ann", "--require", "truthful", "--csv", "r.csv")
    assert result.code == 1
    assert "for the run that takes Bob and Ann in turn" in result.out


def test_randomize_prints_a_seed_that_replays_it(cli):
    first = cli("randomize", FIGURE, "--tick", 1, "--expected", "--json").json
    assert (first["expected_utilities"], first["estimated"]) == (["23/6", "23/6"], False)
    again = cli("randomize", FIGURE, "--tick", 1, "--expected", "--json", "--seed", first["seed"])
    assert again.json == first
    assert "Estimates from 50 samples" in cli("randomize", FIGURE, "--tick", 1, "--samples", 50).out


def test_convert_writes_what_was_understood(cli):
    document = cli("convert", EXAMPLES / "sponsored.json").json
    assert (document["values"][0], document["reserves"]) == (["240", "120"], ["20", "10"])
    assert "prices_per_click" in cli("solve", EXAMPLES / "sponsored.json", "--json").json
    assert cli("convert", FIGURE, "--inclusive-budgets", "0.01").json["budgets"] == ["5.01"] * 2


def test_table_options_reach_the_reader(cli, file):
    path = file("bids.txt", "who:lot:offer:note\nAnn:x:1,5:a\nAnn:x:2,5:b\n")
    options = "--delimiter : --columns bidder=1,item=lot,value=offer --repeated highest"
    result = cli("convert", path, *options.split())
    assert result.json["values"] == [["2.5"]]
    assert result.err.endswith("\nnote: bids.txt: these columns were not used: 'note'\n")


@pytest.mark.parametrize("command", ["solve", "certify", "regret", "explain", "randomize --tick 1"])
def test_names_reach_a_terminal_as_text(cli, file, command):
    result = cli(*command.split(), file("a.json", to_json(HOSTILE)))
    assert "\x1b" not in result.out
    assert r"\x1b[2J[bold red]Ann[/]" in result.out


@pytest.mark.parametrize("command", ["certify", "explain"])
def test_a_page_is_written_on_request(cli, folder, command):
    assert cli(command, FIGURE, "--html", "page.html").code == 0
    assert "Step 8 of 8" in (folder / "page.html").read_text(encoding="utf-8")


def test_a_dash_is_standard_input(python):
    result = python("-m", "exactauction", "solve", "-", "--json", input=to_json(TEXTBOOK))
    assert json.loads(result.out)["prices"] == ["3", "1", "0"]
