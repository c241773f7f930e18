"""After a refutation: another rule, an increment or a tolerance that would accept the outcome."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_UP, Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import InputError
from exactauction.model.auction import Auction
from exactauction.model.outcome import as_outcome
from verify.rules.choosing import RULES
from verify.rules.gsp import Gsp
from verify.rules.rule import Judgement, Rule, clicks_of

#: The least tolerance that is suggested, so that one flag covers all the errors of floats.
_FLOAT_NOISE = Fraction(1, 10**9)
_CENT = Fraction(1, 100)
#: An increment that is suggested is one of these times a power of ten.
_ROUND = (1, 2, Fraction(5, 2), 5)


class Hint(NamedTuple):
    """A rule that has been seen to accept the outcome, and one line that says so."""

    rule: Rule
    sentence: str


def hint_for(rule: Rule, judgement: Judgement, unraised: Auction | None = None) -> Hint | None:
    """The nearest other rule that accepts what `rule` has refuted, if any does.

    Another rule comes first, then rounding, then an increment, alone or with rounding. If
    `--inclusive-budgets` has raised the limits, other rules get the auction as it was: `unraised`.
    """
    if not judgement.violations:
        return None
    for other, found in _alternatives(rule, judgement, unraised):
        if not found.violations:
            instead = unraised is not None and other.inclusive
            return Hint(other, _sentence(rule, other, found, instead=instead))
    return None


def _alternatives(
    rule: Rule, refuted: Judgement, unraised: Auction | None
) -> Iterator[tuple[Rule, Judgement]]:
    outcome, source, tried = refuted.outcome, refuted.source, [(rule, refuted)]
    if unraised is not None:
        outcome, source = as_outcome(unraised, outcome), None

    def attempt(other: Rule) -> Iterator[tuple[Rule, Judgement]]:
        with suppress(InputError):  # it does not take this auction
            tried.append((other, other.judge(outcome.auction, outcome, source)))
            yield tried[-1]

    for kind in RULES.values():
        if (other := kind(None, rule.tolerance, rule.floors)) != rule:
            yield from attempt(other)
    yield from _with_rounding(tried)
    plain = [found for other, found in tried if isinstance(other, Gsp) and not other.increment]
    for increment in _increments(plain[0]) if plain and plain[0].assignment_is_right else ():
        yield from attempt(Gsp(increment, rule.tolerance, rule.floors))
        yield from _with_rounding(tried[-1:], most=min(increment, max(_CENT, increment / 10)))


def _with_rounding(
    tried: list[tuple[Rule, Judgement]], most: Fraction | None = None
) -> Iterator[tuple[Rule, Judgement]]:
    for rule, judgement in tried:
        tolerance = _rounding(judgement) if judgement.assignment_is_right else None
        if tolerance and tolerance <= (most or tolerance):
            lenient = replace(rule, tolerance=tolerance)
            yield lenient, lenient.tolerating(judgement)


def _rounding(judgement: Judgement) -> Fraction | None:
    """A tolerance that covers the gaps, if each is that of a float or of a rounded last digit."""
    outcome, largest = judgement.outcome, Fraction(0)
    for bidder, item, gap in judgement.gaps():
        paid, due = outcome.prices[item], judgement.due.prices[item]
        clicks = clicks_of(outcome.auction, bidder, item) or 1
        if gap and not (_is_rounded(paid, due) or _is_rounded(paid / clicks, due / clicks)):
            return None
        largest = max(largest, abs(gap))
    return _power_above(largest) if largest else None


def _is_rounded(paid: Fraction, due: Fraction) -> bool:
    gap = abs(paid - due)
    if gap < _FLOAT_NOISE or gap * 10**6 < due:
        return True
    digit = _power_above(gap)
    return paid % digit == 0 and (digit <= _CENT or (digit <= 1 and 10 * gap <= due))


def _power_above(gap: Fraction) -> Fraction:
    power = _FLOAT_NOISE
    while power <= gap:
        power *= 10
    return power


def _increments(plain: Judgement) -> list[Fraction]:
    """The round amounts near the most that a winner paid above plain GSP, unless that is large."""
    bidder, item, excess = max(plain.gaps(), key=lambda gap: gap[2], default=(0, 0, Fraction(0)))
    if excess < _FLOAT_NOISE:
        return []
    paid, due = plain.outcome.prices[item], plain.due.prices[item]
    first_price = paid == min(plain.outcome.auction.bid(bidder, item))  # any large one gives that
    if (10 if first_price else 2) * (paid - due) > due and excess > 2 * _CENT:
        return []
    power = _power_above(excess)
    near = {factor * power / shift for factor in _ROUND for shift in (1, 10, 100)}
    return sorted(near, key=lambda increment: (abs(increment - excess), increment))[:3]


def _sentence(rule: Rule, other: Rule, found: Judgement, *, instead: bool) -> str:
    flags = other.flags
    if other.name == "optimal" != rule.name:
        flags = f"--rule optimal {flags}".strip()
    flags += ", in place of --inclusive-budgets," if instead else ""
    what = other.right + (
        f" with an increment of {show(other.increment)}" if other.increment else ""
    )
    if other.tolerance == rule.tolerance or found.gap is None:
        return f"But the outcome is {what}: {flags} accepts it."
    rounding = f"up to rounding by at most {brief(found.gap)}"
    return f"But the outcome is {what}, {rounding}: {flags} accepts it."


def brief(gap: Fraction) -> str:
    """A gap as exact text, or if that is long, rounded up to two digits."""
    if len(text := show(gap)) <= 10:
        return text
    with localcontext(prec=2, rounding=ROUND_UP):
        return f"{Decimal(gap.numerator) / gap.denominator:g}"
