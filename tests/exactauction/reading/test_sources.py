"""The forms in which other tools write a table."""

import bz2
import gzip
import io
import json
import lzma
import sys
import zipfile

import numpy as np
import pytest

from exactauction import Auction, InputError, read_auction
from exactauction.formats import files
from exactauction.reading.auction import read_source
from exactauction.reading.options import TableOptions

pytestmark = pytest.mark.filterwarnings("ignore::exactauction.InputWarning")

VALUES = [[310, 120], [250, None], [140, 900]]
NAMED = Auction(VALUES, bidders=["Ito", "Roy", "Uhl"], items=["roof", "yard"])
CSV = b"bidder,roof,yard\nIto,310,120\nRoy,250,\nUhl,140,900\n"


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        pytest.param('"roof" "yard"\n"Ito" 310 120\n"Roy" 250 NA\n"Uhl" 140 900\n', id="R"),
        pytest.param(
            '"name"\t"roof"\t"yard"\n"1"\t"Ito"\t310\t120\n"2"\t"Roy"\t250\tNA\n'
            '"3"\t"Uhl"\t140\t900\n',
            id="R with row numbers",
        ),
        pytest.param(
            "# Bids\n\n| **bidder** | roof | yard |\n|:-|--:|--:|\n| Ito | 310 | 120 |\n"
            "| Roy | 250 | |\n| `Uhl` | 140 | 900 |\n\nThanks\n",
            id="Markdown",
        ),
        *(pytest.param(one.compress(CSV), id=one.__name__) for one in (gzip, bz2, lzma)),
        pytest.param(zipped({"a/bids.csv": CSV, "__MACOSX/a/._bids.csv": b"\0"}), id="zip"),
    ],
)
def test_the_content_tells_the_format(file, content):
    assert read_auction(file("input", content)) == NAMED


@pytest.mark.parametrize("line", ["sep=^ ", " SEP = ^", '"sep=^",,', 'sep="^"', "\nsep=^^^"])
def test_excels_line_about_the_delimiter_is_honoured_in_any_spelling(file, line):
    assert read_auction(file("bids.csv", line + "\n" + CSV.decode().replace(",", "^"))) == NAMED


@pytest.mark.parametrize(
    "text",
    [
        "310 120\n250 nan\n140 900\n",
        "3 2\n310 120\n250 nan\n140 900\n",
        "3 2\n  310  120  250\n  nan\t140  900 \n",
        "3\n310 120\n250 nan\n140 900\n",
        "# made today, by us\n310,0 120,0\n250,0 nan\n140,0 900,0\n",
    ],
)
def test_spaces_separate_a_matrix_with_or_without_its_size(file, text):
    assert read_auction(file("matrix.txt", text)) == Auction(VALUES)


def test_spaces_group_thousands_only_where_a_line_shows_it(file):
    assert read_auction(file("a.txt", "100 200\n300 400\n")).shape == (2, 2)
    assert read_auction(file("a.txt", "1 200\n2 000\n")).values == ((1200,), (2000,))
    assert read_auction(file("a.txt", "1 2\n3 4\n"), layout="grid").shape == (2, 2)


@pytest.mark.parametrize("delimiter", " ,")
def test_numpy_writes_its_header_as_a_comment(folder, delimiter):
    header = delimiter.join(NAMED.items)
    np.savetxt("a.txt.gz", np.array(VALUES, float), delimiter=delimiter, header=header)
    assert read_auction("a.txt.gz") == Auction(VALUES, items=NAMED.items)


def test_the_floats_of_numpy_mean_their_shortest_decimals(folder):
    np.savetxt("a.txt", [[0.1, 2.675], [1e-7, 3]])
    assert read_auction("a.txt") == Auction([["0.1", "2.675"], ["0.0000001", 3]])


def test_the_files_of_a_zip_are_combined_as_sheets_are(file):
    members = {"README.txt": "Hello", "budgets.csv": "Uhl,3\nIto,1\nRoy,2", "bids.csv": CSV}
    assert read_auction(file("all.zip", zipped(members))).budgets == (1, 2, 3)


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"bids.csv": data})])
def test_the_limit_on_size_holds_for_the_unpacked_data(file, monkeypatch, pack):
    monkeypatch.setattr(files, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked, it is larger than the limit"):
        read_auction(file("bomb", pack(CSV + b"\n" * 1000)))
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_auction(file("cut", pack(CSV)[:-30]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("%%MatrixMarket matrix array real general\n1 1\n5\n", "Matrix Market.*as CSV"),
        ("c a comment\np asn 4 2\nn 1\na 1 3 5\n", "DIMACS.*as CSV"),
        (b"PK\x03\x04" + bytes(26) + b"mimetypeapplication/vnd.oasis.opendocument", "ODS.*xlsx"),
        (b"\x93NUMPY\x01\x00", "NumPy.*savetxt"),
    ],
)
def test_a_format_that_we_do_not_read_is_named_with_the_way_out(file, content, message):
    with pytest.raises(InputError, match=message):
        read_auction(file("input", content))


def test_parquet_names_what_it_needs_or_its_damage(file, monkeypatch):
    with pytest.raises(InputError, match="not a readable Parquet file"):
        read_auction(file("bids.parquet", b"PAR1\x15\x04"))
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        read_auction("bids.parquet")


def test_nested_json_is_turned_only_on_evidence(file):
    columns = {"roof": {"Ito": 310, "Roy": 250, "Uhl": 140}, "yard": {"Ito": 120, "Uhl": 900}}
    with pytest.raises(InputError, match=r"'roof', may be bidders or items.*--transpose"):
        read_auction(file("a.json", columns))
    assert read_auction("a.json", transpose=True) == NAMED
    assert read_auction(file("a.json", columns | {"budget": {"Roy": 7}})).bidders == NAMED.bidders


def test_a_json_matrix_keeps_the_place_of_whoever_has_no_bid(file):
    values = [[None, None, None], [None, 7, 2]]
    assert read_auction(file("a.json", values)) == Auction(values)
    assert read_auction(file("a.json", "[[1, NaN]]")) == Auction([[1, None]])
    with pytest.raises(InputError, match=r"row 1, column 2: expected an amount or a name"):
        read_auction(file("a.json", "[[1, [2]]]"))


OWN = json.dumps({"bidders": ["Zoë"], "values": [[1]]}, ensure_ascii=False)


@pytest.mark.parametrize(
    ("content", "as_it_stands"),
    [
        *((OWN.encode(name), True) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        (OWN.encode("cp1252"), False),
        (gzip.compress(OWN.encode()), False),
        ('{"bidders": [7], "values": [[1]]}', False),
        ('{"values": [[1]], "reserves": 1}', False),
        ('{"values": {"Ito": {"roof": 1}}}', False),
        ("[[1]]", False),
    ],
)
def test_only_json_that_the_checker_can_read_is_handed_to_it(file, content, as_it_stands):
    source = read_source(file("a.json", content), TableOptions(), None)
    assert source.auction.values == ((1,),)
    assert source.text == (OWN if as_it_stands else None)
