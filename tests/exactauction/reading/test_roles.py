"""What a row or a column is taken for: surely, after a question, or with a warning."""

import re
import shlex
import warnings

import pytest

from exactauction import Auction, InputError, InputWarning, read_auction

pytestmark = pytest.mark.filterwarnings("ignore::exactauction.InputWarning")

VALUES = [[31, 12], [25, 17], [14, 9]]
NAMES = {"bidders": ["Ito", "Roy", "Uhl"], "items": ["roof", "yard"]}
PLAIN = Auction(VALUES, **NAMES)
BUDGETS = Auction(VALUES, budgets=[20, 40, 30], **NAMES)
RESERVES = Auction(VALUES, reserves=[8, 3], **NAMES)
PAIRS = Auction(VALUES, max_prices=[[5, 6]] * 3, **NAMES)
PER_CLICK = {"clicks": [200, 50], "value_per_click": [3, 2], "bidders": ["Ito", "Roy"]}
TABLE = "bidder,roof,yard/Ito,31,12/Roy,25,17/Uhl,14,9"
BIDS = "Ito,roof,31{0}/Ito,yard,12{1}/Roy,roof,25{0}/Roy,yard,17{1}/Uhl,roof,14{0}/Uhl,yard,9{1}"


def with_column(label, cells=(20, 40, 30), *, first=False):
    lines = zip(TABLE.split("/"), (label, *cells), strict=True)
    return "/".join(f"{cell},{line}" if first else f"{line},{cell}" for line, cell in lines)


def long(header, roof="", yard=""):
    return f"{header}/{BIDS.format(roof, yard)}"


@pytest.fixture
def table(file):
    """Write a table whose lines are separated by slashes."""
    return lambda text: file("bids.csv", text.replace("/", "\n") + "\n")


@pytest.mark.parametrize(
    ("text", "expected", "told"),
    [
        (with_column("Maximum offer"), BUDGETS, "column 4 'Maximum offer'"),
        (with_column("Buyer ID", (907, 12, 455)), PLAIN, "holds ids"),
        (with_column("Unnamed: 0", (7, 2, 5), first=True), PLAIN, "is an index"),
        (with_column("seq", (1, 2, 3), first=True), PLAIN, "is an index"),
        (with_column("City", ("Oslo", "Lima", "Pune")), PLAIN, "holds no amounts"),
        (with_column("Average", (21.5, 21, 11.5)), PLAIN, "holds the mean"),
        (f"{TABLE}/Opening bid,8,3", RESERVES, "row 5 'Opening bid'"),
        (f"{TABLE}/Min bid,8,3", RESERVES, "row 5 'Min bid'"),
        (
            with_column("Max bid", (50, 40, 30)),
            Auction(VALUES, budgets=[50, 40, 30], **NAMES),
            "column 4 'Max bid'",
        ),
        (f"{TABLE}/mean,23.33,12.67/max,31,17", PLAIN, "holds the maximum"),
        (with_column("level_0", (0, 1, 2)), PLAIN, "is an index"),
        (f"{TABLE}/Supply,1,1", PLAIN, "one of each"),
        (f"{TABLE}/Units,1,1", PLAIN, "one of each"),
        (f"{TABLE}//Prepared by,the sales office,/* provisional,,", PLAIN, "like a note"),
        (f"Week,12/Region,West//{TABLE}", PLAIN, "like a title"),
        (TABLE.replace("/Ito", "/,USD,USD/Ito"), PLAIN, "holds units"),
        (TABLE.replace("/Uhl", "/bidder,roof,yard/Uhl"), PLAIN, "repeats the header"),
        (f"{TABLE}//Budgets/Uhl,30/Ito,20/Roy,40", BUDGETS, "the table at row 6"),
        (f"{TABLE}//Reserves/,yard,roof/EUR,3,8", RESERVES, "the table at row 6"),
        (f"{TABLE}//Maximum prices,,/Ito,5,6/Roy,5,6/Uhl,5,6", PAIRS, "the table at row 6"),
        (
            "bidder,roof,yard,,lot,reserve/Ito,31,12,,yard,3/Roy,25,17,,roof,8/Uhl,14,9,,,",
            RESERVES,
            "the table at column 5",
        ),
        (
            "name,roof bid,roof limit,yard bid,yard limit/Ito,31,5,12,6/Roy,25,5,17,6/Uhl,14,5,9,6",
            PAIRS,
            "column 3 'roof limit'",
        ),
        (
            "bidder,Values,,Max,/,roof,yard,yard,roof/Ito,31,12,6,5/Roy,25,17,6,5/Uhl,14,9,6,5",
            PAIRS,
            "column 5 'Max roof'",
        ),
        ("lot,Ito,Roy,Uhl,Reserve/roof,31,25,14,8/yard,12,17,9,3", RESERVES, "rows were read as"),
        (long("Käufer,Los,Gebot,Startpreis", ",8", ",3"), RESERVES, "'Los' as the item"),
        (long("firma_x,item,value"), PLAIN, "'firma_x' as the bidder"),
        (long("bidder,item,value") + "/Min bid,yard,3/Min bid,roof,8", RESERVES, "'Min bid'"),
        (with_column("", (0, 1, 0), first=True), PLAIN, "is an index"),
        (long(" ,Keyword,Bid Value"), PLAIN, "column 1 as the bidder"),
        (long("bidder,lot,Max bid"), PLAIN, "'Max bid' as the value"),
        (long("bidder,item,value/,,EUR"), PLAIN, "holds units"),
        (long("bidder,item,value") + "/Total,,108/Uhl,NA,NA", PLAIN, "holds totals"),
        (with_column("Student no.", (4, 9, 7)), PLAIN, "holds ids"),
        (long("bidder,item,value,currency", ",EUR", ",€"), PLAIN, "not used: 'currency'"),
        (
            "advertiser,CPC/Ito,3/Roy,2//slot,clicks/roof,200/yard,50",
            Auction(items=NAMES["items"], **PER_CLICK),
            "clicks were read",
        ),
        (
            "bidder,roof,yard/clicks,200,50/Ito,3,3/Roy,2,2",
            Auction(items=NAMES["items"], **PER_CLICK),
            "clicks were read",
        ),
    ],
)
def test_what_has_one_meaning_is_read_so_with_a_note(table, text, expected, told):
    with pytest.warns(InputWarning) as notes:
        assert read_auction(table(text)) == expected
    assert told in " ".join(str(note.message) for note in notes)


@pytest.mark.parametrize(
    ("text", "label", "option", "expected"),
    [
        (with_column("Travel budget"), "Travel budget", "--columns budget=4", BUDGETS),
        (with_column("Max bid", (31, 25, 14)), "Max bid", "--columns ignore=4", PLAIN),
        (with_column("Click rate", (0.1, 0.2, 0.1)), "Click rate", "--columns ignore=4", PLAIN),
        (with_column("Colour", ("red", "tan", "red")), "Colour", "--columns ignore=4", PLAIN),
        (f"{TABLE}/Floor,8,3", "Floor", "--rows reserve=5", RESERVES),
        (f"{TABLE}/Capacity,3,2", "Capacity", "--rows ignore=5", PLAIN),
        (f"{TABLE}//VAT rate,19,", "VAT rate", "--rows ignore=6", PLAIN),
        (f"{TABLE}/clicks,9,4", "clicks", "--rows ignore=5", PLAIN),
        (with_column("Budget (cents)", (2000, 4000, 3000)), "(cents)", "--units apply", BUDGETS),
        (long("bidder,item,value,ccy", ",EUR", ",CHF"), "ccy", "--units ignore", PLAIN),
        (long("bidder,item,value,min", ",8", ",3"), "min", "--columns reserve=4", RESERVES),
        (long("bidder,item,price,Max bid", ",1", ",1"), "Max bid", "--columns ignore=4", PLAIN),
        (long("bidder,item,value,bid", ",1", ",1"), "bid", "--columns value=3", PLAIN),
        (long("bidder,item,value,qty", ",2", ",1"), "qty", "--columns ignore=4", PLAIN),
        (
            "advertiser,bid/Ito,3/Roy,2",
            "bid",
            "--clicks top=200,side=100",
            Auction(**PER_CLICK | {"clicks": [200, 100], "items": ["top", "side"]}),
        ),
    ],
)
def test_a_doubt_gives_the_label_and_an_option_that_settles_it(
    table, cli, text, label, option, expected
):
    asked = cli("convert", table(text))
    assert (asked.code, asked.err.count("\n")) == (2, 1)
    assert re.search(rf"row \d+, column \d+: .*{re.escape(label)}.*{re.escape(option)}", asked.err)
    assert cli("convert", "bids.csv", "-o", "read.json", *shlex.split(option)).code == 0
    assert read_auction("read.json") == expected


@pytest.mark.parametrize(
    ("text", "label", "option", "expected"),
    [
        (with_column("Ceiling"), "Ceiling", "--columns budget=4", BUDGETS),
        (with_column("Wage cap"), "Wage cap", "--columns budget=4", BUDGETS),
        (with_column("Ability to pay"), "Ability to pay", "--columns budget=4", BUDGETS),
        (with_column("Age"), "Age", "--columns ignore=4", PLAIN),
        (f"{TABLE}/Min,8,3", "Min", "--rows reserve=5", RESERVES),
        (f"{TABLE}/Price,8,3", "Price", "--rows reserve=5", RESERVES),
        (f"{TABLE}/Top bid,31,17", "Top bid", "--totals drop", PLAIN),
        (f"{TABLE}/Units,2,1", "Units", "--rows ignore=5", PLAIN),
        (with_column("Units", (1, 1, 1)), "Units", "--columns ignore=4", PLAIN),
        (with_column("Stock", (1, 1, 1)), "Stock", "--columns ignore=4", PLAIN),
        (f"{TABLE}/Max,31,17", "Max", "--totals drop", PLAIN),
        (with_column("Badge", (9, 4, 6), first=True), "Badge", "--columns ignore=1", PLAIN),
        (with_column("Paddle", (9, 4, 6), first=True), "Paddle", "--columns ignore=1", PLAIN),
        (f"{TABLE}/Yhteensä,70,38", "Yhteensä", "--totals drop", PLAIN),
        ("Room,Ito,Roy,Uhl/roof,31,25,14/yard,12,17,9", "Room", "--transpose", PLAIN),
        (
            "bidder,roof,yard,roof.1,yard.1/Ito,31,12,5,6/Roy,25,17,5,6/Uhl,14,9,5,6",
            "roof.1",
            "--columns max_price=4 --columns max_price=5",
            PAIRS,
        ),
    ],
)
def test_weak_evidence_gets_one_warning_with_its_option(table, cli, text, label, option, expected):
    read = cli("convert", table(text))
    assert read.code == 0
    assert len(re.findall(rf"note: .*'{re.escape(label)}'.*{re.escape(option)}", read.err)) == 1
    assert (
        f"'{label}' " not in cli("convert", "bids.csv", "--layout", "wide").err.partition("note")[2]
    )
    assert cli("convert", "bids.csv", "-o", "read.json", *shlex.split(option)).code == 0
    assert read_auction("read.json") == expected


@pytest.mark.parametrize(
    "name",
    [
        *("Max", "Min", "Nan", "NA", "Budget Hotel", "Floor lamp", "Total Wine", "Cap Gemini"),
        *("Federal Reserve", "Best Buy", "First floor", "Index", "Stock", "Time", "House", "M"),
    ],
)
def test_an_innocent_name_needs_no_option(table, name):
    for old in ("yard", "Uhl"):
        for text in (TABLE, long("bidder,item,value")):
            auction = read_auction(table(text.replace(old, name)))
            assert auction.values == PLAIN.values
            assert name in auction.bidders + auction.items


@pytest.mark.parametrize(
    "text",
    [
        "bidder,level_0,level_1/Ito,0,5/Roy,1,4/Uhl,2,9",
        "bidder,roof,Level 0/Ito,5,0/Roy,4,1/Uhl,9,2",
        "bidder,roof,level_0/Ito,5,3/Roy,4,1/Uhl,9,2",
        "bidder,roof,Stock/Ito,5,1/Roy,4,1/Uhl,9,2",
    ],
)
def test_an_item_that_only_resembles_a_count_stays(table, text):
    with warnings.catch_warnings(action="error"):
        assert read_auction(table(text)).shape == (3, 2)


@pytest.mark.parametrize("label", ["Stock", "Units", "Seats"])
def test_one_of_each_item_is_passed_over_when_the_rows_are_items(table, label):
    path = table(f"item,Ito,Roy,Uhl,{label}/roof,31,25,14,1/yard,12,17,9,1")
    with pytest.warns(InputWarning, match="one of each"):
        assert read_auction(path, transpose=True) == PLAIN


def test_a_clean_table_gets_no_note(table):
    with warnings.catch_warnings(action="error"):
        assert read_auction(table(with_column("budget"))) == BUDGETS
        assert read_auction(table(long("bidder,item,value,reserve", ",8", ",3"))) == RESERVES


def test_any_row_or_column_can_be_given_a_role(table):
    path = table("x,Ito,Roy,Uhl,p,q/roof,31,25,14,8,1/yard,12,17,9,3,1/r,20,40,30,,/s,1,1,1,1,1")
    roles = {"columns": {"reserve": "p", "ignore": [6]}, "rows": {"budget": 4, "ignore": "s"}}
    expected = Auction(VALUES, budgets=[20, 40, 30], reserves=[8, 3], **NAMES)
    assert read_auction(path, transpose=True, **roles) == expected
    assert read_auction(table(with_column("Max bid")), columns={"keep": 4}).items[2] == "Max bid"
    assert read_auction("bids.csv", columns={"budget": ""}).shape == (3, 3)


@pytest.mark.parametrize("mark", ["NA", "#N/A", "null", "–", "k.A.", "no bid", "€ -"])
def test_a_mark_is_no_bid_and_not_zero(file, mark):
    with pytest.warns(InputWarning, match="row 2, column 2: .* read as no bid"):
        auction = read_auction(file("bids.csv", f"bidder,a,b\nIto,{mark},0\n"))
    assert auction == Auction([[None, 0]], bidders=["Ito"], items=["a", "b"])


def test_a_mark_among_budgets_is_no_limit_unless_it_may_be_zero(table):
    auction = read_auction(table(with_column("budget", ("NA", "No limit", 30))))
    assert auction == Auction(VALUES, budgets=[None, None, 30], **NAMES)
    with pytest.raises(InputError, match=r"row 2, column 4: .* may be 0 or no limit"):
        read_auction(table(with_column("budget", ("$ -", 1, 1))))


def test_a_list_of_bids_without_a_header_keeps_its_first(table):
    columns = {"bidder": 1, "item": 2, "value": 3}
    assert read_auction(table(BIDS.format("", "")), columns=columns) == PLAIN
    with pytest.raises(InputError, match="may be a header or a bid; say which with --rows"):
        read_auction(table(long("0,1,2")), columns=columns)


def test_the_last_of_repeated_bids_is_by_rows_and_says_so_if_times_disagree(table):
    text = "bidder,item,value,placed/Ito,roof,9,{}/Ito,roof,4,10:30"
    for first, warns in (("10:45", True), ("10:15", False)):
        with pytest.warns(InputWarning) as notes:
            assert read_auction(table(text.format(first)), repeated="last").values == ((4,),)
        assert any("not the latest time" in str(note.message) for note in notes) == warns


def test_every_reading_is_summed_up_in_one_line(table, cli):
    path = table(with_column("Spend limit") + "/Total,70,38,")
    assert cli("solve", path).err.splitlines()[0] == (
        "read: bids.csv: 3 bidders (Ito, Roy, Uhl), 2 items (roof, yard), 6 bids, with budgets; "
        "left out: row 5 'Total'"
    )


def test_amounts_per_click_are_multiplied_out_but_a_budget_is_not(table):
    expected = Auction(max_price_per_click=[1, None], budgets=[150, 90], **PER_CLICK)
    path = table("bidder,value per click,max CPC,budget/Ito,3,1,150/Roy,2,,90")
    assert read_auction(path, clicks=[200, 50]) == expected
    bids = "bidder,slot,CPC,clicks/Ito,slot 1,3,200/Ito,slot 2,3,50/Roy,slot 1,2,/Roy,slot 2,2,"
    assert read_auction(table(bids)) == Auction(**PER_CLICK)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TABLE, {"clicks": [1]}, "one number for each of"),
        (TABLE, {"rows": {"reserve": "Zed"}}, "no row has that name"),
        (TABLE, {"rows": {"budget": "Uhl"}}, "cannot be the budget; see --transpose"),
        (TABLE, {"columns": {"budget": "price"}}, "but the headers are"),
        (TABLE, {"columns": {"budget": [2, 3]}}, "a label or a position as the budget"),
        (TABLE, {"columns": {"item": 2}}, "none of the headers .* is the value"),
        (f"{TABLE}/clicks,2,", {"rows": {"clicks": 5}}, "'yard' has no clicks"),
        (f"{TABLE}/reserve,1,1/Min bid,2,2", {}, "holds reserves, as row 5 'reserve' does"),
        (f"{TABLE}//Budgets/Ito,1/Ito,2", {}, "'Ito' stands there twice.*--rows budget="),
        (f"{TABLE}//Bids/{TABLE}", {}, "row 6: a second table of values"),
        (with_column("Budget (USD)").replace("31", "€31"), {}, "not in the currency"),
        ('{"values": [[1]]}', {"transpose": True}, "are for tables"),
    ],
)
def test_parts_or_options_that_do_not_fit_are_refused(table, text, options, message):
    with pytest.raises(InputError, match=message):
        read_auction(table(text), **options)


@pytest.mark.parametrize(
    ("text", "layout", "expected"),
    [
        ("0,1/31,12/25,17/14,9", "no-names", Auction(VALUES, items=["0", "1"])),
        ("0,31,12/1,25,17/2,14,9", "no-header", Auction(VALUES, bidders=[0, 1, 2])),
        (
            "1,1,31/1,2,12/2,1,25/2,2,17/3,1,14/3,2,9",
            "long",
            Auction(VALUES, bidders=[1, 2, 3], items=[1, 2]),
        ),
    ],
)
def test_a_bare_grid_is_all_values_and_says_how_to_have_labels(table, text, layout, expected):
    with pytest.warns(InputWarning, match="no names found.*see --layout"):
        assert read_auction(table(text)).shape[0] == text.count("/") + 1
    assert read_auction("bids.csv", layout=layout) == expected


def test_a_long_first_row_that_counts_from_0_is_asked_about(table):
    with pytest.raises(InputError, match=r"counts upwards.*--layout no-names"):
        read_auction(table("0,1,2,3,4,5,6,7,8/5,2,9,1,1,4,7,3,2"))
