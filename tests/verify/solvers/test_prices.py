"""The LP and the MILP. CI runs this file on PuLP 3 and on PuLP 4."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactauction import Auction, Outcome, solve
from tests.known import FIGURE_1, LOCAL_MINIMUM, TEXTBOOK, random_auction
from verify.base.status import Deadline
from verify.oracles.brute_force import envy_free_outcomes
from verify.solvers import lp, milp
from verify.solvers.grid import on_grid
from verify.solvers.prices import check_prices
from verify.strategies import whole_auctions


@pytest.mark.parametrize(
    ("auction", "model"),
    [
        (TEXTBOOK, "LP"),
        (random_auction(1, 40, 30, 10**9, limits=False), "LP"),
        (Auction([["1/3"], ["1/7"]]), "LP"),
        (Auction([]), "LP"),
        (FIGURE_1, "MILP"),
        (random_auction(1, 6, 5, 100), "MILP"),
    ],
)
def test_minimum_prices_are_confirmed_by_the_model_that_suffices(auction, model):
    check = check_prices(solve(auction), 60)
    assert (check.status, check.model) == ("confirmed", model)


def test_the_lp_refutes_prices_above_the_minimum():
    check = check_prices(Outcome(TEXTBOOK, [0, 2, 1], [4, 2, 1]), 60)
    assert (check.status, check.model, check.cheaper.prices) == ("refuted", "LP", (3, 1, 0))


def test_only_the_milp_sees_past_a_local_minimum():
    local = Outcome(LOCAL_MINIMUM, [1, None], [5, 7])
    assert lp.cheapest(on_grid(local, 50), Deadline(60)) is local
    check = check_prices(local, 60)
    assert (check.status, check.model, check.cheaper.prices) == ("refuted", "MILP", (3, 0))


@settings(max_examples=80)
@given(whole_auctions(max_bidders=3, max_items=2), st.data())
def test_any_envy_free_outcome_is_judged_as_brute_force_judges_it(auction, data):
    outcomes = list(envy_free_outcomes(auction))
    least = min(outcomes, key=lambda outcome: sum(outcome.prices))
    assert check_prices(least, 60).status == "confirmed"
    other = data.draw(st.sampled_from(outcomes))
    assert check_prices(other, 60).status == (
        "confirmed" if other.prices == least.prices else "refuted"
    )


@pytest.mark.parametrize(
    "auction",
    [Auction([[10**30 + 1], [10**30]]), Auction([[10**9 + 1, 2]] * 2, budgets=[10**8] * 2)],
)
def test_amounts_too_wide_for_floats_are_undecided(auction):
    check = check_prices(solve(auction), 60)
    assert check.status == "undecided"
    assert "too wide" in check.detail


def test_a_solvers_answer_is_rechecked(monkeypatch):
    monkeypatch.setattr(milp, "cheapest", lambda grid, _: grid.outcome_at([0, 1], [0, 0]))
    assert "fails the exact recheck" in check_prices(solve(FIGURE_1), 60).detail
    monkeypatch.setattr(lp, "_solve", lambda rows, *_: ([4, 2, 1], [1] * len(rows)))
    assert check_prices(Outcome(TEXTBOOK, [0, 2, 1], [4, 2, 1]), 60).status == "undecided"
