"""The kernel's invariants, and that its short lists and blocks change no result."""

import pytest

from exactauction import Auction
from exactauction.method import state as names
from exactauction.method.invariants import broken_invariants
from exactauction.method.runner import Runner, Tuning, tuned
from exactauction.model.auction import market_of
from exactauction.model.market import as_sparse
from tests import known


def checked_run(market, tuning):
    with tuned(tuning):
        run = Runner(market.plain)
    while run.state.counts[names.WAITING]:
        assert list(broken_invariants(run.tables, run.advance(1).state)) == []
    return run


def test_the_invariants_hold_after_each_placement_and_every_tuning_gives_one_result():
    larger = [known.random_auction(seed, 16, 11, top) for seed in range(5) for top in (6, 99)]
    misses = 0
    for auction in [*known.degenerate(200), *larger]:
        market = market_of(auction)
        runs = [checked_run(market, Tuning(*pair)) for pair in ((0, 4), (1, 0), (2, 1))]
        runs.append(checked_run(as_sparse(market), Tuning(0, 1)))
        assert all(run.result() == runs[0].result() for run in runs), auction
        misses += runs[1].state.counts[names.MISSES]
    assert misses >= 200


def test_lists_that_keep_running_out_are_given_up():
    market = market_of(Auction([[i * j for j in range(20)] for i in range(25)]))
    run = checked_run(market, Tuning(1, 1))
    assert run.state.counts[names.FULL_ROWS]
    assert run.result() == checked_run(market, Tuning(0, 4)).result()


@pytest.mark.parametrize(
    ("field", "index", "entry", "message"),
    [
        ("price", 0, -1, "below its reserve"),
        ("price", 0, 12, "envies"),
        ("price", 0, 13, "not worth taking"),
        ("kind", 0, names.UNSOLD, "wrong kind"),
        ("holder", 0, 2, "does not hold it"),
        ("counts", names.STRANDS, 1, "miscounted"),
        ("counts", names.WAITING, 1, "waits with an item"),
        ("seniority", 0, 1, "tree is left over"),
        ("bound", 0, 0, "off the list"),
        ("listed_value", 0, 99, "listed bid"),
    ],
)
def test_each_invariant_is_seen_to_fail(field, index, entry, message):
    run = checked_run(market_of(known.TEXTBOOK), Tuning(1, 0))
    getattr(run.state, field)[index] = entry
    assert message in " ".join(broken_invariants(run.tables, run.state))


def test_the_work_on_a_sparse_auction_follows_its_bids():
    def joins(copies):
        bids = [
            [3 * copy + i, 3 * copy + j, value]
            for copy in range(copies)
            for i, row in enumerate(known.TEXTBOOK.values)
            for j, value in enumerate(row)
        ]
        tables = market_of(Auction(shape=[3 * copies] * 2, bids=bids)).plain
        assert len(tables.values) == len(bids)
        return Runner(tables).advance().state.counts[names.JOINS]

    assert joins(100) == 10 * joins(10)
