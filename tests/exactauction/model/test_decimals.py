"""Whole arrays of floats give the decimals that Python prints for each."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from exactauction import Auction
from exactauction.model.auction import market_of
from exactauction.model.decimals import least_power, long_decimals
from exactauction.model.intake.short_decimals import short_decimals
from exactauction.model.market import is_packed

RNG = np.random.default_rng(7)
POWERS = np.concatenate([2.0 ** np.arange(-30, 0), 10.0 ** np.arange(-9, 0)])
FLOATS = {
    "uniform": RNG.random(3000),
    "wide": RNG.random(3000) ** 8,
    "short": RNG.integers(0, 1000, 1000) / 1000,
    "dyadic": RNG.integers(0, 2**19, 1000) / 2**19,
    "edges": np.concatenate([POWERS, np.nextafter(POWERS, 0), np.nextafter(POWERS, 1), [0]]),
}


def awkward(dtype):
    """Floats of every exponent, each power of two with its neighbours, and those that tie."""
    info, rng = np.finfo(dtype), np.random.default_rng(1)
    powers = np.ldexp(dtype(1), np.arange(info.minexp - info.nmant, info.maxexp))
    whole = rng.integers(2**info.nmant, 2 ** (info.nmant + 1), 1500).astype(dtype)
    return np.concatenate(
        [
            powers,
            np.nextafter(powers, 0),
            np.nextafter(powers, np.inf),
            powers * rng.uniform(1, 1.9, len(powers)).astype(dtype),
            np.ldexp(whole, rng.integers(-6, 12, len(whole))),
            np.ldexp(rng.integers(1, 999, 1000).astype(dtype), rng.integers(-40, 0, 1000)),
            *(floats[:300].astype(dtype) for floats in FLOATS.values()),
        ]
    )


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_long_decimal_is_the_one_that_is_printed(dtype):
    floats = np.sort(awkward(dtype))
    digits, powers = long_decimals(floats)
    found = map(Decimal.scaleb, map(Decimal, digits.tolist()), powers.tolist())
    assert list(found) == list(map(Decimal, floats.astype(str).tolist()))
    finest = np.minimum.accumulate(powers[::-1])[::-1]
    for number, power in zip(floats.tolist(), finest.tolist(), strict=True):
        assert number == 0 or least_power(number, floats.dtype) <= power


def test_one_longer_decimal_among_many_is_noticed():
    floats = np.arange(40_000) / 100
    assert short_decimals(floats, 400)[1] == 2
    floats[39_001] = 0.12345
    assert short_decimals(floats, 400)[1] == 5
    floats[39_001] = 0.1 + 0.2
    assert short_decimals(floats, 400) is None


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


def test_cents_are_packed_and_full_precision_stays_floats():
    cents = np.arange(20_000).reshape(200, 100) / 100
    for values in (cents, cents.tolist(), np.ma.masked_less(cents, 3)):
        assert is_packed(market_of(Auction(values, budgets=[np.inf, 2.5] * 100)).tables)
    assert market_of(Auction(FLOATS["uniform"].reshape(30, 100))).holds_floats


def test_an_auction_keeps_its_own_copy_of_floats_and_masks():
    values = np.ma.array([[0.1 + 0.2, -0.0, 7.0]], mask=[[False, False, True]])
    auction = Auction(values)
    values[:] = 5
    assert auction.values == ((Fraction("0.30000000000000004"), 0, 0),)
