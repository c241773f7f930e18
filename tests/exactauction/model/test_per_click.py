import inspect
import math
import pickle
from fractions import Fraction

import pytest

import exactauction
from exactauction import Auction, InputError, Outcome, read_auction, solve, with_inclusive_budgets
from exactauction.formats.documents import auction_document, auction_from_document, command_document
from exactauction.model.auction import max_prices_per_click
from exactauction.model.fields import KEYS
from tests.known import ROOT

PAGE = {"clicks": [100, 50], "value_per_click": [2, 1, "0.5"], "quality": [1, 5, 2]}


def view(auction):
    return (
        auction.quality,
        auction.value_per_click,
        max_prices_per_click(auction),
        auction.reserve_per_click,
    )


def test_the_table_of_fields_lists_every_argument_and_each_reaches_its_own_field():
    assert sorted(KEYS) == sorted(inspect.signature(Auction).parameters)
    for key in set(KEYS) - {"values", "clicks", "value_per_click", "shape", "bids"}:
        with pytest.raises(InputError, match=f"^{key}"):
            Auction([[1]], clicks=[1], **{key: [object()]})


def test_quality_multiplies_clicks_and_a_winner_pays_by_its_own():
    auction = Auction(**PAGE, max_price_per_click=[None, 3, None])
    assert auction.values == ((200, 100), (500, 250), (100, 50))
    assert auction.max_prices[:2] == ((math.inf, math.inf), (1500, 750))
    outcome = solve(auction)
    assert (outcome.assignment, outcome.prices) == ((1, 0, None), (150, 50))
    assert outcome.prices_per_click == (Fraction("0.3"), 1)


def test_labels_match_quality_to_its_bidder():
    auction = Auction(
        clicks={"top": 10}, value_per_click={"a": 1, "b": 2}, quality={"b": 3, "a": 1}
    )
    assert (auction.quality, auction.values) == ((1, 3), ((10,), (60,)))


@pytest.mark.parametrize("quality", [None, ["0.1", 5, "1/3"]])
@pytest.mark.parametrize("clicks", [[100, 50], ["0.5", 0, "1/7"]])
def test_every_copy_keeps_the_amounts_per_click(quality, clicks):
    auction = Auction(
        clicks=clicks,
        quality=quality,
        value_per_click=[2, 0, "0.5"],
        max_price_per_click=[1, 0, None],
        reserve_per_click="0.25",
    )
    rates = (2, 0, Fraction(1, 2)), (1, 0, math.inf), (Fraction(1, 4),) * len(clicks)
    assert view(auction) == (quality and tuple(map(Fraction, quality)), *rates)
    for twin in (
        pickle.loads(pickle.dumps(auction)),
        auction_from_document(auction_document(auction)),
        auction_from_document(auction_document(auction, sparse=True)),
        auction.with_report(0, values=auction.values[0], max_prices=auction.max_prices[0]),
    ):
        assert (twin, hash(twin), view(twin)) == (auction, hash(auction), view(auction))


def test_inclusive_budgets_keep_quality_and_the_reserve_per_click():
    auction = Auction(**PAGE, budgets=70, reserve_per_click=1)
    assert view(with_inclusive_budgets(auction, 1)) == view(auction)


def test_quality_and_its_reserve_tell_auctions_apart():
    plain, scored = Auction([[6]], clicks=[2]), Auction([[6]], clicks=[2], quality=[3])
    assert len({plain, scored, Auction([[6]], clicks=[2], quality=[3], reserve_per_click=1)}) == 3
    assert Auction([[6]], clicks=[2], quality=[3], reserve_per_click=0) == scored
    assert (plain.value_per_click, scored.value_per_click) == ((3,), (1,))


def test_what_is_not_per_click_has_no_rate():
    assert view(Auction([[1]])) == (None,) * 4
    assert view(Auction([[4, 3]], max_prices=[[2, None]], clicks=[2, 1]))[1:3] == (None, None)
    assert view(Auction([[4, 1]], clicks=[2, 0], reserves=1))[1::2] == (None, None)
    assert Auction(**PAGE, reserves=1).reserve_per_click is None
    assert view(Auction(clicks=[0], value_per_click=[3])) == (None, (0,), (math.inf,), (0,))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"quality": [1, 0, 2]}, r"quality\[1\]: must be above 0"),
        ({"quality": [1, None, 2]}, r"quality\[1\]: expected an amount"),
        ({"quality": [1, 2]}, "quality: has 2 entries, but the auction has 3 bidders"),
        ({"values": [[1]], "clicks": None, "value_per_click": None}, "quality: needs clicks"),
    ],
)
def test_bad_quality_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        Auction(**PAGE | change)


@pytest.mark.parametrize(
    "name",
    [
        "solve",
        "regret",
        "trace",
        "explain",
        "randomize",
        "break_ties",
        "expected_utilities",
        "general_position",
        "rematch_condition",
        "build_certificate",
        "build_regret_certificate",
    ],
)
def test_nothing_ignores_a_reserve_per_click_beside_quality(name):
    function = getattr(exactauction, name)
    options = {"tick": 1} if "tick" in inspect.signature(function).parameters else {}
    with pytest.raises(InputError, match="different reserve for each bidder"):
        function(Auction(**PAGE, reserve_per_click=1), **options)


def test_a_program_reads_the_amounts_per_click_where_there_are_any():
    assert "value_per_click" not in command_document(Auction([[1]]))
    line = command_document(Auction(**PAGE))
    assert [line[key] for key in ("quality", "value_per_click", "reserve_per_click")] == [
        ["1", "5", "2"],
        ["2", "1", "0.5"],
        ["0", "0"],
    ]


def test_no_price_means_the_reserve_of_an_unsold_item_only():
    auction = Auction([[5, 1]], reserves=[1, "2.5"])
    assert Outcome(auction, [0], [1, None]).prices == (1, Fraction(5, 2))
    with pytest.raises(InputError, match=r"prices\[0\]: the item is sold"):
        Outcome(auction, [0], [None, 3])


def test_stored_auctions_with_quality_open():
    folder = ROOT / "tests/stored/quality"
    assert read_auction(folder / "auction.json") == Auction(**PAGE)
    assert read_auction(folder / "reserve.json") == Auction(**PAGE, reserve_per_click="0.25")
