"""A guess is as strong as its evidence, so an innocent table is read as it stands."""

import warnings
from collections import Counter

import pytest

from benchmarks import innocent
from exactauction import Auction, InputError, InputWarning, read_auction, read_outcome

pytestmark = pytest.mark.filterwarnings("ignore::exactauction.InputWarning")


@pytest.fixture
def table(file):
    """Write a table whose lines are separated by slashes."""
    return lambda text, name="bids.csv": file(name, text.replace("/", "\n") + "\n")


def test_innocent_tables_are_read_rightly_and_few_get_a_warning(folder):
    results = Counter(innocent.result(seed, "bids.csv")[0] for seed in range(400))
    assert results.keys() <= {"right", "warned"}
    assert results["warned"] < 400 / 50


@pytest.mark.parametrize("layout", [None, "wide"])
@pytest.mark.parametrize(
    "text",
    [
        "bidder,MT,ID,WY/Ito,31,47,12/Roy,25,44,17",
        "bidder,Low,Mid,High/Ito,3,5,9/Roy,2,6,7/Uhl,1,4,8",
        "bidder,Tower V,Tower M/Ito,31,12/Roy,25,17",
        "bidder,desk,lamp/JP,31,12/AR,25,17/KL,14,9",
        "bidder,Law,Valuation/Ito,31,12/Roy,25,17",
        "bidder,a,b/Ito,3,9/Roy,5,3/Uhl,7,6/Vos,5,6",
        "Course,Agent 1,Agent 2,budget/Course 1,3,5,4/Course 2,4,2,6",
    ],
)
def test_a_code_an_everyday_word_or_a_coincidence_changes_nothing(table, text, layout):
    header, *rows = (line.split(",") for line in text.split("/"))
    with warnings.catch_warnings(action="error"):
        auction = read_auction(table(text), layout=layout)
    assert auction.bidders == tuple(row[0] for row in rows)
    assert auction.items == tuple(label for label in header[1:] if label != "budget")


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        ("bidder,item,bid,Ask price/Ito,a,4,5", "may be the reserve", {"columns": {"ignore": 4}}),
        ("bidder,a,cheap,budget cheap/Ito,4,2,1", "maximum prices", {"columns": {"keep": 4}}),
        ("bidder,a/Ito,40/Roy,30/Uhl,10/2nd highest,30", "may hold totals", {"totals": "drop"}),
        (
            "bidder,item,bid,state/Ito,a,4,open/Roy,a,9,retracted",
            "not count",
            {"rows": {"ignore": 3}},
        ),
        ("bidder,a,status/Ito,4,new/Roy,9,held", "not count", {"columns": {"ignore": 3}}),
        ("bidder,item,bid,ccy,reserve,unit/Ito,a,4,EUR,1,CHF", "currency", {"units": "ignore"}),
        ("bidder,item,bid,Quality score/Ito,a,4,2", "the quality", {"columns": {"ignore": 4}}),
        ("auction,bidder,bid/x,Ito,4/y,Ito,3", "audit", {"columns": {"item": "auction"}}),
        ("req_id,bidder,lot,bid/1,Ito,a,4/2,Roy,a,3", "audit", {"columns": {"item": "lot"}}),
        ("auction_id,bidder,a,b/x,Ito,4,1/y,Roy,3,2", "audit", {"columns": {"ignore": 1}}),
    ],
)
def test_what_usually_has_a_role_is_asked_about(table, text, message, options):
    with pytest.raises(InputError, match=f"{message}.* --{next(iter(options))}"):
        read_auction(table(text))
    assert read_auction("bids.csv", **options).bidders[0] == "Ito"


@pytest.mark.parametrize(
    "text",
    [
        "auction_id,bidder,item,bid/x,Ito,a,4/x,Roy,a,3",
        "bidder,item,bid,status/Ito,a,4,won/Roy,a,3,outbid",
        "bidder,item,bid,state/Ito,a,4,WA/Roy,a,3,OR",
    ],
)
def test_a_column_that_changes_no_bid_is_left_out(table, text):
    assert read_auction(table(text)).values == ((4,), (3,))


def test_a_procurement_is_told_that_the_highest_bid_wins(table):
    with pytest.warns(InputWarning, match="'Contractor' suggests a procurement.*highest bid wins"):
        read_auction(table("Contractor,bridge/Ito,900/Roy,700"))


def test_k_is_thousands_in_an_amount_and_nothing_in_a_name(table):
    auction = read_auction(table("bidder,5k,10K/Ito,$1.5k,2k"))
    assert (auction.items, auction.values) == (("5k", "10K"), ((1500, 2000),))
    with pytest.raises(InputError, match=r"'2M' is not an amount; write it in full"):
        read_auction(table("bidder,a/Ito,2M"))


def test_a_blank_name_is_not_the_name_above_it(table):
    with pytest.raises(InputError, match=r"row 3, column 1: .* write that in each row"):
        read_auction(table("bidder,item,value/Ito,a,5/,b,6"))


def test_the_unit_of_an_outcomes_prices_is_applied_on_request(table):
    auction = read_auction(table("bidder,a/Ito,3/Roy,0.75"))
    path = table("bidder,item,price (cents)/Ito,a,75", "outcome.csv")
    assert read_outcome(path, auction, units="apply").prices == (0.75,)


QUALITY = {"bidders": ["Ito", "Roy"], "items": ["top", "side"], "clicks": [10, 4]}
QUALITY |= {"value_per_click": [3, 2], "quality": [1, 5]}


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("advertiser,bid,Quality score/Ito,3,1/Roy,2,5", {}),
        ("bidder,top,side,quality/Ito,3,3,1/Roy,2,2,5", {}),
        ("bidder,slot,bid,qs/Ito,top,3,1/Ito,side,3,/Roy,top,2,5/Roy,side,2,5", {}),
        ("advertiser,bid/Ito,3/Roy,2//advertiser,quality score/Roy,5/Ito,1", {}),
        ("bidder,bid,max CPC,quality/Ito,3,1,1/Roy,2,,5", {"max_price_per_click": [1, None]}),
        ("bidder,bid,quality/Ito,3,1/Roy,2,5/reserve,1,", {"reserve_per_click": 1}),
    ],
)
def test_quality_multiplies_a_bidders_clicks(table, text, more):
    assert read_auction(table(text), clicks={"top": 10, "side": 4}) == Auction(**QUALITY, **more)


def test_quality_needs_clicks_and_a_score_for_each_bidder(table):
    path = table("bidder,a,b,q/Ito,3,1,1/Roy,2,1,")
    with pytest.raises(InputError, match="quality multiplies clicks"):
        read_auction(path, columns={"quality": "q"})
    with pytest.raises(InputError, match="'Roy' has no quality"):
        read_auction(path, columns={"quality": "q"}, clicks=[2, 1])


def test_an_outcomes_price_per_click_is_the_winners_own_and_an_unsold_slot_follows_the_rule(table):
    path = table("winner,slot,cpc/Roy,top,0.5")
    assert read_outcome(path, Auction(**QUALITY), rule="gsp").prices == (25, 0)
    tied = Auction([[9, 1], [9, 1]], budgets=[5, 5])
    path = table("bidder,item,price/bidder 1,item 2,0")
    assert [read_outcome(path, tied, rule=x).prices[0] for x in ("optimal", "tie-break")] == [5, 0]
