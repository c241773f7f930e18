"""Replay what Z3 found on the real code, with real numbers."""

from dataclasses import replace

from exactauction.model.auction import Auction
from verify.claims.catalogue import CLAIMS
from verify.claims.claim import Mechanism
from verify.claims.incentives import gain_from, true_utility
from verify.mechanisms.subject import TIMEOUT, Spec, Subject
from verify.oracles.definitions import Violation
from verify.oracles.reference import single_bid
from verify.search.examiner import ANSWERS, examine
from verify.search.results import Counterexample
from verify.symbolic.paths import Candidate


def replay(candidate: Candidate, spec: Spec) -> Counterexample | None:
    """The counterexample, or `None` if the mechanism behaves otherwise on real amounts."""
    claim, liar = CLAIMS.get(candidate.claim, ANSWERS), candidate.liar

    def check(auction: Auction, mechanism: Mechanism) -> Violation | None:
        assert liar is not None
        outcome = mechanism(candidate.report)
        lying, honest = true_utility(auction, liar, outcome), mechanism(auction).utilities[liar]
        if claim.name in ("theorem-3", ANSWERS.name) and lying > honest:
            narrowed = mechanism(single_bid(auction, liar, outcome.assignment[liar]))
            honest = true_utility(auction, liar, narrowed)
        return (
            None if claim is ANSWERS else gain_from(auction, liar, candidate.report, honest, lying)
        )

    # The mechanism need not take any shape but that of the proof.
    with Subject(spec, TIMEOUT, warm_up=candidate.auction) as subject:
        if liar is not None:
            premise = ANSWERS.premise if claim.name == "theorem-3" else claim.premise
            claim_with_lie = replace(claim, check=check, premise=premise)
            return examine(claim_with_lie, subject, candidate.auction)
        return examine(claim, subject, candidate.auction)
