"""One auction gives one result, in whatever form it comes and by whatever shortcut it is solved."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from exactauction import Auction, build_certificate, solve
from exactauction.method import runner, solver
from exactauction.model.auction import market_of, with_market
from exactauction.model.market import as_packed, as_sparse
from exactauction.model.outcome import prices_in_units
from tests import known
from verify import check_certificate
from verify.oracles.reference import modified_hungarian_method
from verify.strategies import whole_auctions


@settings(max_examples=120)
@given(whole_auctions(), st.sampled_from([1, 100]))
def test_dense_sparse_float_and_integer_forms_agree_with_the_reference(auction, unit):
    def floats(amounts, *shape):
        return np.array(amounts, float).reshape(shape or -1) / unit

    values, limits = (floats(t, *auction.shape) for t in (auction.values, auction.max_prices))
    rest = {"budgets": floats(auction.budgets), "reserves": floats(auction.reserves)}
    bids = np.nonzero(limits)
    stored = sparse.coo_array((values[bids], bids), shape=auction.shape)
    forms = [
        Auction(values, max_prices=limits, **rest),
        Auction(np.ma.array(values, mask=limits == 0), max_prices=limits, **rest),
        Auction(stored, max_prices=limits, **rest),
    ]
    forms.append(with_market(forms[0], as_sparse(market_of(forms[0]))))
    expected = solve(auction)
    assert expected.prices == modified_hungarian_method(auction).prices
    for outcome in map(solve, forms):
        assert tuple(price * unit for price in outcome.prices) == expected.prices
        assert outcome.assignment == expected.assignment


def test_the_highest_offers_give_the_minimum_prices_or_nothing():
    found = []
    for seed in range(150):
        auction = known.random_auction(seed, 9, 3, 6 + seed % 20, limits=seed % 2)
        solution = solver.from_highest_offers(as_packed(market_of(auction).tables), few=5)
        found.append(solution is not None)
        assert solution is None or solution.prices == prices_in_units(solve(auction))
    assert min(found.count(True), found.count(False)) >= 10


def test_a_crowded_auction_takes_the_shortcut_and_is_certified():
    rng = np.random.default_rng(3)
    auction = Auction(
        rng.integers(0, 10**6, (520, 256)), max_prices=rng.integers(0, 10**6, (520, 256))
    )
    assert solver.solve_market(market_of(auction)).stages is not None
    assert check_certificate(auction, build_certificate(auction)) is None


@pytest.mark.parametrize("items", [60, 100_000])
def test_bidders_and_items_without_a_bid_change_nothing(items):
    rng, shape = np.random.default_rng(items), (101_000 - items, items)
    pairs = sorted({(7 * int(i), 5 * int(j)) for i, j in rng.integers(0, (14, 6), (50, 2))})
    bids = [[*pair, *rng.integers(1, 7, 2).tolist()] for pair in pairs]
    market = market_of(Auction(shape=shape, bids=bids, reserves=1))
    assert solver.solve_market(market, proved=True) == solver._solve(market.plain, True, items)


def test_a_long_loop_over_small_arrays_loads_the_compiler(python):
    runner.load_compiler()
    script = (
        "import sys, numpy, exactauction as e\n"
        "for count in (10, 1000):\n"
        "    for _ in range(count): e.solve(e.Auction(numpy.eye(5, dtype=int)))\n"
        "    print('numba' in sys.modules)"
    )
    assert python("-c", script).out == "False\nTrue\n"
