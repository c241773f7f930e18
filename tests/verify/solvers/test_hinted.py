"""Z3 with the engine's hints, sound or corrupted, and with no direct question."""

import random
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import pytest

from exactauction import Auction, InternalError, build_regret_certificate, solve
from tests.known import FIGURE_1, TEXTBOOK, degenerate, random_auction
from verify import certify
from verify.base.status import Deadline, Undecided
from verify.oracles.brute_force import envy_free_outcomes
from verify.oracles.reference import algorithm_2
from verify.solvers import lower_bounds, misreports
from verify.solvers.smt import Z3

TOP_SLOT, SIDE_SLOT = [(0, Fraction(5), (0, 1))], [(1, Fraction(2), (0, 1))]


class Hint(NamedTuple):
    stages: list
    bidders: list = ()
    item: int | None = None
    branches: list = ()


@pytest.fixture(autouse=True)
def pieces_only(monkeypatch):
    monkeypatch.setattr(misreports, "SMALL", -1)
    monkeypatch.setattr(misreports, "LARGEST_DIRECT", -1)


def checked(auction, mechanism=solve, **changes):
    proof = build_regret_certificate(auction)
    hints = {
        "regrets": proof.regret.amounts,
        "stages": proof.certificate.stages,
        "branches": proof.branches,
    }
    return misreports.check_misreports(solve(auction), mechanism, **hints | changes, time_limit=60)


def status(auction, **changes):
    try:
        return str(checked(auction, **changes).status)
    except InternalError:
        return "contradiction"


def ads(seed, bidders, items):
    rng = random.Random(seed)
    return Auction(
        clicks=[rng.randint(20, 999) for _ in range(items)],
        value_per_click=[rng.randint(10, 500) for _ in range(bidders)],
        budgets=[rng.choice([5_000, 20_000, 50_000]) for _ in range(bidders)],
    )


def corrupted(rng, auction, hint):
    """A random change here and there: to a price, a rival, an order, a bidder or an item."""
    bidders, items = auction.shape

    def maybe(old, new):
        return new if rng.random() < 0.08 else old

    def listing(item, price, rivals):
        other = maybe(rivals[1], rng.randrange(-1, bidders + 1))
        return (
            maybe(item, rng.randrange(-1, items + 1)),
            maybe(price, price + 1),
            (rivals[0], other),
        )

    stages = [[listing(*entry) for entry in stage] for stage in hint.stages]
    return Hint(
        maybe(maybe(stages, stages[::-1]), [[entry for stage in stages for entry in stage]]),
        maybe(maybe(hint.bidders, range(bidders)), [rng.randrange(-1, bidders + 1)]),
        maybe(maybe(hint.item, None), rng.randrange(-1, items + 1)),
        [corrupted(rng, auction, child) for child in maybe(hint.branches, [hint] * bool(stages))],
    )


@pytest.mark.parametrize("count", [40, pytest.param(800, marks=pytest.mark.slow)])
def test_the_pieces_find_the_regrets_of_algorithm_2(count):
    kinds = Counter()
    for auction in degenerate(count, max_bidders=5, max_items=3):
        check = checked(auction)
        assert check.regret == algorithm_2(auction)
        kinds[check.status] += 1
    assert min(kinds["confirmed"], kinds["refuted"]) >= count // 6


def test_a_floor_that_z3_accepts_is_below_all_envy_free_prices():
    rng, z3, accepted = random.Random(1), Z3(Deadline(None)), Counter()
    for seed in range(25):
        auction = random_auction(seed, 4, 2, 5)
        least = min(outcome.prices for outcome in envy_free_outcomes(auction))
        for _ in range(12):
            items = rng.sample(range(2), rng.randint(1, 2))
            stage = [(j, least[j] + rng.randint(-1, 1), rng.choices(range(4), k=2)) for j in items]
            try:
                floor = lower_bounds.LowerBounds(auction, z3).lifted(auction.reserves, [stage], {})
            except InternalError:
                floor = None
            assert floor is None or all(a <= b for a, b in zip(floor, least, strict=True))
            accepted[floor is not None] += 1
    assert min(accepted[True], accepted[False]) >= 15


def never_gains(auction):
    """A mechanism on which no lie replays, so that only a false proof could settle a liar."""
    return lambda _: solve(auction)


@pytest.mark.parametrize("rounds", [4, pytest.param(80, marks=pytest.mark.slow)])
def test_corrupted_hints_never_hide_a_lie(rounds):
    rng, seen = random.Random(1), Counter()
    for auction in degenerate(60, max_bidders=5, max_items=3):
        proof = build_regret_certificate(auction)
        for _ in range(0 if proof.regret.truthful else rounds):
            hints = {
                "regrets": [0] * auction.shape[0],
                "stages": corrupted(rng, auction, Hint(proof.certificate.stages)).stages,
                "branches": [corrupted(rng, auction, branch) for branch in proof.branches],
            }
            try:
                check = checked(auction, never_gains(auction), **hints)
            except InternalError:
                seen["contradiction"] += 1
            else:
                assert all(check.regret[lie.bidder] is None for lie in proof.regret.lies)
                seen[check.status] += 1
    assert set(seen) == {"undecided", "contradiction"}


@pytest.mark.parametrize(
    ("hint", "expected"),
    [
        (Hint([TOP_SLOT + SIDE_SLOT], [0, 1]), "contradiction"),
        (Hint([SIDE_SLOT], [0, 1]), "contradiction"),
        (Hint([TOP_SLOT, SIDE_SLOT], [0, 1]), "undecided"),
        (Hint([TOP_SLOT], branches=[Hint([SIDE_SLOT], [0, 1])]), "undecided"),
        (Hint([TOP_SLOT], branches=[Hint([SIDE_SLOT], [0], 1)]), "undecided"),
        (Hint([TOP_SLOT, SIDE_SLOT], [0], 1), "contradiction"),
        (Hint([TOP_SLOT, SIDE_SLOT], [0, 1], 0), "undecided"),
        (Hint([TOP_SLOT], [7], 0, [Hint([SIDE_SLOT], [0, 1])]), "undecided"),
    ],
    ids=[
        "a cycle of rivals",
        "a stage too early",
        "the liar is a rival before the last stage",
        "the liar is a rival above",
        "the liar is a rival above her item's branch",
        "the liar is a rival for an item that she leaves out",
        "two bidders win one item",
        "a branch below another's item",
    ],
)
def test_no_hint_proves_figure_1_truthful(hint, expected):
    assert (
        status(FIGURE_1, mechanism=never_gains(FIGURE_1), regrets=[0, 0], branches=[hint])
        == expected
    )


def test_a_branch_for_one_item_bounds_no_other():
    auction = Auction([[20, None, 2], [20, 10, 2], [None, 10, 2]], budgets=[5, 5, 5])
    cascade = Hint([[(0, 5, (0, 1))], [(1, 5, (1, 2))], [(2, 2, (1, 2))]], [0], 0)
    assert checked(auction).regret[0] == 2
    check = checked(auction, never_gains(auction), regrets=[0, 0, 0], branches=[cascade])
    assert check.regret[0] is None


@pytest.mark.parametrize(
    ("regrets", "expected"),
    [([1, 2], "contradiction"), ([3, 3], "undecided"), ([0, 0], "contradiction")],
)
def test_a_wrong_regret_is_never_proved(regrets, expected):
    assert status(FIGURE_1, regrets=list(map(Fraction, regrets))) == expected


def test_a_regret_where_no_lie_pays_is_a_contradiction():
    assert status(TEXTBOOK, regrets=[0, Fraction(1), 0]) == "contradiction"


def test_a_lie_counts_only_if_it_replays():
    check = checked(FIGURE_1, never_gains(FIGURE_1))
    assert (check.status, check.regret) == ("undecided", (None, None))


def test_the_direct_question_settles_whom_the_hints_leave(monkeypatch):
    assert checked(FIGURE_1, stages=(), branches=()).regret == (None, None)
    monkeypatch.setattr(misreports, "LARGEST_DIRECT", 4)
    assert checked(FIGURE_1, stages=(), branches=()).regret == (2, 2)


def test_a_stage_too_large_for_z3_is_counted_all_the_same(monkeypatch):
    monkeypatch.setattr(lower_bounds, "LARGEST_COUNT", 0)
    assert status(random_auction(1, 12, 8, 1000, limits=False)) == "confirmed"
    with pytest.raises(InternalError, match="Z3 rejects a stage"):
        checked(FIGURE_1, regrets=[0, 0], stages=[TOP_SLOT + SIDE_SLOT])


def test_time_can_run_out_at_any_step(monkeypatch):
    steps, results = [], []

    def keep(_, seconds=0):
        if not steps:
            raise Undecided("time ran out")
        steps.pop()

    monkeypatch.setattr(Deadline, "keep", keep)
    for allowed in range(0, 40, 2):
        steps[:] = range(allowed)
        results.append(checked(FIGURE_1))
    assert {check.status for check in results} == {"undecided", "refuted"}
    assert {check.regret for check in results} == {(None, None), (2, None), (2, 2)}


@pytest.mark.parametrize(
    ("auction", "expected"),
    [
        (random_auction(1, 200, 50, 10**6), "confirmed"),
        (ads(1, 30, 12), "confirmed"),
        (ads(3, 30, 12), "refuted"),
        (Auction([["1e1500", "1/3"], ["1e1500", "1/3"]], budgets=["1e1400"] * 2), "refuted"),
    ],
)
def test_certify_finishes_both_cross_checks(auction, expected):
    verdict = certify(auction, strict=True, time_limit=60)
    assert (verdict.status, verdict.lp.status) == ("certified", "confirmed")
    assert (verdict.misreports.status, verdict.misreports.regret) == (
        expected,
        verdict.regret.amounts,
    )
