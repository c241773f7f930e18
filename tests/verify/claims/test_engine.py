"""The claims about the engine's fast paths fail when one of those is broken."""

import numpy as np
import pytest

from exactauction import Auction, solve
from exactauction.method import lists, screening, solver, stages
from exactauction.model import floats
from exactauction.model.auction import market_of
from tests.known import FIGURE_1, TEXTBOOK, degenerate
from verify.claims.engine import CLAIMS, warm_up
from verify.strategies import whole_auctions
from verify.strategies.floats import in_floats

FAST_PATHS, FLOATS = CLAIMS
INPUTS = [auction for auction in degenerate(30, whole_auctions) if all(auction.shape)]


def first_finding(claim, auctions):
    return next(filter(None, (claim.check(auction, solve) for auction in auctions)), None)


def test_a_list_that_offers_an_item_at_its_limit_is_found_though_it_never_ends(monkeypatch):
    offer = lists._offer
    monkeypatch.setattr(lists, "_offer", lambda *a: offer(*a[:5], a[5] + 1, a[6] + 1))
    assert FAST_PATHS.check(FIGURE_1, solve).endswith("the method does not end.")


def test_a_list_that_is_never_refilled_is_found(monkeypatch):
    def refill(tables, state, bidder):
        state.alarm[bidder] = tables.never

    monkeypatch.setattr(lists, "refill", refill)
    assert FAST_PATHS.check(TEXTBOOK, solve).startswith("With short lists of one bid")


def test_a_float_that_is_read_wrongly_is_found(monkeypatch):
    def long_decimals(numbers):
        digits, powers = right(numbers)
        return digits + (digits > 0), powers

    right = floats.long_decimals
    monkeypatch.setattr(floats, "long_decimals", long_decimals)
    long = (auction for auction in INPUTS if market_of(in_floats(auction)[0]).holds_floats)
    assert "are read as" in FLOATS.check(next(long), solve)


def test_floats_keep_the_shape_the_blanks_and_the_ties():
    auction = Auction([[5, None], [5, 3]], budgets=[3, None])
    text = in_floats(auction).from_text
    assert (text.bid(0, 1), text.values[0][0]) == ((0, 0), text.values[1][0])
    assert text.values[1][0] > text.values[1][1] > 0 < text.budgets[0] < text.budgets[1]


@pytest.mark.slow
def test_the_compiled_paths_pass_until_they_are_broken(monkeypatch):
    warm_up()
    assert first_finding(FAST_PATHS, INPUTS) is first_finding(FLOATS, INPUTS) is None
    monkeypatch.setattr(screening, "_might_want", lambda *_: np.zeros(0, np.int64))
    assert first_finding(FLOATS, INPUTS).startswith("From the floats of")
    monkeypatch.setattr(solver, "stage", lambda *arguments: (stages.stage(*arguments) or [])[1:])
    assert "the certificate is wrong" in first_finding(FAST_PATHS, INPUTS)
