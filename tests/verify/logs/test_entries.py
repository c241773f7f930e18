"""Lines and files as other programs write them, and what an audit's regrets rest on."""

import json
from pathlib import Path

import pytest

from verify import audit

AUCTION = {"values": [[9], [4]]}
WRONG = {"assignment": [0, None], "prices": [6]}
FIGURE = {"values": [[10, 2], [10, 2]], "budgets": [5, 5]}


@pytest.fixture
def judged(file):
    def judge(line):
        audit(file("log.jsonl", line), output="out.jsonl")
        return json.loads(Path("out.jsonl").read_text())

    return judge


@pytest.mark.parametrize(
    "line",
    [
        {"id": 7, **AUCTION, **WRONG},
        {"id": 7, "auction": AUCTION, **WRONG},
        {"id": 7, "auction": json.dumps(AUCTION), "outcome": json.dumps(WRONG)},
        {"auction_id": 7, "auction": AUCTION, "outcome": WRONG},
        {"id": 7, "auction": AUCTION, "outcome": {**WRONG, "assignment": [0.0, None]}},
        {
            "id": 7,
            "auction": AUCTION,
            "outcome": {"assignment": {"bidder 1": "item 1"}, "prices": [6]},
        },
    ],
)
def test_the_given_outcome_is_judged_in_any_shape(judged, line):
    result = judged(line)
    assert (result["id"], result["verdict"], result["overcharge"]) == (7, "refuted", "2")


def test_other_keys_are_left_out_with_a_note(judged):
    extra = {"timestamp": 17, "region": "eu", "tags": ["a"], "auction_type": "display"}
    result = judged({"auction": AUCTION, "outcome": WRONG, **extra})
    assert result["verdict"] == "refuted"
    assert "left out: 'timestamp', 'region', 'tags', 'auction_type'" in result["note"]


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        ({"outcom": WRONG}, "did you mean 'outcome'"),
        ({"Outcome": WRONG}, "did you mean 'outcome'"),
        ({"winner_id": 1}, "may be a part"),
        ({"response": WRONG}, "may be a part"),
        ({"response": json.dumps(WRONG)}, "may be a part"),
        ({"outcome": WRONG, "floor_price": 6}, "may be a part"),
        ({"outcome": WRONG, "reserves": [6]}, "reserves: stands beside the auction"),
        ({"outcome": WRONG, "prices": [4]}, "prices: stands beside the outcome"),
        ({"outcome": "{broken"}, "outcome: line 1"),
    ],
)
def test_a_key_that_may_matter_is_never_passed_over(judged, extra, reason):
    result = judged({"auction": AUCTION, **extra})
    assert result["verdict"] == "invalid"
    assert reason in result["reason"]


def test_a_missing_outcome_may_be_nan(judged):
    assert judged({"auction": AUCTION, "outcome": float("nan")})["outcome"]["prices"] == ["4"]


def test_a_stated_figure_that_the_prices_contradict_is_shown(cli, file):
    outcome = {"assignment": [0, None], "prices": [4], "revenue": 9}
    log = file("log.jsonl", {"auction": AUCTION, "outcome": outcome})
    assert "the stated revenue contradicts the prices: 9, but they give 4" in cli("audit", log).out
    assert audit(log).counts["misstated"] == 1


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (json.dumps([{"auction": AUCTION}] * 3), "one JSON array"),
        (json.dumps([{"auction": AUCTION}] * 3, indent=2), "one JSON array"),
        (json.dumps({"auction": AUCTION}, indent=2), "spread over several lines"),
        ("bidder,item,value\n" + "Ann,top,3\n" * 50, "a table"),
        (b"PK\x03\x04\n\x00\n\x01", "cannot be unpacked"),
    ],
)
def test_a_file_that_is_no_log_gets_one_error_with_the_way_out(file, content, reason):
    [line] = (result := audit(file("log", content))).first_invalid
    assert (result.status, result.lines) == ("invalid", 1)
    assert reason in line["reason"]


def test_a_broken_first_line_stops_nothing(file):
    result = audit(file("log", "[warning] started, at last\n" + json.dumps({"auction": AUCTION})))
    assert (result.counts["invalid"], result.counts["certified"]) == (1, 1)


def test_an_audit_says_what_its_regrets_rest_on(cli, file):
    log = file("log.jsonl", "\n".join(json.dumps({"auction": a}) for a in (AUCTION, FIGURE)))
    report = cli("audit", log, "--jobs=1").out
    assert "The regrets of 1 auction are the engine's; --check-regrets proves them." in report
    for options in (["--check-regrets"], ["--cross-check=1", "--time-limit=600"]):
        document = cli("audit", log, "--jobs=1", "--json", *options).json
        assert (document["regrets_checked"], document["gameable"]) == (2, 1)
