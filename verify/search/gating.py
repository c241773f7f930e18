"""`gate`: stop a change to a mechanism with a small input on which it fails."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Final

from exactauction.base.amounts import AmountLike
from exactauction.base.errors import InputError, counted
from exactauction.formats.files import PathLike
from exactauction.model.auction import Auction
from exactauction.reading.options import Clicks, Roles
from verify.base.status import read_count, read_seconds
from verify.claims import engine, selling
from verify.claims.catalogue import find_claim
from verify.claims.claim import Claim
from verify.mechanisms.loading import is_reference
from verify.mechanisms.subject import TIMEOUT, Spec, Subject, read_spec
from verify.search.comparison import Comparison
from verify.search.counterexample import Counterexample
from verify.search.coverage import coverage_notes, luck_summary, within
from verify.search.examiner import ANSWERS, Counts
from verify.search.gate_search import GateSearch, KnownInputs
from verify.search.hints import hints
from verify.search.infer_domain import Like
from verify.search.options import Options, read_progress
from verify.search.plan import Plan, require_applicable
from verify.search.results import Result, SearchResult, Tally
from verify.strategies.fast_paths import ENGINE_INPUTS

#: The default time for the search. Confirming and shrinking a failure come on top.
SECONDS: Final = 60.0


def gate(
    mechanism: Callable[[Auction], object] | str | None = None,
    *,
    command: str | Sequence[str] | None = None,
    require: Sequence[Claim | str] | None = None,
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
    progress: Callable[[int], None] | None = None,
) -> SearchResult:
    """Test a mechanism on degenerate auctions, and shrink the first on which it fails.

    Args:
        mechanism: A function from an `Auction` to an `Outcome` or `(assignment, prices)`, or its
            name as "module:function". By default it is the built-in method.
        command: A program in any language, in place of `mechanism`.
        require: The claims to hold, as names or as `Claim`s. By default they are the rule's.
        against: The previous version, as a function or a command. Its outcomes must not change.
        corpus: A folder whose auctions are tried first, and to which a new failure is added.
        seed: Picks the inputs.
        examples: The number of inputs. By default each claim has its own, mostly 1,500.
        seconds: The result is undecided if the inputs take longer.
        preset: A usual kind of mechanism: "second-price", "gsp", "vcg-slots", "assignment" or
            "budgets". It stands for a rule and a domain, and other arguments win over it.
        rule, increment, tolerance: What makes an outcome right, as for `certify`.
        max_bidders, max_items, min_bidders, min_items, square: The shapes of the inputs.
        tick, max_amount, limits, no_reserves, one_reserve, no_blanks, sponsored, quality,
            inclusive_budgets: The rest of the domain, as the flags in docs/gate.md.
        like: Auctions, or a file or log of them, from which to infer the domain.
        columns, keep, clicks, repeated: How to read the file of `like`, as for `audit`.
        timeout: The seconds for one answer.
        progress: Is called with the number of inputs tried.

    Returns:
        The result, which is true only if every claim passed.

    Raises:
        InputError: An option is wrong, the mechanism cannot be started, or a file cannot be read.

    Example:
        >>> from verify import gate
        >>> def first_price(auction):
        ...     bids = [row[0] for row in auction.values]
        ...     winner = bids.index(max(bids))
        ...     return [0 if i == winner else None for i in range(len(bids))], [max(bids)]
        >>> result = gate(first_price, preset="second-price", no_reserves=True)
        >>> result.status, result.counterexample.auction
        ('refuted', Auction(values=[['1']]))
    """
    options = Options.of(locals())
    spec, report = read_spec(mechanism, command), read_progress(progress)
    is_command = isinstance(against, str) and not is_reference(against)
    old_spec = read_spec(None, str(against)) if is_command else read_spec(against, None)
    patience, seconds = read_seconds(timeout, "timeout"), read_seconds(seconds, "seconds")
    if examples is not None:
        read_count(examples, "examples")
    required = partial(_required, _listed(require), spec)
    options = options.like(like, required(options.plan()))
    plan, extras = options.plan(), list[Claim]()
    if spec is None and against is None and plan == Plan(seed):
        plan, extras = replace(plan, for_engine=True), _engine_claims(examples, require is None)
    known = KnownInputs.of(corpus, options.inferred, plan, required(plan))
    with (
        Subject(spec, patience, warm_up=plan.opening()) as subject,
        Subject(old_spec, patience, "The previous version", warm_up=plan.opening()) as old,
    ):

        def claims_for(plan: Plan, comparison: Comparison | None = None) -> list[Claim]:
            unchanged = (comparison or Comparison(plan.confine(old))).unchanged
            return required(plan) + [unchanged] * (against is not None)

        comparison = Comparison(plan.confine(old))
        claims = claims_for(plan, comparison)
        search = GateSearch(claims + extras, plan.confine(subject), plan, known, report)
        if found := search.run(old, examples, seconds):
            answers = ANSWERS if against is None else replace(ANSWERS, check=comparison.both_answer)
            found = search.minimized(found, answers, corpus)
        last = list(hints(found, subject, options, claims_for) if found else comparison.notes())
    if extras and not found:
        last.append(f"The method was also held to {', '.join(claim.name for claim in extras)}.")
    coverage = coverage_notes(claims, search.counts, plan, refuted=found is not None)
    status, summary, tallies = _verdict(claims, search.counts, plan, found, search.obstacle)
    notes = (*known.notes, *coverage, *last)
    return SearchResult(
        status, summary, seed, tallies, found, search.path, plan.flags, notes, plan.rule.name
    )


def assert_gate(mechanism: Callable[[Auction], object] | str | None = None, **options: Any) -> None:
    """`gate` for a test suite.

    Args:
        mechanism: As for `gate`.
        options: The keywords of `gate`.

    Raises:
        AssertionError: The gate did not pass. The message is its report.
        InputError: As for `gate`.

    Example:
        >>> from exactauction import solve
        >>> from verify import assert_gate
        >>> assert_gate(solve, preset="assignment", examples=10)
    """
    __tracebackhide__ = True
    result = gate(mechanism, **options)
    if not result:
        raise AssertionError(str(result))


def _listed(require: Sequence[Claim | str] | None) -> list[Claim] | None:
    if require is None:
        return None
    if isinstance(require, str) or not isinstance(require, Iterable):
        require = [require]
    claims = list(dict.fromkeys(map(find_claim, require)))
    if not claims or len({claim.name for claim in claims}) < len(claims):
        raise InputError("require: expected one or more claims with different names")
    return claims


def _required(chosen: list[Claim] | None, spec: Spec, plan: Plan) -> list[Claim]:
    claims = list(chosen or map(find_claim, plan.rule.claims))
    for claim in claims:
        require_applicable(claim, spec, plan.domain)
    return claims


def _engine_claims(examples: int | None, is_default: bool) -> list[Claim]:
    """The built-in method's own promises. They get a row in the result only if they fail.

    A short search compiles nothing. A long one compiles now, before its time starts.
    """
    if is_long := examples is None or examples > min(ENGINE_INPUTS):
        engine.warm_up()
    return [*selling.CLAIMS, *(engine.CLAIMS if is_long else ())] if is_default else []


def _verdict(
    claims: list[Claim],
    counts: Counts,
    plan: Plan,
    found: Counterexample | None,
    obstacle: str | None,
) -> tuple[Result, str, tuple[Tally, ...]]:
    def tally(name: str) -> Tally:
        is_open = found or obstacle or counts.lucky[name] or not counts.met[name]
        status: Result = "undecided" if is_open else "passed"
        status = "refuted" if found and found.claim == name else status
        return Tally(name, status, counts.tried[name], counts.met[name], counts.seconds[name])

    names = [claim.name for claim in claims] + ([found.claim] if found else [])
    tallies = tuple(map(tally, dict.fromkeys(names)))
    status: Result = "undecided"
    if found:
        status, summary = "refuted", f"The mechanism fails the claim {found.claim}."
    elif obstacle or counts.lucky:
        summary = obstacle or luck_summary(counts)
    elif unmet := [tally.claim for tally in tallies if not tally.met_premise]:
        summary = f"No input met the premise of {unmet[0]}."
    else:
        tried = counted(max(counts.tried.values()), "input")
        status, summary = "passed", f"The mechanism passes on {tried}{within(plan)}."
    return status, summary, tallies
