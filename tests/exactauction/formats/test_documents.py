"""JSON documents, outcome tables, limits, and properties of all readers together."""

import csv
import io
import os
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactauction import (
    Auction,
    InputError,
    InputWarning,
    format_amount,
    read_auction,
    read_outcome,
    solve,
    to_csv,
    to_json,
)
from exactauction.formats import files
from tests.known import EXAMPLES, FIGURE_1, HOSTILE
from verify import checker
from verify.strategies import auctions

pytestmark = pytest.mark.filterwarnings("ignore::exactauction.InputWarning")


def test_a_decimal_is_read_exactly(file):
    auction = read_auction(file("a.json", '{"values": [[0.1000000000000000000001, 1e400]]}'))
    assert auction.values == ((Fraction(10**21 + 1, 10**22), 10**400),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"values": [[NaN]]}', r"values\[0\]\[0\]: .*NaN"),
        ('{"values": [[true]]}', r"values\[0\]\[0\]: .*true"),
        ('{"values": [["1/0"]]}', "divides by zero"),
        ('{"values": [[1e999999999]]}', "limit of 2,000 digits"),
        ('{"values": [[1]], "budget": [1]}', "unknown key 'budget'.*did you mean 'budgets'"),
        ('{"values": [[1]], "values": [[2]]}', "the key 'values' repeats"),
        ('{"values": [[1],]}', "line 1, column 1[67]: not valid JSON"),
        ("[1]", "expected an auction as a JSON object"),
        pytest.param("[" * 10**6, "nested too deeply", id="deep"),
        pytest.param('{"values": [[' + "9" * 10**6 + "]]}", "limit of 2,000 digits", id="long"),
    ],
)
def test_bad_json_is_refused_by_both_readers(file, text, message):
    with pytest.raises(InputError, match=f"^a.json: .*{message}"):
        read_auction(file("a.json", text))
    with pytest.raises(checker.Malformed):
        checker.Reader().auction(checker.load("a.json"))


def test_a_file_past_the_limit_is_refused_unread(folder):
    with open("huge.json", "wb") as huge:
        huge.truncate(files.MAX_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        read_auction("huge.json")
    with pytest.raises(checker.Malformed, match="larger than the limit"):
        checker.load("huge.json")


def test_a_table_past_the_limits_is_refused(file):
    with pytest.raises(InputError, match="limit of 50,000,000 cells"):
        read_auction(file("grid.csv", ("," * 7100 + "1\n") * 7100))


def test_the_limit_on_a_long_table_counts_its_bids(file):
    text = "bidder,item,value\n" + "".join(f"b{n},i{n},1\n" for n in range(8000))
    assert read_auction(file("bids.csv", text)).shape == (8000, 8000)


def test_a_failed_write_leaves_the_old_file_and_no_other(file, folder, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match=r"out\.json: No space left"):
        files.write_text(file("out.json", "old"), "new")
    assert [path.read_text() for path in folder.iterdir()] == ["old"]


def test_an_outcome_table_is_matched_by_name_and_unsold_items_get_their_minimum(file):
    path = file("outcome.csv", "Price;Item;Bidder\n2,0;side slot;Ann\n")
    with pytest.warns(InputWarning, match="judged at the minimum price: top slot at 5"):
        outcome = read_outcome(path, FIGURE_1)
    assert (outcome.assignment, outcome.prices) == ((1, None), (5, 2))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Cy,side slot,2", "row 2, column 1: the auction has no bidder 'Cy'"),
        ("Ann,side slot,", "row 2, column 3: 'side slot' is sold but has no price"),
        ("Ann,side slot,2\nAnn,top slot,2", "row 3, column 1: 'Ann' already stands in row 2"),
        ("Ann,side slot,2\n,side slot,3", "row 3, column 3: .*another price"),
    ],
)
def test_a_bad_outcome_table_is_refused(file, rows, message):
    with pytest.raises(InputError, match=message):
        read_outcome(file("outcome.csv", f"bidder,item,price\n{rows}\n"), FIGURE_1)


def test_an_outcome_may_have_the_auctions_names_in_any_encoding_of_accents(file):
    document = {"assignment": [1, None], "prices": [5, 2]}
    auction = Auction([[9, 9]] * 2, bidders=["Café A", "Bob"])
    document["bidders"] = ["Cafe\u0301\xa0A", "Bob"]
    assert read_outcome(file("outcome.json", document), auction).assignment == (1, None)


def test_no_name_becomes_a_formula_in_csv(file):
    auction = Auction([[1]] * 6, bidders=["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "'=1"])
    for outcome in (solve(auction), solve(HOSTILE)):
        text = to_csv(outcome)
        assert "\x1b" not in text
        assert not [
            c for row in csv.reader(io.StringIO(text)) for c in row if c[:1] in list("=+-@\t")
        ]
        assert read_outcome(file("outcome.csv", text), outcome.auction) == outcome


@given(auctions())
def test_auctions_and_outcomes_survive_a_round_trip(file, auction):
    assert read_auction(file("a.json", to_json(auction))) == auction
    for name, write in (("o.json", to_json), ("o.csv", to_csv)):
        assert read_outcome(file(name, write(solve(auction))), auction) == solve(auction)


@given(auctions().filter(lambda auction: min(auction.shape)), st.sampled_from(",;\t"))
def test_a_long_table_survives_a_round_trip(file, auction, delimiter):
    rows = [["bidder", "item", "value", "max_price", "reserve"]] + [
        [bidder, item, *map(format_amount, (*auction.bid(i, j), auction.reserves[j]))]
        for i, bidder in enumerate(auction.bidders)
        for j, item in enumerate(auction.items)
    ]
    path = file("bids.csv", "\n".join(map(delimiter.join, rows)))
    assert read_auction(path, decimal=".") == auction


@st.composite
def damaged(draw):
    data = draw(st.sampled_from(sorted(EXAMPLES.glob("*.[cj]s[vo]*")))).read_bytes()
    pieces = st.sampled_from([b",", b";", b'"', b"\n", b"[", b"{", b"null", b"-", b"e9", b"total"])
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data = (
            data[:at] + draw(pieces | st.binary(max_size=3)) + data[at + draw(st.integers(0, 12)) :]
        )
    return data


@settings(max_examples=400)
@given(damaged())
def test_damaged_text_raises_only_our_own_error(file, data):
    path = file("input", data)
    with suppress(InputError):
        read_auction(path)
    with suppress(InputError):
        read_outcome(path, FIGURE_1)
