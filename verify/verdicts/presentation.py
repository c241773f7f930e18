"""The parts of a verdict for people, as blocks for the terminal, a page and a notebook."""

from exactauction.analysis.lies import Regret
from exactauction.base.errors import counted
from exactauction.report.blocks import Block, Caution, Lines, Table
from exactauction.report.incentives import lie_blocks
from verify.base.status import Check, Status
from verify.rules.rule import Rule


def warning(regret: Regret | None) -> list[Block]:
    """What to add to a certified outcome if a lie pays, which is another matter."""
    if regret is None or regret.truthful:
        return []
    sentence = f"But a lie pays: {counted(len(regret.lies), 'bidder')} could gain by a false bid."
    return [
        Caution(
            [f"{sentence} That comes from the bids and the rule, and is no fault of the outcome."]
        )
    ]


def lie_findings(regret: Regret | None, check: Check, *, shown_elsewhere: bool) -> list[Block]:
    """The lies that pay, and a caution if time ran out before they were checked."""
    late = check.status is Status.UNDECIDED
    if regret is None:
        unknown = "Whether a lie pays is not known. A longer --time-limit may settle it."
        return [Lines([unknown] if late else [])]
    caution = "The regrets are not checked. A longer --time-limit may do that."
    lies = [] if shown_elsewhere and not regret.truthful else lie_blocks(regret)
    return [*lies, Lines([caution] if late else [])]


def check_table(rule: Rule, main: Check, regrets: Check, lp: Check, misreports: Check) -> Table:
    """How each check ended. Only a fault of the outcome is called refuted."""
    reason = "see the reasons above" if main.status is Status.REFUTED else main.detail
    rows = [
        ("certificate" if rule.certifies else "definition", str(main.status), reason),
        ("regrets", _of_lies(regrets), regrets.detail),
        ("lp", str(lp.status), lp.detail),
        ("misreports", _of_lies(misreports), misreports.detail),
    ]
    return Table(f"Checks under the rule {rule.name}", ("Check", "Status", "Detail"), rows, 3)


def _of_lies(check: Check) -> str:
    return "a lie pays" if check.status is Status.REFUTED else str(check.status)
