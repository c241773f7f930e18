"""The closing conjecture in the authors' sense, and what it gives a user of `randomize`."""

import random

from exactauction import Auction, break_ties, rematch_condition, solve
from tests.known import FIGURE_1
from verify import CLAIMS, certify

CLAIM = CLAIMS["conjecture"]
#: It meets the rematch condition, but in some draws a winner cannot pay the rounded price.
AWKWARD = {
    "values": [[2, 0, 0, 0], [2, 2, 0, 0], [2, 0, 2, 0], [0, 2, 2, 2], [0, 2, 2, 2]],
    "max_prices": [[2, 9, 9, 9], [9, 2, 9, 9], [9] * 4, [9] * 4, [9, 1, 1, 9]],
}


def test_the_claim_fails_without_its_premise():
    assert not CLAIM.premise(FIGURE_1)
    assert "does better than by the plain assignment" in CLAIM.check(FIGURE_1, solve)


def test_the_claim_holds_where_a_draws_own_assignment_does_not_round():
    auction = Auction([[5, 5], [6, 6], [0, 6]], max_prices=[[99, 2], [1, 2], [1, 1]])
    assert CLAIM.premise(auction)
    assert CLAIMS["conjecture-loose"].check(auction, solve)
    assert CLAIM.check(auction, solve) is None


def test_every_draw_gives_a_certified_outcome_although_some_do_not_round():
    draws = [break_ties(Auction(**AWKWARD), tick=1, seed=seed) for seed in range(20)]
    assert {draw.rounded_is_feasible for draw in draws} == {True, False}
    for draw in draws:
        assert draw.bidder_optimal.prices == draw.rounded.prices
        assert certify(Auction(**AWKWARD), draw.bidder_optimal, skip=["lp", "misreports"]).certified


def test_a_draw_gives_an_outcome_under_the_rematch_condition_and_never_a_wrong_one():
    rng, found, missing = random.Random(1), 0, 0
    for seed in range(300):
        auction = Auction(
            [[rng.randint(4, 5) for _ in range(3)] for _ in range(4)],
            max_prices=[rng.choices([None, 1, 2, 3], k=3) for _ in range(4)],
            reserves=rng.choices([0, 1], k=3),
        )
        outcome, best = break_ties(auction, tick=1, seed=seed).bidder_optimal, solve(auction)
        if outcome is None:
            assert not rematch_condition(auction).holds
            missing += 1
        else:
            assert (outcome.prices, outcome.utilities) == (best.prices, best.utilities)
            found += 1
    assert min(found, missing) > 20


def test_the_command_shows_the_assignment_that_rounds(cli, file):
    command = "randomize", file("a.json", AWKWARD), "--tick", 1, "--seed", 1
    document = cli(*command, "--json").json
    assert not document["rounded_feasible"]
    assert document["optimal_assignment"] == list(solve(Auction(**AWKWARD)).assignment)
    assert "Bidder-optimal outcome" in cli(*command).out
    tied = file("b.json", {"values": [[9], [9]], "budgets": 5})
    assert cli("randomize", tied, "--tick", 1, "--json").json["optimal_assignment"] is None
