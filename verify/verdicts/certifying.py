"""`certify`: a rule's judgement, set against independent solvers."""

from collections.abc import Collection
from fractions import Fraction
from typing import Final

from exactauction.base.amounts import AmountLike
from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import InputError, quote
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import as_outcome
from verify.base.status import Check, MisreportCheck, PriceCheck, Status, read_seconds
from verify.rules.choosing import DEFAULT_RULE, read_rule
from verify.rules.hints import brief, hint_for
from verify.rules.rule import Judgement, Regrets, Rule
from verify.verdicts.verdict import Verdict, Word

TIME_LIMIT: Final = 5.0
CROSS_CHECKS: Final = ("lp", "misreports")
_LEFT_OUT = "left out on request"


def certify(
    auction: Auction,
    outcome: object = None,
    *,
    rule: str = "optimal",
    increment: AmountLike | None = None,
    tolerance: AmountLike | None = None,
    require: str | None = None,
    require_truthful: bool = False,
    strict: bool = False,
    skip: Collection[str] = (),
    time_limit: float = TIME_LIMIT,
) -> Verdict:
    """Prove an outcome right under a rule, or refute it with witnesses.

    Args:
        auction: The auction.
        outcome: An `Outcome` or `(assignment, prices)`. By default, that of `solve`.
        rule: "optimal", "tie-break" or "gsp", as for `solve`.
        increment: With "gsp", what a winner pays per click on top of the next bid.
        tolerance: How far a price may be off, per click if there are clicks. The assignment must
            still be exactly right.
        require: "truthful" refutes also if some bidder can gain by lying.
        require_truthful: The same as `require="truthful"`.
        strict: Be undecided unless the rule's cross-checks finish.
        skip: Cross-checks to leave out: "lp", "misreports" or both.
        time_limit: Seconds for the proof of the regrets, and for each cross-check.

    Returns:
        The verdict. It is true if the outcome passes, and prints as a report.

    Raises:
        InputError: An argument is malformed, or the rule does not take this auction.
        InternalError: A solver and the certificate contradict each other.

    Example:
        >>> from exactauction import Auction
        >>> from verify import certify
        >>> auction = Auction([[10], [8]], bidders=["Ann", "Bob"], items=["lamp"])
        >>> certify(auction, ([0, None], [8]), skip=["lp", "misreports"]).status
        'certified'
        >>> certify(auction, ([None, 0], [8]), skip=["lp", "misreports"]).violations[0].message
        'Ann envies lamp by 2: it would give 2 instead of 0.'
    """
    market_of(auction, any_reserves=True)
    if require not in (None, "truthful"):
        raise InputError(f"require: expected 'truthful' or None, got {quote(require)}")
    chosen = read_rule(rule, increment, tolerance)
    return cross_check(
        chosen.judge(auction, None if outcome is None else as_outcome(auction, outcome)),
        chosen,
        require_truthful=require_truthful or require is not None,
        strict=strict,
        skip=skip,
        time_limit=time_limit,
    )


def cross_check(
    judgement: Judgement,
    rule: Rule = DEFAULT_RULE,
    *,
    require_truthful: bool = False,
    strict: bool = False,
    skip: Collection[str] = (),
    time_limit: float = TIME_LIMIT,
    unraised: Auction | None = None,
) -> Verdict:
    """The second half of `certify`: regret, the solvers, and the verdict.

    `unraised` is the auction before `--inclusive-budgets`, if that was given.
    """
    seconds = read_seconds(time_limit, "time_limit")
    if not isinstance(skip, Collection) or any(name not in CROSS_CHECKS for name in skip):
        raise InputError(f"skip: expected a list of lp and misreports, got {quote(skip)}")
    if strict and not rule.cross_checks:
        raise InputError(f"--strict: the rule {rule.name} has no cross-check to insist on")
    regrets = rule.regrets(judgement, seconds, insist=require_truthful)
    lp = PriceCheck(Status.SKIPPED, _LEFT_OUT)
    misreports = MisreportCheck(Status.SKIPPED, _LEFT_OUT, (None,) * judgement.due.auction.shape[0])
    if "lp" not in skip:
        lp = rule.check_prices(judgement, seconds)
    if "misreports" not in skip:
        misreports = rule.check_misreports(judgement, regrets, seconds)

    status: Word = "certified" if judgement.gap is None else "within"
    passed, but = _passed(rule, judgement), ""
    if judgement.violations:
        status, passed = "refuted", f"The outcome is not {_right(rule)}"
    elif require_truthful and _a_lie_pays(regrets):
        status, but = "refuted", ", but the auction can be gamed"
    elif require_truthful and Status.CONFIRMED not in (regrets.check.status, misreports.status):
        status, but = "undecided", ", but a lie may pay"
    elif strict and not is_finished(lp, misreports, rule):
        status, passed, but = (
            "undecided",
            "The certificate holds",
            ", but a cross-check did not finish",
        )
    hint = hint_for(rule, judgement, unraised)
    return Verdict(
        status=status,
        summary=f"{passed}{but}.",
        outcome=judgement.outcome,
        violations=judgement.violations,
        certificate=None if judgement.violations else judgement.certificate,
        regret=regrets.regret,
        certificate_check=_main_check(rule, judgement),
        lp=lp,
        misreports=misreports,
        remarks=(*judgement.remarks, *regrets.remarks),
        regret_check=regrets.check,
        regret_certificate=regrets.proof,
        optimal_outcome=judgement.due
        if judgement.violations or judgement.gap is not None
        else None,
        rule=rule.name,
        increment=rule.increment,
        tolerance=rule.tolerance,
        gap=None
        if rule.tolerance is None or judgement.violations
        else judgement.gap or Fraction(0),
        hint=hint and hint.sentence,
    )


def is_finished(lp: PriceCheck, misreports: MisreportCheck, rule: Rule = DEFAULT_RULE) -> bool:
    """Whether the rule's cross-checks came to an end. Z3 may find one lie and leave others."""
    ends = (Status.CONFIRMED, Status.REFUTED)
    finished = {
        "lp": lp.status in ends,
        "misreports": misreports.status in ends and None not in misreports.regret,
    }
    return all(finished[name] for name in rule.cross_checks)


def _a_lie_pays(regrets: Regrets) -> bool:
    if regrets.regret is None:
        return regrets.check.status is Status.REFUTED
    return not regrets.regret.truthful


def _right(rule: Rule) -> str:
    right = rule.right
    if rule.increment:
        right += f" with an increment of {show(rule.increment)}"
    return right if rule.tolerance is None else f"{right}, within {show(rule.tolerance)}"


def _passed(rule: Rule, judgement: Judgement) -> str:
    if rule.tolerance is None:
        return f"The outcome is {_right(rule)}"
    unit = "" if judgement.outcome.auction.clicks is None else " per click"
    gap = brief(judgement.gap or Fraction(0))
    return f"The outcome is {_right(rule)}{unit} (the largest gap is {gap})"


def _main_check(rule: Rule, judgement: Judgement) -> Check:
    if judgement.violations:
        return Check(Status.REFUTED, judgement.violations[0].message)
    what = "the outcome" if judgement.gap is None else "the exact outcome"
    if rule.certifies:
        return Check(Status.CONFIRMED, f"the checker accepts a proof of {what}")
    return Check(Status.CONFIRMED, f"{what} meets the rule's definition")
