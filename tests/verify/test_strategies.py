from fractions import Fraction
from math import inf

import pytest
from hypothesis import find, given, settings

from exactauction import Displacement, regret, rematch_condition, solve, trace
from tests.known import degenerate
from verify.strategies import auctions


def drawn_by_hypothesis(count):
    drawn = []
    settings(max_examples=count)(given(auctions())(lambda auction: drawn.append(auction)))()
    return drawn


@pytest.mark.parametrize("draw", [degenerate, drawn_by_hypothesis])
def test_many_inputs_have_a_problematic_update_or_a_positive_regret(draw):
    inputs = draw(1000)
    assert sum(not rematch_condition(auction).holds for auction in inputs) >= 0.4 * len(inputs)
    assert sum(not regret(auction).truthful for auction in inputs) >= 0.15 * len(inputs)


def features(auction):
    rows = list(zip(auction.values, auction.max_prices, strict=True))
    prices = solve(auction).prices
    bids = [(v, m, j) for row in rows for j, (v, m) in enumerate(zip(*row, strict=True))]
    budgets = [row[0] for row in auction.max_prices if len(set(row)) == 1 and row[0] != inf]
    updates = rematch_condition(auction).updates
    return {
        "twins": len(set(rows)) < len(rows),
        "shared budget": len(set(budgets)) < len(budgets),
        "limit at value": any(0 < m == v for v, m, _ in bids),
        "limit at reserve": any(0 < m == auction.reserves[j] for _, m, j in bids),
        "limit at price": any(0 < m == prices[j] for _, m, j in bids),
        "limits on different paths": any(update.kind == "a" for update in updates),
        "limits on one path": any(update.kind == "b" for update in updates),
        "chain": sum(isinstance(event, Displacement) for event in trace(auction).events) >= 3,
        "zero": any(v == 0 < m for v, m, _ in bids),
        "no bid": any(v == 0 == m for v, m, _ in bids),
        "fraction": any(v.denominator == 3 for v, _, _ in bids),
        "huge": any(v > 2**64 for v, _, _ in bids),
        "nearly equal": any(0 < v - 1 < Fraction(1, 10**7) for v, _, _ in bids),
        "no bidders": auction.shape[0] == 0,
        "no items": auction.shape[1] == 0,
        "largest shape": auction.shape == (8, 6),
    }


def test_every_kind_of_degeneracy_occurs():
    seen = list(map(features, degenerate(600)))
    assert [name for name in seen[0] if not any(entry[name] for entry in seen)] == []


def test_they_shrink_under_hypothesis_itself():
    smallest = find(auctions(), lambda auction: not regret(auction).truthful)
    assert sum(smallest.shape) <= 8
    assert set(sum(smallest.values, ())) <= set(range(50))


@given(auctions(max_bidders=1, max_items=3))
def test_the_bounds_hold(auction):
    assert auction.shape[0] <= 1
    assert auction.shape[1] <= 3
