"""`gate`: stop a change to a mechanism with a small input on which it fails."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Final

from exactauction.base.amounts import AmountLike
from exactauction.base.errors import InputError, counted
from exactauction.formats.files import PathLike
from exactauction.method.runner import load_compiler
from exactauction.model.auction import Auction
from verify.base.status import Deadline, read_count, read_seconds
from verify.claims.catalogue import find_claim
from verify.claims.claim import Claim
from verify.claims.confined import Confined
from verify.claims.outcomes import unchanged_from
from verify.mechanisms.loading import is_reference
from verify.mechanisms.subject import TIMEOUT, MechanismFailure, Spec, Subject, read_spec
from verify.search.corpus import read_corpus, save
from verify.search.counterexample import Counterexample
from verify.search.examiner import (
    ANSWERS,
    Counts,
    answers_with,
    failed,
    first_counterexample,
    replay_history,
)
from verify.search.infer_domain import Inferred, Like
from verify.search.minimizing import minimized
from verify.search.notes import coverage_notes
from verify.search.options import read_plan, read_progress
from verify.search.plan import Plan, require_applicable
from verify.search.results import Result, SearchResult, Tally, plain_report
from verify.strategies.engine import ENGINE_INPUTS

DEFAULT_CLAIMS: Final = ("feasible", "envy-free", "bidder-optimal")
#: The default time for the search. Confirming and shrinking a failure come on top.
SECONDS: Final = 20.0

_BATCH = 50


def gate(
    mechanism: Callable[[Auction], object] | str | None = None,
    *,
    command: str | Sequence[str] | None = None,
    require: Sequence[Claim | str] = DEFAULT_CLAIMS,
    against: Callable[[Auction], object] | str | None = None,
    corpus: PathLike | None = None,
    seed: int = 0,
    examples: int | None = None,
    seconds: float = SECONDS,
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
    progress: Callable[[int], None] | None = None,
) -> SearchResult:
    """Try the required claims on the corpus, then on generated inputs, until one fails.

    The options are those of `exactauction gate`. If `seconds` pass before every input was tried,
    the result is undecided.

    Raises:
        InputError: An option is wrong, the mechanism cannot be started, or a file cannot be read.
    """
    spec, report = read_spec(mechanism, command), read_progress(progress)
    is_command = isinstance(against, str) and not is_reference(against)
    previous_spec = read_spec(None, str(against)) if is_command else read_spec(against, None)
    patience, seconds = read_seconds(timeout, "timeout"), read_seconds(seconds, "seconds")
    if examples is not None:
        read_count(examples, "examples")
    plan, inferred = read_plan(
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
    claims = _required(require, spec, plan)
    if spec is None and against is None and plan == Plan(seed):
        plan = _for_engine(plan, examples)
    known = _Known.of(corpus, inferred, plan, claims)
    with (
        Subject(spec, patience, warm_up=plan.opening()) as subject,
        Subject(
            previous_spec, patience, "The previous version", warm_up=plan.opening()
        ) as previous,
    ):
        answers = ANSWERS
        if against is not None:
            claims.append(unchanged_from(before := Confined(previous, plan.domain)))
            answers = answers_with(before)
        confined, counts, deadline = Confined(subject, plan.domain), Counts(), Deadline(seconds)
        found, path = _start(subject, previous), None
        if not found:
            found, path = _replay(claims, confined, known.stored, counts, deadline)
        for batch, inputs in _batches(claims, plan, examples, known.own):
            if found or deadline.passed:
                break
            found = first_counterexample(batch, confined, inputs, counts, deadline)
            report(max(counts.tried.values(), default=0))
        finished = not found and not deadline.passed
        if found:
            stored = known.stored.get(path or "")
            found = minimized(found, [*claims, answers], confined, plan, stored=stored)
            if (*found.history, found.auction) != stored:
                path = None if corpus is None else save(found, corpus)
    notes = (*known.notes, *coverage_notes(found, spec, plan, counts))
    status, summary, tallies = _verdict(claims, counts, found, finished)
    return SearchResult(status, summary, seed, tallies, found, path, str(plan.domain), notes)


@dataclass(frozen=True)
class _Known:
    """The user's own inputs that lie within the domain, and what is to be said of the others."""

    stored: dict[str, tuple[Auction, ...]]
    own: list[Auction]
    notes: list[str]

    @classmethod
    def of(
        cls, corpus: PathLike | None, inferred: Inferred | None, plan: Plan, claims: list[Claim]
    ) -> "_Known":
        files = {} if corpus is None else read_corpus(corpus)
        stored = {path: run for path, run in files.items() if all(map(plan.domain.contains, run))}
        own = list(filter(plan.domain.contains, inferred.whole())) if inferred else []
        own = [one for one in own if any(plan.suits(claim, one) for claim in claims)]
        notes = []
        if outside := len(files) - len(stored):
            notes.append(f"Not replayed: {counted(outside, 'corpus file')} outside the domain.")
        if inferred:
            share = f"{len(own):,} of {counted(inferred.count, 'auction')}"
            notes.append(f"From --like, the inputs include {share}, and neighbours.")
        return cls(stored, own, notes)


def assert_gate(mechanism: Callable[[Auction], object] | str | None = None, **options: Any) -> None:
    """`gate` for a test suite: raise an `AssertionError` with the report unless it passes."""
    __tracebackhide__ = True
    result = gate(mechanism, **options)
    if not result:
        raise AssertionError(plain_report(result))


def _required(require: Sequence[Claim | str], spec: Spec, plan: Plan) -> list[Claim]:
    if isinstance(require, str) or not isinstance(require, Iterable):
        require = [require]
    found = map(find_claim, require)
    claims = list(dict.fromkeys(found))
    if not claims or len({claim.name for claim in claims}) < len(claims):
        raise InputError("require: expected one or more claims with different names")
    for claim in claims:
        require_applicable(claim, spec, plan.domain)
    return claims


def _for_engine(plan: Plan, examples: int | None) -> Plan:
    """Cover the compiled kernel too. Compiling it does not count against the search's time."""
    if examples is None or examples > min(ENGINE_INPUTS):
        load_compiler()
    return replace(plan, for_engine=True)


def _start(*subjects: Subject) -> Counterexample | None:
    try:
        for subject in subjects:
            subject.start()
    except MechanismFailure as failure:
        return failed(failure)
    return None


def _replay(
    claims: list[Claim],
    mechanism: Confined,
    stored: dict[str, tuple[Auction, ...]],
    counts: Counts,
    deadline: Deadline,
) -> tuple[Counterexample | None, str | None]:
    """The first stored input that fails, and its path. A sequence gets a process of its own."""
    for path, sequence in stored.items():
        if len(sequence) > 1:
            replay_history(mechanism, sequence[:-1])
        if found := first_counterexample(claims, mechanism, sequence[-1:], counts, deadline):
            return found, path
    return None, None


def _batches(
    claims: list[Claim], plan: Plan, examples: int | None, own: list[Auction]
) -> Iterator[tuple[list[Claim], Iterable[Auction]]]:
    """Claims that look in the same place share their inputs, and the groups take turns."""
    groups: dict[tuple[object, ...], list[Claim]] = {}
    for claim in claims:
        key = claim.inputs, claim.max_bidders, claim.max_items, examples or claim.examples
        groups.setdefault(key, []).append(claim)
    for group in groups.values():
        yield group, [auction for auction in own if plan.suits(group[0], auction)]
    for start in range(0, examples or max(claim.examples for claim in claims), _BATCH):
        for group in groups.values():
            if numbers := range(start, min(start + _BATCH, examples or group[0].examples)):
                yield group, plan.inputs(group[0], numbers)


def _verdict(
    claims: list[Claim], counts: Counts, found: Counterexample | None, finished: bool
) -> tuple[Result, str, tuple[Tally, ...]]:
    def tally(name: str) -> Tally:
        status: Result = "passed" if finished and counts.met[name] else "undecided"
        status = "refuted" if found and found.claim == name else status
        return Tally(name, status, counts.tried[name], counts.met[name], counts.seconds[name])

    names = [claim.name for claim in claims] + ([found.claim] if found else [])
    tallies = tuple(map(tally, dict.fromkeys(names)))
    tried = counted(max(counts.tried.values(), default=0), "input")
    status: Result = "undecided"
    if found:
        status, summary = "refuted", f"The mechanism fails the claim {found.claim}."
    elif not finished:
        summary = f"Time ran out after {tried}; raise --seconds or lower --examples."
    elif unmet := [tally.claim for tally in tallies if not tally.met_premise]:
        summary = f"No input met the premise of {unmet[0]}."
    else:
        status, summary = "passed", f"The mechanism passes on {tried}."
    return status, summary, tallies
