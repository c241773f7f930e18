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
    """An auction on which a claim fails."""

    #: The claim's name, or "answers" if the mechanism raised, hung, died or answered nonsense.
    claim: str
    auction: Auction
    violation: Violation
    #: The mechanism's outcome, if the claim is about one and it gave one.
    outcome: Outcome | None
    #: If it fails by a lie, the mechanism's outcome for the lie, with the true utilities.
    lying_outcome: Outcome | None = None
    #: Whether the mechanism ran out of time.
    timed_out: bool = False
    #: What one process has to be asked first, if the auction does not fail by itself.
    history: tuple[Auction, ...] = ()
    #: False if a fresh process did not repeat the failure, even after the same history.
    recurs: bool = True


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
    }
