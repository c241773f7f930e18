"""What `certify` concludes, as data, as a report and as a JSON document."""

from dataclasses import dataclass
from typing import Literal

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lies import Regret
from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError
from exactauction.formats.documents import Document, amounts_text, lie_document, outcome_document
from exactauction.formats.summary import Reading
from exactauction.model.outcome import Outcome
from exactauction.report.blocks import Block, Headline, Lines
from exactauction.report.incentives import lie_blocks
from exactauction.report.outcomes import outcome_blocks
from verify.base.status import Check, MisreportCheck, PriceCheck
from verify.oracles.definitions import Violation
from verify.verdicts.presentation import check_table, warning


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
    #: How the auction was read, if the command took it from a table.
    reading: Reading | None = None

    @property
    def certified(self) -> bool:
        """Whether the outcome is bidder-optimal, and meets all that was required of it."""
        return self.status == "certified"

    def to_html(self) -> str:
        """One self-contained page, with the method's run in pictures."""
        from exactauction.report.html import page

        first, *rest = verdict_blocks(self)
        read = [] if self.reading is None else [Lines([self.reading.line], "What was read")]
        return page([first, *read, *rest], self.regret)

    def to_coq(self) -> str:
        """One self-contained Coq file that proves the outcome bidder-optimal.

        Raises:
            InputError: The outcome is not bidder-optimal, or the auction is too large for Coq.
        """
        from verify.coq.export import coq_source

        if self.certificate is None:
            raise InputError("the outcome is not bidder-optimal, so there is no proof to export")
        return coq_source(self.certificate, self.outcome)

    def __bool__(self) -> bool:
        # Otherwise `assert certify(...)` would pass on a refuted outcome.
        return self.certified

    def _repr_html_(self) -> str:
        from exactauction.report.html import fragment

        return fragment(verdict_blocks(self))


def verdict_blocks(verdict: Verdict) -> list[Block]:
    """The verdict and each check's status first, then the outcome and the lies."""
    blocks: list[Block] = [
        Headline(verdict.status, verdict.summary),
        warning(verdict.regret) if verdict.certified else Lines([]),
        Lines.of([violation.message for violation in verdict.violations]),
        Lines.of(verdict.remarks),
        check_table(verdict.certificate_check, verdict.lp, verdict.misreports),
        *outcome_blocks(verdict.outcome),
    ]
    if verdict.violations:
        blocks += outcome_blocks(verdict.regret.outcome, "A bidder-optimal outcome")
    return blocks + lie_blocks(verdict.regret)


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
        "reading": verdict.reading and verdict.reading.document(),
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
