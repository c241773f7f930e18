"""Wide and long tables, as people save them."""

import codecs
from fractions import Fraction

import pytest

from exactauction import Auction, InputError, InputWarning, read_auction
from tests.known import EXAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::exactauction.InputWarning")

WIDE = "bidder,banner,sidebar,budget\nCafé,1250.5,640,900\nBob,,0,\nreserve,200,100,\n"
LONG = (
    "bidder,item,value,budget,reserve\n"
    "Café,banner,1250.5,900,200\nCafé,sidebar,640,,\nBob,sidebar,0,,100\n"
)
EXPECTED = Auction(
    [[1250.5, 640], [None, 0]],
    budgets=[900, None],
    reserves=[200, 100],
    bidders=["Café", "Bob"],
    items=["banner", "sidebar"],
)

SAVED = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CR LF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "decimal commas": lambda text: text.replace(",", ";").replace("1250.5", "1.250,50"),
    "declared delimiter": lambda text: "sep=|\n" + text.replace(",", "|"),
    "thousands and currency": lambda text: text.replace("1250.5", '"$1,250.50"'),
    "spaces and euros": lambda text: text.replace("1250.5", "1\u202f250.5\xa0€"),
    "scientific": lambda text: text.replace("1250.5", "1.2505E+03"),
    "loud headers": lambda text: text.replace("bidder", " Bidder ").replace("budget", "BUDGET ($)"),
    "padded": lambda text: text.replace(",", " , "),
    "fenced": lambda text: f"```csv\n{text}```\n",
    "title": lambda text: "Spring auction\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,,\n\n"),
    "empty columns": lambda text: "".join(f",{line},,\n" for line in text.splitlines()),
    "decomposed accent": lambda text: text.replace("é", "e\u0301"),
}


@pytest.mark.parametrize("text", [WIDE, LONG], ids=["wide", "long"])
@pytest.mark.parametrize("form", SAVED)
def test_an_ordinary_file_is_the_same_auction_as_a_clean_one(file, text, form):
    assert read_auction(file("bids.csv", SAVED[form](text))) == EXPECTED


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Иванов", "cp1251"), ("株式会社", "cp932"), ("김철수", "cp949"), ("محمد", "utf-8")],
)
def test_names_in_any_script(file, name, encoding):
    path = file("bids.csv", f"bidder,a\n{name},1\n".encode(encoding))
    assert read_auction(path).bidders == read_auction(path, encoding=encoding).bidders == (name,)


def test_a_blank_is_no_bid_and_a_zero_is_a_bid(file):
    auction = read_auction(file("grid.csv", "1,,0\n2,3,1/3\n"))
    assert auction == Auction([[1, None, 0], [2, 3, Fraction(1, 3)]])
    assert auction.max_prices[0][1] == 0 < auction.max_prices[0][2]


@pytest.mark.parametrize(
    ("text", "message", "options", "values"),
    [
        ("bidder;a\nAnn;1,234\n", "row 2, column 2.*--decimal", {"decimal": ","}, [["1.234"]]),
        ("bidder;a\nAnn;1.234\n", "row 2, column 2.*--decimal", {"decimal": ","}, [[1234]]),
        ("a,b\n1,2\n", "row 1, column 1.*--layout", {"layout": "no-names"}, [[1, 2]]),
        ("Ann,1\nBob,2\n", "row 1.*--layout", {"layout": "no-header"}, [[1], [2]]),
        (",7,8\n1,3,4\n", "row 1.*--layout", {"layout": "wide"}, [[3, 4]]),
        ("bidder,a\nAnn,1\nTotal,5\n", "row 3.*--totals", {"totals": "keep"}, [[1], [5]]),
        ("bidder,a,Average\nAnn,4,2\n", "column 3.*--totals", {"totals": "drop"}, [[4]]),
        ("bidder,a,budgte\nA,4,2\n", "column 3.*--columns", {"columns": {"budget": 3}}, [[4]]),
        ("bidder,item,value\nA,x,5\nA,x,3\n", "row 3.*--repeated", {"repeated": "last"}, [[3]]),
        ("bidder,item,value\nA,x,5\nA,x,3\n", "in row 2", {"repeated": "highest"}, [[5]]),
        ("bidder,item,value\nA,x,5\na,x,3\n", "row 3.*--layout", {"layout": "long"}, [[5], [3]]),
        (
            "who,what,how\nAnn,x,5\n",
            "row 2, column 2.*--columns",
            {"columns": {"bidder": 1, "item": "WHAT", "value": "how"}},
            [[5]],
        ),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(file, text, message, options, values):
    with pytest.raises(InputError, match=f"^bids.csv: .*{message}"):
        read_auction(file("bids.csv", text))
    assert read_auction("bids.csv", **options).values == Auction(values).values


@pytest.mark.parametrize(("other", "amount"), [("2,5", Fraction("1.234")), ("2.5", 1234)])
def test_the_rest_of_the_file_settles_the_decimal_mark(file, other, amount):
    assert read_auction(file("bids.csv", f"bidder;a;b\nAnn;1,234;{other}\n")).values[0][0] == amount


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bidder,a,b\nAnn,1\n", "row 2, column 3: the row ends here"),
        ("bidder,a\nAnn,1,2\n", "row 2, column 3: '2' has no header"),
        ("bidder,a\nAnn,#REF!\n", "row 2, column 2: '#REF!' is not an amount"),
        ("bidder,a\nAnn,-1\n", "row 2, column 2: -1 is negative"),
        ("bidder,a\nAnn,5%\n", "row 2, column 2"),
        ("bidder,a\nAnn,1e999999999\n", "row 2, column 2: .*limit"),
        ("bidder,a,a\nAnn,1,2\n", "row 1, column 3: the name 'a' repeats"),
        ("bidder,a,b\nAnn,$1,€2\n", "row 2, column 3: .*currency"),
        ("bidder;a;b\nAnn;1,5;2.5\n", "row 2, column 3: .*decimal mark"),
        ('bidder,a\n"Ann,1\n', "row 2: not valid CSV"),
        ("bidder,item,value,budget\nA,x,1,5\nA,y,1,6\n", "row 3, column 4: .*conflicts with 5"),
        ("bidder,item,value,reserve\nA,x,1,5\nB,x,1,6\n", "row 3, column 4: .*in row 2"),
        ("bidder,item,value\n,x,1\n", "row 2, column 1: the bidder has no name"),
        (" \n", "is empty"),
    ],
)
def test_a_bad_table_is_refused_by_row_and_column(file, text, message):
    with pytest.raises(InputError, match=f"^bids.csv: {message}"):
        read_auction(file("bids.csv", text))


def test_totals_are_dropped_aloud(file):
    text = "bidder,a,b,Total\nAnn,1,2,3\nBob,4,5,9\nTotal,5,7,12\n"
    with pytest.warns(InputWarning, match="holds totals") as notes:
        assert read_auction(file("bids.csv", text)).values == ((1, 2), (4, 5))
    assert len(notes) == 2


def test_an_unlabelled_sum_is_never_a_bidder_in_silence(file):
    with pytest.warns(InputWarning) as notes:
        read_auction(file("grid.csv", "1,2\n3,5\n4,1\n8,8\n"))
    assert "row 4, column 1: this row may hold totals" in str(notes[-1].message)


def test_a_long_table_takes_a_maximum_price_per_pair():
    auction = read_auction(EXAMPLES / "bids.csv")
    assert auction.max_prices[0] == (900, 500, 0)
    assert auction.reserves == (200, 100, 50)
