"""Compiled runs on wide integers, and the screening of floats, make the run of plain Python."""

import numpy as np
import pytest
from scipy import sparse

from exactauction import Auction, build_certificate, solve
from exactauction.method import screening, solver, wide
from exactauction.method.runner import Runner, Tuning, forced_shortcuts, tuned
from exactauction.model.auction import market_of
from exactauction.model.market import as_numbers, as_sparse, limbs_of
from exactauction.model.tables import MAX_PACKED
from tests import known
from tests.exactauction.method.test_compiled import stretched
from verify import check_certificate
from verify.strategies import whole_auctions


def result(tables):
    item_of, prices = Runner(tables).advance().result()
    return as_numbers(item_of), prices


def tied_floats(seed, bidders=12):
    """Few distinct amounts, some of which differ only in their last digit."""
    rng = np.random.default_rng(seed)
    dtype = np.float32 if seed % 5 == 0 else np.float64
    few = (rng.random(3) * [1, 1, 1e-4]).astype(dtype)
    few = np.concatenate([few, np.nextafter(few, 1), np.array([0, 0.25, 0.5], dtype)])
    shape = bidders, 1 + seed % 3
    values = np.ma.array(rng.choice(few, shape), mask=rng.random(shape) < 0.1)
    values[0, 0] = few[2]
    limits = np.append(few, dtype(np.inf))
    options = [
        {},
        {"budgets": rng.choice(limits, bidders)},
        {"budgets": rng.choice([0.25, 0.5, np.inf], bidders)},
        {"max_prices": rng.choice(limits, shape), "reserves": rng.choice(few, shape[1])},
        {"budgets": ["1/3", None] * (bidders // 2), "reserves": 0.25},
        {"max_prices": rng.choice([0, 0.25, 0.5], shape), "budgets": rng.choice(limits, bidders)},
    ][seed // 3 % 6]
    return Auction(values, **options)


def test_wide_and_plain_agree_on_degenerate_auctions_up_to_the_bound():
    top = MAX_PACKED << 64
    assert [wide.limbs_for(x) for x in (top, top + 1, (MAX_PACKED << 448) + 1)] == [2, 4, None]
    widths = set()
    for auction in known.degenerate(120, whole_auctions):
        market = market_of(stretched(auction, top))
        for tables, tuning in [(market.plain, None), (market.plain, Tuning(1, 1))]:
            with tuned(tuning):
                assert result(wide.from_plain(tables)) == result(tables)
        packed = wide.from_plain(as_sparse(market).plain)
        assert result(packed) == result(market.plain)
        widths.add(limbs_of(packed))
    assert max(widths) == 2


def test_floats_reach_their_limbs_as_their_decimals():
    for seed in range(90):
        market = market_of(tied_floats(seed))
        if market.holds_floats:
            tables = wide.from_floats(market, 2)
            never = tables.never << 64
            for name in ("values", "limits", "budgets", "reserves"):
                exact = [min(amount, never) for amount in getattr(market.plain, name)]
                assert as_numbers(getattr(tables, name)) == exact
                assert all(amount <= market.top or amount == never for amount in exact)


def test_a_float_in_doubt_is_left_to_the_parser():
    auction = Auction(np.array([[2.0**-24, 0.1 + 0.2]] * 2))
    assert wide.from_floats(market_of(auction), 2) is None
    with forced_shortcuts():
        assert solve(auction).prices == solve(Auction(auction.values)).prices


def test_screening_changes_no_assignment_however_tied_the_floats_are(monkeypatch):
    sizes, among = [], type(market_of(tied_floats(1))).among
    monkeypatch.setattr(
        "exactauction.model.floats.FloatMarket.among",
        lambda market, bidders: sizes.append(len(bidders)) or among(market, bidders),
    )
    for seed in range(180):
        market = market_of(tied_floats(seed, 60))
        if market.holds_floats:
            item_of, prices = screening.solve(market, 2, 1 + seed % 4)
            assert (as_numbers(item_of), prices) == result(market.plain), seed
    assert sum(size == 60 for size in sizes) < 10 < len(sizes)


@pytest.mark.parametrize("order", ["any", "ascending"])
def test_many_bidders_on_few_items_are_screened_unless_all_matter(order):
    values = np.random.default_rng(1).random((solver.SCREENED_BIDDERS + 1, 2))
    market = market_of(Auction(np.sort(values, axis=0) if order == "ascending" else values))
    assert (screening.solve(market, 2, 128) is None) == (order == "ascending")
    item_of, prices, _ = solver.solve_market(market)
    assert (as_numbers(item_of), prices) == result(market.plain)


def test_wide_runs_are_certified_in_one_stage_and_in_several():
    auctions = [tied_floats(seed) for seed in range(60)]
    auctions += [stretched(whole, 10**30) for whole in known.degenerate(120, whole_auctions)]
    auctions.append(
        Auction(sparse.coo_array(np.eye(9, 30) / 3 + np.eye(9, 30, 1) / 7000), budgets=0.1 + 0.2)
    )
    with forced_shortcuts():
        certificates = list(map(build_certificate, auctions))
    for auction, certificate in zip(auctions, certificates, strict=True):
        assert check_certificate(auction, certificate) is None
    assert max(len(certificate.stages) for certificate in certificates) > 1
