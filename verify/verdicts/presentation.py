"""The parts of a verdict for people, as blocks for the terminal, a page and a notebook."""

from exactauction.analysis.lies import Regret
from exactauction.base.errors import counted
from exactauction.report.blocks import Block, Lines, Table
from exactauction.report.incentives import lie_blocks
from verify.base.status import Check, Status


def warning(regret: Regret | None) -> Lines:
    """What to add to a certified outcome if a lie pays, which is another matter."""
    if regret is None or regret.truthful:
        return Lines([])
    sentence = (
        f"But a lie pays: {counted(len(regret.lies), 'bidder')} could gain by a false bid, "
        "whichever bidder-optimal outcome is chosen."
    )
    return Lines([sentence])


def lie_findings(regret: Regret | None, check: Check) -> list[Block]:
    """The lies that pay, and a caution unless the checker has accepted their proof."""
    if regret is None:
        return [Lines(["Whether a lie pays is not known. A longer --time-limit may settle it."])]
    caution = "The regrets are not checked by a certificate. A longer --time-limit may do that."
    return [*lie_blocks(regret), Lines([] if check.status is Status.CONFIRMED else [caution])]


def check_table(certificate: Check, regrets: Check, lp: Check, misreports: Check) -> Table:
    """How each check ended. Only a fault of the outcome is called refuted."""
    reason = "see the reasons above" if certificate.status is Status.REFUTED else certificate.detail
    lies = "a lie pays" if misreports.status is Status.REFUTED else misreports.status
    rows = [
        ("certificate", certificate.status, reason),
        ("regrets", regrets.status, regrets.detail),
        ("lp", lp.status, lp.detail),
        ("misreports", lies, misreports.detail),
    ]
    return Table("", ("Check", "Status", "Detail"), [tuple(map(str, row)) for row in rows], 3)
