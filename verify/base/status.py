"""How a check can end, and the clock that it runs against."""

import math
import time
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from exactauction.base.errors import InputError, quote
from exactauction.model.outcome import Outcome


class Status(StrEnum):
    """The result of one check. Only `CONFIRMED` is a pass."""

    CONFIRMED = "confirmed"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Check:
    """How one check ended, and why."""

    status: Status
    detail: str


@dataclass(frozen=True)
class PriceCheck(Check):
    """The search for cheaper envy-free prices through PuLP."""

    #: "LP", or `None` if the check was skipped.
    model: str | None = None
    #: If it is refuted, an envy-free outcome with lower prices.
    cheaper: Outcome | None = None


@dataclass(frozen=True)
class MisreportCheck(Check):
    """Z3's search for lies. It is confirmed if no lie pays, and refuted if one does."""

    #: Each bidder's regret as Z3 proved it, or `None` where it did not finish.
    regret: tuple[Fraction | None, ...]


class Undecided(Exception):
    """A check cannot go on. The message says why."""


class Deadline:
    """A time limit that starts now. `None` is no limit."""

    def __init__(self, seconds: float | None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def left(self) -> float:
        """The seconds that remain, at least 0."""
        return max(self._end - time.monotonic(), 0.0)

    @property
    def passed(self) -> bool:
        """Whether no time remains."""
        return self.left == 0

    def keep(self, seconds: float = 0) -> None:
        """Raise `Undecided` unless more than these seconds remain."""
        if self.left <= seconds:
            raise Undecided("time ran out")


def read_seconds(seconds: object, place: str) -> float:
    """Check a time limit that a caller gave."""
    if (
        isinstance(seconds, bool)
        or not isinstance(seconds, int | float)
        or not 0 < seconds <= 10**6
    ):
        raise InputError(
            f"{place}: expected seconds above 0, up to a million, got {quote(seconds)}"
        )
    return float(seconds)


def read_count(count: object, place: str, least: int = 1) -> int:
    """Check a whole number that a caller gave."""
    if type(count) is not int or count < least:
        raise InputError(f"{place}: expected an integer of at least {least}, got {quote(count)}")
    return count
