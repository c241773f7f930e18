"""What `certify` concludes, as data and as a JSON document."""

from dataclasses import dataclass
from typing import Literal

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lies import Regret
from exactauction.base.amounts import format_amount
from exactauction.formats.documents import Document, amounts_text, lie_document, outcome_document
from exactauction.model.outcome import Outcome
from verify.base.status import Check, MisreportCheck, PriceCheck
from verify.oracles.definitions import Violation


@dataclass(frozen=True)
class Verdict:
    """The result of `certify`."""

    status: Literal["certified", "refuted", "undecided"]
    #: One sentence that says why.
    summary: str
    outcome: Outcome
    #: Why the outcome is not bidder-optimal. Empty if it is.
    violations: tuple[Violation, ...]
    #: The proof that the checker accepted, or `None` if the outcome is not bidder-optimal.
    certificate: Certificate | None
    #: The engine's exact regrets, and a bidder-optimal outcome.
    regret: Regret
    certificate_check: Check
    lp: PriceCheck
    misreports: MisreportCheck
    remarks: tuple[str, ...] = ()

    @property
    def certified(self) -> bool:
        """Whether the outcome is bidder-optimal, and meets all that was required of it."""
        return self.status == "certified"

    def to_html(self) -> str:
        """One self-contained page, with the method's run in pictures."""
        from exactauction.report.html import page
        from verify.verdicts.presentation import verdict_blocks

        return page(verdict_blocks(self), self.regret)

    def __bool__(self) -> bool:
        # Otherwise `assert certify(...)` would pass on a refuted outcome.
        return self.certified

    def _repr_html_(self) -> str:
        from exactauction.report.html import fragment
        from verify.verdicts.presentation import verdict_blocks

        return fragment(verdict_blocks(self))


def verdict_document(verdict: Verdict) -> Document:
    """The output of `certify --json`."""

    def basics(check: Check) -> Document:
        return {"status": str(check.status), "detail": check.detail}

    return {
        "verdict": verdict.status,
        "summary": verdict.summary,
        "outcome": outcome_document(verdict.outcome),
        "violations": list(map(violation_document, verdict.violations)),
        "optimal_outcome": outcome_document(verdict.regret.outcome) if verdict.violations else None,
        "remarks": list(verdict.remarks),
        "checks": {
            "certificate": basics(verdict.certificate_check),
            "lp": {**basics(verdict.lp), "model": verdict.lp.model},
            "misreports": {
                **basics(verdict.misreports),
                "regret": amounts_text(verdict.regret.amounts),
                "z3_regret": amounts_text(verdict.misreports.regret),
                "lies": list(map(lie_document, verdict.regret.lies)),
            },
        },
    }


def violation_document(violation: Violation) -> Document:
    """A violation in JSON output."""
    return {
        "kind": violation.kind,
        "message": violation.message,
        "bidder": violation.bidder,
        "item": violation.item,
        "amount": None if violation.amount is None else format_amount(violation.amount),
    }
