"""`prove`: a claim for all real inputs of one shape, or an auction on which it fails."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Final, Literal

from exactauction.base.errors import InputError, counted, printable, quote
from exactauction.formats.files import PathLike
from exactauction.model.auction import Auction
from verify.base.status import read_count
from verify.base.workers import Workers
from verify.claims.catalogue import CLAIMS, find_claim
from verify.mechanisms.subject import read_spec
from verify.symbolic.campaign import Campaign
from verify.symbolic.checkpoint import Progress
from verify.symbolic.induction.proving import prove_by_induction
from verify.symbolic.paths import INCENTIVE_CLAIMS, OUTCOME_CLAIMS, BuiltInRuns, UserRuns
from verify.symbolic.proof import Coverage, Proof, ProofStatus, stopped
from verify.symbolic.replay import replay
from verify.symbolic.tasks import Share, can_fork
from verify.symbolic.watch.sources import FILE, VARIABLE

DEFAULT_CLAIMS: Final = ("feasible", "envy-free", "minimum-prices")
MAX_SIDE: Final = 6


def prove(
    claims: Sequence[str] = DEFAULT_CLAIMS,
    mechanism: Callable[[Auction], object] | str | None = None,
    *,
    bidders: int | Literal["any"],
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
    if read_spec(mechanism, None) is not None and not can_fork():
        raise InputError("proving a mechanism of your own needs Linux, macOS or WSL")
    by_induction = isinstance(bidders, str) and bidders == "any"
    shape = 0 if by_induction else read_count(bidders, "bidders", 0), read_count(items, "items", 0)
    if max(shape) > MAX_SIDE:
        raise InputError(f"a proof covers at most {MAX_SIDE} bidders and {MAX_SIDE} items")
    if not isinstance(claims, Iterable):
        raise InputError(f"claims: expected a list of names, got {quote(claims)}")
    claims = [claims] if isinstance(claims, str) else list(claims)
    campaign = Campaign(mechanism, Workers(jobs, scheduler), time_limit, progress)
    if by_induction:
        return prove_by_induction(campaign, claims, items, resume)
    groups = _groups(claims)
    # One state per group, and a last one for the lemma that the mechanism is envy-free.
    states = [Progress(assumes_envy_free=group[0] in INCENTIVE_CLAIMS) for group in groups]
    with campaign.begin([*states, Progress()], resume, {"shape": shape, "claims": groups}):
        stop = _explore_all(campaign, shape, groups)
    return _proof(campaign, shape, groups, stop)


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
    campaign: Campaign, shape: tuple[int, int], groups: list[tuple[str, ...]]
) -> Share | None:
    """Finish every group, or return the share that ends the proof.

    Assuming envy-freeness spares nearly all lies. It is proved afterwards, so that it cannot delay
    a counterexample, and if it is false the claim is explored again without it.
    """

    def explore(group: tuple[str, ...], state: Progress) -> Share | None:
        runs = BuiltInRuns if campaign.mechanism is None else partial(UserRuns, campaign.mechanism)
        return campaign.explore(partial(runs, shape, group, state.assumes_envy_free), state)

    states = campaign.states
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


def _proof(
    campaign: Campaign, shape: tuple[int, int], groups: list[tuple[str, ...]], stop: Share | None
) -> Proof:
    found = replay(stop.candidate, campaign.mechanism) if stop and stop.candidate else None
    *states, lemma = campaign.states
    rows, paths, last = [], lemma.paths, stop or Share()
    for group, state in zip(groups, states, strict=True):
        counts = state.paths, state.met_premise
        unfinished = state.frontier or (state.assumes_envy_free and lemma.frontier)
        if unfinished:  # the first such group is the one that was stopped
            counts, last = (counts[0] + last.paths, counts[1] + last.met_premise), Share()
        paths += counts[0]
        for claim in group:
            status: ProofStatus = "undecided" if unfinished else "proved"
            rows.append(
                Coverage(claim, "refuted" if found and found.claim == claim else status, *counts)
            )
    size = "{} x {}".format(*shape)
    if found:
        status, summary = "refuted", f"The claim {found.claim} fails on a {size} auction."
    elif stop:
        status, summary = "undecided", stopped(stop, paths)
    else:
        status = "proved"
        summary = f"True of every {size} auction, on all {counted(paths, 'path')}."
        summary += _reservations(campaign.states)
    return Proof(status, summary, shape, tuple(rows), paths, found)


def _reservations(states: list[Progress]) -> str:
    """What a proof leaves out, or takes as given."""
    text = ""
    if any(state.set_aside for state in states):
        text += (
            " That leaves out amounts beyond 1.7e308, on which the mechanism's `math.isinf`,"
            " `isfinite` or `isnan` overflows."
        )
    read = {name for state in states for name in state.sources if name.startswith((FILE, VARIABLE))}
    if read:
        text += printable(f" It holds with no change to {', '.join(sorted(read))}.")
    return text
