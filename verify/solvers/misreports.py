"""Cross-check each bidder's regret with Z3: directly if the auction is small, else with hints."""

from collections.abc import Sequence
from fractions import Fraction

from exactauction.base.amounts import format_amount
from exactauction.base.errors import InternalError, counted
from exactauction.model.outcome import Outcome
from verify.base.status import Deadline, MisreportCheck, Status, Undecided
from verify.solvers.direct import settle_directly
from verify.solvers.findings import Findings, Mechanism
from verify.solvers.hinted import BranchHint, HintedSearch
from verify.solvers.interrupts import interruptible
from verify.solvers.lower_bounds import Stage
from verify.solvers.smt import Z3

#: Up to this many pairs of a bidder and an item, the hints are not used.
SMALL = 30
#: Up to this many, whoever the hints leave unsettled is tried without them.
LARGEST_DIRECT = 5_000


def check_misreports(
    outcome: Outcome,
    mechanism: Mechanism,
    *,
    regrets: Sequence[Fraction],
    stages: Sequence[Stage],
    branches: Sequence[BranchHint] = (),
    time_limit: float,
) -> MisreportCheck:
    """Find each bidder's regret under a mechanism whose outcomes are bidder-optimal.

    Args:
        outcome: What the mechanism makes of the truth.
        mechanism: Lies are replayed on it.
        regrets, stages, branches: The engine's claims and their proof. None is trusted.
        time_limit: Seconds.

    Raises:
        InternalError: Z3 contradicts one of the engine's claims.
    """
    deadline = Deadline(time_limit)
    bidders, items = outcome.auction.shape
    z3, findings = Z3(deadline), Findings(outcome, mechanism, deadline)
    obstacle = "the engine's hints do not suffice"
    try:
        with interruptible(z3.interrupt, deadline):
            if bidders * items > SMALL:
                HintedSearch(z3, findings, stages, branches).settle(regrets)
            if bidders * items <= LARGEST_DIRECT:
                for liar in sorted(range(bidders), key=lambda liar: not regrets[liar]):
                    if liar not in findings.settled:
                        settle_directly(z3, findings, liar)
    except Undecided as reason:
        obstacle = str(reason)
    return _compared(findings, regrets, obstacle)


def _compared(findings: Findings, regrets: Sequence[Fraction], obstacle: str) -> MisreportCheck:
    proved: list[Fraction | None] = [None] * len(regrets)
    for liar in sorted(findings.settled | findings.gains.keys()):
        gain, settled = findings.gain(liar), liar in findings.settled
        if gain != regrets[liar] if settled else gain > regrets[liar]:
            raise InternalError(
                "the engine and Z3 disagree on the regret of "
                f"{findings.outcome.auction.bidders[liar]}: "
                f"{format_amount(regrets[liar])} against {format_amount(gain)}"
            )
        proved[liar] = gain if settled else None
    share = f"{len(findings.settled):,} of {counted(len(regrets), 'bidder')}"
    if findings.gains:
        detail = f"Z3 finds a profitable lie, and proves the regret of {share}"
        return MisreportCheck(Status.REFUTED, detail, tuple(proved))
    if len(findings.settled) < len(regrets):
        return MisreportCheck(Status.UNDECIDED, f"Z3 settled {share}; {obstacle}", tuple(proved))
    return MisreportCheck(Status.CONFIRMED, "Z3 proves that no lie pays", tuple(proved))
