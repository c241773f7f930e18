"""Presets and flags, and that inputs stay inside them by a check of its own."""

import math
from collections import Counter
from fractions import Fraction
from itertools import chain, pairwise

import pytest

from exactauction import Auction, InputError
from verify.strategies.editable import EditableAuction
from verify.strategies.flags import DomainFlags, read_domain
from verify.strategies.generator import Generator
from verify.strategies.presets import PRESETS

CENT = Fraction(1, 100)


def inputs(domain, count=90):
    bounds = tuple(
        usual if most is None else most for most, usual in zip(domain.bounds, (5, 4), strict=True)
    )
    return list(Generator(0, domain, bounds).inputs(range(count)))


def test_a_domain_states_every_flag_of_its_preset():
    assert str(read_domain("second-price")) == (
        "--tick 0.01 --max-amount 10000 --limits none --no-blanks "
        "--min-bidders 1 --min-items 1 --max-items 1 --rule gsp"
    )


def test_the_keywords_are_the_fields_of_a_domain():
    assert DomainFlags.__annotations__.keys() == vars(read_domain()).keys()
    assert read_domain(**dict.fromkeys(DomainFlags.__annotations__)) == read_domain()


@pytest.mark.parametrize(
    ("preset", "given", "lost"),
    [
        ("gsp", {"no_blanks": False}, "--no-blanks"),
        ("gsp", {"tick": 50_000}, "--max-amount"),
        ("assignment", {"max_amount": "0.5"}, "--tick"),
        ("second-price", {"min_items": 2}, "--max-items"),
        ("budgets", {"inclusive_budgets": "0.01"}, "--rule"),
        ("assignment", {"max_bidders": 0}, "--min-bidders"),
    ],
)
def test_the_users_flags_win(preset, given, lost):
    stated = str(read_domain(preset, **given))
    assert lost in str(read_domain(preset))
    assert lost not in stated
    assert str(read_domain(**given)) in stated


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preset": "first-price"}, "preset: expected one of second-price, gsp"),
        ({"preset": "gsp", "limits": "budgets"}, "--limits budgets contradicts --rule gsp"),
        ({"square": True, "min_bidders": 3, "max_items": 2}, "--min-bidders 3 with --square"),
        ({"quality": True, "max_items": 0}, "--max-items 0 contradicts --quality"),
        ({"rule": "tie-break", "inclusive_budgets": 1}, "contradicts --rule tie-break"),
        ({"max_items": 2001}, "up to 2,000 items"),
        ({"ticks": 1}, "no option"),
    ],
)
def test_a_wrong_flag_is_named(options, message):
    with pytest.raises(InputError, match=message):
        read_domain(**options)


@pytest.mark.parametrize(
    ("preset", "given"),
    [
        *((name, {}) for name in PRESETS),
        ("gsp", {"quality": True, "increment": "0.05"}),
        ("gsp", {"quality": True, "limits": "any", "square": True}),
        ("vcg-slots", {"quality": True}),
        ("budgets", {"one_reserve": True, "square": True, "min_items": 2}),
    ],
)
def test_inputs_stay_inside_a_preset(preset, given):
    domain, flags = read_domain(preset, **given), {**PRESETS[preset], **given}
    for auction in inputs(domain):
        assert domain.admits(auction)
        assert min(auction.shape) >= 1
        assert auction.shape[1] <= flags.get("max_items", 4)
        assert not flags.get("square") or auction.shape[0] == auction.shape[1]
        assert all(auction.clicks or ())
        assert all(chain(*auction.max_prices))
        assert max(chain(*auction.values, auction.reserves)) <= flags["max_amount"]
        assert (auction.quality is not None) == flags.get("quality", False)
        assert preset != "second-price" or auction.clicks is None
        assert flags["limits"] != "none" or set(chain(*auction.max_prices)) == {math.inf}
        bids, reserves = chain(*auction.values), auction.reserves
        if flags.get("sponsored"):
            bids, reserves = auction.value_per_click, auction.reserve_per_click
            assert set(auction.budgets) == {math.inf}
        assert all(amount % Fraction(flags["tick"]) == 0 for amount in (*bids, *reserves))
        assert not flags.get("one_reserve") or len(set(reserves)) == 1
        assert not (flags.get("no_reserves") and any(reserves))


def test_inputs_aim_at_the_edges_of_gsp():
    seen = Counter()
    for auction in inputs(read_domain("gsp", quality=True, increment="0.07"), 200):
        floor, slots = auction.reserve_per_click[0], auction.shape[1]
        pairs = zip(auction.value_per_click, auction.quality, strict=True)
        ranked = sorted(((bid * q, bid, q) for bid, q in pairs if bid >= floor), reverse=True)
        seen["at the floor"] += any(0 < floor == bid for _, bid, _ in ranked[: slots + 1])
        seen["below it"] += floor - CENT in auction.value_per_click
        for (score, bid, quality), (following, other, _) in pairwise(ranked[: slots + 1]):
            seen["equal scores"] += score == following and bid != other
            seen["one increment"] += bid == following / quality + 7 * CENT
    assert len(seen) == 4
    assert min(seen.values()) >= 4, seen


def test_inputs_aim_at_ties_between_budgets():
    def is_tied(auction):
        prices = EditableAuction.of(auction).outcome().prices
        return any(auction.budgets.count(price) > 1 for price in prices)

    assert sum(map(is_tied, inputs(read_domain("budgets")))) >= 20


def test_a_square_domain_drops_an_item_with_a_bidder():
    draft = EditableAuction.of(Auction([[1, 2, 3], [4, 5, 6]]))
    assert read_domain(square=True).fit(draft).auction() == Auction([[1, 2], [4, 5]])


@pytest.mark.parametrize("reserve", ["reserve_per_click", "reserves"])
def test_quality_survives_editing_and_only_gsp_takes_a_floor_beside_it(reserve):
    auction = Auction(clicks=[2, 2], value_per_click=[3, 5], quality=["0.5", 2], **{reserve: 1})
    draft = EditableAuction.of(auction)
    assert draft.auction() == draft.in_clicks().auction() == auction
    assert draft.in_clicks().selected([1], [0]).auction().value_per_click == (5,)
    is_floor = reserve == "reserve_per_click"
    assert read_domain(rule="gsp", quality=True).contains(auction) == is_floor
    assert read_domain().contains(auction) != is_floor
    assert not read_domain(sponsored=True).contains(auction)


@pytest.mark.parametrize(
    "auction",
    [
        Auction([[1, 2]]),
        Auction(clicks=[2, 1], value_per_click=[3], budgets=[4]),
        Auction(clicks=[2, 1], value_per_click=[3], reserve_per_click=[1, 2]),
        Auction([[2, None]], clicks=[2, 1]),
    ],
)
def test_the_domain_of_gsp_leaves_out_what_the_rule_refuses(auction):
    assert not read_domain(rule="gsp").contains(auction)
