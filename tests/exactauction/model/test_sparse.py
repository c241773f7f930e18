"""An auction that is held as its bids alone."""

import json
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactauction import (
    Auction,
    InputError,
    explain,
    randomize,
    read_auction,
    regret,
    solve,
    to_json,
    with_inclusive_budgets,
)
from exactauction.formats.documents import auction_document, auction_from_document
from exactauction.model.auction import market_of
from verify import certify

SIDE = 8_000  # whose square is more pairs than a full table may have


def huge():
    bids = [[0, 5, 10, 5], [0, 6, 2], [SIDE - 1, 5, 10], [SIDE - 1, 6, 2]]
    return Auction(shape=[SIDE, SIDE], bids=bids, budgets={SIDE - 1: 5})


def test_it_goes_through_every_step_without_a_full_table():
    auction = huge()
    assert solve(auction).prices[5:7] == (5, 2)
    assert [lie.gain for lie in regret(auction).lies] == [2, 2]
    assert "item 6 is unsold at 5" in str(explain(auction, item="item 6"))
    assert solve(with_inclusive_budgets(auction, 1)).prices[5] == 6
    assert pickle.loads(pickle.dumps(auction)) == auction
    for dense in (lambda: auction.values, lambda: randomize(auction, tick=1)):
        with pytest.raises(InputError, match="for a full table"):
            dense()


def test_the_commands_take_it_and_convert_keeps_it_sparse(cli, file):
    path = file("huge.json", to_json(huge()))
    assert len(cli("convert", path).json["bids"]) == 4
    assert cli("solve", path, "--certificate", "proof.json").code == 0
    assert cli("check", path, "proof.json").code == 0
    assert cli("regret", path, "--json").json["truthful"] is False


def test_a_long_table_is_still_converted_to_a_full_one_unless_asked(cli, file):
    path = file("bids.csv", "bidder,item,value\n" + "".join(f"b{i},i{i},7\n" for i in range(120)))
    assert len(cli("convert", path).json["values"]) == 120
    listed = cli("convert", path, "--sparse").out
    assert json.loads(listed)["shape"] == [120, 120]
    assert "bids" in json.loads(to_json(read_auction(file("bids.json", listed))))


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"bids": []}, "bids: needs shape"),
        ({"shape": [1], "bids": []}, "shape: expected the numbers"),
        ({"shape": [1, 10**9], "bids": []}, "more items than the limit"),
        ({"shape": [1, 1], "bids": [[0, 1, 2]]}, r"bids\[0\]: there is no item 1"),
        ({"shape": [1, 1], "bids": [[0, 0, None]]}, r"bids\[0\]: expected a bidder, an item"),
        ({"shape": [9, 9], "bids": [[0, 3, 1], [0, 3, 2]]}, r"\[0\]\[3\]: is given twice"),
        ({"shape": [9, 9], "bids": [[4, 3, -1]]}, r"\[4\]\[3\]: -1 is negative"),
        ({"shape": [1, 1], "bids": [], "max_prices": None}, "not both"),
    ],
)
def test_a_bad_list_of_bids_is_refused(document, message):
    with pytest.raises(InputError, match=message):
        auction_from_document(document)


def test_no_bid_cannot_be_sold_under_inclusive_budgets():
    auction = with_inclusive_budgets(Auction([[None]], budgets=[0]), 1)
    assert certify(auction, ([0], [0]), skip=["lp", "misreports"]).status == "refuted"


def blanks(auction):
    """The pairs without a bid, which must also be out of every bidder's reach."""
    market = market_of(auction)
    pairs = {(i, j) for i in range(auction.shape[0]) for j in range(auction.shape[1])}
    pairs -= {(i, j) for i in range(auction.shape[0]) for j, _, _ in market.own_offers(i)}
    assert all(auction.bid(*pair) == (0, 0) for pair in pairs)
    return pairs


TRANSFORMATIONS = [
    lambda auction: with_inclusive_budgets(auction, 1),
    lambda auction: pickle.loads(pickle.dumps(auction)),
    lambda auction: auction_from_document(json.loads(to_json(auction))),
    lambda auction: auction_from_document(auction_document(auction, sparse=True)),
    lambda auction: eval(repr(auction)),
    lambda a: a.with_report(0, values=a.values[0], max_prices=a.max_prices[0]),
    lambda auction: next((lie.report for lie in regret(auction).lies), auction),
]
AMOUNTS = st.sampled_from([None, 0, 0, 1, 2])


@settings(max_examples=150)
@given(st.data(), st.lists(st.sampled_from(TRANSFORMATIONS), min_size=1, max_size=4))
def test_no_bid_stays_no_bid_through_every_transformation(data, steps):
    height, width = data.draw(st.integers(1, 3)), data.draw(st.integers(1, 3))
    row = st.lists(AMOUNTS, min_size=width, max_size=width)
    table = st.lists(row, min_size=height, max_size=height)
    values = data.draw(table)
    auction = Auction(
        values,
        max_prices=data.draw(st.none() | table),
        budgets=data.draw(st.none() | st.lists(AMOUNTS, min_size=height, max_size=height)),
    )
    missing = {(i, j) for i in range(height) for j in range(width) if values[i][j] is None}
    for step in steps:
        auction = step(auction)
        assert blanks(auction) >= missing
    assert missing.isdisjoint(enumerate(randomize(auction, tick=1, seed=1).outcome.assignment))
