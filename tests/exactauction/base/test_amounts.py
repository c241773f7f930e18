import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactauction import InputError, format_amount
from exactauction.base.amounts import parse_amount, parse_max_price


@pytest.mark.parametrize(
    ("raw", "expected"),
    [
        (5, 5),
        ("5", 5),
        (" 2.50 ", Fraction(5, 2)),
        ("1/3", Fraction(1, 3)),
        ("1e30", 10**30),
        ("1E-9", Fraction(1, 10**9)),
        (0.1, Fraction(1, 10)),
        (1e22, 10**22),
        (np.float32(0.1), Fraction(1, 10)),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (Decimal("0.30"), Fraction(3, 10)),
        (Fraction(6, 3), 2),
        pytest.param("9" * 1000, 10**1000 - 1, id="1000 digits"),
    ],
)
def test_an_amount_is_read_exactly(raw, expected):
    amount = parse_amount(raw, "here")
    assert (amount, type(amount)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (True, "got true"),
        (np.True_, "expected an amount"),
        (None, "got null"),
        (-1, "negative"),
        ("-0.5", "negative"),
        (math.nan, "not an amount"),
        (Decimal("NaN"), "not an amount"),
        (math.inf, "only a maximum price"),
        ("1/0", "divides by zero"),
        ("1_0", "not an amount"),
        ("", "not an amount"),
        (1j, "expected an amount"),
        ("1e999999999", "limit of 2,000 digits"),
        ("1e-999999999", "limit of 2,000 digits"),
        pytest.param(10**2000, "limit of 2,000 digits", id="2001 digits"),
    ],
)
def test_a_bad_amount_is_refused_by_place_and_cause(raw, cause):
    with pytest.raises(InputError, match=f"^here: .*{cause}"):
        parse_amount(raw, "here")


@pytest.mark.parametrize("raw", [None, "inf", "Infinity", math.inf, np.inf, Decimal("inf")])
def test_a_maximum_price_may_be_infinite(raw):
    assert parse_max_price(raw, "here") is math.inf


def test_a_maximum_price_may_not_be_minus_infinity():
    with pytest.raises(InputError):
        parse_max_price(-math.inf, "here")


def test_amounts_are_written_as_decimals_where_that_is_exact():
    amounts = [5, Fraction(5, 2), Fraction(1, 3), Fraction(-1, 8), math.inf, -math.inf]
    assert list(map(format_amount, amounts)) == ["5", "2.5", "1/3", "-0.125", "inf", "-inf"]


@given(st.fractions(min_value=0) | st.decimals(0, 10**40, places=30).map(Fraction))
def test_what_is_written_reads_back(amount):
    assert parse_amount(format_amount(amount), "here") == amount
