"""The gate's one pass over its inputs: the corpus, the user's own auctions, and generated ones."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from exactauction.base.errors import counted
from exactauction.formats.files import PathLike
from exactauction.model.auction import Auction
from verify.base.status import Deadline, Undecided
from verify.claims.claim import Claim, source_of
from verify.claims.confined import Confined
from verify.mechanisms.subject import MechanismFailure, Subject
from verify.search.corpus import read_corpus, save
from verify.search.counterexample import Counterexample
from verify.search.examiner import ANSWERS, Counts, failed, first_counterexample, replay_history
from verify.search.infer_domain import Inferred
from verify.search.minimizing import minimized
from verify.search.plan import Batch, Plan, batches

_NO_BATCH = Batch(ANSWERS, range(0))


@dataclass(frozen=True)
class KnownInputs:
    """The user's own inputs that lie within the domain, and what is to be said of the others."""

    stored: dict[str, tuple[Auction, ...]]
    own: list[Auction]
    notes: list[str]

    @classmethod
    def of(
        cls, corpus: PathLike | None, inferred: Inferred | None, plan: Plan, claims: list[Claim]
    ) -> "KnownInputs":
        files = {} if corpus is None else read_corpus(corpus)
        stored = {path: run for path, run in files.items() if all(map(plan.domain.contains, run))}
        own = list(filter(plan.domain.contains, inferred.whole())) if inferred else []
        own = [one for one in own if any(plan.suits(claim, one) for claim in claims)]
        notes = []
        if outside := len(files) - len(stored):
            notes.append(f"Not replayed: {counted(outside, 'corpus file')} outside the domain.")
        if inferred:
            share = f"{len(own):,} of {counted(inferred.count, 'auction')}"
            notes.append(f"From --like, the inputs include {share}, and small changes to them.")
        return cls(stored, own, notes)


@dataclass
class GateSearch:
    """What is searched, and how far the search has come."""

    claims: list[Claim]
    mechanism: Confined
    plan: Plan
    known: KnownInputs
    report: Callable[[int], None]
    counts: Counts = field(default_factory=Counts)
    #: Why it could not be finished, if it could not.
    obstacle: str | None = None
    #: The file of the corpus that holds the failure.
    path: str | None = None
    _origin: Batch = _NO_BATCH

    def run(self, old: Subject, examples: int | None, seconds: float) -> Counterexample | None:
        """The first failure. Starting the mechanism and its `old` version is not timed."""
        try:
            self.mechanism.subject.start()
            old.start()
            return self._first_failure(examples, Deadline(seconds))
        except MechanismFailure as failure:
            return failed(failure)
        except Undecided as error:
            self.obstacle = str(error)
            return None

    def minimized(
        self, found: Counterexample, answers: Claim, corpus: PathLike | None
    ) -> Counterexample:
        """Shrink the failure, and add it to the corpus. `answers` repeats a failure to answer."""
        stored, claims = self.known.stored.get(self.path or ""), [*self.claims, answers]
        found = minimized(found, claims, self.mechanism, self.plan, self._origin, stored=stored)
        if (*found.history, found.auction) != stored:
            self.path = None if corpus is None else save(found, corpus)
        return found

    def _first_failure(self, examples: int | None, deadline: Deadline) -> Counterexample | None:
        def attempt(claims: list[Claim], inputs: Iterable[Auction]) -> Counterexample | None:
            found = first_counterexample(claims, self.mechanism, inputs, self.counts, deadline)
            self.report(tried := max(self.counts.tried.values(), default=0))
            if deadline.passed and not found:
                advice = "raise --seconds or lower --examples"
                raise Undecided(f"Time ran out after {counted(tried, 'input')}; {advice}.")
            return found

        for path, sequence in self.known.stored.items():
            if len(sequence) > 1:  # it gets a process of its own
                replay_history(self.mechanism, sequence[:-1])
            if found := attempt(self.claims, sequence[-1:]):
                self.path = path
                return found
        for group, numbers, inputs in self._turns(examples):
            if inputs and (found := attempt(group, inputs)):
                self._origin = Batch(group[0], numbers)
                return found
        return None

    def _turns(
        self, examples: int | None
    ) -> Iterator[tuple[list[Claim], range, Iterable[Auction]]]:
        """Claims that look in the same place share their inputs, and the groups take turns."""
        groups: dict[tuple[object, ...], list[Claim]] = {}
        for claim in self.claims:
            place = claim.inputs, source_of(claim), claim.max_bidders, claim.max_items
            groups.setdefault((*place, examples or claim.examples), []).append(claim)
        for group in groups.values():
            yield (
                group,
                range(0),
                [one for one in self.known.own if self.plan.suits(group[0], one)],
            )
        for turn in zip_longest(*(batches(examples or one[0].examples) for one in groups.values())):
            for group, numbers in zip(groups.values(), turn, strict=True):
                if numbers:
                    yield group, numbers, self.plan.inputs(group[0], numbers)
