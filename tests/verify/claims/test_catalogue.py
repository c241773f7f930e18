"""Each true claim holds on enough inputs that meet its premise, and each can be seen to fail."""

from dataclasses import replace
from fractions import Fraction

import pytest

from exactauction import (
    Auction,
    Outcome,
    Raise,
    break_ties,
    expected_utilities,
    rematch_condition,
    solve,
    trace,
)
from exactauction.analysis.lies import Regret
from exactauction.model.outcome import as_outcome
from tests.known import EXAMPLE_1, EXAMPLE_2, FIGURE_1, TEXTBOOK
from tests.mechanisms.correct import dear_unsold_items
from tests.mechanisms.faulty import greedy, ignores_budgets, rounds_to_cents
from verify import CLAIMS, hunt
from verify.claims import method, randomized
from verify.oracles.reference import ReferenceRun

FALSE = {
    "competitive-equilibrium",
    "max-welfare",
    "truthful",
    "tie-breaking-truthful",
    "conjecture-loose",
    "conjecture-strict",
}
COMPILED = {"fast-paths", "floats"}  # in test_engine.py
EXAMPLES = {"theorem-6": 20, "lemma-11": 15, "lemma-4": 100, "lemma-6": 60, "theorem-8": 150}
EXAMPLES |= {"theorem-3": 50, "theorem-5": 50}


@pytest.mark.parametrize("name", sorted(CLAIMS.keys() - FALSE - COMPILED))
def test_a_true_claim_holds(name):
    result = hunt(name, seed=1, examples=EXAMPLES.get(name, 40))
    assert result.counterexample is None
    assert result.claims[0].met_premise >= 5


def first_price(auction):
    outcome = solve(auction)
    prices = list(outcome.prices)
    for bidder, item in enumerate(outcome.assignment):
        if item is not None:
            prices[item] = auction.values[bidder][item]
    return outcome.assignment, prices


@pytest.mark.parametrize(
    ("name", "mechanism", "auction"),
    [
        ("feasible", ignores_budgets, FIGURE_1),
        ("envy-free", greedy, TEXTBOOK),
        ("bidder-optimal", first_price, Auction([[2]])),
        ("follows-rule", first_price, Auction([[2]])),
        ("max-welfare", greedy, Auction([[1], [2]])),
        ("sells-all", lambda _: ([1, 2], [1, 1, 0]), Auction([[5, 5, 0], [0, 5, 4]])),
        ("minimum-prices", dear_unsold_items, FIGURE_1),
        ("competitive-equilibrium", solve, FIGURE_1),
        ("scale-invariant", rounds_to_cents, TEXTBOOK),
        ("order-invariant", greedy, TEXTBOOK),
        ("truthful", solve, FIGURE_1),
        ("corollary-8", first_price, TEXTBOOK),
        ("one-stage-truthful", first_price, TEXTBOOK),
        ("theorem-3", first_price, Auction([[3], [1]])),
        # These are false once their premise is dropped.
        ("lemma-4", solve, FIGURE_1),
        ("lemma-6", solve, FIGURE_1),
        ("lemma-7", solve, FIGURE_1),
        ("theorem-2", solve, FIGURE_1),
        ("theorem-8", solve, FIGURE_1),
        ("lemma-14", solve, FIGURE_1),
        ("tie-breaking-truthful", solve, Auction([[10], [10]], budgets=[5, 5])),
    ],
)
def test_a_claim_fails_on_an_input_that_deserves_it(name, mechanism, auction):
    assert CLAIMS[name].check(auction, lambda report: as_outcome(report, mechanism(report)))


def dearer(outcome, by):
    return Outcome(outcome.auction, outcome.assignment, [price + by for price in outcome.prices])


def overshooting_trace(auction):
    run = trace(auction)
    events = [
        replace(e, prices=tuple(p + Fraction(j + 1, 7) for j, p in enumerate(e.prices)))
        if isinstance(e, Raise)
        else e
        for e in run.events
    ]
    return replace(run, events=events)


def equal_offsets(auction, **options):
    draw = break_ties(auction, **options)
    return replace(draw, offsets=[[Fraction(1, 99)] * len(row) for row in draw.offsets])


def dearer_draw(auction, **options):
    draw = break_ties(auction, **options)
    return replace(draw, outcome=dearer(draw.outcome, 9))


def never_extracting(auction, **options):
    return expected_utilities(auction, **{**options, "extraction": False})


def first_price_draw(auction, **options):
    return replace(break_ties(auction, **options), outcome=Outcome(auction, *first_price(auction)))


@pytest.mark.parametrize(
    ("name", "module", "part", "fault", "auction"),
    [
        ("theorem-1", method, "solve", lambda a: dearer(solve(a), 1), EXAMPLE_1),
        ("lemma-1", method, "trace", overshooting_trace, FIGURE_1),
        ("lemma-2", method, "solve", lambda a: dearer(solve(a), 1), FIGURE_1),
        (
            "lemma-3",
            method,
            "envy_free_outcomes",
            lambda a: [Outcome(a, [0], [1]), Outcome(a, [None], [0])],
            Auction([[5]]),
        ),
        ("theorem-4", method, "regret", lambda a: Regret(solve(a), ()), FIGURE_1),
        ("theorem-5", method, "solve", lambda a: Outcome(a, *first_price(a)), Auction([[3]])),
        ("lemma-12", method, "trace", overshooting_trace, FIGURE_1),
        ("lemma-9", randomized, "break_ties", equal_offsets, FIGURE_1),
        ("corollary-10", randomized, "break_ties", equal_offsets, FIGURE_1),
        ("lemma-11", randomized, "break_ties", first_price_draw, TEXTBOOK),
        (
            "theorem-6",
            randomized,
            "expected_utilities",
            never_extracting,
            Auction([[10], [10]], budgets=[5, 5]),
        ),
        ("lemma-13", randomized, "break_ties", dearer_draw, FIGURE_1),
        ("theorem-7", randomized, "break_ties", dearer_draw, FIGURE_1),
        ("lemma-15", method, "trace", overshooting_trace, EXAMPLE_2),
        ("lemma-16", randomized, "break_ties", equal_offsets, FIGURE_1),
    ],
)
def test_a_theorem_fails_on_a_faulty_engine(monkeypatch, name, module, part, fault, auction):
    assert CLAIMS[name].check(auction, solve) is None
    monkeypatch.setattr(module, part, fault)
    assert CLAIMS[name].check(auction, solve)


def test_the_conjecture_fails_if_the_two_runs_break_ties_differently():
    values, limits = [[5, 5], [6, 6], [0, 6]], [[99, 2], [1, 2], [1, 1]]
    offsets = [[2, 5], [3, 4], [1, 6]]
    lowered = [
        [limit - Fraction(offset, 7) for limit, offset in zip(*rows, strict=True)]
        for rows in zip(limits, offsets, strict=True)
    ]
    auction, claim = Auction(values, max_prices=limits), CLAIMS["conjecture-loose"]
    assert claim.premise(auction)
    assert claim.check(auction, solve)
    run = ReferenceRun(values, lowered, [0, 0]).finish([1, 2, 0])
    assert run.assignment == [1, 0, None]


def test_the_conjecture_fails_under_the_references_tie_rule_in_both_runs():
    auction = Auction(
        [[3, 3, 0], [0, 1, 0], [0, 0, 3], [4, 3, 4], [4, 0, 4]],
        max_prices=[[1, 9, 9], [9, 1, 9], [9, 9, 3], [3, 9, 9], [9, 9, 9]],
    )
    assert CLAIMS["conjecture-strict"].premise(auction)
    assert "sells item 1 to bidder 4" in CLAIMS["conjecture-strict"].check(auction, solve)


def test_the_conjecture_fails_under_the_engines_tie_rule_in_both_runs():
    auction = Auction(
        [[2, 0, 0, 0], [2, 2, 0, 0], [2, 0, 2, 0], [0, 2, 2, 2], [0, 2, 2, 2]],
        max_prices=[[2, 9, 9, 9], [9, 2, 9, 9], [9] * 4, [9] * 4, [9, 1, 1, 9]],
    )
    assert rematch_condition(auction).holds
    assert not break_ties(auction, tick=1, seed=1).rounded_is_feasible
