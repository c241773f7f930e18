"""The slow way: one auction at a time, as `certify` judges it."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError
from exactauction.formats.documents import Document, bare_outcome_document
from exactauction.model.outcome import Outcome
from exactauction.reading.logs.book import simplest
from verify.base.status import Status
from verify.logs.batches import Claim
from verify.logs.terms import FAULTS, Finding, Sale, Terms, fault_of
from verify.oracles.definitions import Violation
from verify.rules.hints import hint_for
from verify.rules.rule import Judgement, Rule, clicks_of
from verify.verdicts.certifying import cross_check, is_finished

_FAULT_OF_KIND = {
    "sold-twice": "sold-twice",
    "below-reserve": "below-floor",
    "unaffordable": "above-bid",
    "above-value": "above-bid",
    "envy": "envy",
}


class Care(NamedTuple):
    """The options of the cross-checks and of the regrets."""

    strict: bool
    time_limit: float
    check_regrets: bool


def judge_slowly(claim: Claim, terms: Terms, care: Care, scale: int, sampled: bool) -> Finding:
    """The finding, in units of which `scale` make 1. If it is `sampled`, solvers check it too.

    Its details include the counts that it adds to, under "counts".
    """
    details: Document = {"counts": []}
    if claim.notes:
        details["note"] = "; ".join(claim.notes)
    if claim.contradictions:
        details["misstated"] = "; ".join(claim.contradictions)
    if claim.outcome is not None and terms.require != "rule":
        return _as_required(claim, claim.outcome, terms, scale, details)
    rule = claim.rule
    judgement = rule.judge(claim.auction, claim.outcome, claim.source)
    _add_checks(claim, judgement, terms, care, sampled, details)
    if claim.outcome is None:
        details["outcome"] = bare_outcome_document(judgement.outcome)
    sales = _sales(judgement.outcome, judgement.due, scale)
    if not judgement.violations:
        return Finding("", sales, False, details)
    details["reason"], misassigned = (
        judgement.violations[0].message,
        not judgement.assignment_is_right,
    )
    fault = fault_of(_fault(rule.infeasibilities(judgement.outcome)), misassigned, sales)
    return Finding(fault, sales, misassigned, details)


def other_rules(claims: Sequence[Claim]) -> dict[str, list[int]]:
    """The options that are nearest to a quarter of some refuted outcomes, and all that they pass.

    A rarer one is left out, since a wide tolerance would pass more and explain less.
    """
    hints = (hint_for(x.rule, x.rule.judge(x.auction, x.outcome, x.source)) for x in claims)
    nearest = Counter(replace(hint.rule, floors=None) for hint in hints if hint)
    return {
        rule.flags or "--rule optimal": [at for at, x in enumerate(claims) if _passes(x, rule)]
        for rule, count in nearest.items()
        if 4 * count >= len(claims)
    }


def _passes(claim: Claim, rule: Rule) -> bool:
    with suppress(InputError):  # it does not take this auction
        rule = replace(rule, floors=claim.rule.floors)
        return not rule.judge(claim.auction, claim.outcome, claim.source).violations
    return False


def _add_checks(
    claim: Claim, judgement: Judgement, terms: Terms, care: Care, sampled: bool, details: Document
) -> None:
    """The regret, and what the solvers say."""
    regret, checked = None, False
    if sampled:
        verdict = cross_check(judgement, claim.rule, strict=care.strict, time_limit=care.time_limit)
        details |= {"verdict": "undecided"} if verdict.status == "undecided" else {}
        details["checks"] = {"lp": verdict.lp.status, "misreports": verdict.misreports.status}
        finished = is_finished(verdict.lp, verdict.misreports, claim.rule)
        details["counts"] += ["cross_checked", *["cross_checks_unfinished"] * (not finished)]
        regret, checked = verdict.regret, verdict.regret_certificate is not None
    if not terms.has_regrets:
        return
    if not checked:
        regrets = claim.rule.regrets(judgement, None, prove=care.check_regrets)
        regret, checked = regrets.regret, regrets.check.status is Status.CONFIRMED
    if regret is not None:
        details["regret"] = format_amount(max([lie.gain for lie in regret.lies], default=0))
        details["counts"] += ["gameable"] * (not regret.truthful) + ["regrets_checked"] * checked


def _as_required(
    claim: Claim, outcome: Outcome, terms: Terms, scale: int, details: Document
) -> Finding:
    """The nearest feasible prices stand in for those that are due."""
    rule, auction = claim.rule, claim.auction
    find = rule.infeasibilities if terms.require == "feasible" else rule.envy_violations
    violations, prices = find(outcome), list(outcome.prices)
    for bidder, item in enumerate(outcome.assignment):
        if item is not None and violations:
            rates = rule.floors or auction.reserve_per_click
            floor = auction.reserves[item]
            if rates is not None:
                floor = rates[bidder if rule.floors else item] * (
                    clicks_of(auction, bidder, item) or int(auction.clicks is None)
                )
            prices[item] = max(Fraction(min(prices[item], *auction.bid(bidder, item))), floor)
    details |= {"reason": violations[0].message} if violations else {}
    sales = _sales(outcome, Outcome(auction, outcome.assignment, prices), scale)
    return Finding(_fault(violations), sales, bool(violations), details)


def _fault(violations: list[Violation]) -> str:
    found = {_FAULT_OF_KIND[violation.kind] for violation in violations}
    return next((fault for fault in FAULTS if fault in found), "")


def _sales(outcome: Outcome, due: Outcome, scale: int) -> list[Sale]:
    auction, sales = outcome.auction, []
    holders, rightful = (
        {item: bidder for bidder, item in enumerate(one.assignment) if item is not None}
        for one in (outcome, due)
    )
    for item in sorted({*holders, *rightful}):
        holder, owner = holders.get(item), rightful.get(item)
        who = rightful[item] if holder is None else holder
        amounts = (
            0 if holder is None else outcome.prices[item],
            due.prices[item],
            Fraction(min(auction.bid(who, item))),
            clicks_of(auction, who, item) or 1,
        )
        names = (None if one is None else auction.bidders[one] for one in (holder, owner))
        sales.append(
            Sale._make((auction.items[item], *names, *(simplest(x * scale) for x in amounts)))
        )
    return sales
