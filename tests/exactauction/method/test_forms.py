"""One auction gives one result, in whatever form it comes and by whatever shortcut it is solved."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from exactauction import Auction, build_certificate, solve
from exactauction.method import runner, solver, thinning
from exactauction.model.auction import market_of, with_market
from exactauction.model.market import Market, as_packed, as_sparse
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


@pytest.mark.parametrize("kind", ["values", "max_prices", "budgets", "reserves", "none"])
def test_rounded_floats_give_the_exact_prices_whichever_amount_decides(kind, monkeypatch):
    monkeypatch.setattr(runner, "is_large", lambda _: True)
    tiny = 1.2345678901234567e-05
    values = np.full((66, 64), -np.inf)
    values[range(64), range(64)] = np.random.default_rng(1).random(64) / 2 + 0.5
    values[64, 0], values[65, 1] = tiny if kind == "values" else 0.3, 0.4
    values[64, 1] = tiny
    others = {
        "max_prices": np.full((66, 64), np.inf),
        "budgets": np.ones(66),
        "reserves": np.zeros(64),
    }
    if kind in others:
        others[kind][{"max_prices": (64, 0), "budgets": 64, "reserves": 5}[kind]] = tiny
    auction = Auction(values, **others)
    assert solver.solve_market(market_of(auction)).stages is not None
    assert (Fraction(repr(tiny)) in solve(auction).prices) == (kind != "none")
    assert check_certificate(auction, build_certificate(auction)) is None
    monkeypatch.setattr(solver, "from_close_bids", lambda *_: None)
    assert (solver.solve_market(market_of(auction)).stages is not None) == (kind == "none")


def close_floats(seed):
    """Amounts that differ only in digits which the rounded grid lacks, beside one large bid."""
    rng = np.random.default_rng(seed)
    few = np.add.outer(np.arange(1, 5) * 1.2345678901234e-5, np.arange(3) * 1e-20).ravel()
    values = np.where(rng.random((7, 4)) < 0.3, -np.inf, rng.choice(few, (7, 4)))
    values[0, 0] = 0.7
    options = [
        {},
        {"budgets": rng.choice(few, 7)},
        {"max_prices": rng.choice(few, (7, 4))},
        {"budgets": rng.choice(few, 7), "reserves": rng.choice([0, *few[:3]], 4)},
    ][seed % 4]
    if seed % 3 == 0:
        values = sparse.coo_array(np.pad(values.clip(0), ((0, 0), (0, 20))))
        options = {"budgets": options.get("budgets")}
    return Auction(values, **options)


def test_close_bids_give_the_minimum_prices_or_nothing(monkeypatch):
    found = []
    for seed in range(300):
        auction = close_floats(seed)
        market = market_of(auction)
        rough = solver.solve_market(Market(market.rounded, 1))
        solution = solver.from_close_bids(market, rough)
        found.append(solution is not None)
        assert solution is None or solution.prices == prices_in_units(solve(auction))
        with monkeypatch.context() as patch:
            patch.setattr(runner, "is_large", lambda _: True)
            patch.setattr(solver, "STRONGEST_FIRST_ITEMS", 1)
            assert check_certificate(auction, build_certificate(auction)) is None
    assert min(found.count(True), found.count(False)) >= 10


def test_too_many_close_bids_give_nothing_rather_than_a_part_of_them():
    values = np.full((64, 64), 1.2345678901234567e-05)
    values[0, 0] = 0.7
    market = market_of(Auction(values))
    assert solver.from_close_bids(market, solver.solve_market(Market(market.rounded, 1))) is None
    assert thinning.close_bids(market, [0] * 64, [0] * 64) is None


def test_a_long_loop_over_small_arrays_loads_the_compiler(python):
    runner.load_compiler()
    script = (
        "import sys, numpy, exactauction as e\n"
        "for count in (10, 1000):\n"
        "    for _ in range(count): e.solve(e.Auction(numpy.eye(5, dtype=int)))\n"
        "    print('numba' in sys.modules)"
    )
    assert python("-c", script).out == "False\nTrue\n"
