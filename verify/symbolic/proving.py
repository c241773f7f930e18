"""`prove`: a claim for all inputs of one shape and domain, or an auction on which it fails."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Final, Literal, Unpack

from exactauction.base.errors import InputError, counted, printable, quote
from exactauction.formats.files import PathLike
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from exactauction.rules.solving import solve
from verify.base.status import read_count
from verify.base.workers import Workers
from verify.claims.catalogue import CLAIMS, find_claim
from verify.mechanisms.subject import read_spec
from verify.strategies.domain import EVERYTHING, Domain
from verify.strategies.flags import DomainFlags, read_domain
from verify.symbolic.campaign import Campaign
from verify.symbolic.checkpoint import Progress
from verify.symbolic.claims import INCENTIVE_CLAIMS, OUTCOME_CLAIMS
from verify.symbolic.induction.proving import prove_by_induction
from verify.symbolic.paths import BuiltInRuns, UserRuns
from verify.symbolic.proof import EVERY_AUCTION, Coverage, Proof, ProofStatus, stopped
from verify.symbolic.replay import replay, rule_of
from verify.symbolic.tasks import Share, can_fork
from verify.symbolic.watch.sources import FILE, VARIABLE

DEFAULT_CLAIMS: Final = ("feasible", "envy-free", "minimum-prices")
MAX_SIDE: Final = 6


def prove(
    claims: Sequence[str] | None = None,
    mechanism: Callable[[Auction], object] | str | None = None,
    *,
    bidders: int | Literal["any"],
    items: int,
    preset: str | None = None,
    time_limit: float | None = None,
    resume: PathLike | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
    **flags: Unpack[DomainFlags],
) -> Proof:
    """Prove claims for every auction of one shape, or find an auction on which one fails.

    The mechanism's own code runs on symbolic amounts, and Z3 decides each claim on each path.

    Args:
        claims: Their names. By default feasible, envy-free and minimum-prices, and under another
            rule than "optimal", follows-rule.
        mechanism: A function from an auction to an outcome, or a reference such as "module:name".
            By default the built-in method.
        bidders: From 0 to 6, or "any" for the built-in method.
        items: From 0 to 6.
        preset: A usual kind of mechanism, such as "second-price", which sets `flags`.
        time_limit: Seconds, after which the proof is undecided.
        resume: A file that keeps the progress, and from which an unfinished proof goes on.
        jobs: The number of processes, or `None` for one per core.
        scheduler: The address of a Dask cluster to work on.
        progress: Is called with the number of finished paths.
        **flags: The domain and the rule, as `gate` takes them: `tick`, `limits`, `rule` and so on.

    Returns:
        The proof, which is true only if every claim was proved.

    Raises:
        InputError: An option is wrong, the mechanism cannot be loaded, or `resume` belongs to
            another proof.

    Example:
        >>> from verify import prove
        >>> prove(bidders=1, items=1).status
        'proved'
    """
    read_spec(mechanism, None)
    domain = read_domain(preset, **flags)
    rule = rule_of(domain)
    by_induction = isinstance(bidders, str) and bidders == "any"
    shape = 0 if by_induction else read_count(bidders, "bidders", 0), read_count(items, "items", 0)
    if max(shape) > MAX_SIDE:
        raise InputError(f"a proof covers at most {MAX_SIDE} bidders and {MAX_SIDE} items")
    if claims is None:
        claims = DEFAULT_CLAIMS if domain.rule == "optimal" else rule.claims
    if not isinstance(claims, Iterable):
        raise InputError(f"claims: expected a list of names, got {quote(claims)}")
    claims = [claims] if isinstance(claims, str) else list(claims)
    if domain != EVERYTHING:
        if by_induction:
            raise InputError("bidders: `any` covers every auction, and takes no domain or rule")
        _check_shape(shape, domain)
        if mechanism is None:  # only a user's inputs can be restricted
            mechanism = partial(_built_in, domain)
    if mechanism is not None and not can_fork():
        raise InputError(
            "proving a mechanism of your own, or on a domain, needs Linux, macOS or WSL"
        )
    campaign = Campaign(mechanism, Workers(jobs, scheduler), time_limit, progress)
    if by_induction:
        return prove_by_induction(campaign, claims, items, resume)
    groups = _groups(claims, domain)
    # One state per group, and a last one for the lemma that the mechanism is envy-free.
    has_lemma = domain.rule == "optimal" and not domain.in_clicks
    states = [Progress(assumes_envy_free=has_lemma and x[0] in INCENTIVE_CLAIMS) for x in groups]
    question = {"shape": shape, "claims": groups, "domain": str(domain) or None}
    with campaign.begin([*states, Progress()], resume, question):
        stop = _explore_all(campaign, domain, shape, groups)
    return _proof(campaign, domain, shape, groups, stop)


def _built_in(domain: Domain, auction: Auction) -> Outcome:
    return solve(domain.meaning(auction), rule=domain.rule, increment=domain.increment or None)


def _check_shape(shape: tuple[int, int], domain: Domain) -> None:
    sides = zip(domain.least_shape, shape, domain.bounds, strict=True)
    fits = all(least <= size and (most is None or size <= most) for least, size, most in sides)
    if not fits or (domain.square and shape[0] != shape[1]):
        raise InputError("the domain has no {} x {} auction: {}".format(*shape, domain))


def _groups(claims: Sequence[str], domain: Domain) -> list[tuple[str, ...]]:
    """The claims that share their paths."""
    provable = [*OUTCOME_CLAIMS[domain.rule], *INCENTIVE_CLAIMS[:1]]
    if domain.rule == "optimal" and not domain.inclusive_budgets:
        provable += INCENTIVE_CLAIMS[1:]
        if domain.no_blanks or domain.in_clicks:  # its single bid would be outside
            provable.remove("theorem-3")
    found = list(dict.fromkeys(map(find_claim, claims)))
    if not found or any(
        claim.name not in provable or claim is not CLAIMS[claim.name] for claim in found
    ):
        where = "" if domain == EVERYTHING else " on this domain"
        raise InputError(f"the claims that can be proved{where} are {', '.join(provable)}")
    shared = tuple(claim.name for claim in found if claim.name not in INCENTIVE_CLAIMS)
    return list(filter(None, [shared, *((c.name,) for c in found if c.name not in shared)]))


def _explore_all(
    campaign: Campaign, domain: Domain, shape: tuple[int, int], groups: list[tuple[str, ...]]
) -> Share | None:
    """Finish every group, or return the share that ends the proof.

    Assuming envy-freeness spares nearly all lies. It is proved afterwards, so that it cannot delay
    a counterexample, and if it is false the claim is explored again without it.
    """

    def explore(group: tuple[str, ...], state: Progress) -> Share | None:
        runs = (
            BuiltInRuns
            if campaign.mechanism is None
            else partial(UserRuns, campaign.mechanism, domain)
        )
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
    campaign: Campaign,
    domain: Domain,
    shape: tuple[int, int],
    groups: list[tuple[str, ...]],
    stop: Share | None,
) -> Proof:
    found = replay(stop.candidate, campaign.mechanism, domain) if stop and stop.candidate else None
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
        within = "" if domain == EVERYTHING else " of the domain"
        summary = f"True of every {size} auction{within}, on all {counted(paths, 'path')}."
        summary += _reservations(campaign.states)
    return Proof(
        status,
        summary,
        shape,
        tuple(rows),
        paths,
        found,
        domain=str(domain),
        rule=domain.rule,
        _range=_covered(domain),
    )


def _covered(domain: Domain) -> str:
    """What "every auction" ranges over."""
    if domain == EVERYTHING:
        return EVERY_AUCTION
    parts = ["all amounts that the domain allows", "all names"]
    if domain.in_clicks:
        parts.insert(1, "any clicks above 0 with the most first")
    if domain.quality:
        parts.insert(2, "any quality above 0")
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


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
