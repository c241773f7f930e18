"""After a failure: the flags that exclude it, each checked by a short search of its own."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from math import ceil
from typing import NamedTuple, TypeAlias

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

#: The checks are bounded by their number of inputs. This only guards against a slow mechanism.
HINT_SECONDS = 20.0
_SHARE = 8  # a check takes one in so many of a claim's inputs
_MAX_ROUNDS, _MAX_CURES = 3, 3
_BRUTE_FORCE_SIZES = (4, 3)  # at which a mechanism that tries all assignments is still quick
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
    remedies = list(_remedies(found, options.plan()))
    for flags, gap in remedies:
        if "tolerance" in flags and 0 < gap < _FLOAT_NOISE:
            accepted = f"{_text(flags)} accepts this outcome"
            yield f"The gap of {brief(gap)} looks like rounding: {accepted}."
    nearest = [remedy.flags for remedy in remedies]
    if found.timed_out:
        yield "If the mechanism is only slow, --timeout gives it more seconds for an answer."
        sizes = (size for size in _BRUTE_FORCE_SIZES if size < max(found.auction.shape))
        nearest += [{"max_bidders": size, "max_items": size} for size in sizes]
    is_settled = options.inferred is not None  # by the user's own auctions, in all but size
    if not (cures := trials.first_cure(nearest)):
        cures = [] if is_settled else trials.first_cure({"preset": name} for name in PRESETS)
        for flag in _excluding(found.auction, only_sizes=is_settled):
            if len(cures) < _MAX_CURES and not any(flag.keys() <= cure.keys() for cure in cures):
                cures += trials.first_cure([flag])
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

    def first_cure(self, candidates: Iterable[Flags], rounds: int = _MAX_ROUNDS) -> list[Flags]:
        """The first with which the mechanism passes, plus any rule or tolerance that it needs."""
        for flags in candidates if rounds else ():
            try:
                plan = self.options.plus(flags).plan()
                if (failure := self._failure(plan)) is None:
                    return [flags]
            except (InputError, Undecided):  # they contradict the user's, or nothing was shown
                continue
            more = (flags | remedy.flags for remedy in _remedies(failure, plan))
            if cure := self.first_cure(more, rounds - 1):
                return cure
        return []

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


class _Remedy(NamedTuple):
    """Flags under which a wrong outcome is right, and the gap that their tolerance covers."""

    flags: Flags
    gap: Fraction = Fraction(0)


def _remedies(found: Counterexample, plan: Plan) -> Iterator[_Remedy]:
    if (outcome := found.outcome) is None or found.lying_outcome:
        return
    rule, domain = plan.rule, plan.domain
    try:
        judgement = rule.judge(outcome.auction, outcome)
    except InputError:  # a user's own strategy can draw what the rule does not take
        return
    if hint := hint_for(rule, judgement):
        changes = (
            ("rule", rule.name, hint.rule.name),
            ("increment", rule.increment, hint.rule.increment),
            ("tolerance", rule.tolerance, hint.rule.tolerance),
        )
        gap = hint.rule.judge(outcome.auction, outcome).gap or Fraction(0)
        flags: Flags = {name: now for name, then, now in changes if now and now != then}
        if flags and not (domain.grid and gap >= domain.grid):  # a lost tick is no rounding
            yield _Remedy(flags, gap)
    if not judgement.violations or rule.inclusive or domain.inclusive_budgets:
        return
    for tick in (domain.tick or _CENT, _CENT, 1):
        if (reading := Domain(inclusive_budgets=tick)).contains(found.auction):
            auction = reading.meaning(found.auction)
            if not rule.judge(auction, as_outcome(auction, outcome)).violations:
                yield _Remedy({"inclusive_budgets": tick})
                return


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
