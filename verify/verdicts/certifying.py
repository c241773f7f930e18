"""`certify`: the certificate's judgement, set against two independent solvers."""

from collections.abc import Collection
from typing import Final, Literal

from exactauction.analysis.lies import Regret, regret_from
from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError, InternalError, counted, quote
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import as_outcome
from verify.base.status import Check, MisreportCheck, PriceCheck, Status, read_seconds
from verify.verdicts.judge import Judgement, judge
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
        time_limit: Seconds for each cross-check.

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
    regret = regret_from(judgement.certificate)
    lp = _check_prices(judgement, None if "lp" in skip else seconds)
    misreports = _check_misreports(regret, None if "misreports" in skip else seconds)
    status: Literal["certified", "refuted", "undecided"] = "certified"
    summary = "The outcome is bidder-optimal."
    stages = counted(len(judgement.certificate.stages), "stage")
    proof = Check(Status.CONFIRMED, f"the checker accepts a certificate of {stages}")
    if judgement.violations:
        status, summary = "refuted", "The outcome is not bidder-optimal."
        proof = Check(Status.REFUTED, judgement.violations[0].message)
    elif require_truthful and not regret.truthful:
        status, summary = "refuted", "The outcome is bidder-optimal, but the auction can be gamed."
    elif strict and not is_finished(lp, misreports):
        status, summary = "undecided", "The certificate holds, but a cross-check did not finish."
    return Verdict(
        status=status,
        summary=summary,
        outcome=judgement.outcome,
        violations=judgement.violations,
        certificate=None if judgement.violations else judgement.certificate,
        regret=regret,
        certificate_check=proof,
        lp=lp,
        misreports=misreports,
        remarks=judgement.remarks,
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


def _check_misreports(regret: Regret, seconds: float | None) -> MisreportCheck:
    auction = regret.outcome.auction
    bidders, items = auction.shape
    if seconds is None:
        return MisreportCheck(Status.SKIPPED, "left out on request", (None,) * bidders)
    from verify.solvers.misreports import MAX_PAIRS, search_misreports

    if bidders * items > MAX_PAIRS:
        return MisreportCheck(Status.SKIPPED, "the auction is too large for Z3", (None,) * bidders)
    searches = search_misreports(auction, solve, seconds)
    for name, search, amount in zip(auction.bidders, searches, regret.amounts, strict=True):
        if search.gain > amount or (search.settled and search.gain != amount):
            raise InternalError(
                f"the engine and Z3 disagree on the regret of {name}: "
                f"{format_amount(amount)} against {format_amount(search.gain)}"
            )
    proved = tuple(search.gain if search.settled else None for search in searches)
    settled = f"{bidders - proved.count(None)} of {counted(bidders, 'bidder')}"
    if any(search.gain for search in searches):
        detail = f"Z3 finds a profitable lie, and proves the regret of {settled}"
        return MisreportCheck(Status.REFUTED, detail, proved)
    if None in proved:
        return MisreportCheck(Status.UNDECIDED, f"Z3 settled {settled} in time", proved)
    return MisreportCheck(Status.CONFIRMED, "Z3 proves that no lie pays", proved)
