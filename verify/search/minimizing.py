"""Confirm a failure in a fresh process, and make it as small as it will go."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from exactauction.model.auction import Auction
from verify.base.status import Deadline
from verify.claims.claim import Claim
from verify.claims.confined import Confined
from verify.search.counterexample import Counterexample
from verify.search.examiner import ANSWERS, Counts, examine, first_counterexample, replay_history
from verify.search.plan import Plan
from verify.search.shrinking import Attempt, Shrinker
from verify.strategies.shapes import USUAL_SHAPE

SHRINK_SECONDS = 6.0
_SEQUENCE_FACTOR = 3  # each attempt on a sequence has to start a process
_HANG_SECONDS = 0.2  # while shrinking, so that a hang can be shrunk at all
_SMALLER_EXAMPLES = 150


def minimized(
    found: Counterexample,
    claims: Sequence[Claim],
    mechanism: Confined,
    plan: Plan,
    *,
    stored: Sequence[Auction] | None = None,
) -> Counterexample:
    """The smallest form of a failure that a fresh process repeats, with the history that it needs.

    If it came from `stored` inputs, and those fail by themselves, they stay as they are.
    """
    claim = next((claim for claim in claims if claim.name == found.claim), ANSWERS)
    case = _Case(found, claim, mechanism, plan)
    if stored and (again := case.afresh(stored)):
        return again
    if alone := case.afresh([found.auction]):
        return case.smallest(alone)
    if found.history and (again := case.afresh([*found.history, found.auction])):
        return case.smallest_sequence(again)
    return replace(found, history=(), recurs=False)


@dataclass(frozen=True)
class _Case:
    """A failure, and the ways to make it happen again."""

    first: Counterexample
    claim: Claim
    mechanism: Confined
    plan: Plan

    def afresh(self, auctions: Sequence[Auction]) -> Counterexample | None:
        """Try a sequence in a process of its own."""
        replay_history(self.mechanism, auctions[:-1])
        found = self._as_it_stands(auctions[-1:])
        return found and replace(found, history=tuple(auctions[:-1]))

    def smallest(self, found: Counterexample) -> Counterexample:
        """Shrink in one process, which is quick. If that relied on its state, in fresh ones."""
        deadline = Deadline(SHRINK_SECONDS)
        best = self._shrunk(found, self._as_it_stands, deadline)
        while smaller := self._of_smaller_shape(best, deadline):
            best = self._shrunk(replace(smaller, history=()), self._as_it_stands, deadline)
        return self._confirmed(best, found) or self.smallest_sequence(found)

    def smallest_sequence(self, found: Counterexample) -> Counterexample:
        """Shrink with a fresh process for each attempt."""
        deadline, start = Deadline(SHRINK_SECONDS * _SEQUENCE_FACTOR), found
        # One process can try a hundred tiny inputs in the time that a fresh one takes to start.
        for shape in ((2, 1), (3, 2)):
            if sum(shape) < sum(found.auction.shape) and (tiny := self._within(*shape, deadline)):
                start = self.afresh([*tiny.history, tiny.auction]) or found
                break
        return self._confirmed(self._shrunk(start, self.afresh, deadline), found) or found

    def _confirmed(self, best: Counterexample, found: Counterexample) -> Counterexample | None:
        """A slow answer is no hang, so what was found in haste has to fail again at leisure."""
        return best if best is found else self.afresh([*best.history, best.auction])

    def _as_it_stands(self, auctions: Sequence[Auction]) -> Counterexample | None:
        return self._if_same(examine(self.claim, self.mechanism, auctions[-1]))

    def _if_same(self, found: Counterexample | None) -> Counterexample | None:
        first = self.first
        same = found and (found.claim, found.timed_out) == (first.claim, first.timed_out)
        return found if same else None

    def _shrunk(
        self, found: Counterexample, attempt: Attempt, deadline: Deadline
    ) -> Counterexample:
        subject, patience = self.mechanism.subject, self.mechanism.subject.timeout
        subject.timeout = (
            min(patience, _HANG_SECONDS) if self.claim.name == ANSWERS.name else patience
        )
        try:
            return Shrinker(found, attempt, self.plan.domain, deadline).shrink()
        finally:
            subject.timeout = patience

    def _of_smaller_shape(self, found: Counterexample, deadline: Deadline) -> Counterexample | None:
        """Look for a counterexample of a smaller shape, to which no shrinking leads."""
        bidders, items = found.auction.shape
        if found.timed_out or bidders > USUAL_SHAPE[0] or items > USUAL_SHAPE[1]:
            return None
        others = (
            self._within(*shape, deadline) for shape in ((bidders - 1, items), (bidders, items - 1))
        )
        return next(
            (one for one in others if one and sum(one.auction.shape) < bidders + items), None
        )

    def _within(self, bidders: int, items: int, deadline: Deadline) -> Counterexample | None:
        plan = self.plan
        for size, least, most in zip(
            (bidders, items), plan.domain.least_shape, plan.bounds, strict=True
        ):
            if size < max(least, 1) or (most is not None and size > most):
                return None
        plan = replace(plan, max_bidders=bidders, max_items=items, samples=())
        self.mechanism.subject.forget()
        inputs = plan.inputs(self.claim, range(_SMALLER_EXAMPLES))
        return self._if_same(
            first_counterexample([self.claim], self.mechanism, inputs, Counts(), deadline)
        )
