"""Z3's direct question, which takes no hints."""

from fractions import Fraction

import pytest
import z3

from exactauction import InternalError, Outcome, solve
from tests.known import FIGURE_1, TEXTBOOK, degenerate
from verify.oracles.reference import algorithm_2, modified_hungarian_method
from verify.solvers.misreports import check_misreports


def checked(auction, regrets, mechanism=solve):
    amounts = list(map(Fraction, regrets))
    return check_misreports(solve(auction), mechanism, regrets=amounts, stages=(), time_limit=120)


def test_theorem_3_single_bids_attain_the_regret_that_z3_finds_among_all_lies():
    gameable = 0
    for auction in degenerate(70, max_bidders=4, max_items=3):
        regrets = algorithm_2(auction)
        check = checked(auction, regrets, modified_hungarian_method)
        assert (check.status, check.regret) == ("refuted" if any(regrets) else "confirmed", regrets)
        gameable += any(regrets)
    assert gameable >= 15


@pytest.mark.parametrize(
    ("auction", "regrets"), [(FIGURE_1, [0, 0]), (FIGURE_1, [2, 3]), (TEXTBOOK, [0, 1, 0])]
)
def test_a_wrong_regret_is_a_contradiction(auction, regrets):
    with pytest.raises(InternalError, match="the engine and Z3 disagree on the regret of"):
        checked(auction, regrets)


def test_a_lie_counts_only_if_it_replays():
    with pytest.raises(InternalError, match="a lie for Ann that does not replay"):
        checked(FIGURE_1, [2, 2], lambda report: Outcome(report, [None, None], [10, 10]))


def test_unknown_settles_nothing(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    check = checked(FIGURE_1, [2, 2])
    assert (check.status, check.regret) == ("undecided", (None, None))
