"""`hunt`: the smallest auction that breaks a claim."""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from exactauction.base.amounts import AmountLike
from exactauction.base.errors import counted
from exactauction.model.auction import Auction
from verify.base.status import Deadline, read_count, read_seconds
from verify.base.workers import Workers
from verify.claims.catalogue import CLAIMS, find_claim
from verify.claims.claim import Claim
from verify.claims.confined import Confined
from verify.mechanisms.subject import TIMEOUT, Spec, Subject, read_spec
from verify.search.counterexample import Counterexample
from verify.search.examiner import Counts, first_counterexample
from verify.search.infer_domain import Like
from verify.search.minimizing import minimized
from verify.search.notes import coverage_notes
from verify.search.options import read_plan, read_progress
from verify.search.plan import Plan, require_applicable
from verify.search.results import Result, SearchResult, Tally

_BATCH = 100

_Batch: TypeAlias = tuple[range, Callable[[], Deadline]]
_Found: TypeAlias = tuple[Counts, Counterexample | None]


def hunt(
    claim: Claim | str,
    mechanism: Callable[[Auction], object] | str | None = None,
    *,
    command: str | Sequence[str] | None = None,
    seed: int = 0,
    examples: int | None = None,
    seconds: float | None = None,
    max_bidders: int | None = None,
    max_items: int | None = None,
    tick: AmountLike | None = None,
    max_amount: AmountLike | None = None,
    limits: str | None = None,
    no_reserves: bool | None = None,
    no_blanks: bool | None = None,
    min_bidders: int | None = None,
    min_items: int | None = None,
    sponsored: bool | None = None,
    inclusive_budgets: AmountLike | None = None,
    like: Like | None = None,
    timeout: float = TIMEOUT,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> SearchResult:
    """Search for a counterexample, and shrink it. The options are those of `exactauction hunt`.

    The search ends after `examples` inputs or `seconds`, whichever comes first; with neither,
    after the claim's own number of inputs. With other workers than this process, the claim and the
    mechanism must be importable. `progress` is called with the number of inputs tried.
    """
    chosen, spec = find_claim(claim), read_spec(mechanism, command)
    report = read_progress(progress)
    plan, _ = read_plan(
        seed,
        max_bidders,
        max_items,
        like,
        tick=tick,
        max_amount=max_amount,
        limits=limits,
        no_reserves=no_reserves,
        no_blanks=no_blanks,
        min_bidders=min_bidders,
        min_items=min_items,
        sponsored=sponsored,
        inclusive_budgets=inclusive_budgets,
    )
    require_applicable(chosen, spec, plan.domain)
    if examples is None:
        examples = chosen.examples if seconds is None else sys.maxsize
    limit = read_count(examples, "examples")
    deadline = Deadline(None if seconds is None else read_seconds(seconds, "seconds"))
    portable = chosen.name if CLAIMS.get(chosen.name) is chosen else claim
    job = _Job(portable, spec, plan, read_seconds(timeout, "timeout"))

    def batches(workers: Workers) -> Iterator[_Batch]:
        for start in range(0, limit, _BATCH):
            if deadline.passed:
                return
            yield range(start, min(start + _BATCH, limit)), workers.allowance(deadline)

    total, found = Counts(), None
    with Subject(spec, job.timeout) as subject:
        confined = Confined(subject, plan.domain)
        with Workers(jobs, scheduler) as workers:
            task = partial(job.run_with, confined) if workers.is_this_process else job.run
            for counts, found in workers.map(task, batches(workers)):
                total.add(counts)
                report(total.tried.total())
                if found:
                    break
        found = found and minimized(found, [chosen], confined, plan)
    status: Result = "refuted" if found else "passed" if total.met else "undecided"
    tally = Tally(chosen.name, status, total.tried.total(), total.met.total())
    notes = tuple(coverage_notes(found, spec, plan, total))
    return SearchResult(
        status, _summary(tally), seed, (tally,), found, None, str(plan.domain), notes
    )


@dataclass(frozen=True)
class _Job:
    """All that a worker needs to try a batch of inputs."""

    claim: Claim | str
    spec: Spec
    plan: Plan
    timeout: float

    def run(self, batch: _Batch) -> _Found:
        with Subject(self.spec, self.timeout) as subject:
            return self.run_with(Confined(subject, self.plan.domain), batch)

    def run_with(self, mechanism: Confined, batch: _Batch) -> _Found:
        numbers, deadline = batch
        claim, counts = find_claim(self.claim), Counts()
        inputs = self.plan.inputs(claim, numbers)
        return counts, first_counterexample([claim], mechanism, inputs, counts, deadline())


def _summary(tally: Tally) -> str:
    tried = counted(tally.tried, "input")
    if tally.status == "refuted":
        return f"A counterexample to {tally.claim} turned up after {tried}."
    if tally.status == "undecided":
        return f"None of {tried} met the premise of {tally.claim}."
    return (
        f"No counterexample to {tally.claim} in {tried}, of which {tally.met_premise:,} "
        "met the premise. That is evidence, not proof."
    )
