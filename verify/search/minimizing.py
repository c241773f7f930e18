"""Confirm a failure in a fresh process, and make it as small as it will go."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import dataclass, replace
from functools import partial

from exactauction.base.errors import InputError
from exactauction.model.auction import Auction
from verify.base.status import Deadline, Undecided
from verify.claims.claim import Claim, has_users_strategy
from verify.claims.confined import Confined
from verify.search.chance import REPEATS, is_unrepeatable, with_its_chance
from verify.search.counterexample import Counterexample
from verify.search.examiner import ANSWERS, Counts, examine, first_counterexample, replay_history
from verify.search.hypothesis_inputs import Enough, run_engine
from verify.search.plan import Batch, Plan
from verify.search.shrinking import Attempt, Shrinker
from verify.search.simplifying import PASSES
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
    origin: Batch,
    *,
    stored: Sequence[Auction] | None = None,
) -> Counterexample:
    """The smallest form of a failure that a fresh process repeats, with the history that it needs.

    It is named after the first of the claims that it breaks. `origin` has no numbers if the input
    was the user's own. If that is `stored`, and fails by itself, it stays as it is.
    """
    claim = next((claim for claim in claims if claim.name == found.claim), ANSWERS)
    may_be_random = mechanism.subject.spec is not None and not found.timed_out
    with suppress(Undecided):  # which takes nothing away from a failure that was seen
        is_random = may_be_random and is_unrepeatable(mechanism, found.auction)
        case = _Case(found, claim, mechanism, plan, origin, REPEATS if is_random else 1)
        found = (stored and case.afresh(stored)) or case.smallest()
        for earlier in claims[: claims.index(claim)] if claim in claims[:-1] else ():
            other = replace(case, first=replace(found, claim=earlier.name), claim=earlier)
            if renamed := other.afresh([*found.history, found.auction]):
                found = renamed
                break
        if may_be_random:
            found = with_its_chance(found, mechanism)
        return replace(found, is_random=found.is_random or is_random)
    return replace(found, history=(), recurs=False)


@dataclass(frozen=True)
class _Case:
    """A failure, and the ways to make it happen again."""

    first: Counterexample
    claim: Claim
    mechanism: Confined
    plan: Plan
    origin: Batch
    #: How often an auction is tried. A random mechanism needs more than one chance to fail.
    tries: int

    def afresh(self, auctions: Sequence[Auction]) -> Counterexample | None:
        """Try a sequence in a process of its own."""
        replay_history(self.mechanism, auctions[:-1])
        found = self._as_it_stands(auctions[-1:])
        return found and replace(found, history=tuple(auctions[:-1]))

    def smallest(self) -> Counterexample:
        """Shrink in one process, which is quick. If that relied on its state, in fresh ones."""
        first = self.first
        if alone := self.afresh([first.auction]):
            return self._confirmed(self._smallest_alone(alone), alone) or self._sequence(alone)
        may_keep_state = first.history and self.tries == 1
        if may_keep_state and (again := self.afresh([*first.history, first.auction])):
            return self._sequence(again)
        return replace(first, history=(), recurs=False)

    def _smallest_alone(self, found: Counterexample) -> Counterexample:
        if has_users_strategy(self.origin.claim):
            return self._within_strategy(found)
        deadline = Deadline(SHRINK_SECONDS)
        best = self._shrunk(found, self._as_it_stands, deadline)
        while smaller := self._of_smaller_shape(best, deadline):
            best = self._shrunk(replace(smaller, history=()), self._as_it_stands, deadline)
        return best

    def _within_strategy(self, found: Counterexample) -> Counterexample:
        """Hypothesis repeats the run that failed and shrinks it, which stays in the strategy."""
        (claim, numbers), best = self.origin, found
        deadline: Deadline | None = None

        def fails(auction: Auction) -> bool:
            nonlocal best, deadline
            if deadline and deadline.passed:
                raise Enough
            if smaller := self._as_it_stands([self.plan.moved_in(auction)]):
                best, deadline = smaller, deadline or Deadline(SHRINK_SECONDS)
            return smaller is not None

        if numbers:
            with self._in_haste(), suppress(Exception):  # the strategy may fail on a smaller draw
                run_engine(self.plan.strategy(claim), self.plan.seed, numbers.start, fails)
        return best

    def _sequence(self, found: Counterexample) -> Counterexample:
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
        for _ in range(self.tries):
            auction = auctions[-1] if self.tries == 1 else copy(auctions[-1])  # to be asked anew
            if found := self._if_same(partial(examine, self.claim, self.mechanism, auction)):
                return found
        return None

    def _if_same(self, search: Callable[[], Counterexample | None]) -> Counterexample | None:
        """Another failure does not count, and nor does an error of the user's claim."""
        with suppress(InputError, Undecided):
            found, first = search(), self.first
            if found and (found.claim, found.timed_out) == (first.claim, first.timed_out):
                return found
        return None

    @contextmanager
    def _in_haste(self) -> Iterator[None]:
        subject, patience = self.mechanism.subject, self.mechanism.subject.timeout
        if self.claim.name == ANSWERS.name:
            subject.timeout = min(patience, _HANG_SECONDS)
        try:
            yield
        finally:
            subject.timeout = patience

    def _shrunk(
        self, found: Counterexample, attempt: Attempt, deadline: Deadline
    ) -> Counterexample:
        passes = () if has_users_strategy(self.origin.claim) else PASSES
        with self._in_haste():
            return Shrinker(found, attempt, self.plan.domain, deadline).shrink(passes)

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
        domain = self.plan.domain
        sides = zip((bidders, items), domain.least_shape, domain.bounds, strict=True)
        if has_users_strategy(self.origin.claim) or any(
            size < max(least, 1) or (most is not None and size > most)
            for size, least, most in sides
        ):
            return None
        # The other flags stay as they work out, whatever the new bounds would imply.
        smaller = replace(domain, max_bidders=bidders, max_items=items, sponsored=domain.in_clicks)
        plan = replace(self.plan, domain=smaller, samples=())
        self.mechanism.subject.forget()
        inputs = plan.inputs(self.claim, range(_SMALLER_EXAMPLES))
        return self._if_same(
            lambda: first_counterexample([self.claim], self.mechanism, inputs, Counts(), deadline)
        )
