"""The default inputs show faults that hide in one shape, field or kind of name."""

from collections import Counter
from functools import cache
from itertools import product
from random import Random

import pytest

from exactauction import Auction, InputError
from exactauction.model.outcome import as_outcome
from tests.mechanisms.lurking import LURKING
from tests.mechanisms.missed import MISSED
from verify.rules.choosing import DEFAULT_RULE
from verify.strategies import edges
from verify.strategies.domain import EVERYTHING, Domain
from verify.strategies.editable import EditableAuction
from verify.strategies.generator import Generator
from verify.strategies.magnitudes import magnified
from verify.strategies.shapes import LARGE_SHAPE, USUAL_SHAPE


@cache
def small_inputs():
    return list(Generator(0, EVERYTHING, USUAL_SHAPE).inputs(range(400)))


def fails(mechanism, auction):
    try:
        return DEFAULT_RULE.judge(auction, as_outcome(auction, mechanism(auction))).violations
    except (AssertionError, InputError):
        return True


def test_every_small_shape_comes_up_about_equally_often():
    shapes = Counter(auction.shape for auction in small_inputs())
    assert shapes.keys() == set(product(range(9), range(7)))
    assert min(count for shape, count in shapes.items() if all(shape)) >= 4


@pytest.mark.parametrize(
    ("name", "shows"),
    [
        ("a_lone_bidder_pays_the_lowest_reserve", lambda auction: auction.shape[0] == 1),
        ("without_reserves_at_1_by_2", lambda auction: auction.shape == (1, 2)),
        ("leaves_out_slots_without_clicks", lambda auction: auction.clicks),
        ("takes_clicks_for_whole", lambda auction: auction.clicks),
        *(
            (name, lambda auction: "bidder 1" not in auction.bidders)
            for name in ("bidders_casefolded", "items_stripped", "bidders_cut_to_255")
        ),
    ],
)
def test_a_small_input_shows(name, shows):
    assert any(fails(MISSED[name], auction) for auction in filter(shows, small_inputs()))


@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("without_limits_above_64_by_64", 73),
        ("short_paths", 133),
        ("sparse_without_reserves", 223),
        ("plain_and_large_loses_its_last_pair", 523),
    ],
)
def test_a_large_input_shows(name, number):
    (auction,) = Generator(0, EVERYTHING, LARGE_SHAPE).inputs([number])
    assert fails((MISSED | LURKING)[name], auction)


@pytest.mark.parametrize("domain", [Domain(sponsored=True), Domain(no_blanks=True)])
def test_clicks_stay_positive_where_a_domain_says_so(domain):
    assert all(all(one.clicks or ()) for one in Generator(0, domain, (2, 2)).inputs(range(150)))


def test_a_last_bidder_can_make_way_for_an_unsold_item():
    rival = [9, None, None]
    draft = EditableAuction.of(Auction([[0, 9, 0], rival, rival, [0, 0, 0]], budgets=[9, 5, 5, 9]))
    edges.path_to_unsold(draft, lambda count: count - 1)
    assert draft.outcome().assignment == (0, None, None, 1)
    assert draft.auction().values[3] == (0, 1, 1)


def test_a_price_that_quality_lifts_above_every_bid_moves_no_amount_below_zero():
    ads = Auction(value_per_click=[9, 8, 0], clicks=[2, 1], quality=[50, 50, 1])
    for seed in range(100):
        draft = EditableAuction.of(ads).in_clicks()
        assert min(magnified(draft, 1, 10_000, Random(seed).randrange).amounts()) >= 0
