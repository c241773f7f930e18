"""`prove`: a claim for all real inputs of one shape, or an auction on which it fails."""

from collections.abc import Callable, Sequence
from typing import Final

from exactauction.base.errors import InputError, counted
from exactauction.formats.files import PathLike
from exactauction.model.auction import Auction
from verify.base.status import Deadline, read_count, read_seconds
from verify.base.workers import Workers
from verify.claims.catalogue import CLAIMS, find_claim
from verify.search.results import Counterexample
from verify.symbolic.checkpoint import Checkpoint, Progress
from verify.symbolic.paths import INCENTIVE_CLAIMS, OUTCOME_CLAIMS
from verify.symbolic.proof import Coverage, Proof, ProofStatus
from verify.symbolic.replay import replay
from verify.symbolic.tasks import Exploration, Share, Task

DEFAULT_CLAIMS: Final = ("feasible", "envy-free", "minimum-prices")
MAX_SIDE: Final = 6

_SAVE_SECONDS = 5.0


def prove(
    claims: Sequence[str] = DEFAULT_CLAIMS,
    mechanism: Callable[[Auction], object] | str | None = None,
    *,
    bidders: int,
    items: int,
    time_limit: float | None = None,
    resume: PathLike | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> Proof:
    """Run a mechanism's own code on symbolic amounts, and let Z3 decide each claim on each path.

    The options are those of `exactauction prove`. `progress` is called with the paths finished.
    """
    shape = read_count(bidders, "bidders", 0), read_count(items, "items", 0)
    if max(shape) > MAX_SIDE:
        raise InputError(f"a proof covers at most {MAX_SIDE} bidders and {MAX_SIDE} items")
    groups = _groups([claims] if isinstance(claims, str) else claims)
    deadline = Deadline(None if time_limit is None else read_seconds(time_limit, "time_limit"))
    question = {"shape": shape, "claims": groups}
    checkpoint = None if resume is None else Checkpoint(resume, mechanism, question)
    # One state per group, and a last one for the lemma that the mechanism is envy-free.
    states = (checkpoint and checkpoint.load()) or [
        *(Progress(assumes_envy_free=group[0] in INCENTIVE_CLAIMS) for group in groups),
        Progress(),
    ]
    next_save = Deadline(0)

    def advanced() -> None:
        nonlocal next_save
        if progress:
            progress(sum(state.paths for state in states))
        if checkpoint and next_save.passed:
            checkpoint.save(states)
            next_save = Deadline(_SAVE_SECONDS)

    def explore(group: tuple[str, ...], state: Progress) -> Share | None:
        exploration, stop = Exploration(mechanism, shape, group, state.assumes_envy_free), None
        while state.frontier and not stop:
            stop = _round(exploration, state, workers, deadline, advanced)
        return stop

    try:
        with Workers(jobs, scheduler) as workers:
            stop = _explore_all(groups, states, explore)
    finally:
        if checkpoint:
            checkpoint.save(states)
    found = replay(stop.candidate, mechanism) if stop and stop.candidate else None
    return _proof(shape, groups, states, stop, found)


def _groups(claims: Sequence[str]) -> list[tuple[str, ...]]:
    provable = (*OUTCOME_CLAIMS, *INCENTIVE_CLAIMS)
    found = list(dict.fromkeys(map(find_claim, claims)))
    if not found or any(
        claim.name not in provable or claim is not CLAIMS[claim.name] for claim in found
    ):
        raise InputError(f"the claims that can be proved are {', '.join(provable)}")
    shared = tuple(claim.name for claim in found if claim.name in OUTCOME_CLAIMS)
    return list(filter(None, [shared, *((c.name,) for c in found if c.name not in shared)]))


def _explore_all(
    groups: list[tuple[str, ...]],
    states: list[Progress],
    explore: Callable[[tuple[str, ...], Progress], Share | None],
) -> Share | None:
    """Finish every group, or return the share that ends the proof.

    Assuming envy-freeness spares nearly all lies. It is proved afterwards, so that it cannot delay
    a counterexample, and if it is false the claim is explored again without it.
    """
    for index, group in enumerate(groups):
        stop = explore(group, states[index])
        if not stop and states[index].assumes_envy_free:
            stop = explore(("envy-free",), states[-1])
            if stop and stop.candidate:
                states[index] = Progress()
                stop = explore(group, states[index])
        if stop:
            return stop
    return None


def _round(
    exploration: Exploration,
    state: Progress,
    workers: Workers,
    deadline: Deadline,
    advanced: Callable[[], None],
) -> Share | None:
    """Explore below each prefix of the frontier. Returns the share that ends the proof, if any.

    A prefix leaves the frontier only together with its result, so a saved state loses no path.
    """
    # Short tasks at first spread the search over the tree, which finds a counterexample sooner.
    # Long ones later make more use of what they learn. Most prefixes hold few paths, so a long
    # task takes several, or a worker would soon be idle beside one that found many.
    paths = min(max(state.paths // 10, 30), 50_000)
    frontier = state.frontier
    width = 1 + min(len(frontier) // 32, paths // 500)
    batches = [frontier[start : start + width] for start in range(0, len(frontier), width)]
    shares = workers.map(exploration.run, (Task(batch, paths, deadline.left) for batch in batches))
    for share, batch in zip(shares, batches, strict=True):
        if share.candidate or share.obstacle:
            return share
        vars(state).update(  # in one step, which Ctrl-C cannot split
            paths=state.paths + share.paths,
            met_premise=state.met_premise + share.met_premise,
            frontier=state.frontier[len(batch) :] + share.rest,
        )
        advanced()
    return None


def _proof(
    shape: tuple[int, int],
    groups: list[tuple[str, ...]],
    states: list[Progress],
    stop: Share | None,
    found: Counterexample | None,
) -> Proof:
    *states, lemma = states
    rows, paths, partial = [], lemma.paths, stop or Share()
    for group, state in zip(groups, states, strict=True):
        counts = state.paths, state.met_premise
        unfinished = state.frontier or (state.assumes_envy_free and lemma.frontier)
        if unfinished:  # the first such group is the one that was stopped
            counts, partial = (counts[0] + partial.paths, counts[1] + partial.met_premise), Share()
        paths += counts[0]
        for claim in group:
            status: ProofStatus = "undecided" if unfinished else "proved"
            rows.append(
                Coverage(claim, "refuted" if found and found.claim == claim else status, *counts)
            )
    covered, size = counted(paths, "path"), "{} x {}".format(*shape)
    if found:
        status, summary = "refuted", f"The claim {found.claim} fails on a {size} auction."
    elif stop:
        reason = "the time limit was reached" if stop.out_of_time else stop.obstacle
        reason = reason or "a failure on symbolic amounts does not recur on real ones"
        status, summary = "undecided", f"Stopped after {covered}: {reason}."
    else:
        status, summary = "proved", f"True of every {size} auction, on all {covered}."
    return Proof(status, summary, shape, tuple(rows), paths, found)
