"""Replay what Z3 found on the real code, with real numbers."""

from contextlib import suppress
from dataclasses import replace

from exactauction.base.amounts import format_amount as show
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from verify.base.status import Undecided
from verify.claims.catalogue import CLAIMS
from verify.claims.claim import Claim, Mechanism
from verify.claims.confined import Confined
from verify.claims.incentives import gain_from, true_utility
from verify.mechanisms.subject import TIMEOUT, Spec, Subject
from verify.oracles.definitions import Violation, envy_violations
from verify.oracles.reference import modified_hungarian_method, single_bid
from verify.rules.choosing import read_rule
from verify.rules.rule import Rule
from verify.search.counterexample import Counterexample
from verify.search.examiner import ANSWERS, examine
from verify.strategies.domain import EVERYTHING, Domain
from verify.symbolic.following import Candidate
from verify.symbolic.tasks import can_fork

#: The claims whose checks take the minimum prices from the engine.
_BY_ENGINE = ("minimum-prices", "bidder-optimal")


def rule_of(domain: Domain) -> Rule:
    """The rule that a domain names. A proof knows no tolerance."""
    return read_rule(domain.rule, domain.increment or None)


def replay(candidate: Candidate, spec: Spec, domain: Domain = EVERYTHING) -> Counterexample | None:
    """The counterexample, or `None` if the mechanism behaves otherwise on real amounts."""
    if domain != EVERYTHING and not domain.contains(candidate.auction):
        return None
    claims = [CLAIMS.get(name, ANSWERS) for name in candidate.claims]
    if spec is None:
        # A faulty kernel cannot be its own judge, and may not end.
        claims = [replace(c, check=_as_cheap) if c.name in _BY_ENGINE else c for c in claims]
        spec = solve if can_fork() else None
    with suppress(Undecided):
        for claim in claims:
            with Subject(spec, TIMEOUT) as subject:
                if found := _replay(claim, candidate, Confined(subject, domain, rule_of(domain))):
                    return found
    return None


def _as_cheap(auction: Auction, mechanism: Mechanism) -> Violation | None:
    outcome, least = mechanism(auction), modified_hungarian_method(auction).prices
    for item, (price, bound) in enumerate(zip(outcome.prices, least, strict=True)):
        if price > bound:
            message = f"{auction.items[item]} costs {show(price)}, but {show(bound)} is enough."
            return Violation(message, "overpriced", None, item, price - bound)
    return next(iter(envy_violations(outcome)), None)


def _replay(claim: Claim, candidate: Candidate, mechanism: Confined) -> Counterexample | None:
    liar, report = candidate.liar, mechanism.domain.meaning(candidate.report)

    def check(auction: Auction, mechanism: Mechanism) -> Violation | None:
        assert liar is not None
        outcome = mechanism(report)
        lying, honest = true_utility(auction, liar, outcome), mechanism(auction).utilities[liar]
        if claim.name in ("theorem-3", ANSWERS.name) and lying > honest:
            narrowed = mechanism(single_bid(auction, liar, outcome.assignment[liar]))
            honest = true_utility(auction, liar, narrowed)
        return None if claim is ANSWERS else gain_from(auction, liar, report, honest, lying)

    if liar is None:
        return examine(claim, mechanism, candidate.auction)
    premise = ANSWERS.premise if claim.name == "theorem-3" else claim.premise
    return examine(replace(claim, check=check, premise=premise), mechanism, candidate.auction)
