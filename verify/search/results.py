"""What a search found, as data and as a JSON document."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from exactauction.formats.documents import Document, auction_document, outcome_document
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.oracles.definitions import Violation
from verify.verdicts.verdict import violation_document

Result: TypeAlias = Literal["passed", "refuted", "undecided"]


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


@dataclass(frozen=True)
class Tally:
    """How far the search for one claim came."""

    claim: str
    #: "passed" says only that no counterexample turned up among the inputs that met the premise.
    status: Result
    tried: int
    met_premise: int


@dataclass(frozen=True)
class SearchResult:
    """The result of `hunt` or `gate`. It is true only if every claim passed."""

    status: Result
    #: One sentence that says why.
    summary: str
    seed: int
    claims: tuple[Tally, ...]
    counterexample: Counterexample | None
    #: The file that holds the counterexample, if there is one.
    path: str | None = None

    def to_html(self) -> str:
        """One self-contained page, with the method's run on the counterexample."""
        from verify.search.presentation import counterexample_page, search_blocks

        return counterexample_page(search_blocks(self), self.counterexample)

    def __bool__(self) -> bool:
        return self.status == "passed"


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
    }


def search_document(result: SearchResult) -> Document:
    """The output of `hunt --json` and `gate --json`."""
    return {
        "verdict": result.status,
        "summary": result.summary,
        "seed": result.seed,
        "tried": max(tally.tried for tally in result.claims),
        "met_premise": min(tally.met_premise for tally in result.claims),
        "claims": [vars(tally) for tally in result.claims],
        "counterexample": counterexample_document(result.counterexample),
        "file": result.path,
    }
