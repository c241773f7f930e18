import os
import shutil

import numpy as np
import pytest

from exactauction import Auction, build_certificate, solve
from exactauction.method import runner
from exactauction.method.solver import solve_market
from exactauction.model.market import MAX_PACKED, as_numbers, is_packed, packed
from tests import known
from verify import check_certificate
from verify.oracles.reference import modified_hungarian_method
from verify.strategies import whole_auctions


def assert_same_both_ways(auction):
    plain, compiled = solve_market(auction._plain), solve_market(packed(auction._plain))
    assert (plain.item_of, plain.price) == (
        as_numbers(compiled.item_of),
        as_numbers(compiled.price),
    )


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
    for auction in known.degenerate(300, whole_auctions):
        assert_same_both_ways(auction)
        assert_same_both_ways(stretched(auction, MAX_PACKED))


@pytest.mark.parametrize(
    ("bidders", "items", "top"), [(40, 30, 8), (30, 70, 8), (100, 70, 10**6), (280, 256, 30)]
)
def test_compiled_and_plain_agree_with_every_shortcut(bidders, items, top):
    assert_same_both_ways(known.random_auction(2, bidders, items, top))


@pytest.mark.parametrize("top", [MAX_PACKED + 1, 2**63 - 1, 2**64 - 1])
def test_amounts_past_the_bound_run_on_unbounded_numbers(top):
    runner.load_compiler()
    values = np.array(stretched(known.random_auction(4, 17, 16, 9), top).values, np.uint64)
    auction = Auction(values)
    assert not is_packed(runner.fastest_market(auction))
    assert solve(auction).prices == modified_hungarian_method(auction).prices


def test_a_thousand_by_a_thousand_with_budgets_is_compiled_and_certified():
    rng = np.random.default_rng(1)
    auction = Auction(rng.integers(0, 10**6, (1000, 1000)), budgets=rng.integers(0, 10**6, 1000))
    assert is_packed(runner.fastest_market(auction))
    assert check_certificate(auction, build_certificate(auction)) is None


def test_the_cache_works_where_the_package_cannot_be_written(folder, python):
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(known.ROOT / "exactauction", "exactauction", ignore=ignored)
    (folder / "exactauction/method/__pycache__").touch()  # which stops even the superuser
    script = (
        "from exactauction import Auction; from exactauction.model import market;"
        "from exactauction.method import compiled, scans;"
        "m = market.packed(Auction([[1]])._market); twin = compiled.TWINS[scans.strengths];"
        "twin(m, m.budgets.copy()); print(sum(twin.stats.cache_hits.values()))"
    )
    environment = {**os.environ, "XDG_CACHE_HOME": str(folder / "cache"), "HOME": str(folder)}
    environment.pop("NUMBA_CACHE_DIR", None)
    assert [python("-c", script, env=environment).out for _ in range(2)] == ["0\n", "1\n"]
