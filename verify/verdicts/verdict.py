"""What `certify` concludes, as data, as a report and as a JSON document."""

from dataclasses import dataclass
from typing import Literal

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lies import Regret, RegretCertificate
from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError
from exactauction.base.public import public
from exactauction.formats.documents import Document, amounts_text, lie_document, outcome_document
from exactauction.formats.summary import Reading
from exactauction.model.outcome import Outcome
from exactauction.report.blocks import Block, Headline, Lines
from exactauction.report.outcomes import outcome_blocks
from verify.base.status import Check, MisreportCheck, PriceCheck, Status
from verify.oracles.definitions import Violation
from verify.verdicts.presentation import check_table, lie_findings, warning

_UNCHECKED = Check(Status.SKIPPED, "not checked")


@public(Check=Check, MisreportCheck=MisreportCheck, PriceCheck=PriceCheck, Status=Status)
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
    #: The exact regrets. They are `None` only if time ran out, past 50,000,000 bidders times items.
    regret: Regret | None
    certificate_check: Check
    lp: PriceCheck
    misreports: MisreportCheck
    remarks: tuple[str, ...] = ()
    #: It is confirmed if the checker accepted a proof of the regrets, which is then given too.
    regret_check: Check = _UNCHECKED
    regret_certificate: RegretCertificate | None = None
    #: A bidder-optimal outcome, if `outcome` is not one.
    optimal_outcome: Outcome | None = None
    #: How the auction and the outcome were read, if the command took them from tables.
    reading: Reading | None = None
    outcome_reading: str | None = None

    @property
    def certified(self) -> bool:
        """Whether the outcome is bidder-optimal, and meets all that was required of it."""
        return self.status == "certified"

    def to_html(self) -> str:
        """One self-contained page, with the method's run in pictures."""
        from exactauction.report.html import page

        lines = {"Auction": self.reading and self.reading.line, "Outcome": self.outcome_reading}
        read = [f"{what}: {line}" for what, line in lines.items() if line]
        return page([*verdict_blocks(self), Lines(read, "What was read")], self.regret)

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
        check_table(
            verdict.certificate_check, verdict.regret_check, verdict.lp, verdict.misreports
        ),
        *outcome_blocks(verdict.outcome),
    ]
    if verdict.optimal_outcome is not None:
        blocks += outcome_blocks(verdict.optimal_outcome, "A bidder-optimal outcome")
    return blocks + lie_findings(verdict.regret, verdict.regret_check)


def verdict_document(verdict: Verdict) -> Document:
    """The output of `certify --json`."""

    def basics(check: Check) -> Document:
        return {"status": str(check.status), "detail": check.detail}

    regret, optimal = verdict.regret, verdict.optimal_outcome
    return {
        "verdict": verdict.status,
        "summary": verdict.summary,
        "outcome": outcome_document(verdict.outcome),
        "violations": list(map(violation_document, verdict.violations)),
        "optimal_outcome": optimal and outcome_document(optimal),
        "remarks": list(verdict.remarks),
        "checks": {
            "certificate": basics(verdict.certificate_check),
            "lp": {**basics(verdict.lp), "model": verdict.lp.model},
            "misreports": {
                **basics(verdict.misreports),
                "regret": regret and amounts_text(regret.amounts),
                "z3_regret": amounts_text(verdict.misreports.regret),
                "lies": regret and list(map(lie_document, regret.lies)),
            },
        },
        "regret_check": basics(verdict.regret_check),
        "reading": verdict.reading and verdict.reading.document(),
        "outcome_reading": verdict.outcome_reading,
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
