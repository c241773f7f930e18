"""The rematch condition, general position, equilibrium and Theorem 2's condition."""

from itertools import combinations

from hypothesis import given, settings

from exactauction import (
    Auction,
    Outcome,
    general_position,
    is_competitive_equilibrium,
    rematch_condition,
    satisfies_theorem_2,
    solve,
)
from tests.known import EXAMPLE_1, FIGURE_1, TEXTBOOK, degenerate, random_auction
from verify.strategies import whole_auctions


def test_figure_1_has_an_update_of_kind_b():
    (update,) = rematch_condition(FIGURE_1).updates
    assert (update.kind, update.pairs) == ("b", ((0, 0), (1, 0)))


def test_two_holders_on_different_paths_make_kind_a():
    auction = Auction([[9, None], [None, 9], [9, 9]], budgets=[2, 2, None])
    (update,) = rematch_condition(auction).updates
    assert (update.kind, update.pairs) == ("a", ((0, 0), (1, 1)))


def test_the_rematch_condition_belongs_to_a_run():
    auction = Auction([[1], [1], [1]], max_prices=[[1], [None], [1]])
    verdicts = [rematch_condition(auction, order=order) for order in ([0, 1, 2], [0, 2, 1])]
    assert [(v.holds, v.order) for v in verdicts] == [(True, (0, 1, 2)), (False, (0, 2, 1))]


def test_past_the_work_limit_nothing_is_settled():
    assert rematch_condition(EXAMPLE_1, work_limit=0).holds is None
    assert general_position(random_auction(1, 9, 9, 10**15), work_limit=1000).holds is None


def test_pairs_that_can_never_trade_are_no_part_of_the_input_graph():
    assert general_position(EXAMPLE_1).holds is True
    assert general_position(TEXTBOOK).holds is True


def weight(auction, path):
    """Forward edges weigh -v, backward ones v, and the last, a discontinuity edge, m - v."""
    total = sum(
        auction.values[path[at + 2]][path[at + 1]] - auction.values[path[at]][path[at + 1]]
        for at in range(0, len(path) - 2, 2)
    )
    value, limit = auction.bid(*path[-2:])
    return total + limit - value


def test_a_witness_is_two_paths_of_equal_weight():
    kinds = []
    for auction in [FIGURE_1, *degenerate(200)]:
        if witness := general_position(auction).witness:
            kinds.append(witness.kind)
            assert witness.first[0] == witness.second[0]
            assert witness.first[-2:] != witness.second[-2:]
            assert weight(auction, witness.first) == weight(auction, witness.second)
            assert weight(auction, witness.first) == witness.weight
    assert min(map(kinds.count, "ab")) >= 5


def test_an_equilibrium_is_envy_free_and_sells_what_is_above_its_reserve():
    assert is_competitive_equilibrium(solve(TEXTBOOK))
    assert not is_competitive_equilibrium(solve(FIGURE_1))
    assert not is_competitive_equilibrium(Outcome(TEXTBOOK, [0, 2, 1], [0, 0, 0]))
    assert not is_competitive_equilibrium(Outcome(Auction([[1], [1]]), [0, 0], [1]))


def test_theorem_2s_condition_refuses_an_equilibrium_above_the_minimum():
    dear = Outcome(TEXTBOOK, [0, 2, 1], [4, 2, 1])
    assert is_competitive_equilibrium(dear)
    assert not satisfies_theorem_2(dear)
    assert satisfies_theorem_2(solve(TEXTBOOK))


@settings(max_examples=200)
@given(whole_auctions(max_bidders=5, max_items=4))
def test_theorem_2s_condition_agrees_with_trying_every_set_of_winners(auction):
    outcome = solve(auction)
    winners = [i for i, item in enumerate(outcome.assignment) if item is not None]

    def is_set_from_outside(item, group):
        bids = ((i, auction.bid(i, item)) for i in range(auction.shape[0]) if i not in group)
        thresholds = [min(value - outcome.utilities[i], limit) for i, (value, limit) in bids]
        return outcome.prices[item] == max([auction.reserves[item], *thresholds])

    by_definition = all(
        any(is_set_from_outside(outcome.assignment[bidder], group) for bidder in group)
        for size in range(1, len(winners) + 1)
        for group in combinations(winners, size)
    )
    assert satisfies_theorem_2(outcome) == (is_competitive_equilibrium(outcome) and by_definition)
