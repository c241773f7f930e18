"""An auction on which a claim fails, as data and as a JSON document."""

from dataclasses import dataclass

from exactauction.base.public import public
from exactauction.formats.documents import Document, auction_document, outcome_document
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.oracles.definitions import Violation
from verify.verdicts.verdict import violation_document


@public()
@dataclass(frozen=True)
class Counterexample:
    """An auction on which a claim fails.

    Attributes:
        claim: The claim's name, or "answers" if the mechanism raised, hung, died or answered
            nonsense.
        auction: The input.
        violation: What is wrong.
        outcome: The mechanism's outcome, if the claim is about one and it gave one.
        lying_outcome: If it fails by a lie, the outcome of the lie, with the true utilities.
        timed_out: Whether the mechanism ran out of time.
        history: What one process has to be asked first, if the auction does not fail by itself.
        recurs: False if a fresh process did not repeat the failure, even after the same history.
        is_random: Whether the mechanism answers this auction in two ways, in spite of the seeding.
        coins: If the answer depends on `random` or NumPy's global generator, their seed.
    """

    claim: str
    auction: Auction
    violation: Violation
    outcome: Outcome | None
    lying_outcome: Outcome | None = None
    timed_out: bool = False
    history: tuple[Auction, ...] = ()
    recurs: bool = True
    is_random: bool = False
    coins: int | None = None


def counterexample_document(found: Counterexample | None) -> Document | None:
    """The `counterexample` of `hunt`, `gate` and `prove`."""
    if found is None:
        return None
    return {
        "claim": found.claim,
        "reason": found.violation.message,
        "violation": violation_document(found.violation),
        "auction": auction_document(found.auction),
        "outcome": found.outcome and outcome_document(found.outcome),
        "report": found.violation.report and auction_document(found.violation.report),
        "lying_outcome": found.lying_outcome and outcome_document(found.lying_outcome),
        "history": list(map(auction_document, found.history)),
        "random": found.is_random,
        "coins": found.coins,
    }
