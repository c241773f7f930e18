"""The ladder of LPs. CI runs this file on PuLP 3 and on PuLP 4."""

import random
from fractions import Fraction

import highspy
import pytest

from exactauction import Auction, Outcome, solve
from tests.known import EXAMPLE_1, EXAMPLE_2, FIGURE_1, LOCAL_MINIMUM, TEXTBOOK, random_auction
from verify.base.status import Deadline, Undecided
from verify.oracles.brute_force import envy_free_outcomes
from verify.oracles.definitions import envy_violations
from verify.solvers import highs, lp, prices
from verify.solvers.prices import check_prices

TOO_DEAR = Outcome(TEXTBOOK, [0, 2, 1], [4, 2, 1])


def tied(rng, bidders, items, amount=lambda whole: whole):
    """Few values and fewer limits, so that ties are everywhere."""

    def table(choices):
        return [[rng.choice(choices) for _ in range(items)] for _ in range(bidders)]

    values = [[v if v is None else amount(v) for v in row] for row in table([None, 0, 2, 3, 4, 4])]
    limits = table([None, *map(amount, [1, 2, 2])])
    return Auction(values, max_prices=limits, reserves=[rng.randrange(2) for _ in range(items)])


def nothing_sold(auction):
    columns = zip(auction.reserves, *auction.values, strict=True)
    return Outcome(auction, [None] * auction.shape[0], list(map(max, columns)))


@pytest.mark.parametrize(
    "auction",
    [
        TEXTBOOK,
        FIGURE_1,
        EXAMPLE_1,
        EXAMPLE_2,
        Auction([]),
        Auction([[], []]),
        Auction([["1/3"], ["1/7"]]),
        Auction([[7] * 40] * 300),
        random_auction(1, 40, 30, 10**9, limits=False),
        random_auction(1, 40, 30, 10**9),
        random_auction(1, 25, 20, 12),
    ],
)
def test_minimum_prices_are_confirmed(auction):
    check = check_prices(solve(auction), 60)
    assert (check.status, check.model, check.cheaper) == ("confirmed", "LP", None)


def test_a_refutation_shows_cheaper_envy_free_prices():
    check = check_prices(TOO_DEAR, 60)
    assert (check.status, check.model, check.cheaper.prices) == ("refuted", "LP", (3, 1, 0))


def test_rows_are_added_until_none_is_violated():
    auction = random_auction(2, 160, 14, 1000, limits=False)
    assert check_prices(nothing_sold(auction), 60).cheaper.prices == solve(auction).prices


def test_the_ladder_sees_past_a_local_minimum():
    check = check_prices(Outcome(LOCAL_MINIMUM, [1, None], [5, 7]), 60)
    assert (check.status, check.cheaper.prices) == ("refuted", (3, 0))


@pytest.mark.parametrize("count", [40, pytest.param(600, marks=pytest.mark.slow)])
def test_every_local_minimum_is_judged_as_brute_force_judges_it(count):
    rng, local = random.Random(count), 0
    for _ in range(count):
        auction = tied(rng, rng.randint(2, 4), rng.randint(1, 3))
        outcomes = {o.prices: o for o in envy_free_outcomes(auction, tick=Fraction(1))}
        least = min(outcomes)
        outcome = outcomes[rng.choice(list(outcomes))]
        while (check := check_prices(outcome, 60)).status == "refuted":
            assert not envy_violations(check.cheaper)
            assert check.cheaper.prices < outcome.prices
            outcome = check.cheaper
            local += outcome.prices != least
        assert (check.status, outcome.prices) == ("confirmed", least)
    assert local >= count // 10


@pytest.mark.parametrize(
    ("unit", "noise"),
    [
        (2**53, 1),
        (Fraction(2**53, 100), Fraction(1, 100)),
        (10**400, 1),
        (Fraction("0.1234567890123456"), Fraction("5e-324")),
        (Fraction(1, 3**400), Fraction(1, 7**300)),
    ],
    ids=["past floats", "cents", "huge", "floats", "fractions"],
)
def test_the_last_digit_of_wide_amounts_decides(unit, noise):
    rng = random.Random(1)
    for _ in range(4):
        auction = tied(rng, 6, 4, lambda whole: whole * unit + rng.randrange(3) * noise)
        outcome = nothing_sold(auction)
        while (check := check_prices(outcome, 60)).cheaper:
            outcome = check.cheaper
        assert (check.status, outcome.prices) == ("confirmed", solve(auction).prices)


def test_a_price_between_the_auctions_ticks_is_refuted():
    outcome = Outcome(Auction([[5], [3]]), [0, None], [3 + Fraction(1, 10**50)])
    assert check_prices(outcome, 60).cheaper.prices == (3,)


@pytest.mark.parametrize(
    "corrupt",
    [
        lambda rows, duals, weight: dict.fromkeys(rows, weight + 1),
        lambda rows, duals, weight: {pair: 2 * dual for pair, dual in duals.items()},
        lambda rows, duals, weight: {pair: -dual for pair, dual in duals.items()},
        lambda rows, duals, weight: {},
    ],
    ids=["all rows", "doubled", "negated", "none"],
)
def test_a_wrong_dual_confirms_nothing(monkeypatch, corrupt):
    def wrong(rows, tops, weights, deadline):
        answer = highs.minimise(rows, tops, weights, deadline)
        return answer._replace(duals=corrupt(rows, answer.duals, weights[1]))

    monkeypatch.setattr(lp, "minimise", wrong)
    for outcome in (TOO_DEAR, Outcome(LOCAL_MINIMUM, [1, None], [5, 7])):
        check = check_prices(outcome, 60)
        assert check.status == "undecided"
        assert "fails the exact recheck" in check.detail


def test_a_wrong_assignment_refutes_nothing(monkeypatch):
    monkeypatch.setattr(prices, "matching", lambda *_: {})
    assert check_prices(TOO_DEAR, 60).status == "undecided"


def test_an_lp_that_highs_did_not_finish_is_undecided(monkeypatch):
    run = highspy.Highs.run

    def cut_short(model):
        model.setOptionValue("simplex_iteration_limit", 0)
        run(model)

    monkeypatch.setattr(highspy.Highs, "run", cut_short)
    check = check_prices(solve(TEXTBOOK), 60)
    assert check.status == "undecided"
    assert "Iteration limit" in check.detail


def test_time_can_run_out_at_any_step(monkeypatch):
    outcome, steps = Outcome(LOCAL_MINIMUM, [1, None], [5, 7]), []

    def keep(_, seconds=0):
        if not steps:
            raise Undecided("time ran out")
        steps.pop()

    monkeypatch.setattr(Deadline, "keep", keep)
    statuses = []
    for allowed in range(0, 200, 7):
        steps[:] = range(allowed)
        statuses.append(check_prices(outcome, 60).status)
    assert statuses == sorted(statuses, reverse=True)
    assert set(statuses) == {"undecided", "refuted"}
