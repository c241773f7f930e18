"""Outcomes as people, spreadsheets and other programs write them."""

import io
import json
import warnings
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactauction import (
    Auction,
    InputError,
    InputWarning,
    build_certificate,
    build_regret_certificate,
    read_outcome,
    solve,
    to_json,
)
from verify.strategies import auctions

VALUES = [[10, 2], [9, 3], [7, 4]]
NAMED = Auction(VALUES, bidders=["Ann", "Bob", "Cy"], items=["top", "side"])
UNNAMED = Auction(VALUES)
BY_ID = Auction(VALUES, bidders=["101", "102", "103"], items=["007", "7002"])
RIGHT = (0, None, 1), (9, 3)
FRAME = pd.DataFrame(
    {"bidder": ["Ann", "Bob", "Cy"], "item": ["top", None, "side"], "price": [9, None, 3]}
)


@pytest.fixture
def read(file):
    """The assignment and prices of some content, and all the notes on it. `|` ends a row."""

    def run(content, auction=NAMED, **options):
        content = content.replace("|", "\n") if isinstance(content, str) else content
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            outcome = read_outcome(file("outcome", content), auction, **options)
        return (outcome.assignment, outcome.prices), "\n".join(str(w.message) for w in caught)

    return run


def workbook(frame):
    stream = io.BytesIO()
    frame.to_excel(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        FRAME.to_csv(),
        FRAME.set_index("bidder").to_csv(),
        workbook(FRAME),
        FRAME.to_parquet(),
        *(FRAME.to_json(orient=way) for way in ("records", "columns", "index", "split", "table")),
        FRAME.to_json(orient="records", lines=True),
        {"results": json.loads(FRAME.to_json(orient="records")), "revenue": 12},
        "bidder_id,bidder,item,price,remark|17,Ann,top,9,first|4,Cy,side,3,",
        {"assignment": [0.0, None, 1.0], "prices": [9.0, 3.0]},
        {"assignment": ["top", None, "side"], "prices": [9, 3]},
        {"assignment": ["Ann", "Cy"], "prices": [9, 3]},
        {"assignment": {"Cy": "side", "Ann": "top"}, "prices": {"side": 3, "top": 9}},
        {"assignment": {"side": "Cy", "top": "Ann"}, "prices": [9, 3]},
        {"assignment": {"Ann": ["top"], "Bob": [], "Cy": ["side"]}, "prices": [9, 3]},
        {"assignment": [[2, 1], [0, 0]], "prices": [9, 3]},
        {"assignment": [[1.0, 0.0], [0.0, 0.0], [0.0, 1.0]], "prices": [9, 3]},
        {
            "assignment": [{"slot": "top", "winner": "Ann"}, {"item": 1, "bidder": 2}],
            "prices": [9, 3],
        },
        {"assignment": {"Ann": "top", "Cy": "side"}, "prices": {"Ann": 9, "Cy": 3}},
        {"verdict": "certified", "outcome": {"assignment": [0, None, 1], "prices": [9, 3]}},
        [[0, None, 1], [9, 3]],
        {"winners": [0, 2], "prices": [9, 3]},
        {"assignment": [0, None, 1], "payments": {"Ann": 9, "Bob": 0, "Cy": 3}},
    ],
    ids=lambda content: str(content)[:50],
)
def test_a_plain_outcome_reads_without_a_note(read, content):
    assert read(content) == (RIGHT, "")


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("slot,winner,paid|top,Ann,9|side,Cy,3", "'paid' was read as the price"),
        ("Lot,Sold to,Hammer price|top,Ann,$9.00|side,Cy,$3.00", "'Sold to' was read as the bid"),
        ("Gewinner;Los;Endpreis|Ann;top;9,00 €|Cy;side;3,00 €|Summe;;12,00 €", "row 4 holds tot"),
        ("Kazanan,Yer,Fiyat|Ann,top,9|Cy,side,3", "'Yer' was read as the item"),
        ("side,Cy,3|top,Ann,9", "column 2 was read as the bidder"),
        (",item,price|Ann,top,9.0|Bob,,|Cy,side,3.0", "column 1 was read as the bidder"),
        ("Results|bidder,item,price|Ann,top,9|Cy,side,3|# final", "row 5 was taken for a remark"),
        ("bidder,item,price|Ann,top,9|bidder,item,price|Cy,side,3", "row 3 repeats the header"),
        ("bidder,item,price|ANN,top,9|Cy,side,3", "'ANN' was read as the bidder 'Ann'"),
        ("bidder,item,price|Ann,top,9|Bob,NA,NA|Cy,side,3", "'NA' was read as no item"),
        ("bidder,item,price|Ann,top,9|Bob,(nothing),0|Cy,side,3", "was read as no item"),
        ("bidder,item,price (cents)|Ann,top,9|Cy,side,3", "were taken as they stand"),
        ("bidder,item,price,won|Ann,top,9,True|Ann,side,2,False|Cy,side,3,True", "is no sale"),
        ("bidder,item,price,lost|Ann,top,9,0|Bob,top,9,1|Cy,side,3,0", "row 3, column 4"),
        ("bidder,item,price,x|Ann,top,9,ok|Bob,top,8,Outbid|Cy,side,3,ok", "'Outbid', so this"),
        ("item,bidder,price,winner|top,Ann,9,Ann|top,Bob,9,Ann|side,Cy,3,Cy", "is no sale"),
        ("bidder,item,price,paid,status|Ann,top,9,no,open|Cy,side,3,yes,won", "neither won nor"),
        (FRAME.set_index("bidder").to_json(), "column 1 was read as the bidder"),
        (FRAME.set_index("bidder").to_json(orient="index"), "column 1 was read as the bidder"),
        (
            FRAME.fillna({"item": "top"}).assign(won=[True, False, True]).to_dict("list"),
            "is no sale",
        ),
        ('"bidder" "item" "price"|"1" "Ann" "top" 9|"2" "Bob" NA NA|"3" "Cy" "side" 3', "'NA'"),
        ("bidder,item,price,status|Ann,top,9,0|Cy,side,3,0", "neither won nor lost"),
        ("bidder,item,price,status|Ann,top,9,1|Bob,top,9,0|Cy,side,3,1", "is no sale"),
        ("bidder,item,price,won|Ann,top,9,x|Bob,top,9,|Cy,side,3,x", "is no sale"),
        ("bidder,item,price,end|Ann,top,9,won|Bob,top,9,did not win|Cy,side,3,won", "is no sale"),
        ("bidder,item,price|Ann,top,9|Bob,0,0|Cy,side,3", "'0' was read as no item"),
        ({"sales": FRAME.dropna().set_index("bidder").to_dict("index")}, "read as the bidder"),
        ({"assignment": [0, -1, 1], "prices": [9, 3]}, "'-1' was read as no item"),
        ({"assignment": [0, float("nan"), 1], "prices": [9, 3]}, "'NaN' was read as no item"),
        ({"assignment": {"0": 0, "2": 1}, "prices": [9, 3]}, "were counted from 0"),
        ({"allocation": [0, None, 1], "price": [9, 3]}, "'allocation' was read as assignment"),
        ({"assignment": [0, None, 1], "prices": [9, 3], "solver": "v2"}, "left out: 'solver'"),
        (
            {"bidders": ["Cy", "Ann"], "items": ["side", "top"]}
            | {"assignment": [0, 1], "prices": [3, 9]},
            "its own list of items",
        ),
    ],
)
def test_what_had_to_be_assumed_is_noted(read, content, note):
    outcome, notes = read(content)
    assert outcome == RIGHT
    assert note in notes


def test_a_row_that_is_marked_lost_is_no_sale(read):
    outcome, notes = read("bidder,item,price,status|Ann,top,9,won|Cy,side,1,lost")
    assert outcome == ((0, None, None), (9, 3))
    assert "row 3, column 4: 'status' is 'lost', so this is no sale" in notes


@pytest.mark.parametrize(
    ("rows", "first"),
    [
        ("1,1,9|3,2,3", 1),
        ("1,1,9|2,0,0|3,2,3", 1),
        ("0,0.0,9|1,,|2,1.0,3", 0),
        ("0,0,9|1,-1,|2,1,3", 0),
    ],
)
def test_numbers_count_from_the_only_start_that_fits(read, rows, first):
    outcome, notes = read(f"bidder,item,price|{rows}", UNNAMED)
    assert outcome == RIGHT
    assert f"counted from {first}" in notes


@pytest.mark.parametrize(
    "content",
    [
        "bidder,item,price|101,7.0,9|102,,|103,7002.0,3",
        {"assignment": [7, None, 7002], "prices": [9, 3]},
        {"assignment": {"101": "007", "103": 1}, "prices": {"7002": 3, "007": 9}},
    ],
)
def test_a_number_may_be_a_name(read, content):
    assert read(content, BY_ID) == (RIGHT, "")


def test_a_json_number_that_is_an_index_and_a_name_stays_an_index(read):
    outcome, notes = read(
        {"assignment": [1], "prices": [0, 0]}, Auction([[1, 1]], items=["1", "2"])
    )
    assert outcome[0] == (1,)
    assert "1 was read as an index from 0" in notes


def test_a_name_is_never_taken_for_a_mark_or_a_total(read):
    auction = Auction(VALUES, bidders=["Total", "Revenue", "NA"], items=["none", "-1"])
    assert read("bidder,item,price|Total,none,9|Revenue,,|NA,-1,3", auction) == (RIGHT, "")


def test_prices_may_be_per_click(read):
    auction = Auction(clicks=[100, 10], value_per_click=[2, 1], bidders=["Ann", "Bob"])
    table = "advertiser,slot,CPC|Ann,1,0.9|Bob,2,0"
    for content in table, {"assignment": [0, 1], "prices_per_click": [0.9, 0]}:
        assert read(content, auction)[0] == ((0, 1), (90, 0))


@pytest.mark.parametrize(
    ("content", "doubt", "options"),
    [
        ("bidder,item,price|Ann,1,9|Cy,side,3", "no item '1'", None),
        ("bidder,item,price|1,0,9|3,1,3", "--outcome-count-from 0 or", None),
        ("bidder,item,price|Total Gym,1,9|Cy,2,3", "no bidder 'Total Gym'", None),
        ("item,top,side|winner,Ann,Cy|price,9,3", "the items head the columns", None),
        ("winner,lot,cpc|Ann,top,9", "row 2, column 3: .* the auction has no clicks", None),
        ("winner,lot,bid|Ann,top,9|Cy,side,3", "columns price=", {"columns": {"price": "bid"}}),
        (
            "winner,lot,sale price,final price|Ann,top,1,9|Cy,side,1,3",
            "'sale price' and 'final price' may both be the price",
            {"columns": {"price": 4}},
        ),
        (
            "0,0,9|2,1,3",
            "--outcome-columns bidder=",
            {"columns": {"bidder": 1, "item": 2, "price": 3}},
        ),
        ({"assignment": [1, 0, 2], "prices": [9, 3]}, "--outcome-count-from 1", {"count_from": 1}),
        ({"assignment": [0.5, None, 1], "prices": [9, 3]}, r"assignment\[0\]: expected", None),
        ({"assignment": [True, None, 1], "prices": [9, 3]}, r"assignment\[0\]: expected", None),
        ({"assignment": [[0, 0], [0, 1]], "prices": [9, 3]}, "'Ann' has an item already", None),
        ({"assignment": {"Ann": 0, "ann": 1}, "prices": [9, 3]}, "repeats", None),
        ({"assignment": [0, None, 1], "prices": {"top": 9}}, "'side' has none", None),
        ({"assignment": [0, None, 1], "payments": [9, 1, 3]}, "pays, but has no item", None),
        ({"assignment": [0, None, 1], "prizes": [9, 3]}, "did you mean 'prices'", None),
        ({"assignment": [0], "prices": [9, 3], "bidders": ["Di"]}, "no bidder 'Di'", None),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(read, content, doubt, options):
    with pytest.raises(InputError, match=doubt):
        read(content)
    if options:
        assert read(content, **options)[0] == RIGHT


def test_numbers_that_fit_both_starts_are_a_doubt(read):
    table = "bidder,item,price|1,1,9"
    with pytest.raises(InputError, match=r"row 2, column 1: .* from 0 or from 1"):
        read(table)
    assert [read(table, count_from=n)[0][0] for n in (0, 1)] == [(None, 1, None), (0, None, None)]


def test_two_pairs_that_are_also_another_matrix_are_refused(read):
    with pytest.raises(InputError, match="may be pairs or a matrix"):
        read({"assignment": [[1, 0], [0, 1]], "prices": [0, 0]}, Auction([[1, 1]] * 2))


@settings(max_examples=60)
@given(
    auctions(max_bidders=4, max_items=3).filter(lambda auction: min(auction.shape)),
    st.sampled_from([None, 0, 1]),
    st.sampled_from(["", "NA", "none", "-1"]),
    st.permutations(["winner", "slot", "price"]),
    st.booleans(),
)
def test_a_frame_with_every_bidder_and_item_reads_back(read, auction, first, mark, order, index):
    outcome = solve(auction)

    def shown(names, at):
        return mark if at is None else names[at] if first is None else at + first

    unsold = set(range(auction.shape[1])) - set(outcome.assignment)
    rows = [
        {"winner": shown(auction.bidders, i), "slot": shown(auction.items, j)}
        | {"price": None if j is None else str(outcome.prices[j])}
        for i, j in [*enumerate(outcome.assignment), *((None, j) for j in unsold)]
    ]
    text = pd.DataFrame(rows)[order].to_csv(index=index)
    assert read(text, auction)[0] == (outcome.assignment, outcome.prices)


JSON = st.recursive(
    st.sampled_from([None, True, 0, 1, -1, 2.0, 1e400, "top", "Ann", "1", "NA", "", "-inf"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["Ann", "top", "0", "bidder", "item", "price"]), inner)
    ),
    max_leaves=6,
)
KEYS = ["assignment", "winners", "prices", "payments", "bidders", "items", "utilities", "revenue"]


@settings(max_examples=150)
@given(st.dictionaries(st.sampled_from(KEYS), JSON, max_size=2))
def test_a_damaged_document_raises_only_our_own_error(read, changes):
    with suppress(InputError):
        (assignment, prices), _ = read(
            json.dumps({"assignment": RIGHT[0], "prices": RIGHT[1]} | changes)
        )
        assert (len(assignment), len(prices)) == NAMED.shape


def test_certify_says_in_one_line_what_it_read(cli, file):
    table = file("o.csv", "note,who,lot,sum\nx,1,top,9\ny,2,side,3")
    command = "certify", file("a.json", to_json(NAMED)), "--outcome", table, "--json"
    assert cli(*command, "--outcome-columns=bidder").code == 2
    result = cli(*command, "--outcome-columns=bidder=who,price=4", "--outcome-count-from=0")
    line = "outcome: 2 sales (Bob has top at 9, Cy has side at 3); left out: 'note'"
    assert result.err.startswith(f"read: o.csv: {line}\n")
    assert (result.code, result.json["outcome_reading"]) == (1, line)


@pytest.mark.parametrize("build", [build_certificate, build_regret_certificate])
def test_a_certificate_serves_as_its_outcome(read, build):
    assert read(to_json(build(NAMED))) == (RIGHT, "")
