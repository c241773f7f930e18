"""Try claims on one auction after another."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Final

from exactauction.base.errors import InputError, InternalError, quote
from exactauction.model.auction import Auction
from exactauction.model.outcome import as_outcome
from verify.base.status import Deadline
from verify.claims.catalogue import CLAIMS
from verify.claims.claim import Claim, Mechanism
from verify.claims.confined import Confined, OutsideDomain, domain_of
from verify.mechanisms.loading import describe
from verify.mechanisms.subject import MechanismFailure
from verify.oracles.definitions import Violation
from verify.search.counterexample import Counterexample

_MAX_HISTORY = 20_000  # questions to one process, all of which are kept in case it fails


def _answers(auction: Auction, mechanism: Mechanism) -> None:
    mechanism(auction)


#: What every other claim about a mechanism takes for granted.
ANSWERS: Final = Claim("answers", _answers)


def answers_with(other: Mechanism) -> Claim:
    """The claim that the mechanism answers, and that another one does too."""

    def check(auction: Auction, mechanism: Mechanism) -> None:
        mechanism(auction)
        other(auction)

    return replace(ANSWERS, check=check)


@dataclass
class Counts:
    """Per claim, the inputs that were tried, those that met its premise, and the time taken."""

    tried: Counter[str] = field(default_factory=Counter)
    met: Counter[str] = field(default_factory=Counter)
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    #: The most bidders and the most items among the inputs.
    reach: tuple[int, int] = (0, 0)
    #: Whether a program got only the keys that it knows.
    three_keys: bool = False

    def add(self, other: "Counts") -> None:
        """Take in the counts of a worker."""
        self.tried += other.tried
        self.met += other.met
        self.three_keys |= other.three_keys
        self.extend(other.reach)

    def extend(self, shape: tuple[int, int]) -> None:
        """Note that an input of this shape was tried."""
        self.reach = max(self.reach[0], shape[0]), max(self.reach[1], shape[1])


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
        outcome = mechanism(meant) if claim.any_mechanism else None
        report = getattr(finding, "report", None)
        lying = as_outcome(meant, mechanism(report)) if outcome and report else None
    except MechanismFailure as failure:
        return failed(failure)
    except OutsideDomain:
        counts.met[claim.name] -= 1
        return None
    except Exception as error:
        if CLAIMS.get(claim.name) is claim or isinstance(error, InputError | InternalError):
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
    for auction in inputs:
        if len(subject.history) > _MAX_HISTORY:
            subject.forget()
        for claim in claims:
            if deadline.passed:
                return None
            began, known = time.monotonic(), len(subject.history) - subject.remembers(auction)
            found = examine(claim, mechanism, auction, counts)
            counts.seconds[claim.name] += time.monotonic() - began
            counts.extend(auction.shape)
            counts.three_keys = subject.takes_three_keys
            if found:
                known = -1 if found.claim == ANSWERS.name else known
                return replace(found, history=tuple(subject.history[:known]))
    return None


def replay_history(mechanism: Confined, history: Iterable[Auction]) -> None:
    """Start a fresh process, and ask it about these auctions, whatever it answers."""
    mechanism.subject.forget()
    for auction in history:
        with suppress(MechanismFailure):
            mechanism.subject.ask(auction)
