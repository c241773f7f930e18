from itertools import combinations, product

import pytest
from hypothesis import given

from exactauction import build_certificate, solve
from tests.known import EXAMPLE_1, FIGURE_1, TEXTBOOK, degenerate, random_auction
from verify import check_certificate
from verify.strategies import auctions


@pytest.mark.parametrize(("auction", "stages"), [(FIGURE_1, 2), (EXAMPLE_1, 1), (TEXTBOOK, 1)])
def test_the_known_number_of_stages(auction, stages):
    assert len(build_certificate(auction).stages) == stages


@given(auctions())
def test_the_checker_accepts_a_certificate_of_the_solved_outcome(auction):
    certificate = build_certificate(auction)
    assert certificate.outcome == solve(auction)
    assert check_certificate(auction, certificate) is None


@pytest.mark.parametrize(("bidders", "items", "top"), [(60, 15, 9), (90, 70, 12), (300, 260, 40)])
def test_large_tie_heavy_auctions_are_certified(bidders, items, top):
    auction = random_auction(1, bidders, items, top)
    assert check_certificate(auction, build_certificate(auction)) is None


def test_several_stages_are_used_only_where_no_single_one_holds():
    several = 0
    for auction in degenerate(120, max_bidders=4, max_items=3):
        certificate = build_certificate(auction)
        if certificate.proves_truthful:
            continue
        several += 1
        prices = certificate.outcome.prices
        raised = [item for item, price in enumerate(prices) if price > auction.reserves[item]]
        for pairs in product(combinations(range(auction.shape[0]), 2), repeat=len(raised)):
            stage = tuple((j, prices[j], pair) for j, pair in zip(raised, pairs, strict=True))
            assert check_certificate(auction, type(certificate)(certificate.outcome, (stage,)))
    assert several >= 15
