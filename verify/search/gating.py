"""`gate`: stop a change to a mechanism with a small input on which it fails."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Final

from exactauction.base.errors import InputError, counted
from exactauction.formats.files import PathLike
from exactauction.model.auction import Auction
from verify.base.status import Deadline, read_count, read_seconds
from verify.claims.catalogue import find_claim
from verify.claims.claim import Claim
from verify.claims.outcomes import unchanged_from
from verify.mechanisms.loading import is_reference
from verify.mechanisms.subject import TIMEOUT, MechanismFailure, Spec, Subject, read_spec
from verify.search.corpus import read_corpus, save
from verify.search.examiner import Counts, failed, first_counterexample
from verify.search.plan import Plan, require_applicable, smallest
from verify.search.results import Counterexample, Result, SearchResult, Tally, plain_report

DEFAULT_CLAIMS: Final = ("feasible", "envy-free", "bidder-optimal")
#: The default time for the search. Shrinking a failure takes up to ten seconds more.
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
    timeout: float = TIMEOUT,
    progress: Callable[[int], None] | None = None,
) -> SearchResult:
    """Try the required claims on the corpus, then on generated inputs, until one fails.

    The options are those of `exactauction gate`. If `seconds` pass before every input was tried,
    the result is undecided.

    Raises:
        InputError: The mechanism cannot be loaded or started, or the corpus cannot be read.
    """
    spec, plan = read_spec(mechanism, command), Plan(seed, max_bidders, max_items)
    claims = _required(require, spec)
    if examples is not None:
        read_count(examples, "examples")
    stored = {} if corpus is None else read_corpus(corpus)
    if isinstance(against, str) and not is_reference(against):
        previous_spec = read_spec(None, against)
    else:
        previous_spec = against
    patience, deadline = (
        read_seconds(timeout, "timeout"),
        Deadline(read_seconds(seconds, "seconds")),
    )
    with (
        Subject(spec, patience, warm_up=Auction([[1]])) as subject,
        Subject(previous_spec, patience, "The previous version") as previous,
    ):
        if against is not None:
            claims.append(unchanged_from(previous))
        counts = Counts()
        found = _start(subject, previous) or first_counterexample(
            claims, subject, stored.values(), counts, deadline
        )
        path = next(
            (name for name, auction in stored.items() if found and found.auction is auction), None
        )
        for batch, inputs in _batches(claims, plan, examples):
            if found or deadline.passed:
                break
            found = first_counterexample(batch, subject, inputs, counts, deadline)
            if progress:
                progress(max(counts.tried.values(), default=0))
        finished = not found and not deadline.passed
        if found and path is None:
            found = smallest(found, claims, subject, plan)
            path = None if corpus is None else save(found.auction, corpus)
    return _result(claims, counts, found, finished, seed, path)


def assert_gate(mechanism: Callable[[Auction], object] | str | None = None, **options: Any) -> None:
    """`gate` for a test suite: raise an `AssertionError` with the report unless it passes."""
    __tracebackhide__ = True
    result = gate(mechanism, **options)
    if not result:
        raise AssertionError(plain_report(result))


def _required(require: Sequence[Claim | str], spec: Spec) -> list[Claim]:
    found = map(find_claim, [require] if isinstance(require, str | Claim) else require)
    claims = list(dict.fromkeys(found))
    if not claims or len({claim.name for claim in claims}) < len(claims):
        raise InputError("require: expected one or more claims with different names")
    for claim in claims:
        require_applicable(claim, spec)
    return claims


def _start(*subjects: Subject) -> Counterexample | None:
    try:
        for subject in subjects:
            subject.start()
    except MechanismFailure as failure:
        return failed(failure)
    return None


def _batches(
    claims: list[Claim], plan: Plan, examples: int | None
) -> Iterator[tuple[list[Claim], Iterator[Auction]]]:
    """Claims that look in the same place share their inputs, and the groups take turns."""
    groups: dict[tuple[object, ...], list[Claim]] = {}
    for claim in claims:
        key = claim.inputs, claim.max_bidders, claim.max_items, examples or claim.examples
        groups.setdefault(key, []).append(claim)
    for start in range(0, examples or max(claim.examples for claim in claims), _BATCH):
        for group in groups.values():
            if numbers := range(start, min(start + _BATCH, examples or group[0].examples)):
                yield group, plan.inputs(group[0], numbers)


def _result(
    claims: list[Claim],
    counts: Counts,
    found: Counterexample | None,
    finished: bool,
    seed: int,
    path: str | None,
) -> SearchResult:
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
    return SearchResult(status, summary, seed, tallies, found, path)
