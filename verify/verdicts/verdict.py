"""What `certify` concludes, as data, as a report and as a JSON document."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lies import Lie, Regret, RegretCertificate
from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError
from exactauction.base.public import public
from exactauction.formats.documents import Document, amounts_text, lie_document, outcome_document
from exactauction.model.outcome import Outcome
from exactauction.reading.summary import Reading
from exactauction.report.blocks import Block, Caution, Headline, Lines
from exactauction.report.outcomes import outcome_blocks
from exactauction.report.reported import Reported
from exactauction.rules.gsp_lies import FalseBid
from exactauction.rules.solving import NO_CERTIFICATE
from verify.base.status import Check, MisreportCheck, PriceCheck, Status
from verify.oracles.definitions import Violation
from verify.rules.choosing import RULES
from verify.rules.tie_break import TIE_CAUTION
from verify.verdicts.presentation import check_table, lie_findings, warning

Word: TypeAlias = Literal["certified", "within", "refuted", "undecided"]
_UNCHECKED = Check(Status.SKIPPED, "not checked")


@public(Check=Check, MisreportCheck=MisreportCheck, PriceCheck=PriceCheck, Status=Status)
@dataclass(frozen=True)
class Verdict(Reported):
    """The result of `certify`. It is true if the outcome passes, and prints as its report.

    Attributes:
        status: "certified"; "within" if it passes only by the tolerance; "refuted"; or "undecided".
        summary: One sentence that says why.
        outcome: The outcome that was judged.
        violations: Why it is not right. Empty if it is.
        certificate: The proof that the checker accepted, of the exact outcome if there is a gap.
            It is `None` if the outcome is not right, and under the rule "gsp".
        regret: What each bidder's best lie gains. It is `None` if time ran out, past 50,000,000
            bidders times items; and under "tie-break" if a tie was decided, or the outcome refuted.
        certificate_check: How the check that decides the verdict ended: a `status` and a `detail`.
        lp, misreports: The same for the two cross-checks.
        remarks: What else a reader should know, such as the ties that were decided.
        regret_check: It is confirmed if the regrets were checked.
        regret_certificate: Their proof, under the rule "optimal".
        optimal_outcome: An outcome that is exactly right under the rule, if `outcome` is not.
        reading, outcome_reading: How the command read the auction and the outcome from tables.
        rule, increment, tolerance: What the outcome was judged by.
        gap: If it passes with a tolerance, the largest gap between a price and the price due.
        hint: After a refutation, a sentence with other options that accept the outcome, if any do.
        inclusive_budgets: The tick by which the command raised the maximum prices, if it did.
    """

    status: Word
    summary: str
    outcome: Outcome
    violations: tuple[Violation, ...]
    certificate: Certificate | None
    regret: Regret | None
    certificate_check: Check
    lp: PriceCheck
    misreports: MisreportCheck
    remarks: tuple[str, ...] = ()
    regret_check: Check = _UNCHECKED
    regret_certificate: RegretCertificate | None = None
    optimal_outcome: Outcome | None = None
    reading: Reading | None = None
    outcome_reading: str | None = None
    rule: str = "optimal"
    increment: Fraction | None = None
    tolerance: Fraction | None = None
    gap: Fraction | None = None
    hint: str | None = None
    inclusive_budgets: Fraction | None = None

    @property
    def certified(self) -> bool:
        """Whether the outcome is right, within any tolerance, and meets all that was required."""
        return self.status in ("certified", "within")

    def to_html(self) -> str:
        """One self-contained page, with the lies and the method's run in pictures."""
        from exactauction.report.html import page

        lines = {"Auction": self.reading and self.reading.line, "Outcome": self.outcome_reading}
        read = [f"{what}: {line.removeprefix('outcome: ')}" for what, line in lines.items() if line]
        return page([*verdict_blocks(self, lies=False), Lines(read, "What was read")], self.regret)

    def to_coq(self) -> str:
        """One self-contained Coq file that proves the outcome right, at its exact prices.

        Raises:
            InputError: There is no certificate, or the auction is too large for Coq.
        """
        from verify.coq.export import coq_source

        rule = RULES[self.rule]
        if self.certificate is None:
            reason = f"the outcome is not {rule.right}" if rule.certifies else NO_CERTIFICATE
            raise InputError(f"{reason}, so there is no proof to export")
        exact = self.optimal_outcome or self.outcome
        return coq_source(self.certificate, exact, inclusive_budgets=self.inclusive_budgets)

    def __bool__(self) -> bool:
        # Otherwise `assert certify(...)` would pass on a refuted outcome.
        return self.certified

    def _report(self) -> list[Block]:
        return verdict_blocks(self)


def verdict_blocks(verdict: Verdict, *, lies: bool = True) -> list[Block]:
    """The verdict and each check's status first, then the outcome and the lies."""
    rule = RULES[verdict.rule](verdict.increment, verdict.tolerance)
    blocks: list[Block] = [
        Headline(verdict.status, verdict.summary),
        *(warning(verdict.regret) if verdict.certified else ()),
        Caution([TIE_CAUTION] if TIE_CAUTION in verdict.remarks else []),
        Lines.of([violation.message for violation in verdict.violations]),
        Lines([verdict.hint] if verdict.hint else []),
        Lines.of([remark for remark in verdict.remarks if remark != TIE_CAUTION]),
        check_table(
            rule, verdict.certificate_check, verdict.regret_check, verdict.lp, verdict.misreports
        ),
        *outcome_blocks(verdict.outcome),
    ]
    if verdict.optimal_outcome is not None:
        title = rule.due_title if verdict.violations else "The exact outcome"
        blocks += outcome_blocks(verdict.optimal_outcome, title)
    return blocks + lie_findings(verdict.regret, verdict.regret_check, shown_elsewhere=not lies)


def verdict_document(verdict: Verdict) -> Document:
    """The output of `certify --json`."""

    def basics(check: Check) -> Document:
        return {"status": str(check.status), "detail": check.detail}

    regret, optimal = verdict.regret, verdict.optimal_outcome
    amounts = verdict.increment, verdict.tolerance, verdict.gap
    return {
        "verdict": verdict.status,
        "summary": verdict.summary,
        "rule": verdict.rule,
        **dict(zip(("increment", "tolerance", "largest_gap"), amounts_text(amounts), strict=True)),
        "hint": verdict.hint,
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
                "lies": regret and list(map(_lie_document, regret.lies)),
            },
        },
        "regret_check": basics(verdict.regret_check),
        "reading": verdict.reading and verdict.reading.document(),
        "outcome_reading": verdict.outcome_reading,
    }


def _lie_document(lie: Lie) -> Document:
    if not isinstance(lie, FalseBid):
        return lie_document(lie)
    amounts = {"gain": lie.gain, "bid": lie.bid, "price_per_click": lie.price}
    texts = {key: format_amount(amount) for key, amount in amounts.items()}
    return {"bidder": lie.bidder, "item": lie.item, **texts, "needs_tie": lie.needs_tie}


def violation_document(violation: Violation) -> Document:
    """A violation in JSON output."""
    return {
        "kind": violation.kind,
        "message": violation.message,
        "bidder": violation.bidder,
        "item": violation.item,
        "amount": None if violation.amount is None else format_amount(violation.amount),
    }
