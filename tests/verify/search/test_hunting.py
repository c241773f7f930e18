import pytest

from exactauction import InputError, solve
from verify import CLAIMS, Claim, hunt


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("truthful", (2, 2)),
        ("competitive-equilibrium", (2, 1)),
        ("tie-breaking-truthful", (2, 1)),
        ("conjecture-loose", (3, 2)),
    ],
)
def test_the_false_claims_are_refuted_unaided(name, shape):
    result = hunt(name)
    auction = result.counterexample.auction
    assert (result.status, bool(result), auction.shape) == ("refuted", False, shape)
    assert CLAIMS[name].premise(auction)
    assert CLAIMS[name].check(auction, solve)


def test_a_search_that_never_meets_the_premise_is_undecided():
    result = hunt(Claim("empty", lambda *_: "wrong", premise=lambda _: False), examples=20)
    assert (result.status, bool(result)) == ("undecided", False)
    assert (result.claims[0].tried, result.claims[0].met_premise) == (20, 0)


def test_a_users_claim_is_loaded_and_shrunk(file):
    source = """
from verify import Claim
cheap = Claim("cheap", lambda a, run: "dear" if run(a).revenue > 41 else None)
"""
    result = hunt(f"{file('claims.py', source)}:cheap", jobs=2)
    assert solve(result.counterexample.auction).revenue == 42
    assert result.counterexample.auction.shape == (1, 1)


@pytest.mark.parametrize(
    ("check", "message"), [(lambda *_: False, "returned false"), (lambda *_: 1 / 0, "raised Zero")]
)
def test_a_broken_claim_is_a_usage_error_and_no_verdict(check, message):
    with pytest.raises(InputError, match=message):
        hunt(Claim("broken", check))


def test_a_budget_of_seconds_ends_the_search():
    assert hunt("feasible", seconds=0.3).status in ("passed", "undecided")


def test_the_result_depends_on_the_seed_and_not_on_the_workers():
    one, two, other = (
        hunt("competitive-equilibrium", max_bidders=2, max_items=1, seed=seed, jobs=jobs)
        for seed, jobs in ((0, 1), (0, 2), (5, 1))
    )
    assert one == two != other
