"""What `certify` writes besides the verdict."""

import pytest

from exactauction import InputError
from tests.known import EXAMPLES, FIGURE_1
from verify import certify
from verify.coq import export

QUICK = "--skip=lp", "--skip=misreports"
FIGURE = EXAMPLES / "figure1.json"


def test_the_verdict_says_how_its_tables_were_read(cli, file, folder):
    file("bids.csv", "bidder,item,value\nAnn,<top>,9\nBob,<top>,4\n")
    file("sales.csv", "bidder,item,price\nAnn,<top>,4\n")
    arguments = "bids.csv", "--outcome=sales.csv", "--json", "--html=page.html"
    document = cli("certify", *arguments, *QUICK).json
    assert (document["reading"]["bidders"], document["reading"]["bids"]) == (2, 2)
    assert document["outcome_reading"]
    page = (folder / "page.html").read_text(encoding="utf-8")
    assert "<p>Auction: " in page
    assert "<p>Outcome: " in page
    assert "<top>" not in page
    assert cli("certify", FIGURE, "--json", *QUICK).json["reading"] is None


def test_a_refuted_outcome_gets_no_coq_file(cli, file, folder):
    outcome = file("outcome.json", {"assignment": [0, 1], "prices": [5, 2]})
    result = cli("certify", FIGURE, "--outcome", outcome, "--coq=proof.v", *QUICK)
    assert (result.code, (folder / "proof.v").exists()) == (1, False)
    assert "no Coq file was written" in result.err
    with pytest.raises(InputError, match="not bidder-optimal"):
        certify(FIGURE_1, ([0, 1], [5, 2])).to_coq()


def test_an_auction_too_large_for_coq_loses_no_other_result(cli, folder, monkeypatch):
    monkeypatch.setattr(export, "MAX_NUMBERS", 1)
    result = cli("certify", FIGURE, "--coq=proof.v", "--certificate=proof.json", *QUICK)
    assert (result.code, [path.name for path in folder.iterdir()]) == (2, ["proof.json"])
    assert result.out.startswith("CERTIFIED")
