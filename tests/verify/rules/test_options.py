"""What all rules share: the tolerance, the hint after a refutation, and bad combinations."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csr_array

from exactauction import Auction, Outcome, build_certificate, solve
from exactauction.model.auction import market_of
from exactauction.model.market import is_packed
from tests.known import EXAMPLES
from verify import certify, check_certificate
from verify.rules.checking import holds, rendering
from verify.rules.choosing import RULES, read_rule

QUICK = {"skip": ["lp", "misreports"]}
SLOTS = Auction(clicks=[30, 10], value_per_click=[5, 4, 1], quality=[3, 1, 1])
CENT, HAIR = Fraction(1, 100), Fraction(1, 10**30)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_price_passes_up_to_the_tolerance_per_click_and_no_further(rule, sign):
    exact = solve(SLOTS, rule=rule)

    def verdict(gap):
        prices = [exact.prices[0] + sign * gap * 90, exact.prices[1]]
        return certify(SLOTS, (exact.assignment, prices), rule=rule, tolerance="0.01", **QUICK)

    within = verdict(CENT)
    assert (within.status, within.gap, bool(within)) == ("within", CENT, True)
    assert str(within).startswith("WITHIN: ")
    assert "within 0.01 per click (the largest gap is 0.01)" in within.summary
    assert within.optimal_outcome == exact
    assert rule == "gsp" or check_certificate(SLOTS, within.certificate) is None
    assert (verdict(0).status, verdict(0).gap) == ("certified", 0)
    [violation] = verdict(CENT + HAIR).violations
    assert (violation.kind, violation.item) == ("overpriced" if sign > 0 else "underpriced", 0)


@pytest.mark.parametrize("rule", RULES)
def test_no_tolerance_excuses_a_wrong_assignment(rule):
    auction = Auction([[5 + HAIR], [5]])
    verdict = certify(auction, ([None, 0], [5]), rule=rule, tolerance=1000, **QUICK)
    assert (verdict.status, verdict.violations[0].kind) == ("refuted", "wrong-assignment")


@pytest.mark.parametrize("rule", RULES)
def test_the_tolerance_keeps_the_users_way_of_breaking_a_tie(rule):
    verdict = certify(
        Auction([[5], [5]]), ([None, 0], ["5.01"]), rule=rule, tolerance=CENT, **QUICK
    )
    assert (verdict.status, verdict.optimal_outcome.assignment) == ("within", (None, 0))


@pytest.mark.parametrize("rule", RULES)
def test_feasibility_and_envy_allow_for_the_tolerance(rule):
    auction = Auction([[5], [4]], reserves=1)
    for price, kind in (("5.01", "above-value"), ("3.99", "envy")):
        outcome = Outcome(auction, [0, None], [price])
        assert [found.kind for found in read_rule(rule).envy_violations(outcome)] == [kind]
        assert read_rule(rule, None, "0.009").envy_violations(outcome)
        assert not read_rule(rule, None, CENT).envy_violations(outcome)
    assert read_rule(rule).infeasibilities(Outcome(auction, [0, None], ["0.99"]))
    assert not read_rule(rule, None, CENT).infeasibilities(Outcome(auction, [0, None], ["0.99"]))


@pytest.mark.parametrize(
    ("auction", "prices", "flags"),
    [
        (Auction([[10], [8]], budgets=5), [5], "--rule tie-break accepts"),
        (Auction(clicks=[2, 1], value_per_click=[9, 4]), [8, 0], "--rule gsp accepts"),
        (Auction([[12], [8]]), [9], "--rule gsp --increment 1 accepts"),
        (Auction([[1], [0.3]]), [0.1 + 0.2], "at most 4e-17: --tolerance 0.000000001 accepts"),
        (Auction([[1], ["1/3"]]), ["0.33"], ": --tolerance 0.01 accepts"),
        (Auction([[1], [1]], budgets="1/3"), ["0.33"], "--rule tie-break --tolerance 0.01 accepts"),
        (Auction([[12], [8]]), [11], None),
        (Auction([[10], [8]]), [10], None),
        (Auction([[12], [8]]), [7], None),
        (Auction([[12], ["0.4"]]), [0], None),
        (Auction([[8], [12]]), [8], None),
    ],
)
def test_a_refutation_names_the_flags_that_accept_the_outcome(auction, prices, flags):
    verdict = certify(auction, ([0, 1 if len(prices) > 1 else None], prices), **QUICK)
    assert verdict.status == "refuted"
    assert verdict.hint is None if flags is None else flags in verdict.hint in str(verdict)


def test_the_hint_after_inclusive_budgets_is_about_the_users_own_limits(cli, file):
    outcome = file("sales.json", {"assignment": [0, None], "prices": [5]})
    options = "--inclusive-budgets=0.01", "--skip=misreports"
    result = cli("certify", EXAMPLES / "tie.json", "--outcome", outcome, *options)
    assert result.code == 1
    assert "--rule tie-break, in place of --inclusive-budgets, accepts it" in result.out


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("solve tie.json --increment 1", "it goes with --rule gsp"),
        ("certify tie.json --rule tie-break --increment 0", "it goes with --rule gsp"),
        ("solve tie.json --rule tie-break --inclusive-budgets 1", "may already pay exactly"),
        ("certify tie.json --rule gsp --inclusive-budgets 1", "may already pay exactly"),
        ("solve search-page.json", "beside quality"),
        ("certify search-page.json --rule tie-break", "beside quality"),
        ("regret search-page.json", "beside quality"),
        ("certify tie.json --tolerance -1", "is negative"),
        ("solve tie.json --rule gsp --certificate proof.json", "has no certificate"),
        ("certify tie.json --rule gsp --coq proof.v", "has no certificate"),
        ("certify tie.json --rule gsp --strict", "has no cross-check"),
    ],
)
def test_a_bad_combination_is_bad_input(cli, folder, arguments, reason):
    command, name, *options = arguments.split()
    result = cli(command, EXAMPLES / name, *options)
    assert (result.code, list(folder.iterdir())) == (2, [])
    assert reason in result.err


@pytest.mark.parametrize("form", [np.ma.masked_equal, lambda table, _: csr_array(table)])
def test_the_checker_reads_a_packed_auction_in_whole_units(form):
    draw = np.random.default_rng(1)
    values, limits = draw.integers(0, 5, (40, 30)) / 4, draw.integers(1, 5, (40, 30)) / 4
    budgets = np.where(draw.random(40) < 0.5, np.inf, 0.5)
    auction = Auction(form(values, 0), max_prices=limits, budgets=budgets, reserves=0.25)
    assert is_packed(market_of(auction).tables)
    source, proof = rendering(auction), build_certificate(auction)
    assert holds(source, proof)
    for item in range(30):
        for change in (Fraction(1, 4), -HAIR):
            prices = [price + change * (j == item) for j, price in enumerate(proof.outcome.prices)]
            other = type(proof)(Outcome(auction, proof.outcome.assignment, prices), proof.stages)
            assert not holds(source, other)
