from collections import Counter
from fractions import Fraction

import pytest

from exactauction import Auction, InputError, break_ties, randomize
from exactauction.randomized.draws import Draws
from tests.known import EXAMPLE_1, FIGURE_1, TEXTBOOK


def test_a_seed_replays_the_same_draw_in_every_release():
    draw = randomize(FIGURE_1, tick=1, seed=7)
    assert [[5 * offset for offset in row] for row in draw.offsets] == [[2, 3], [1, 4]]
    assert [lottery.charge for lottery in draw.lotteries] == [Fraction(0, 1), Fraction(24, 5)]


def test_without_a_seed_one_is_drawn_and_kept():
    first, second = (randomize(FIGURE_1, tick=1) for _ in range(2))
    assert first.seed != second.seed
    assert randomize(FIGURE_1, tick=1, seed=first.seed) == first


def test_the_offsets_are_distinct_and_do_not_depend_on_the_bids():
    one, other = (
        break_ties(a, tick="1/2", seed=3) for a in (FIGURE_1, Auction([[1, 0], [None, 7]]))
    )
    assert one.offsets == other.offsets
    assert sorted(sum(one.offsets, ())) == [Fraction(rank, 10) for rank in (1, 2, 3, 4)]
    assert one.lotteries is None


def test_every_order_is_about_equally_likely():
    counts = Counter(tuple(Draws(seed, "offsets").shuffled(3)) for seed in range(6000))
    assert len(counts) == 6
    assert 880 < min(counts.values()) <= max(counts.values()) < 1120


def test_a_lottery_charges_the_price_in_expectation():
    paid = expected = 0
    for seed in range(600):
        draw = randomize(EXAMPLE_1, tick=1, seed=seed)
        for lottery in draw.lotteries:
            price = draw.outcome.prices[draw.outcome.assignment[lottery.bidder]]
            assert lottery.stake * lottery.probability == price
            assert lottery.charge in (0, lottery.stake)
            paid, expected = paid + lottery.charge, expected + price
    assert 0.9 < paid / expected < 1.1


def test_without_a_limit_the_stake_is_within_a_tick_above_the_value():
    draw = randomize(TEXTBOOK, tick=1, seed=0)
    assert 12 < draw.lotteries[0].stake < 13
    assert draw.outcome.prices == (3, 1, 0)


def test_one_draw_can_charge_more_than_the_value():
    charges = [randomize(TEXTBOOK, tick=1, seed=seed).lotteries[0].charge for seed in range(30)]
    assert max(charges) > TEXTBOOK.values[0][0]


def test_rounded_prices_say_whether_they_are_feasible():
    good, bad = (break_ties(auction, tick=1, seed=0) for auction in (EXAMPLE_1, FIGURE_1))
    assert (good.rounded.prices, good.rounded_is_feasible) == ((1, 1), True)
    assert (bad.rounded.prices[0], bad.rounded_is_feasible) == (5, False)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tick": 2}, "maximum price of 'Ann' for 'top slot' is 5, which is no multiple"),
        ({"tick": 0}, "tick: must be above 0"),
        ({"tick": 1, "seed": -1}, "seed"),
    ],
)
def test_bad_options_are_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        randomize(FIGURE_1, **options)


def test_a_sparse_auction_draws_as_its_full_table_and_lists_no_offsets_until_asked():
    few = Auction(shape=(5, 4), bids=[[0, 3, 9, 5], [2, 3, 9, 5], [4, 1, 2]])
    full = Auction(few.values, max_prices=few.max_prices)
    for seed in range(8):
        draw = randomize(few, tick=1, seed=seed)
        assert vars(draw)["offsets"] is None
        assert draw == randomize(full, tick=1, seed=seed)
