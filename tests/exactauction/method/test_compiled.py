import os
import shutil

import numba
import numpy as np
import pytest

from exactauction import Auction, build_certificate, solve
from exactauction.method import compiled, kernel, runner, sources
from exactauction.method.runner import Runner, Tuning, tuned
from exactauction.model.auction import market_of
from exactauction.model.market import as_numbers, as_packed, as_sparse, is_packed
from exactauction.model.tables import MAX_PACKED
from tests import known
from verify import check_certificate
from verify.oracles.reference import modified_hungarian_method
from verify.strategies import whole_auctions


def assert_same_both_ways(auction):
    market = market_of(auction)
    for tables, tuning in [
        (market.plain, None),
        (market.plain, Tuning(1, 1)),
        (as_sparse(market).plain, None),
    ]:
        with tuned(tuning):
            item_of, prices = Runner(as_packed(tables)).advance().result()
            assert Runner(tables).advance().result() == (as_numbers(item_of), prices)


def stretched(auction, top):
    """The same ties, with the largest amount exactly at `top`."""
    finite = [x for row in (*auction.values, *auction.max_prices) for x in row if x != np.inf]
    largest = int(max([1, *finite, *auction.reserves]))

    def row(amounts):
        return [x if x in (0, np.inf) else top - (largest - x) * (top // largest) for x in amounts]

    return Auction(
        list(map(row, auction.values)),
        max_prices=list(map(row, auction.max_prices)),
        reserves=row(auction.reserves),
    )


def test_compiled_and_plain_agree_on_degenerate_auctions_up_to_the_int64_bound():
    for auction in known.degenerate(150, whole_auctions):
        assert_same_both_ways(auction)
        assert_same_both_ways(stretched(auction, MAX_PACKED))


@pytest.mark.parametrize(("bidders", "items", "top"), [(40, 30, 8), (30, 70, 8), (100, 70, 10**6)])
def test_compiled_and_plain_agree_on_larger_auctions(bidders, items, top):
    assert_same_both_ways(known.random_auction(2, bidders, items, top))


@pytest.mark.parametrize("top", [MAX_PACKED + 1, 2**63 - 1, 2**64 - 1])
def test_amounts_past_the_bound_run_on_unbounded_numbers(top):
    runner.load_compiler()
    values = np.array(stretched(known.random_auction(4, 17, 16, 9), top).values, np.uint64)
    auction = Auction(values)
    assert not is_packed(runner.fastest(market_of(auction)))
    assert solve(auction).prices == modified_hungarian_method(auction).prices


@pytest.mark.slow
def test_a_thousand_by_a_thousand_with_budgets_is_compiled_and_certified():
    rng = np.random.default_rng(1)
    auction = Auction(rng.integers(0, 10**6, (1000, 1000)), budgets=rng.integers(0, 10**6, 1000))
    assert is_packed(runner.fastest(market_of(auction)))
    assert check_certificate(auction, build_certificate(auction)) is None


STRENGTH = """
from exactauction import Auction
from exactauction.method import compiled, scans
from exactauction.model.auction import market_of
from exactauction.model.market import as_packed
tables, twin = as_packed(market_of(Auction([[7], [3]])).tables), compiled.twin(scans.strengths)
out = tables.budgets.copy()
twin(tables, out)
print(out[1], sum(twin.stats.cache_hits.values()))
"""


@pytest.fixture
def copy(folder):
    """A copy of the package in the working folder, and the environment in which to run it."""
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(known.ROOT / "exactauction", "exactauction", ignore=ignored)
    environment = {**os.environ, "XDG_CACHE_HOME": str(folder / "cache"), "HOME": str(folder)}
    environment.pop("NUMBA_CACHE_DIR", None)
    return environment


def test_the_cache_works_where_the_package_cannot_be_written(folder, python, copy):
    (folder / "exactauction/method/__pycache__").touch()  # which stops even the superuser
    assert [python("-c", STRENGTH, env=copy).out for _ in range(2)] == ["3 0\n", "3 1\n"]


@pytest.mark.slow
def test_a_damaged_cache_is_compiled_anew_and_mended(folder, python, copy):
    assert python("-c", STRENGTH, env=copy).out == "3 0\n"
    for ending in ("nbi", "nbc"):
        (file,) = folder.glob(f"exactauction/method/__pycache__/*.{ending}")
        file.write_bytes(file.read_bytes()[: 0 if ending == "nbi" else 99])
        assert python("-c", STRENGTH, env=copy).out == "3 0\n"
    assert python("-c", STRENGTH, env=copy).out == "3 1\n"


def test_the_cache_is_looked_for_where_numba_is_told_to_keep_it(folder, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(folder))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(folder))
    cache = compiled.twin(kernel.run_packed)._cache
    assert not sources.is_cached()
    cache._cache_file.save("any signature", "its code")
    assert (sources.is_cached(), sources.is_cached(limbs=2)) == (True, False)


def test_an_edit_to_a_helper_in_another_file_is_compiled_anew(folder, python, copy):
    assert python("-c", STRENGTH, env=copy).out == "3 0\n"
    helper = folder / "exactauction/model/tables.py"
    source = helper.read_text()
    assert source.count("start = bidder * width") == 1
    helper.write_text(source.replace("start = bidder * width", "start = 0"))
    assert python("-c", STRENGTH, env=copy).out == "7 0\n"
