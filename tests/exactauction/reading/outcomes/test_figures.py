"""The figures that an outcome states are compared with those that its prices give."""

import json

import pytest

from exactauction import Auction, InputWarning, read_outcome, to_json

AUCTION = Auction(clicks=[300], value_per_click=[2, "1/3"], bidders=["Ann", "Bob"], items=["top"])
SALE = {"assignment": [0, None], "prices": [100]}
HEADER = "bidder,item,price"


def notes(file, content):
    with pytest.warns(InputWarning) as caught:
        assert read_outcome(file("outcome", content), AUCTION).prices == (100,)
    return [text for warning in caught if "the stated" in (text := str(warning.message))]


@pytest.mark.parametrize(
    ("stated", "noun", "detail"),
    [
        ({"revenue": 190}, "revenue", "190, but they give 100"),
        ({"total_revenue": [190]}, "revenue", "190, but they give 100"),
        (
            '{"sales": [{"bidder": "Ann", "item": "top", "price": 100}], "revenue": 190}',
            "revenue",
            "190, but they give 100",
        ),
        ({"revenue": "100.10"}, "revenue", "100.1, but they give 100"),
        ({"welfare": 500}, "welfare (value less reserve)", "500, but they give 600"),
        ({"utilities": [500, -1]}, "utility", "-1 for Bob, but they give 0"),
        ({"utilities": {"Ann": "-inf"}}, "utility", "-inf for Ann, but they give 500"),
        ({"payments": [100, 5]}, "payment", "5 for Bob, but they give 0"),
        ({"prices_per_click": ["0.30"]}, "price per click", "0.3 for top, but they give 1/3"),
        (f"{HEADER},utility\nAnn,top,100,'-4", "utility", "-4 for Ann, but they give 500"),
        (f"{HEADER},CPC\nAnn,top,100,$1.90", "price per click", "1.9 for top, but they give 1/3"),
        (f"{HEADER},paid\nAnn,top,100,110", "payment", "110 for Ann, but they give 100"),
        (f"{HEADER}\nAnn,top,100\nTotal,,190", "total of prices", "190, but they give 100"),
        (f"{HEADER}\nAnn,top,100\nRevenue,190", "revenue", "190, but they give 100"),
        (f"Revenue: 190\n{HEADER}\nAnn,top,100", "revenue", "190, but they give 100"),
    ],
)
def test_a_wrong_figure_is_shown_beside_the_true_one(file, stated, noun, detail):
    content = stated if isinstance(stated, str) else SALE | stated
    assert notes(file, content) == [f"the stated {noun} contradicts the prices: {detail}"]


@pytest.mark.parametrize("rate", ["0.33", "0.3", "3.33e-1", repr(1 / 3), repr(1 - 2 / 3)])
def test_a_rounded_figure_is_no_contradiction(file, rate):
    (note,) = notes(file, SALE | {"prices_per_click": [rate]})
    assert note.startswith("the stated price per click is rounded: 0.3")
    assert note.endswith(" for top is exactly 1/3")


@pytest.mark.parametrize("stated", [{"revenue": "lots"}, {"utilities": [1]}, {"welfare": {}}])
def test_a_figure_that_cannot_be_read_is_said_to_be_unchecked(file, stated):
    (note,) = notes(file, SALE | stated)
    assert "was not checked" in note


@pytest.mark.parametrize(
    "content",
    [
        SALE | {"revenue": 100.0, "welfare": "600", "utilities": [500, None]},
        f"{HEADER},utility,price_per_click,welfare\nAnn,top,100,500,1/3,600\nBob,,,0,NA,600",
    ],
)
def test_right_figures_pass_in_silence(file, content):
    assert read_outcome(file("outcome", content), AUCTION).revenue == 100


def test_a_contradiction_reaches_the_report_the_json_the_page_and_the_audit(cli, file, folder):
    auction, outcome = json.loads(to_json(AUCTION)), SALE | {"revenue": 190}
    said = "stated revenue contradicts the prices: 190, but they give 100"
    certify = "certify", file("a.json", auction), "--outcome", file("o.json", outcome)
    report = cli(*certify, "--html=page.html")
    assert (report.code, said in report.out) == (0, True)
    assert said in (folder / "page.html").read_text(encoding="utf-8")
    assert said in cli(*certify, "--json").json["remarks"][0]
    assert said in cli("audit", file("log", {"auction": auction, "outcome": outcome}), "-j1").out
