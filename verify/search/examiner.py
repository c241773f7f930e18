"""Try claims on one auction after another."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Final

from exactauction.base.errors import InputError, InternalError, quote
from exactauction.model.auction import Auction
from exactauction.model.outcome import as_outcome
from verify.base.status import Deadline
from verify.claims.catalogue import CLAIMS
from verify.claims.claim import Claim, Mechanism
from verify.mechanisms.loading import describe
from verify.mechanisms.subject import MechanismFailure
from verify.oracles.definitions import Violation
from verify.search.results import Counterexample


def _answers(auction: Auction, mechanism: Mechanism) -> None:
    mechanism(auction)


#: What every other claim about a mechanism takes for granted.
ANSWERS: Final = Claim("answers", _answers)


@dataclass
class Counts:
    """Per claim, the inputs that were tried and those that met its premise."""

    tried: Counter[str] = field(default_factory=Counter)
    met: Counter[str] = field(default_factory=Counter)
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))


def examine(
    claim: Claim, mechanism: Mechanism, auction: Auction, counts: Counts | None = None
) -> Counterexample | None:
    """Try one claim on one auction."""
    counts = counts or Counts()
    counts.tried[claim.name] += 1
    try:
        if not claim.premise(auction):
            return None
        counts.met[claim.name] += 1
        finding = claim.check(auction, mechanism)
        if finding is None:
            return None
        outcome = mechanism(auction) if claim.any_mechanism else None
        report = getattr(finding, "report", None)
        lying = as_outcome(auction, mechanism(report)) if outcome and report else None
    except MechanismFailure as failure:
        return failed(failure)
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
    return Counterexample(claim.name, auction, violation, outcome, lying)


def failed(failure: MechanismFailure) -> Counterexample:
    """A mechanism's failure to answer, with the very input that it was given."""
    violation = Violation(str(failure), "no-answer")
    return Counterexample(ANSWERS.name, failure.auction, violation, None, timed_out=failure.late)


def first_counterexample(
    claims: Sequence[Claim],
    mechanism: Mechanism,
    inputs: Iterable[Auction],
    counts: Counts,
    deadline: Deadline,
) -> Counterexample | None:
    """Try every claim on each input, until one fails, the inputs end, or time does."""
    for auction in inputs:
        for claim in claims:
            if deadline.passed:
                return None
            began = time.monotonic()
            found = examine(claim, mechanism, auction, counts)
            counts.seconds[claim.name] += time.monotonic() - began
            if found:
                return found
    return None
