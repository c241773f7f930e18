import pytest
from hypothesis import given

from exactauction import Auction, InputError, explain, solve
from tests.known import FIGURE_1, TEXTBOOK, random_auction
from verify import certify
from verify.strategies import auctions


def test_it_says_why_the_best_slot_is_unsold_and_who_could_lie():
    text = str(explain(FIGURE_1))
    assert "top slot is unsold at 5. At any lower price Ann and Bob would both want it" in text
    assert "Ann cannot afford top slot at 5: the price must be below 5." in text
    assert "Ann gains 2 by bidding only on side slot" in text


def test_it_says_why_a_bidder_has_this_item_and_not_that_one():
    text = str(explain(TEXTBOOK, bidder="bidder 1"))
    assert "bidder 1 would get 3 from item 2 at 1, but 9 from item 1." in text
    assert "bidder 2 gets" not in text


def test_it_says_who_or_what_holds_a_price_up():
    assert "At any lower price bidder 3 would want it too" in str(explain(TEXTBOOK, item="item 1"))
    text = str(explain(Auction([[9, 1, None]], reserves=[2, 3, 4])))
    assert "item 1 goes to bidder 1 at 2, its reserve" in text
    assert "item 2 is unsold at 3, its reserve: nobody gains" in text
    assert "item 3 is unsold at 4, its reserve: nobody bid" in text


def test_the_steps_tell_each_raise():
    text = str(explain(FIGURE_1, steps=True))
    assert "Raise 1: up by 5, top slot to 5." in text
    assert "Problematic, kind b" in text
    assert "Raise 2: up by 2, side slot to 2." in text


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InputError, match="no bidder 'Anne'; did you mean 'Ann'"):
        explain(FIGURE_1, bidder="Anne")


@given(auctions())
def test_every_auction_can_be_explained_with_the_outcome_of_solve(auction):
    explanation = explain(auction, steps=True)
    assert explanation.outcome == solve(auction)
    assert "At any lower price  " not in explanation.to_html()


def test_a_large_auction_says_what_it_left_out():
    page = explain(random_auction(1, 150, 14, 1000)).to_html()
    assert "<svg" not in page
    assert "The auction is 150 x 14" in page
    assert "Left out: 50 more bidders" in page


def test_a_notebook_shows_tables_in_which_names_are_text():
    auction = Auction([[3]], bidders=["<b>Ann</b>"])
    for thing in (auction, solve(auction), certify(auction), explain(auction)):
        assert "<td>&lt;b&gt;Ann&lt;/b&gt;</td>" in thing._repr_html_()


def test_the_page_tells_each_lie_once():
    assert explain(FIGURE_1).to_html().count("Ann gains 2") == 1
