import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactauction import Augmentation, Displacement, InputError, Raise, Tree, solve, trace
from tests.known import FIGURE_1, random_auction
from verify.oracles.reference import ReferenceRun
from verify.strategies import auctions


def assert_is_a_run_of_algorithm_1(auction, run):
    state, unmatched = ReferenceRun.of(auction), set(range(auction.shape[0]))
    for event in run.events:
        if isinstance(event, Tree):
            assert all(state.affords(bidder, item) for item, bidder in state.holder.items())
            root, maximal, members = event.root, state.tree(event.root), {event.root}
            assert root in unmatched
            assert {branch.item for branch in event.branches} == set(maximal) - {None}
            for item, parent, holder in event.branches:
                assert parent in members
                assert item in state.first_choices(parent)
                assert holder == state.holder.get(item)
                members.add(holder)
        elif isinstance(event, Raise):
            assert not state.ends(maximal)
            assert set(event.items) == set(maximal)
            assert event.amount == min(state.steps(root, list(maximal))) > 0
            assert event.new_choices or event.priced_out
            for item in event.items:
                state.prices[item] += event.amount
            assert list(event.prices) == state.prices
        elif isinstance(event, Displacement):
            assert not state.affords(event.bidder, event.item)
            assert state.holder.pop(event.item) == event.bidder
            unmatched.add(event.bidder)
        else:
            bidders, items = zip(*event.moves, strict=True)
            assert list(bidders) == [root, *map(state.holder.get, items[:-1])]
            assert all(item in state.first_choices(bidder) for bidder, item in event.moves)
            assert items[-1] in state.ends(maximal)
            state.holder.update((j, i) for i, j in event.moves if j is not None)
            unmatched.remove(root)
    assert not unmatched
    assert (tuple(state.assignment), tuple(state.prices)) == (
        run.outcome.assignment,
        run.outcome.prices,
    )


@settings(max_examples=300)
@given(auctions(), st.data())
def test_a_trace_is_a_valid_run_in_any_order(auction, data):
    order = data.draw(st.permutations(range(auction.shape[0])))
    assert_is_a_run_of_algorithm_1(auction, trace(auction, order=order))
    assert trace(auction).outcome == solve(auction)


@pytest.mark.parametrize("seed", range(4))
def test_a_trace_of_a_larger_auction_is_valid_too(seed):
    auction = random_auction(seed, 20, 12, 9)
    assert_is_a_run_of_algorithm_1(auction, trace(auction))


def test_figure_1_step_by_step():
    events = [event for event in trace(FIGURE_1).events if not isinstance(event, Tree)]
    assert list(map(type, events)) == [
        *(Augmentation, Raise, Displacement, Augmentation, Raise, Augmentation)
    ]
    assert set(events[1].priced_out) == {(0, 0), (1, 0)}
    assert (events[1].prices, events[4].prices) == ((5, 0), (5, 2))


@pytest.mark.parametrize("order", [[0], [0, 0], [0, 2], [False, True]])
def test_an_order_names_each_bidder_once(order):
    with pytest.raises(InputError, match="order"):
        trace(FIGURE_1, order=order)
