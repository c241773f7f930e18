"""Frames and Parquet, whose columns have types, and tables that are large enough for NumPy."""

import random
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import parquet

from exactauction import Auction, InputError, read_auction
from exactauction.reading import sheet
from exactauction.reading.layouts import draft
from exactauction.reading.sources import delimited
from tests.known import EXAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::exactauction.InputWarning")

FRAME = pd.DataFrame({"bidder": ["Ito", "Roy"], "roof": [31.5, None], "yard": [12, 17]})
PLAIN = Auction([[31.5, 12], [None, 17]], bidders=["Ito", "Roy"], items=["roof", "yard"])
LONG = FRAME.melt("bidder", var_name="item").dropna()


@pytest.mark.parametrize("name", ["ads.csv", "bids.csv"])
@pytest.mark.parametrize("load", [pd.read_csv, pl.read_csv, pl.scan_csv])
def test_a_frame_is_read_as_its_csv(name, load):
    assert read_auction(load(EXAMPLES / name)) == read_auction(EXAMPLES / name)


@pytest.mark.parametrize(
    "frame",
    [
        FRAME.set_index("bidder"),
        FRAME.set_axis([7, 3]),
        LONG.set_index(["bidder", "item"]),
        LONG.pivot_table(["value"], "bidder", "item", aggfunc="sum", margins=True),
    ],
)
def test_an_index_and_a_pivot_are_read_too(frame):
    assert read_auction(frame) == PLAIN


def test_a_frame_without_labels_is_a_grid_and_a_doubt_names_its_option():
    assert read_auction(pd.DataFrame([[1, None], [2, 3]])) == Auction([[1, None], [2, 3]])
    with pytest.raises(InputError, match=r"^row 1, column 4: 'Quality score' .*ignore=4"):
        read_auction(FRAME.assign(**{"Quality score": 7}))


@pytest.mark.parametrize(
    "column",
    [
        pa.array(np.float32([0.3])).dictionary_encode(),
        pa.array(np.float16([0.3])),
        pa.array(np.float32([0.3])),
    ],
)
def test_a_narrow_float_is_its_shortest_decimal(folder, column):
    table = pa.table({"bidder": [b"Ito"], "roof": column})
    parquet.write_table(table, "bids.parquet")
    frames = table.to_pandas(), table.to_pandas(types_mapper=pd.ArrowDtype)
    for source in ("bids.parquet", *frames):
        assert read_auction(source) == Auction([["0.3"]], bidders=["Ito"], items=["roof"])
    for frame in frames:
        assert Auction(frame[["roof"]]).values == ((Fraction("0.3"),),)


def test_parquet_keeps_an_index_that_is_a_range(folder):
    FRAME.drop(columns="bidder").set_axis(pd.RangeIndex(70, 90, 10)).to_parquet("bids.parquet")
    assert read_auction("bids.parquet").bidders == ("70", "80")


CELLS = ["7", "12.5", "0.07", "300.", ".25", "007", "123456789.125"]


@pytest.mark.parametrize("odd", [None, "", "1/3", "NA", "9" * 18, "1." + "1" * 20, "2e3"])
@pytest.mark.parametrize("wide", [False, True])
def test_a_large_table_is_read_as_a_small_one(file, monkeypatch, odd, wide):
    draw = random.Random(1)
    values = [[draw.choice(CELLS) for _ in range(3)] for _ in range(5)]
    values[2][1] = values[2][1] if odd is None else odd
    budgets = ["8.5", "", "inf", "20", "0.001"]
    rows = [["bidder", "item", "value", "budget"]]
    rows += [[f"b{i}", "xyz"[j], values[i][j], budgets[i]] for i in range(5) for j in range(3)]
    if wide:
        rows = [
            ["bidder", *"xyz", "budget"],
            *([f"b{i}", *values[i], budgets[i]] for i in range(5)),
        ]
    path = file("bids.csv", "\n".join(map(",".join, rows)))
    expected = Auction(
        [[None if cell in ("", "NA") else cell for cell in row] for row in values],
        budgets=[cell or None for cell in budgets],
        bidders=[f"b{i}" for i in range(5)],
        items=list("xyz"),
    )
    assert read_auction(path) == expected
    for module in (delimited, draft, sheet):
        monkeypatch.setattr(module, "MANY", 1)
    assert read_auction(path) == expected


@pytest.mark.parametrize("many", [1, sheet.MANY])
@pytest.mark.parametrize("cell", ["1.2.3", "1|2", "1-2", ".."])
def test_a_bad_cell_among_plain_ones_is_refused_by_its_place(file, monkeypatch, many, cell):
    monkeypatch.setattr(delimited, "MANY", many)
    with pytest.raises(InputError, match="row 3, column 3"):
        read_auction(file("bids.csv", f"bidder,item,value\nIto,a,1.5\nRoy,a,{cell}\n"))


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "rows",
    [
        "Zoë,a,1/Zoe\u0308,b,2/a long name of many bytes,a,3/a long name of more bytes,a,4",
        "Ito,a,1/Ito\xa0,b,2/Roy,b,",
        "Ito,a,1/ Ito,b,2",
        "Ito,a,1/,,/Roy,a,2",
        "Ito,a,1/Ito,a,2",
        "Ito,a,1,5/Roy,3",
        "Ito,a,1/bidder,item,value/Roy,a,2/Total,,3",
        'Ito,a,1/"Roy, Jr.",a,2',
        "Ito,a,./Roy,a,1.000",
    ],
)
def test_packed_columns_give_the_same_auction_or_error_as_plain_ones(file, monkeypatch, rows, end):
    def result():
        try:
            return read_auction(path)
        except InputError as error:
            return str(error)

    path = file("bids.csv", f"bidder,item,value/{rows}/".replace("/", end))
    plain = result()
    monkeypatch.setattr(delimited, "MANY", 1)
    assert result() == plain


def test_a_small_table_loads_no_large_library(python):
    script = (
        "import sys, exactauction as e; e.read_auction(sys.argv[1]);"
        "print({'duckdb', 'numpy', 'pandas'} & set(sys.modules))"
    )
    assert python("-c", script, EXAMPLES / "bids.csv").out == "set()\n"
