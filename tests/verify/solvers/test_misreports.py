import z3

from exactauction import solve
from tests.known import FIGURE_1, degenerate
from verify.claims.incentives import true_utility
from verify.oracles.reference import algorithm_2, modified_hungarian_method
from verify.solvers.misreports import search_misreports


def test_theorem_3_single_bids_attain_the_regret_that_z3_finds_among_all_lies():
    gameable = 0
    for auction in degenerate(70, max_bidders=4, max_items=3):
        searches = search_misreports(auction, modified_hungarian_method, 120)
        assert [(s.gain, s.settled) for s in searches] == [(r, True) for r in algorithm_2(auction)]
        gameable += any(search.gain for search in searches)
    assert gameable >= 15


def test_each_lie_was_replayed():
    for bidder, search in enumerate(search_misreports(FIGURE_1, solve, 60)):
        assert true_utility(FIGURE_1, bidder, solve(search.report)) == search.gain == 2


def test_unknown_settles_nothing(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    assert [search.settled for search in search_misreports(FIGURE_1, solve, 60)] == [False, False]
