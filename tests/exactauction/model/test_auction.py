import copy
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from exactauction import Auction, InputError, Outcome, regret, solve, with_inclusive_budgets
from exactauction.model.outcome import under_rule
from tests.known import FIGURE_1


def test_the_lower_of_budget_and_maximum_price_counts():
    auction = Auction([[9, 9, None]], max_prices=[[2, None, 7]], budgets=[5])
    assert auction.max_prices == ((2, 5, 0),)
    assert auction.values == ((9, 9, 0),)
    assert {type(amount) for amount in auction.values[0]} == {Fraction}


def test_a_price_must_stay_strictly_below_the_maximum():
    assert FIGURE_1.utility(0, 0, Fraction(49, 10)) == Fraction(51, 10)
    assert FIGURE_1.utility(0, 0, Fraction(5)) == -math.inf


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"values": [[1, 2], [3]]}, r"values\[1\]: has 1 entry, but the auction has 2 items"),
        ({"values": [[1, True]]}, r"values\[0\]\[1\]: expected an amount"),
        ({"values": [[1]], "budgets": [1, 2]}, "budgets: has 2 entries"),
        ({"values": [[1]], "reserves": [None]}, r"reserves\[0\]"),
        ({"values": [[1], [1]], "bidders": ["A", "A"]}, r"bidders\[1\]: the name 'A' repeats"),
        ({"values": [[1]], "items": [7.5]}, r"items\[0\]: expected a name"),
        ({"values": "12"}, "values: expected a list"),
        ({"values": [{1, 2}]}, "in order"),
        ({"values": np.full((20, 20), -1)}, r"values\[0\]\[0\]: -1 is negative"),
        ({"values": np.full((20, 20), np.nan)}, r"values\[0\]\[0\]"),
        ({"values": np.ones((20, 20), bool)}, "expected an amount"),
        ({"values": [[0] * 10_000] * 10_000}, "limit of 50,000,000 pairs"),
        ({}, "values: missing"),
        ({"value_per_click": [1]}, "needs clicks"),
        ({"values": [[1]], "clicks": [1], "value_per_click": [1]}, "not both"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Auction(**arguments)


@pytest.mark.parametrize("form", [list, np.array])
def test_the_callers_data_is_neither_changed_nor_kept(form):
    rows = [[(3 * i + 5 * j) % 11 for j in range(20)] for i in range(20)]
    data = {"values": form(copy.deepcopy(rows)), "max_prices": form(copy.deepcopy(rows[::-1]))}
    auction = Auction(**data)
    regret(auction)
    assert np.array_equal(data["values"], rows)
    assert np.array_equal(data["max_prices"], rows[::-1])
    data["values"][0][0] = 99
    assert auction.values[0][0] == 0


@pytest.mark.parametrize("dtype", [np.int8, np.uint64, np.float32, np.float64, object])
def test_an_array_is_the_same_auction_as_its_lists(dtype):
    rows = [[(i * j) % 100 for j in range(20)] for i in range(20)]
    assert Auction(np.array(rows, dtype)) == Auction(rows)


def test_a_masked_entry_is_no_bid():
    assert Auction(np.ma.array([[1, 2]], mask=[[0, 1]])) == Auction([[1, None]])


def test_auctions_and_outcomes_are_immutable_and_survive_pickling():
    auction = Auction([["1/3", 2]], max_prices=[[None, 1]], bidders=["Ann"])
    for thing, field in ((auction, "values"), (solve(auction), "prices")):
        with pytest.raises(AttributeError, match="immutable"):
            setattr(thing, field, ())
        twin = pickle.loads(pickle.dumps(thing))
        assert (twin, hash(twin)) == (thing, hash(thing))


def test_sponsored_search_multiplies_by_the_clicks():
    auction = Auction(
        clicks=[200, 100, 0],
        value_per_click=[1.2, 0.9],
        max_price_per_click=[0.6, None],
        reserve_per_click=0.1,
    )
    assert auction.values == ((240, 120, 0), (180, 90, 0))
    assert auction.max_prices == ((120, 60, 0), (math.inf,) * 3)
    assert solve(auction).prices_per_click == (Fraction(1, 2), Fraction(1, 10), None)


@pytest.mark.parametrize(
    ("assignment", "prices", "message"),
    [
        ([0], [1, 1], "assignment: has 1 entry"),
        ([2, None], [1, 1], r"assignment\[0\]: there is no item 2"),
        ([-1, None], [1, 1], "there is no item -1"),
        ([True, None], [1, 1], "expected an item's index"),
        ([0, 1], [1, -1], r"prices\[1\]: -1 is negative"),
    ],
)
def test_a_malformed_outcome_is_refused(assignment, prices, message):
    with pytest.raises(InputError, match=message):
        Outcome(FIGURE_1, assignment, prices)


def test_an_inclusive_budget_may_be_spent_in_full():
    auction = Auction([[10], [10], [None]], budgets=[5, 4.99, 9])
    assert solve(auction).prices == (Fraction("4.99"),)
    outcome = solve(with_inclusive_budgets(auction, "0.01"))
    assert (outcome.assignment, outcome.prices) == ((0, None, None), (5,))
    with pytest.raises(InputError, match=r"4\.99, which is no multiple of the tick 0\.1"):
        with_inclusive_budgets(auction, "0.1")


def test_only_the_default_rule_puts_the_maximum_price_out_of_reach():
    strict = Outcome(Auction([[9]], budgets=5), [0], [5])
    inclusive = pickle.loads(pickle.dumps(under_rule(strict, "gsp")))
    assert (strict.utilities, inclusive.utilities, inclusive.rule) == ((-math.inf,), (4,), "gsp")
    assert strict == inclusive


def test_the_welfare_of_a_sparse_matrix_counts_no_bid_as_nothing():
    matrix = sparse.coo_array(([7.5, 4, -np.inf], ([0, 0, 2], [1, 8, 3])), shape=(4, 9))
    outcome = Outcome(Auction(matrix, reserves=1), [8, 0, 3, None], [1] * 9)
    assert (outcome.welfare, outcome.revenue) == (4 - 3, 3)
