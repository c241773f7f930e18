import math
from fractions import Fraction
from itertools import permutations

import pytest

from exactauction import Auction, InputError, expected_utilities
from exactauction.randomized.mechanism import perturbed_outcome
from exactauction.randomized.ticks import in_ticks
from tests.known import EXAMPLE_2, FIGURE_1, degenerate
from verify.strategies import whole_auctions


def test_figure_1():
    result = expected_utilities(FIGURE_1, tick=1)
    assert result.utilities == (Fraction(23, 6),) * 2
    assert result.chances == ((Fraction(1, 2),) * 2,) * 2
    assert result.samples is None


def test_example_2():
    assert expected_utilities(EXAMPLE_2, tick=1).utilities == (Fraction(1174, 315),) * 3


@pytest.mark.parametrize("limit", [6, math.inf])
def test_only_extraction_stops_the_lie_of_example_2(limit):
    report = EXAMPLE_2.with_report(0, values=[10, 10], max_prices=[limit] * 2)
    without, extracted = (
        expected_utilities(EXAMPLE_2, tick=1, report=report, extraction=extraction).utilities[0]
        for extraction in (False, True)
    )
    assert (without, extracted) == (Fraction(83, 15), -math.inf)


def test_leaving_out_uncontested_pairs_changes_no_expectation():
    for auction in degenerate(40, whole_auctions, max_bidders=2, max_items=2):
        orders = list(permutations(range(1, math.prod(auction.shape) + 1)))
        draws = [perturbed_outcome(auction, in_ticks(auction, 1), ranks) for ranks in orders]
        totals = map(sum, zip(*(draw.utilities for draw in draws), strict=True))
        assert expected_utilities(auction, tick=1).utilities == tuple(
            total / len(orders) for total in totals
        )


def test_past_the_limit_it_points_to_samples():
    auction = Auction([[10] * 3] * 4, budgets=[5] * 4)
    with pytest.raises(InputError, match="--samples N"):
        expected_utilities(auction, tick=1)
    estimate = expected_utilities(auction, tick=1, samples=200, seed=1)
    assert (estimate.samples, estimate.seed) == (200, 1)
    assert sum(map(sum, estimate.chances)) == 3
    assert all(3 < utility < 5 for utility in estimate.utilities)
