"""The prover's domains are those of the gate, and its rules are those of the judges."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from exactauction import Outcome
from verify.solvers.smt import all_of, number
from verify.strategies.flags import read_domain
from verify.strategies.generator import Generator
from verify.symbolic.claims import OUTCOME_CLAIMS
from verify.symbolic.definitions import Sale
from verify.symbolic.replay import rule_of
from verify.symbolic.user.inputs import UserInputs

AUCTIONS, OUTCOMES = 8, 5
DOMAINS = [
    ({"preset": "second-price", "increment": "0.01"}, (3, 1)),
    ({"rule": "gsp", "max_items": 1, "tick": 1, "max_amount": 3, "increment": 1}, (3, 1)),
    ({"rule": "gsp", "max_items": 1, "limits": "budgets", "tick": 1, "max_amount": 3}, (2, 1)),
    ({"preset": "gsp"}, (2, 3)),
    ({"rule": "gsp", "quality": True, "increment": 1, "tick": 1, "max_amount": 20}, (3, 2)),
    ({"preset": "budgets"}, (3, 2)),
    ({"rule": "tie-break", "tick": 1, "max_amount": 2}, (3, 3)),
    ({"sponsored": True, "quality": True, "limits": "budgets"}, (2, 2)),
    ({"inclusive_budgets": 1, "one_reserve": True, "max_amount": 4}, (2, 2)),
    ({"preset": "assignment"}, (2, 2)),
]


def pinned(auction, inputs):
    """The formula for the inputs that stand for an auction."""
    domain = inputs.definitions.domain
    facts = []
    for j, reserve in enumerate(auction.reserves):
        if domain.in_clicks:
            facts.append(f"(= c{j} {number(auction.clicks[j])})")
        if domain.is_gsp and domain.in_clicks:
            reserve = auction.reserve_per_click[j] * auction.clicks[j]
        facts.append(f"(= r{j} {number(reserve)})")
    for i, budget in enumerate(auction.budgets):
        if domain.quality:
            facts.append(f"(= g{i} {number(auction.quality[i])})")
        capped = budget < math.inf and inputs.definitions.budgets
        facts.append(f"capped{i} (= b{i} {number(budget)})" if capped else f"(not capped{i})")
        for j in inputs.items:
            value, limit = auction.bid(i, j)
            facts.append(f"(= v{i}_{j} {number(value)})")
            if limit == math.inf:
                facts.append(f"unlimited{i}_{j}")
            elif not (capped and limit == budget):
                facts.append(f"(not unlimited{i}_{j}) (= m{i}_{j} {number(limit)})")
            else:
                facts.append(f"(or unlimited{i}_{j} (>= m{i}_{j} b{i}))")
    return all_of(facts)


def outcomes(auction, rule, rng):
    """The rule's outcome, then others that are right or nearly so."""
    (bidders, items), right = auction.shape, rule.solve(auction)
    yield right
    for _ in range(OUTCOMES):
        assignment, prices = list(right.assignment), list(right.prices)
        one, other, item = rng.randrange(bidders), rng.randrange(bidders), rng.randrange(items)
        match rng.randrange(4):
            case 0:
                assignment[one], assignment[other] = assignment[other], assignment[one]
            case 1:
                assignment[one] = rng.choice([None, item])
            case 2:
                prices[item] = rng.choice([auction.reserves[item], min(auction.bid(one, item))])
            case 3:
                assignment = rng.sample([*range(items), *[None] * bidders], bidders)
        outcome = Outcome(auction, assignment, prices)
        yield outcome
        yield rule.judge(auction, outcome).due


def sale_of(outcome, domain):
    rates = outcome.prices_per_click if domain.in_clicks else outcome.prices
    terms = (tuple(number(Fraction(x)) for x in part) for part in (outcome.prices, rates))
    return Sale(outcome.assignment, *terms)


@pytest.mark.parametrize(
    ("flags", "shape"),
    [*DOMAINS[:1], *(pytest.param(*row, marks=pytest.mark.slow) for row in DOMAINS[1:])],
    ids=str,
)
def test_each_input_of_the_gate_is_one_of_the_prover_and_gets_the_judges_verdict(flags, shape):
    domain, rng = read_domain(**flags), random.Random(0)
    inputs, rule, verdicts = UserInputs(shape, domain), rule_of(domain), set()
    fixed = replace(domain, min_bidders=shape[0], min_items=shape[1])
    for auction in Generator(0, fixed, shape, ()).inputs(range(AUCTIONS)):
        model = inputs.conditions.model(pinned(auction, inputs))
        assert model is not None, auction
        again = inputs.concrete(model)
        assert (again.values, again.max_prices) == (auction.values, auction.max_prices)
        assert domain.contains(again)
        meant = domain.meaning(auction)
        for outcome in outcomes(meant, rule, rng):
            judges = {
                "follows-rule": rule.judge(meant, outcome).violations,
                "feasible": rule.infeasibilities(outcome),
            }
            for claim, violations in judges.items():
                parts = OUTCOME_CLAIMS[domain.rule][claim](
                    inputs.definitions, sale_of(outcome, domain)
                )
                failure = f"(and {pinned(auction, inputs)} (not {all_of(parts)}))"
                assert inputs.conditions.allow(failure) == bool(violations), (auction, outcome)
                verdicts.add((claim, bool(violations)))
    assert len(verdicts) == 4
