"""A verdict for people, as blocks that the terminal, a page and a notebook can all show."""

from exactauction.report.blocks import Block, Headline, Lines, Table
from exactauction.report.incentives import lie_blocks
from exactauction.report.outcomes import outcome_blocks
from verify.verdicts.verdict import Verdict


def verdict_blocks(verdict: Verdict) -> list[Block]:
    """The verdict and each check's status first, then the outcome and the lies."""
    checks = {
        "certificate": verdict.certificate_check,
        "lp": verdict.lp,
        "misreports": verdict.misreports,
    }
    rows = [(name, str(check.status), check.detail) for name, check in checks.items()]
    if verdict.violations:
        rows[0] = (*rows[0][:2], "see the reasons above")
    blocks: list[Block] = [
        Headline(verdict.status, verdict.summary),
        Lines.of([violation.message for violation in verdict.violations]),
        Lines.of(verdict.remarks),
        Table("", ("Check", "Status", "Detail"), rows, text_columns=3),
        *outcome_blocks(verdict.outcome),
    ]
    if verdict.violations:
        blocks += outcome_blocks(verdict.regret.outcome, "A bidder-optimal outcome")
    return blocks + lie_blocks(verdict.regret)
