"""Whole arrays of floats give the decimals that Python prints for each."""

from fractions import Fraction

import numpy as np
import pytest

from exactauction import Auction
from exactauction.model.auction import market_of
from exactauction.model.intake.decimals import long_decimals, short_decimals
from exactauction.model.market import is_packed
from exactauction.model.rounded import RoundedMarket

RNG = np.random.default_rng(7)
POWERS = np.concatenate([2.0 ** np.arange(-30, 0), 10.0 ** np.arange(-9, 0)])
FLOATS = {
    "uniform": RNG.random(3000),
    "wide": RNG.random(3000) ** 8,
    "short": RNG.integers(0, 1000, 1000) / 1000,
    "dyadic": RNG.integers(0, 2**19, 1000) / 2**19,
    "edges": np.concatenate([POWERS, np.nextafter(POWERS, 0), np.nextafter(POWERS, 1), [0]]),
}


@pytest.mark.parametrize("kind", FLOATS)
@pytest.mark.parametrize("digits", [-4, 0, 3, 12])
def test_a_settled_long_decimal_is_the_shortest_and_an_open_one_is_above_it(kind, digits):
    floats = FLOATS[kind] * 10.0**digits
    units, open_ = long_decimals(floats, 18 - digits)
    settled = np.delete(np.arange(len(floats)), open_)
    assert len(settled) > len(floats) / 20
    for number, count in zip(floats[settled].tolist(), units[settled].tolist(), strict=True):
        assert Fraction(count, 10 ** (18 - digits)) == Fraction(repr(number))
    for number, count in zip(floats[open_].tolist(), units[open_].tolist(), strict=True):
        assert Fraction(count, 10 ** (18 - digits)) >= Fraction(repr(number))


def test_one_longer_decimal_among_many_is_noticed():
    floats = np.arange(40_000) / 100
    assert short_decimals(floats)[1] == 2
    floats[39_001] = 0.12345
    assert short_decimals(floats)[1] == 5
    floats[39_001] = 0.1 + 0.2
    assert short_decimals(floats) is None


@pytest.mark.parametrize("kind", FLOATS)
@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_an_array_of_floats_is_the_auction_of_their_texts(kind, dtype):
    values = FLOATS[kind][:110].reshape(11, 10).astype(dtype)
    arrays = {"max_prices": values[::-1] * 3, "budgets": values[:, 0] * 100, "reserves": values[0]}
    texts = {key: array.astype(str).tolist() for key, array in arrays.items()}
    assert Auction(values, **arrays) == Auction(values.astype(str).tolist(), **texts)


@pytest.mark.parametrize("budget", [10**17, 1e300, 5e-324, "1/3", None, np.inf, 2**53 + 1])
@pytest.mark.parametrize("kind", ["uniform", "short"])
def test_floats_mix_with_any_other_amount(kind, budget):
    values = FLOATS[kind][:6].reshape(2, 3)
    texts = values.astype(str).tolist()
    assert Auction(values, budgets=[0.5, budget]) == Auction(texts, budgets=[0.5, budget])


def test_cents_are_packed_and_full_precision_is_rounded():
    cents = np.arange(20_000).reshape(200, 100) / 100
    for values in (cents, cents.tolist(), np.ma.masked_less(cents, 3)):
        assert is_packed(market_of(Auction(values, budgets=[np.inf, 2.5] * 100)).tables)
    assert isinstance(market_of(Auction(FLOATS["uniform"].reshape(30, 100))), RoundedMarket)
