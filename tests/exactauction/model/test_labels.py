"""Frames, series, dicts and sparse matrices as arguments."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

from exactauction import Auction, InputError, InputWarning, solve

NAMES = {"bidders": ["Ida", "Jo", "Kai"], "items": ["loft", "cellar"]}
ROWS = [[12.5, None], [9, 3], [None, 4]]
FLATS = Auction(ROWS, budgets=[None, 8, 5], reserves=[0, 1], **NAMES)
FRAME = pd.DataFrame(ROWS, index=NAMES["bidders"], columns=NAMES["items"])
DICTS = {"Ida": {"loft": 12.5}, "Jo": {"cellar": 3, "loft": 9}, "Kai": {"cellar": 4}}
POLARS = pl.DataFrame(
    {"who": NAMES["bidders"], "loft": [12.5, 9.0, math.nan], "cellar": [None, 3, 4]}
)


@pytest.mark.parametrize(
    "values",
    [
        FRAME,
        FRAME.convert_dtypes(),
        FRAME.convert_dtypes(dtype_backend="pyarrow"),
        FRAME.astype({"loft": "float32"}),
        FRAME.astype(object),
        FRAME.astype("Sparse[float]"),
        FRAME.reset_index(),
        FRAME.to_dict("index") | {"Ida": {"loft": 12.5}, "Kai": {"cellar": 4, "loft": None}},
        DICTS,
        POLARS,
        POLARS.cast({"loft": pl.Float32}),
    ],
)
@pytest.mark.parametrize("column", [dict, pd.Series])
def test_labels_become_names_and_are_matched_whatever_their_order(values, column):
    budgets, reserves = column({"Kai": 5, "Jo": 8}), column({"cellar": 1})
    assert Auction(values, budgets=budgets, reserves=reserves) == FLATS


@pytest.mark.parametrize(
    "limits",
    [
        {"Kai": {"cellar": 2}, "Ida": {"loft": 7}},
        pd.DataFrame({"cellar": {"Kai": 2, "Ida": None}, "loft": {"Kai": None, "Ida": 7}}),
        pl.DataFrame({"bidder": ["Kai", "Ida"], "cellar": [2, None], "loft": [None, 7]}),
    ],
)
@pytest.mark.parametrize("values", [FRAME, DICTS])
def test_maximum_prices_are_matched_by_label(values, limits):
    assert Auction(values, max_prices=limits).max_prices == ((7, 0), (math.inf,) * 2, (0, 2))


def test_given_names_order_the_labels_and_may_add_to_them():
    auction = Auction(FRAME, bidders=["Kai", "Lou", "Jo", "Ida"], items=["cellar", "loft"])
    assert auction.values == ((4, 0), (0, 0), (3, 9), (0, Fraction("12.5")))


def test_a_shuffled_default_index_is_still_matched_by_label():
    budgets = pd.Series([1, 2, 3]).iloc[::-1]
    for values in (ROWS, pd.DataFrame(ROWS)):
        assert Auction(values, budgets=budgets).budgets == (1, 2, 3)
    assert Auction(pd.DataFrame(ROWS).iloc[::-1], budgets=budgets[::-1]).budgets == (3, 2, 1)


def test_sponsored_search_is_matched_by_label():
    auction = Auction(
        clicks=pd.Series({"top": 10, "side": 2}),
        value_per_click={"Ida": 3, "Jo": 1},
        max_price_per_click={"Jo": 0.5},
        reserve_per_click={"side": 1},
    )
    assert (auction.bidders, auction.items) == (("Ida", "Jo"), ("top", "side"))
    assert (auction.bid(1, 0), auction.reserves) == ((10, 5), (0, 2))


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (FRAME, {"budgets": {"Joe": 1}}, "budgets: the auction has no bidder 'Joe'"),
        (FRAME, {"budgets": pd.Series([1, 2, 3])}, "budgets: the auction has no bidder '0'"),
        (FRAME, {"reserves": pd.Series([1, 2], ["loft"] * 2)}, "the label 'loft' repeats"),
        (FRAME, {"max_prices": pd.DataFrame(ROWS)}, "max_prices: has no labels"),
        (FRAME, {"max_prices": {"Jo": {"attic": 1}}}, "no item 'attic'"),
        (ROWS, {"budgets": {"Jo": 1}}, r"no bidder 'Jo'; name them with bidders="),
        (FRAME.set_axis(["Jo", "Jo", "Kai"]), {}, "the label 'Jo' repeats"),
        (-FRAME, {}, r"values\['Ida'\]\['loft'\]: -12.5 is negative"),
        (FRAME.assign(**{"Max bid": 1}), {}, "column 'Max bid' .* budgets="),
        (FRAME.rename(index={"Kai": "Starting bid"}), {}, "row 'Starting bid' .* reserves="),
        (FRAME.rename_axis(index="item"), {}, r"pass its \.T"),
        (pd.DataFrame({"bidder": [1], "item": [2], "value": [3]}), {}, "pivot"),
        (pd.concat({"a": FRAME}), {}, "2 levels"),
        (POLARS.lazy(), {}, "collect"),
        ({"Ida": [1, 2]}, {}, r"values\['Ida'\]: expected a dict"),
        ({1: {"a": 1}, "1": {"a": 2}}, {}, "the label '1' repeats"),
        ([[math.nan]], {}, "for no bid write None"),
        (np.array([[1.0, math.nan]]), {}, r"values\[0\]\[1\]: .*for no bid write None"),
        (sparse.coo_array(([1, 2], ([0, 0], [1, 1])), shape=(9, 9)), {}, r"\[0\]\[1\]: .*twice"),
        (sparse.eye_array(9), {"max_prices": sparse.eye_array(8)}, "is 8 x 8"),
    ],
)
def test_a_doubtful_or_bad_label_is_named(values, options, message):
    with pytest.raises(InputError, match=message):
        Auction(values, **options)


def test_an_innocent_or_listed_label_is_a_name():
    frame = pd.DataFrame([[1, 2]], index=["Max"], columns=["Floor lamp", "Budget Hotel"])
    assert Auction(frame).shape == (1, 2)
    assert Auction(frame.assign(budget=3), items=[*frame, "budget"]).shape == (1, 3)


def test_a_frame_loses_no_digit():
    frame = pd.DataFrame({"a": [2**53 + 1], "b": [0.5], "c": np.float32([0.1])})
    for columns in (["a", "b"], ["a", "b", "c"]):
        exact = (2**53 + 1, Fraction(1, 2), Fraction(1, 10))[: len(columns)]
        assert Auction(frame[columns]).values == (exact,)
        assert Auction(pl.from_pandas(frame[columns])).values == (exact,)


@pytest.mark.parametrize("form", [list, np.array])
def test_minus_infinity_is_no_bid(form):
    assert Auction(form([[1.0, -math.inf]])) == Auction([[1, None]])


@pytest.mark.parametrize("form", [sparse.coo_array, sparse.csr_matrix, sparse.csc_array])
@pytest.mark.parametrize("side", [2, 9])
def test_a_stored_zero_is_a_bid_and_an_absent_entry_is_none(form, side):
    values = form(([0, 2.5], ([1, 0], [0, 1])), shape=(side, side))
    auction = Auction(values, max_prices=form(([2], ([0], [1])), shape=(side, side)))
    assert [auction.bid(*pair) for pair in ((0, 0), (0, 1), (1, 0))] == [
        *((0, 0), (Fraction(5, 2), 2), (0, math.inf))
    ]


def test_an_outcome_goes_back_into_a_frame():
    records = solve(Auction(FRAME.assign(attic=None), reserves={"attic": 2})).records()
    assert pd.DataFrame(records).set_index("item")["price"].dropna().to_dict() == {
        "loft": 9,
        "cellar": 3,
        "attic": 2,
    }
    assert pl.DataFrame(records)["bidder"].to_list() == ["Ida", "Kai", "Jo", None]


def test_no_library_is_imported_unless_the_user_did(python):
    script = (
        "import sys, exactauction as e; e.solve(e.Auction({'a': {'x': 1}}, budgets={'a': 2}));"
        "print({'pandas', 'polars', 'scipy', 'numpy'} & set(sys.modules))"
    )
    assert python("-c", script).out == "set()\n"


def test_a_frame_warns_where_a_file_would_be_asked_about():
    with pytest.warns(InputWarning, match=r"'Quality score' .*read_auction.*quality=") as notes:
        assert Auction(FRAME.assign(**{"Quality score": 7})).shape == (3, 3)
    assert notes[0].filename == __file__
    assert Auction(pd.DataFrame([[1, 2, 3]], columns=["WA", "ID", "OR"])).shape == (1, 3)


@pytest.mark.parametrize("kind", ["str", "string", "category", object])
def test_names_may_come_from_unique(kind):
    names = pd.Series(["Ida", "Jo", "Ida"], dtype=kind).unique()
    assert Auction([[1], [2]], bidders=names).bidders == ("Ida", "Jo")


@pytest.mark.parametrize("form", ["dok", "lil", "dia", "bsr"])
def test_every_sparse_format_is_read(form):
    matrix = sparse.coo_array(np.array([[4, 0], [0, 2]]))
    matrix = matrix.tobsr((1, 1)) if form == "bsr" else matrix.asformat(form)
    assert Auction(matrix) == Auction([[4, None], [None, 2]])


@pytest.mark.parametrize(
    "matrix", [sparse.bsr_array(np.eye(2), blocksize=(2, 2)), sparse.diags_array([4.0, 0.0])]
)
def test_a_zero_that_may_be_padding_is_refused_with_the_way_out(matrix):
    for arguments in ({"values": matrix}, {"values": [[1, 1]] * 2, "max_prices": matrix}):
        with pytest.raises(InputError, match=r"padding.*COO or CSR"):
            Auction(**arguments)
