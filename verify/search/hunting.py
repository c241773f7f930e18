"""`hunt`: the smallest auction that breaks a claim."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import NamedTuple, TypeAlias

from exactauction.base.amounts import AmountLike
from exactauction.base.errors import InputError, counted
from exactauction.model.auction import Auction
from exactauction.reading.options import Clicks, Roles
from verify.base.status import Deadline, Undecided, read_count, read_seconds
from verify.base.workers import Workers
from verify.claims.catalogue import CLAIMS, find_claim
from verify.claims.claim import Claim
from verify.claims.confined import Confined
from verify.mechanisms.subject import TIMEOUT, Spec, Subject, read_spec
from verify.search.counterexample import Counterexample
from verify.search.coverage import coverage_notes, luck_summary, within
from verify.search.examiner import Counts, first_counterexample
from verify.search.hints import hints
from verify.search.infer_domain import Like
from verify.search.minimizing import minimized
from verify.search.options import Options, read_progress
from verify.search.plan import Batch, Plan, batches, require_applicable
from verify.search.results import Result, SearchResult, Tally

_Task: TypeAlias = tuple[range, Callable[[], Deadline]]


def hunt(
    claim: Claim | str | None = None,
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
    preset: str | None = None,
    rule: str | None = None,
    increment: AmountLike | None = None,
    tolerance: AmountLike | None = None,
    square: bool | None = None,
    one_reserve: bool | None = None,
    quality: bool | None = None,
    like: Like | None = None,
    columns: Roles | None = None,
    keep: Roles | None = None,
    clicks: Clicks | None = None,
    repeated: str | None = None,
    timeout: float = TIMEOUT,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> SearchResult:
    """Search for an auction that breaks a claim, and shrink it.

    Args:
        claim: A name from `CLAIMS`, a `Claim`, or "module:name" for one. With a preset or a rule
            it may be left out, and is then that the outcome is right under the rule.
        mechanism, command: What the claim is about, as for `gate`.
        seed: Picks the inputs.
        examples, seconds: The search ends after whichever comes first; with neither, after the
            claim's own number of inputs.
        preset, rule, increment, tolerance, like: The rule and the domain, as for `gate`.
        max_bidders, max_items, min_bidders, min_items, square, tick, max_amount, limits,
            no_reserves, one_reserve, no_blanks, sponsored, quality, inclusive_budgets: The same.
        columns, keep, clicks, repeated: How to read the file of `like`, as for `audit`.
        timeout: The seconds for one answer.
        jobs, scheduler: The number of processes, with `None` for all cores, or a Dask cluster's
            address. Other processes must be able to import the claim and the mechanism.
        progress: Is called with the number of inputs tried.

    Returns:
        The result, which is true only if inputs met the premise and none broke the claim.

    Raises:
        InputError: An option is wrong, the claim raises, or the mechanism cannot be started.

    Example:
        >>> from verify import hunt
        >>> hunt("competitive-equilibrium").counterexample.auction
        Auction(values=[['1'], ['1']], max_prices=[['1'], ['1']])
    """
    options = Options.of(locals())
    if claim is None and preset is None and rule is None:
        raise InputError("name a claim; `hunt --list` shows them all")
    named = None if claim is None else find_claim(claim)
    spec, report = read_spec(mechanism, command), read_progress(progress)

    def claims_for(plan: Plan) -> list[Claim]:
        chosen = named or find_claim(plan.rule.claims[-1])
        require_applicable(chosen, spec, plan.domain)
        return [chosen]

    options = options.like(like, claims_for(options.plan()))
    (chosen,) = claims_for(plan := options.plan())
    if examples is None:
        examples = chosen.examples if seconds is None else sys.maxsize
    limit = read_count(examples, "examples")
    deadline = Deadline(None if seconds is None else read_seconds(seconds, "seconds"))
    portable = chosen.name if claim is None or CLAIMS.get(chosen.name) is chosen else claim
    job = _Job(portable, spec, plan, read_seconds(timeout, "timeout"))

    total, found, obstacle, notes = Counts(), None, None, list[str]()
    with Subject(spec, job.timeout) as subject:
        confined = plan.confine(subject)
        with Workers(jobs, scheduler) as workers:
            task = partial(job.run_with, confined) if workers.is_this_process else job.run
            in_time = takewhile(lambda _: not deadline.passed, batches(limit))
            tasks = ((numbers, workers.allowance(deadline)) for numbers in in_time)
            for result in workers.map(task, tasks):
                total.add(result.counts)
                report(total.tried.total())
                if result.found or (obstacle := result.obstacle):
                    found, origin = result.found, Batch(chosen, result.numbers)
                    break
        if found:
            found = minimized(found, [chosen], confined, plan, origin)
            notes += hints(found, subject, options, claims_for)
    notes += coverage_notes([chosen], total, plan, refuted=found is not None)
    obstacle = obstacle or (luck_summary(total) if total.lucky else None)
    status: Result = "refuted" if found else "undecided" if obstacle or not total.met else "passed"
    tally = Tally(chosen.name, status, total.tried.total(), total.met.total())
    summary = _summary(tally, plan, found, obstacle)
    return SearchResult(
        status, summary, seed, (tally,), found, None, plan.flags, (*notes,), plan.rule.name
    )


class _Found(NamedTuple):
    """What came of a batch. `obstacle` says why it could not be finished."""

    numbers: range
    counts: Counts
    found: Counterexample | None
    obstacle: str | None = None


@dataclass(frozen=True)
class _Job:
    """All that a worker needs to try a batch of inputs."""

    claim: Claim | str
    spec: Spec
    plan: Plan
    timeout: float

    def run(self, task: _Task) -> _Found:
        with Subject(self.spec, self.timeout) as subject:
            return self.run_with(self.plan.confine(subject), task)

    def run_with(self, mechanism: Confined, task: _Task) -> _Found:
        numbers, deadline = task
        claim, counts = find_claim(self.claim), Counts()
        inputs = self.plan.inputs(claim, numbers)
        try:
            found = first_counterexample([claim], mechanism, inputs, counts, deadline())
        except Undecided as error:
            return _Found(numbers, counts, None, str(error))
        return _Found(numbers, counts, found)


def _summary(tally: Tally, plan: Plan, found: Counterexample | None, obstacle: str | None) -> str:
    tried = counted(tally.tried, "input")
    if found and found.claim != tally.claim:
        return f"The mechanism gave no answer, after {tried} for {tally.claim}."
    if found:
        return f"A counterexample to {tally.claim} turned up after {tried}."
    if tally.status == "undecided":
        return obstacle or f"None of {tried} met the premise of {tally.claim}."
    return (
        f"No counterexample to {tally.claim}{within(plan)} in {tried}, "
        f"of which {tally.met_premise:,} met the premise. That is evidence, not proof."
    )
