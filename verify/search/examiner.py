"""Try claims on one auction after another."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import compress
from typing import Final

from exactauction.base.errors import InputError, InternalError, quote
from exactauction.model.auction import Auction
from exactauction.model.outcome import as_outcome
from verify.base.status import Deadline, Undecided
from verify.claims.catalogue import CLAIMS
from verify.claims.claim import Claim, Mechanism
from verify.claims.confined import Confined, OutsideDomain, domain_of
from verify.mechanisms.loading import describe
from verify.mechanisms.subject import MechanismFailure
from verify.oracles.definitions import Violation
from verify.search.chance import pays_by_luck
from verify.search.counterexample import Counterexample

_MAX_HISTORY = 20_000  # questions to one process, all of which are kept in case it fails
_ASK_AGAIN = 10  # once in so many inputs, to see whether the mechanism is random

THREE_KEYS: Final = (
    "The program refuses unknown keys, so it got only values, max_prices and reserves."
)
AFRESH: Final = (
    "The mechanism ran in a fresh interpreter, since a fork lacks this process's threads. "
    "Settings made inside libraries at run time did not reach it."
)
RANDOM: Final = "The mechanism is random: it answered one auction in two ways."


def _answers(auction: Auction, mechanism: Mechanism) -> None:
    mechanism(auction)


#: What every other claim about a mechanism takes for granted.
ANSWERS: Final = Claim("answers", _answers)


@dataclass
class Counts:
    """Per claim, the inputs that were tried, those that met its premise, and the time taken."""

    tried: Counter[str] = field(default_factory=Counter)
    met: Counter[str] = field(default_factory=Counter)
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    #: Per claim, the inputs on which a lie paid, but only by luck.
    lucky: Counter[str] = field(default_factory=Counter)
    shapes: set[tuple[int, int]] = field(default_factory=set)
    #: The largest gap in a price that the tolerance covered.
    gap: Fraction = Fraction(0)
    #: Sentences on what was learnt about the mechanism.
    traits: set[str] = field(default_factory=set)

    def add(self, other: "Counts") -> None:
        """Take in the counts of a worker."""
        self.tried += other.tried
        self.met += other.met
        self.lucky += other.lucky
        self.shapes |= other.shapes
        self.gap = max(self.gap, other.gap)
        self.traits |= other.traits


def examine(
    claim: Claim, mechanism: Mechanism, auction: Auction, counts: Counts | None = None
) -> Counterexample | None:
    """Try one claim on one auction."""
    counts = counts or Counts()
    counts.tried[claim.name] += 1
    meant = mechanism.pose(auction) if isinstance(mechanism, Confined) else auction
    try:
        if not claim.premise(meant):
            return None
        counts.met[claim.name] += 1
        finding = claim.check(meant, mechanism)
        if finding is None:
            return None
        if _is_luck(finding, mechanism, meant):
            counts.lucky[claim.name] += 1
            return None
        outcome = mechanism(meant) if claim.any_mechanism else None
        report = getattr(finding, "report", None)
        lying = as_outcome(meant, mechanism(report)) if outcome and report else None
    except MechanismFailure as failure:
        return failed(failure)
    except OutsideDomain:
        counts.met[claim.name] -= 1
        return None
    except Exception as error:
        if CLAIMS.get(claim.name) is claim or isinstance(
            error, InputError | InternalError | Undecided
        ):
            raise
        raise InputError(
            f"the claim {quote(claim.name)} raised {describe(error)} on {auction!r}"
        ) from error
    if not isinstance(finding, Violation | str):
        raise InputError(
            f"the claim {quote(claim.name)} returned {quote(finding)}; "
            "a check returns None if the claim holds, and else a Violation or a sentence"
        )
    violation = Violation(finding) if isinstance(finding, str) else finding
    violation = replace(violation, report=report and domain_of(mechanism).stated(report))
    return Counterexample(claim.name, auction, violation, outcome, lying)


def _is_luck(finding: object, mechanism: Mechanism, truth: Auction) -> bool:
    if not isinstance(mechanism, Confined) or mechanism.subject.spec is None:
        return False
    match finding:
        case Violation(kind="lie", bidder=int(liar), report=Auction() as report):
            return pays_by_luck(mechanism, truth, liar, report)
    return False


def failed(failure: MechanismFailure) -> Counterexample:
    """A mechanism's failure to answer, with the very input that it was given."""
    violation = Violation(str(failure), "no-answer")
    return Counterexample(ANSWERS.name, failure.auction, violation, None, timed_out=failure.late)


def first_counterexample(
    claims: Sequence[Claim],
    mechanism: Confined,
    inputs: Iterable[Auction],
    counts: Counts,
    deadline: Deadline,
) -> Counterexample | None:
    """Try every claim on each input, until one fails, the inputs end, or time does.

    The counterexample's history is all that the mechanism's process had been asked before.
    """
    subject = mechanism.subject
    for number, auction in enumerate(inputs):
        if len(subject.history) > _MAX_HISTORY:
            subject.forget()
        for claim in claims:
            if deadline.passed:
                return None
            mechanism.pose(auction)
            began, known = time.monotonic(), len(subject.history) - subject.remembers(auction)
            found = examine(claim, mechanism, auction, counts)
            if not found and claim is claims[-1] and number % _ASK_AGAIN == _ASK_AGAIN - 1:
                found = _asked_again(mechanism)
            counts.seconds[claim.name] += time.monotonic() - began
            counts.shapes.add(auction.shape)
            counts.gap = max(counts.gap, mechanism.gap)
            counts.traits.update(_traits(mechanism))
            if found:
                known = -1 if found.claim == ANSWERS.name else known
                return replace(found, history=tuple(subject.history[:known]))
    return None


def _traits(mechanism: Confined) -> Iterable[str]:
    subject = mechanism.subject
    known = subject.takes_three_keys, subject.ran_afresh, mechanism.is_random
    return compress((THREE_KEYS, AFRESH, RANDOM), known)


def _asked_again(mechanism: Confined) -> Counterexample | None:
    try:
        mechanism.repeat_last()
    except MechanismFailure as failure:
        return failed(failure)
    return None


def replay_history(mechanism: Confined, history: Iterable[Auction]) -> None:
    """Start a fresh process, and ask it about these auctions, whatever it answers."""
    mechanism.subject.forget()
    for auction in history:
        mechanism.pose(auction)
        with suppress(MechanismFailure):
            mechanism.subject.ask(auction)
