"""The parts of a verdict for people, as blocks for the terminal, a page and a notebook."""

from exactauction.analysis.lies import Regret
from exactauction.base.errors import counted
from exactauction.report.blocks import Lines, Table
from verify.base.status import Check, Status


def warning(regret: Regret) -> Lines:
    """What to add to a certified outcome if a lie pays, which is another matter."""
    sentence = (
        f"But a lie pays: {counted(len(regret.lies), 'bidder')} could gain by a false bid, "
        "whichever bidder-optimal outcome is chosen."
    )
    return Lines([] if regret.truthful else [sentence])


def check_table(certificate: Check, lp: Check, misreports: Check) -> Table:
    """How each check ended. Only a fault of the outcome is called refuted."""
    refuted = certificate.status is Status.REFUTED
    lies = "a lie pays" if misreports.status is Status.REFUTED else misreports.status
    rows = [
        (
            "certificate",
            certificate.status,
            "see the reasons above" if refuted else certificate.detail,
        ),
        ("lp", lp.status, lp.detail),
        ("misreports", lies, misreports.detail),
    ]
    return Table("", ("Check", "Status", "Detail"), [tuple(map(str, row)) for row in rows], 3)
