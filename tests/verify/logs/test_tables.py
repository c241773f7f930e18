"""Logs with a row per bid, as services write them: what is read, asked, and spoilt by a bad row."""

import bz2
import gzip
import json
import pickle
import random
import shutil
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pandas
import polars
import pytest

from exactauction import InputError
from exactauction.reading.logs import database, tables
from tests.known import ROOT
from verify import audit
from verify.logs import results
from verify.logs.reading import auctions_in, is_log

HEADER = "auction_id,bidder,bid,won,price\n"
#: The first auction is right, and the second overcharges by 1.
LOG = HEADER + "a,Ann,5,1,3\na,Bob,3,0,\nb,Ann,5,1,4\nb,Bob,3,0,\n"
BIDS = [{"bidder": "Ann", "bid": 5}, {"bidder": "Bob", "bid": 3}]


def lines(record):
    return "".join(json.dumps(record(id, price)) + "\n" for id, price in (("a", 3), ("b", 4)))


def gist(result):
    return result.counts["certified"], result.counts["invalid"], result.faults, result.overcharge


READ_RIGHTLY = (1, 0, {"overcharged": 1}, 1)
FORMS = {
    "packed": bz2.compress(LOG.replace(",", "|").encode()),
    "titled and joined": "Export of Monday\n\n" + LOG.replace("b,Ann", HEADER + "b,Ann"),
    "commas": "Auktion;Bieter;Gebot;Gewinner;Preis\n"
    "1;A;1.250,5;A;3,5\n1;B;3,5;A;3,5\n2;A;9;A;4,5\n2;B;3,5;A;4,5",
    "status": "request_id,seat,cpm,result,paid\n"
    "a,x,5,WON,3\na,y,3,outbid,NA\nb,x,5,WON,4\nb,y,3,lost,0",
    "lots": "lot_id,bidder,max_bid,winner,price\n"
    "1,7,5,7.0,3\n1,8,3,7.0,3\n2,7,5,7.0,4\n2,8,3,7.0,4",
    "no winner": "auction,bidder,bid,price,item\n"
    "a,Ann,5,3,x\na,Bob,3,3,x\nb,Bob,3,4,x\nb,Ann,5,4,x",
    "nested": lines(
        lambda id, price: {
            "request": {"id": id},
            "bids": [{"dsp": "x", "price": 5}, {"dsp": "y", "price": 3}],
            "winner": {"dsp": "x", "price": price},
        }
    ),
    "by name": lines(lambda _, price: {"bids": {"x": 5, "y": 3}, "winner": "x", "price": price}),
    "side by side": lines(
        lambda id, price: {"id": id, "bidders": [1, 2], "bids": [5, 3], "winner": 1, "paid": price}
    ),
    "one document": json.dumps(
        {"auctions": [{"bids": BIDS, "winner": "Ann", "price": price} for price in (3, 4)]},
        indent=1,
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_log_is_read_with_no_option(file, form):
    assert gist(audit(file("log [1]*'.txt", FORMS[form]))) == READ_RIGHTLY


@pytest.mark.slow
def test_frames_parquet_folders_and_workbooks(file):
    frame = pandas.read_csv(file("log.csv", LOG))
    frame.to_parquet("folder", partition_cols=["auction_id"])
    file("folder/_SUCCESS", "")
    frame.assign(bid=frame.bid + 0.125).to_excel("log.xlsx", index=False)
    nested = [{"bids": BIDS, "winner": "Ann", "price": price} for price in (3, 4)]
    polars.DataFrame(nested).write_parquet("nested")
    mixed = frame.assign(bid=[Decimal(5), 3.0, Fraction(9, 2), "3"]).set_index("auction_id")
    for log in (mixed, polars.read_csv("log.csv"), "folder", "nested"):
        assert gist(audit(log)) == READ_RIGHTLY
    assert audit("log.xlsx").totals["due"] == Fraction("6.25")


@pytest.mark.slow
def test_standard_input_needs_neither_pandas_nor_pyarrow(file, python):
    pandas.read_csv(file("log.csv", LOG)).to_parquet("log.parquet")
    script = """
import sys
sys.modules.update(pandas=None, pyarrow=None)
from tests.known import ROOT
from verify import audit
print(audit("-").overcharge, audit("log.parquet").overcharge)"""
    assert python("-c", script, input=LOG).out == "1 1\n"


@pytest.mark.parametrize("kind", [str, float])
def test_no_amount_is_rounded(file, monkeypatch, kind):
    chance = random.Random(1)
    digits = [chance.randrange(10 ** chance.randrange(1, most)) for most in (14, 9) * 300]
    texts = [f"{whole}.{part}" for whole, part in zip(digits[::2], digits[1::2], strict=True)]
    amounts = list(map(kind, [*texts, "999999999999.999999", "1e-7", "0.30000000000000004"]))
    frame = pandas.DataFrame({"auction": range(len(amounts)), "bid": 10**14, "floor": amounts})
    paid = [record["paid"] for record in audit(frame, output="out").records()]
    assert paid == [Fraction(str(amount)) for amount in amounts]


@pytest.mark.parametrize("is_large", [False, True])
def test_a_bad_row_spoils_its_own_auction_only(file, monkeypatch, is_large):
    monkeypatch.setattr(tables, "HEAD_BYTES", 1 if is_large else 2**18)
    bad = {
        "c,Cy,lots,0,": "bid: 'lots' is not an amount",
        "d,Cy,-1,0,": "negative",
        "e,Cy,1_0,0,": "not an amount",
        "f,Cy,1": "has 3 cells",
        "g,Cy,1,0,,9": "more cells",
        'h,"Cy,1,0,': "quote",
        "i,,1,0,": "the bidder is blank",
        ",Cy,1,0,": "id is blank",
        "j,Cy,1,maybe,": "'maybe' says neither",
        "k,Cy,1,1,": "no price",
        "l,Cy,,1,1": "has no bids",
    }
    messages = []
    log = file("log.csv", LOG + "\n" + "\n".join(bad) + "\nz,Cy,1,1,0\n")
    assert gist(audit(log, on_invalid=messages.append)) == (2, len(bad), {"overcharged": 1}, 1)
    for number, (message, reason) in enumerate(zip(messages, bad.values(), strict=True), start=7):
        assert message.startswith(f"log.csv, row {number}: ")
        assert reason in message


def test_outcomes_in_a_second_table_may_bring_floors(file):
    bids = file("bids.csv", "auction_id,user_id,amount\n1,7,5\n1,8,3\n2,7,5\n3,8,1\n4,8,9\n")
    sales = file("sales.csv", "id,reserve,winner_id,price\n2,2,7,3\n1,,7,3\n3,2,NA,\n9,,7,1\n")
    result = audit(bids, outcomes=sales)
    assert gist(result) == (2, 1, {"overcharged": 1, "unsold": 1}, 1)
    assert [result.first_invalid[0][key] for key in ("file", "line")] == ["sales.csv", 5]


def changed(header, *cells):
    rows = zip(LOG.splitlines(), (header, *cells), strict=True)
    return "".join(f"{row},{cell}\n" for row, cell in rows)


@pytest.mark.parametrize(
    ("log", "question", "answer"),
    [
        (changed("status", *["ok"] * 4) + "a,Cy,9,0,,late", "--keep status=ok", "--keep=status=ok"),
        (LOG + "a,Bob,2,0,", "'Bob' has bid before.*--repeated", "--repeated=highest"),
        (changed("currency", "USD", "GBP", "USD", "USD"), "not in the currency", "--units=ignore"),
        (changed("floor_x", 0, 0, 0, 0), "may tell the reserve", "--columns=floor=floor_x"),
        (LOG.replace("won", "win_x"), "say --columns won=4", "--columns=won=4"),
        (changed("keyword", *"xyxx"), "'y' is a second item", "--columns=ignore=keyword"),
        (LOG.replace("price", "x"), "no header names the price", "--columns=price=x"),
        (
            LOG.replace("bid,", "bid_cents,").replace(",5,", ",500,").replace(",3,0", ",300,0"),
            "--units",
            "--units=apply",
        ),
    ],
)
def test_a_doubt_is_asked_with_the_option_that_settles_it(cli, file, log, question, answer):
    with pytest.raises(InputError, match=question):
        audit(file("log.csv", log))
    found = cli("audit", "log.csv", "--jobs=1", "--json", answer).json
    assert (found["lines"], found["certified"], found["overcharge"]) == (2, 1, "1")
    assert found["rows_left_out"] == ("--keep" in answer)


def test_winners_alone_are_only_held_to_their_floors_and_bids(file):
    log = file("log.csv", "impression_id,bid,floor,paid\nx,9,2,4\ny,9,5,4\nz,3,0,4\n")
    with pytest.raises(InputError, match=r"no losing bid is logged.*--require feasible"):
        audit(log)
    result = audit(log, require="feasible")
    assert result.faults == {"below-floor": 1, "above-bid": 1}
    assert "1 of 3 auctions certified as feasible" in str(result)
    assert audit(log, require="feasible", tolerance=1).status == "within"


def test_envy_free_allows_a_higher_price_but_no_lower_one(file):
    result = audit(file("log.csv", LOG + "c,Ann,5,1,2\nc,Bob,3,0,\n"), require="envy-free")
    assert (result.counts["certified"], result.faults) == (2, {"envy": 1})


def test_under_gsp_each_row_has_its_own_floor(file):
    log = file("log.csv", changed("floor", 4, 1, 4, 1))
    assert [x["verdict"] for x in audit(log, rule="gsp").records()] == ["refuted", "certified"]
    assert "another floor" in audit(log).first_invalid[0]["reason"]


def test_two_winners_and_a_winner_without_a_bid_are_refuted(file):
    log = "query_id,ad_name,bid,position,cpc\na,x,5,1,3\na,y,3,1,0\nb,x,5,,\nb,y,,1,2\n"
    result = audit(file("log.csv", log), columns={"bidder": 2}, rule="gsp", clicks=[9, 4])
    assert result.faults == {"sold-twice": 1, "above-bid": 1}


def test_inclusive_budgets_and_an_id_of_two_columns(file):
    rows = "r,1,Ann,9,5,1,5\nr,1,Bob,5,,0,\nr,2,Ann,9.5,,1,3\nr,2,Bob,3,,0,\n"
    log = file("log.csv", "request_id,imp,bidder,bid,budget,won,price\n" + rows)
    result = audit(log, columns={"auction": ["request_id", "imp"]}, inclusive_budgets=1)
    assert (result.counts["certified"], result.first_invalid[0]["id"]) == (1, "r/2")


@pytest.mark.parametrize(
    ("content", "way_out"),
    [
        ({"id": "r", "seatbid": [{"bid": [{"price": 1}]}]}, "this is OpenRTB"),
        ('12:00 INFO {"values": [[1]]}\n', "text before its JSON"),
        (gzip.compress(LOG.encode())[:-9], "damaged"),
    ],
)
def test_what_is_not_read_is_named(file, content, way_out):
    [result] = audit(file("log", content)).first_invalid
    assert way_out in result["reason"]


@pytest.mark.parametrize("require", ["rule", "feasible"])
@pytest.mark.parametrize("rule", ["gsp", "tie-break"])
@pytest.mark.parametrize(
    ("limit", "cells", "clicks"),
    [("max_price", "0,0", [2]), ("max_price", ",", [2]), ("budget", "0,0", None)],
)
def test_a_winner_without_a_bid_passes_only_as_a_bid_of_zero_for_slots_under_gsp(
    file, require, rule, limit, cells, clicks
):
    text = f"auction,bidder,bid,{limit},won,price\n1,Ann,{cells},1,0\n1,Bob,0,,0,\n"
    result = audit(file("log.csv", text), rule=rule, clicks=clicks, require=require)
    assert result.status == ("certified" if clicks and rule == "gsp" else "refuted")


def second_prices(count, price):
    rows = (f"{n},Ann,{900 + n},1,{price(n)}\n{n},<b>Bob,{500 + n},0,\n" for n in range(count))
    return HEADER + "".join(rows)


@pytest.mark.parametrize(
    ("price", "hint"),
    [
        (lambda n: f"{500 + n}.25", "With --rule gsp --increment 0.25, 9 of the 9 refuted"),
        (lambda n: 497 + n - n % 2, "With --tolerance 5, 9 of the 9 refuted"),
        (  # the first alone needs no tolerance, but passes with one too
            lambda n: f"{500 + n}.25" + "0000000001" * (n > 0),
            "With --rule gsp --increment 0.25 --tolerance 0.000000001, 9 of the 9 refuted",
        ),
        (lambda n: 900 + n, "winners pay their own bids"),
    ],
)
def test_the_report_says_what_would_explain_the_refutations(file, price, hint):
    assert hint in str(audit(file("log.csv", second_prices(9, price))))


def test_the_page_draws_the_gaps_and_where_the_faults_are(cli, file):
    log = second_prices(200, lambda n: 500 + n + (n >= 196) * 3 - (n == 0)).replace("Ann", "<i>")
    assert cli("audit", file("log.csv", log), "--jobs=1", "--html=page.html").code == 1
    page = Path("page.html").read_text()
    for part in (
        "0.5 to 1 too little",
        "2 to 5 too much",
        "auctions 197 to 200: 4 refuted",
        "&lt;i&gt;",
    ):
        assert part in page
    assert "<i>" not in page


def test_the_results_go_into_a_frame(file):
    result = audit(file("log.csv", LOG))
    frame = result.to_pandas()
    assert frame[["id", "winner", "paid", "due"]].values.tolist() == [
        ["a", "Ann", 3, 3],
        ["b", "Ann", 4, 3],
    ]
    assert pickle.loads(pickle.dumps(result)) == result
    file("log.csv", LOG.replace(",4", ",3"))
    with pytest.raises(InputError, match="has changed since the audit"):
        result.records()


def test_resuming_gives_the_output_of_an_unbroken_run(file, monkeypatch):
    monkeypatch.setattr(database, "_BATCH_ROWS", 20)
    monkeypatch.setattr(results, "_SAVE_SECONDS", 0)
    log = file("log.csv", second_prices(40, lambda n: 500 + n + (n % 9 == 0) / 4))
    whole, counts = audit(log, output="whole"), []
    with pytest.raises(ZeroDivisionError):
        audit(log, output="out", progress=lambda count: 1 / (count - 20))
    with pytest.raises(InputError, match="this has changed: the options for reading"):
        audit(log, output="out", resume=True, repeated="last")
    assert audit(log, output="out", resume=True, jobs=2, progress=counts.append) == whole
    assert (counts, Path("out").read_bytes()) == ([30, 40], Path("whole").read_bytes())


def test_a_stored_resume_file_goes_on(folder):
    shutil.copytree(ROOT / "tests/stored/audit-table", folder, dirs_exist_ok=True)
    counts = []
    result = audit("log.csv", output="out.jsonl", resume=True, progress=counts.append)
    assert (counts, gist(result)) == ([2], (0, 0, {"overcharged": 2}, Fraction(3, 2)))
    assert result.bidders == {"Ann": (2, Fraction(3, 2), 0)}


def test_other_commands_get_a_logs_auctions(file):
    assert is_log(file("log.csv", LOG))
    assert not is_log(file("one.csv", "bidder,item,value\nAnn,top,1\n"))
    assert [auction.values for auction in auctions_in("log.csv")] == [((5,), (3,))] * 2
