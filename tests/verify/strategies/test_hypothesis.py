from fractions import Fraction
from math import inf

import pytest
from hypothesis import assume, find, given, settings
from hypothesis import strategies as st

from exactauction import Auction, Displacement, InputError, regret, rematch_condition, solve, trace
from exactauction.formats.documents import auction_document
from tests.known import degenerate
from verify import Counterexample, Violation
from verify.base.status import Deadline
from verify.claims.incentives import Liar
from verify.search.shrinking import Shrinker
from verify.strategies import auctions, borderline_auctions, degeneracies, edges, whole_auctions
from verify.strategies.domain import EVERYTHING, Domain
from verify.strategies.editable import EditableAuction
from verify.strategies.magnitudes import magnified


def drawn_by_hypothesis(count):
    drawn = []
    settings(max_examples=count)(given(auctions())(lambda auction: drawn.append(auction)))()
    return drawn


@pytest.mark.parametrize("draw", [degenerate, drawn_by_hypothesis])
def test_many_inputs_have_a_problematic_update_or_a_positive_regret(draw):
    inputs = draw(300)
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


def no_bids(auction):
    rows = auction_document(auction)["values"]
    return {(i, j) for i, row in enumerate(rows) for j, value in enumerate(row) if value is None}


def assert_no_bid_stays(auction, others):
    assert all(no_bids(other) >= no_bids(auction) for other in others)


@settings(max_examples=25)
@given(whole_auctions(max_bidders=3, max_items=3), st.randoms(use_true_random=True))
def test_no_bid_stays_no_bid_through_edits_lies_and_shrinking(auction, chance):
    assume(all(auction.shape))

    def pick(count):
        return chance.randrange(max(count, 1))

    draft = EditableAuction.of(auction)
    bidder, item = draft.pair(pick)
    draft.blanks[bidder][item], draft.budgets[bidder] = True, pick(3)
    auction, attempts = draft.auction(), []
    degeneracies.degenerate(draft, pick)
    edges.sharpen(draft, EVERYTHING, pick)
    assert_no_bid_stays(
        auction, [degeneracies.rescaled(draft, pick), magnified(draft, 1, None, pick).auction()]
    )
    for domain in (EVERYTHING, Domain(inclusive_budgets=1)):
        assert_no_bid_stays(auction, Liar(domain.meaning(auction), bidder, domain).likely_lies())
    found = Counterexample("any", auction, Violation("wrong"), None)
    Shrinker(found, attempts.extend, EVERYTHING, Deadline(None)).shrink()
    assert_no_bid_stays(auction, [other for other in attempts if other.shape == auction.shape])


def test_a_lie_leaves_the_others_budgets_and_the_clicks_alone():
    auction = Auction(clicks=[4, 2], value_per_click=[3, 2], budgets=[7, 5])
    assert {(lie.budgets[1], lie.clicks) for lie in Liar(auction, 0).likely_lies()} == {(5, (4, 2))}


@pytest.mark.parametrize("strategy", [auctions, whole_auctions, borderline_auctions])
def test_a_wrong_bound_is_an_input_error(strategy):
    with pytest.raises(InputError, match="max_items"):
        strategy(max_items="3")
