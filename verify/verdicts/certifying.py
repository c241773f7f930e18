"""`certify`: the certificate's judgement, set against two independent solvers."""

from collections.abc import Collection
from typing import Final, Literal

from exactauction.base.errors import InputError, InternalError, counted, quote
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import as_outcome
from verify.base.status import Check, MisreportCheck, PriceCheck, Status, read_seconds
from verify.verdicts.judge import Judgement, judge
from verify.verdicts.regrets import Regrets, settle_regrets
from verify.verdicts.verdict import Verdict

TIME_LIMIT: Final = 5.0
CROSS_CHECKS: Final = ("lp", "misreports")


def certify(
    auction: Auction,
    outcome: object = None,
    *,
    require_truthful: bool = False,
    strict: bool = False,
    skip: Collection[str] = (),
    time_limit: float = TIME_LIMIT,
) -> Verdict:
    """Prove an outcome bidder-optimal, or refute it with witnesses.

    Args:
        auction: The auction.
        outcome: An `Outcome` or `(assignment, prices)`. By default, that of `solve`.
        require_truthful: Refute also if some bidder can gain by lying.
        strict: Be undecided unless both cross-checks finish.
        skip: Cross-checks to leave out: "lp", "misreports" or both.
        time_limit: Seconds for the proof of the regrets, and for each cross-check.

    Raises:
        InternalError: A solver and the certificate contradict each other.
    """
    if not isinstance(auction, Auction):
        raise InputError(f"auction: expected an Auction, got {quote(auction)}")
    judgement = judge(auction, None if outcome is None else as_outcome(auction, outcome))
    return cross_check(
        judgement,
        require_truthful=require_truthful,
        strict=strict,
        skip=skip,
        time_limit=time_limit,
    )


def cross_check(
    judgement: Judgement,
    *,
    require_truthful: bool = False,
    strict: bool = False,
    skip: Collection[str] = (),
    time_limit: float = TIME_LIMIT,
) -> Verdict:
    """The second half of `certify`: regret, the solvers, and the verdict."""
    seconds = read_seconds(time_limit, "time_limit")
    if not isinstance(skip, Collection) or any(name not in CROSS_CHECKS for name in skip):
        raise InputError(f"skip: expected a list of lp and misreports, got {quote(skip)}")
    regrets = settle_regrets(judgement, seconds, insist=require_truthful)
    lp = _check_prices(judgement, None if "lp" in skip else seconds)
    misreports = _check_misreports(judgement, regrets, None if "misreports" in skip else seconds)
    status: Literal["certified", "refuted", "undecided"] = "certified"
    summary = "The outcome is bidder-optimal."
    stages = counted(len(judgement.certificate.stages), "stage")
    proof = Check(Status.CONFIRMED, f"the checker accepts a certificate of {stages}")
    if judgement.violations:
        status, summary = "refuted", "The outcome is not bidder-optimal."
        proof = Check(Status.REFUTED, judgement.violations[0].message)
    elif require_truthful and regrets.regret is not None and not regrets.regret.truthful:
        status, summary = "refuted", "The outcome is bidder-optimal, but the auction can be gamed."
    elif require_truthful and Status.CONFIRMED not in (regrets.check.status, misreports.status):
        status, summary = "undecided", "The outcome is bidder-optimal, but a lie may pay."
    elif strict and not is_finished(lp, misreports):
        status, summary = "undecided", "The certificate holds, but a cross-check did not finish."
    return Verdict(
        status=status,
        summary=summary,
        outcome=judgement.outcome,
        violations=judgement.violations,
        certificate=None if judgement.violations else judgement.certificate,
        regret=regrets.regret,
        certificate_check=proof,
        lp=lp,
        misreports=misreports,
        remarks=judgement.remarks,
        regret_check=regrets.check,
        regret_certificate=regrets.proof,
        optimal_outcome=judgement.certificate.outcome if judgement.violations else None,
    )


def is_finished(lp: PriceCheck, misreports: MisreportCheck) -> bool:
    """Whether both cross-checks came to an end. Z3 may find one lie, and leave others unsettled."""
    decided = {lp.status, misreports.status} <= {Status.CONFIRMED, Status.REFUTED}
    return decided and None not in misreports.regret


def _check_prices(judgement: Judgement, seconds: float | None) -> PriceCheck:
    if seconds is None:
        return PriceCheck(Status.SKIPPED, "left out on request")
    if any(violation.kind != "not-optimal" for violation in judgement.violations):
        return PriceCheck(Status.SKIPPED, "the outcome is not envy-free")
    from verify.solvers.prices import check_prices

    optimal = not judgement.violations
    check = check_prices(judgement.certificate.outcome if optimal else judgement.outcome, seconds)
    if check.status is (Status.REFUTED if optimal else Status.CONFIRMED):
        raise InternalError(f"the certificate and PuLP disagree: {check.detail}")
    return check


def _check_misreports(
    judgement: Judgement, regrets: Regrets, seconds: float | None
) -> MisreportCheck:
    if seconds is None or regrets.regret is None:
        reason = "left out on request" if seconds is None else "the regrets were not computed"
        return MisreportCheck(Status.SKIPPED, reason, (None,) * judgement.outcome.auction.shape[0])
    from verify.solvers.misreports import check_misreports

    return check_misreports(
        judgement.certificate.outcome,
        solve,
        regrets=regrets.regret.amounts,
        stages=judgement.certificate.stages,
        branches=() if regrets.proof is None else regrets.proof.branches,
        time_limit=seconds,
    )
