import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment

from exactauction import Auction, solve, trace
from exactauction.model.auction import market_of
from tests import known
from verify.oracles.brute_force import envy_free_assignments, envy_free_outcomes
from verify.oracles.definitions import envy_violations
from verify.oracles.reference import modified_hungarian_method
from verify.strategies import auctions, whole_auctions


@pytest.mark.parametrize(
    ("auction", "prices", "utilities"),
    [
        (known.FIGURE_1, (5, 2), (0, 0)),
        (known.EXAMPLE_1, (1, 1), (0, 9, 9)),
        (known.EXAMPLE_2, (5, 5), (0, 0, 0)),
        (known.LOCAL_MINIMUM, (3, 0), (7, 7)),
        (known.TEXTBOOK, (3, 1, 0), (9, 6, 4)),
        (Auction([]), (), ()),
        (Auction([[], []]), (), (0, 0)),
        (Auction([], reserves=[2]), (2,), ()),
        (
            Auction([[10**30], ["1/1000000000"]]),
            (Fraction(1, 10**9),),
            (10**30 - Fraction(1, 10**9), 0),
        ),
    ],
)
def test_known_answers(auction, prices, utilities):
    outcome = solve(auction)
    assert outcome.prices == prices
    assert outcome.utilities == utilities
    assert {type(amount) for amount in outcome.prices + outcome.utilities} <= {Fraction}


def test_line_7_skips_priced_out_pairs():
    auction = Auction([[1, 0], [1, 3]], max_prices=[[None, 2], [2, 0]])
    assert solve(auction).prices == modified_hungarian_method(auction).prices == (1, 0)


@pytest.mark.parametrize(
    ("auction", "assignment"),
    [
        (Auction([[5, 5], [5, 5]]), (0, 1)),  # the lowest item first
        (Auction([[5], [5]]), (0, None)),  # the newcomer is the first to quit
        (Auction([[3]], reserves=[3]), (0,)),  # an item before nothing
        (known.FIGURE_1, (None, 1)),
    ],
)
def test_the_documented_tie_rule(auction, assignment):
    assert solve(auction).assignment == assignment


@settings(max_examples=400)
@given(auctions())
def test_it_agrees_with_algorithm_1_line_by_line(auction):
    ours, reference = solve(auction), modified_hungarian_method(auction)
    assert (ours.prices, ours.utilities) == (reference.prices, reference.utilities)
    assert envy_violations(ours) == []


@given(whole_auctions(max_bidders=3, max_items=2))
def test_its_prices_are_the_least_on_the_grid(auction):
    everything = [outcome.prices for outcome in envy_free_outcomes(auction)]
    assert solve(auction).prices == tuple(map(min, zip(*everything, strict=True)))


def test_all_items_above_their_reserves_are_sold_where_that_is_possible():
    possible = 0
    for auction in known.degenerate(500, whole_auctions, max_bidders=5, max_items=4):
        outcome = solve(auction)
        raised = {j for j, price in enumerate(outcome.prices) if price > auction.reserves[j]}
        if raised and any(map(raised.issubset, envy_free_assignments(auction, outcome.prices))):
            possible += 1
            assert raised.issubset(outcome.assignment), auction
    assert possible >= 100


@pytest.mark.parametrize(("bidders", "items"), [(7, 7), (12, 5), (5, 12), (70, 66)])
def test_without_budgets_winners_pay_vcg_prices(bidders, items):
    values = np.random.default_rng(bidders).integers(0, 50, (bidders, items))

    def welfare(table):
        return table[linear_sum_assignment(table, maximize=True)].sum()

    outcome = solve(Auction(values))
    assert outcome.welfare == welfare(values)
    for bidder, utility in enumerate(outcome.utilities):
        assert utility == welfare(values) - welfare(np.delete(values, bidder, axis=0))


def test_the_steps_do_not_grow_with_the_amounts():
    small = known.random_auction(3, 7, 5, 20)
    rows = [[[x * 10**40 for x in row] for row in t] for t in (small.values, small.max_prices)]
    large = Auction(rows[0], max_prices=rows[1], reserves=[r * 10**40 for r in small.reserves])
    assert len(trace(large).events) == len(trace(small).events) > 14


def test_hundreds_of_coprime_denominators_stay_exact():
    rng = random.Random(1)
    primes = iter(n for n in range(1001, 9999, 2) if all(n % d for d in range(3, 100, 2)))
    auction = Auction(
        [[Fraction(rng.randrange(10**5), next(primes)) for _ in range(12)] for _ in range(14)]
    )
    assert market_of(auction).scale == 1
    assert solve(auction).prices == modified_hungarian_method(auction).prices
