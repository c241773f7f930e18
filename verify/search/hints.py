"""After a failure: the flags that exclude it, each checked by a short search of its own."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from math import ceil
from typing import TypeAlias

from exactauction.base.amounts import Exact, format_amount
from exactauction.base.errors import InputError
from exactauction.model.auction import Auction
from exactauction.model.outcome import as_outcome
from verify.base.status import Deadline, Undecided
from verify.claims.claim import Claim
from verify.mechanisms.subject import Subject
from verify.rules.hints import brief, hint_for
from verify.search.counterexample import Counterexample
from verify.search.examiner import Counts, first_counterexample
from verify.search.options import Options
from verify.search.plan import Plan
from verify.strategies.domain import Domain
from verify.strategies.editable import EditableAuction, common_divisor
from verify.strategies.flags import domain_from
from verify.strategies.presets import PRESETS
from verify.strategies.shapes import USUAL_SHAPE

#: Keywords of `gate`, to be added to the user's own.
Flags: TypeAlias = dict[str, Exact | str | bool]

HINT_SECONDS = 8.0
_SHARE = 5  # a check takes one in so many of a claim's inputs
_MAX_ROUNDS, _MAX_CURES = 3, 3
_CENT = Fraction(1, 100)
_EVERYDAY = 10_000  # an amount that nobody would want to exclude
_FLOAT_NOISE = Fraction(1, 10**6)


def hints(
    found: Counterexample,
    subject: Subject,
    options: Options,
    claims_for: Callable[[Plan], list[Claim]],
) -> Iterator[str]:
    """Sentences for a user whose mechanism was never meant for such an input, or for this rule."""
    if subject.spec is None:
        return
    trials = _Trials(found, subject, options, claims_for, Deadline(HINT_SECONDS))
    remedy, gap = _other_judgement(found, options.plan())
    if "tolerance" in remedy and gap and gap < _FLOAT_NOISE:
        yield f"The gap of {brief(gap)} looks like rounding: {_text(remedy)} accepts this outcome."
    cures = [cure] if remedy and (cure := trials.cure(remedy)) else []
    if options.inferred is None:  # or else the user's own auctions have settled the domain
        presets = (trials.cure({"preset": name}) for name in PRESETS)
        cures += [cure] if (cure := next(filter(None, presets), None)) else []
    for flag in _excluding(found.auction, only_sizes=options.inferred is not None):
        is_new = not any(flag.keys() <= cure.keys() for cure in cures)
        if len(cures) < _MAX_CURES and is_new and (cure := trials.cure(flag)):
            cures.append(cure)
    if cures:
        choices = ", or ".join(map(_text, sorted(cures, key=len)))
        yield (
            f"If the mechanism was not meant for this, try {choices}. "
            "That excludes this failure, and a short search then found no other."
        )


@dataclass(frozen=True)
class _Trials:
    """Short searches with more flags, each of which begins with the failure itself."""

    found: Counterexample
    subject: Subject
    options: Options
    claims_for: Callable[[Plan], list[Claim]]
    deadline: Deadline

    def cure(self, flags: Flags) -> Flags | None:
        """These flags, plus any rule or tolerance that is needed, if the mechanism then passes."""
        for _ in range(_MAX_ROUNDS):
            try:
                plan = self.options.plus(flags).plan()
                if (failure := self._failure(plan)) is None:
                    return flags
            except (InputError, Undecided):  # they contradict the user's, or nothing was shown
                break
            if not (more := _other_judgement(failure, plan)[0]):
                break
            flags = flags | more
        return None

    def _failure(self, plan: Plan) -> Counterexample | None:
        self.deadline.keep()
        claims, counts, mechanism = self.claims_for(plan), Counts(), plan.confine(self.subject)
        known = [*self.found.history, self.found.auction]
        if not all(map(plan.domain.admits, known)):
            known = []
        elif self.found.is_random or not self.found.recurs:
            raise Undecided("passing it once would prove nothing")
        first = min(claims, key=lambda claim: claim.examples)
        inputs = chain(known, plan.inputs(first, range(max(first.examples // _SHARE, 1))))
        self.subject.forget()
        failure = first_counterexample(claims, mechanism, inputs, counts, self.deadline)
        if failure is None:
            self.deadline.keep()
            if counts.lucky or not all(counts.met[claim.name] for claim in claims):
                raise Undecided("the search was empty")
        return failure


def _other_judgement(found: Counterexample, plan: Plan) -> tuple[Flags, Fraction | None]:
    """The flags under which a wrong outcome is right, and the gap that their tolerance covers."""
    if (outcome := found.outcome) is None or found.lying_outcome:
        return {}, None
    rule, judgement = plan.rule, plan.rule.judge(outcome.auction, outcome)
    if hint := hint_for(rule, judgement):
        other = hint.rule
        changes = (
            ("rule", rule.name, other.name),
            ("increment", rule.increment, other.increment),
            ("tolerance", rule.tolerance, other.tolerance),
        )
        flags: Flags = {name: now or 0 for name, then, now in changes if now != then}
        return flags, other.judge(outcome.auction, outcome).gap
    is_strict = not (rule.inclusive or plan.domain.inclusive_budgets)
    return _inclusive(found, plan) if judgement.violations and is_strict else {}, None


def _inclusive(found: Counterexample, plan: Plan) -> Flags:
    """A tick at which inclusive budgets make the outcome right."""
    for tick in (plan.domain.tick or _CENT, _CENT, 1):
        if (reading := Domain(inclusive_budgets=tick)).contains(found.auction):
            auction = reading.meaning(found.auction)
            if not plan.rule.judge(auction, as_outcome(auction, found.outcome)).violations:
                return {"inclusive_budgets": tick}
    return {}


def _excluding(auction: Auction, *, only_sizes: bool) -> Iterator[Flags]:
    """The single flags that an auction lies outside. Of two of a kind, the milder comes first."""
    amounts = list(EditableAuction.of(auction).amounts())
    below_top = 10 ** (len(format_amount(ceil(max(amounts, default=0)) - 1)) - 1)
    for side, size, usual in zip(("bidders", "items"), auction.shape, USUAL_SHAPE, strict=True):
        if size > usual:
            yield {f"max_{side}": size - 1}
    if only_sizes:
        return
    candidates: list[tuple[str, Exact | str]] = [
        ("max_items", 1),
        ("min_bidders", 1),
        ("min_bidders", 2),
        ("min_items", 1),
        ("tick", _CENT if common_divisor(amounts) % _CENT else 1),
        ("max_amount", max(below_top, _EVERYDAY)),
        ("limits", "budgets"),
        ("limits", "none"),
        ("one_reserve", True),
        ("no_reserves", True),
        ("no_blanks", True),
        ("square", True),
        ("sponsored", True),
        ("quality", True),
    ]
    for name, setting in candidates:
        if not domain_from({name: setting}).admits(auction):
            yield {name: setting}


def _text(flags: Flags) -> str:
    words = []
    for name, setting in flags.items():
        words.append("--" + name.replace("_", "-"))
        if setting is not True:
            words.append(setting if isinstance(setting, str) else format_amount(setting))
    return " ".join(words)
