"""Turn the options of `gate` and `hunt` into a plan."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from exactauction.base.amounts import Exact, format_amount, parse_amount
from exactauction.base.errors import InputError, quote
from verify.base.status import read_count
from verify.search.infer_domain import Inferred, Like, infer_domain
from verify.search.plan import Plan
from verify.strategies.domain import LIMITS, Domain
from verify.strategies.draft import common_divisor


def read_plan(
    seed: int, max_bidders: int | None, max_items: int | None, like: Like | None, **options: object
) -> tuple[Plan, Inferred | None]:
    """The plan, and what `like` holds. The options are `Domain`'s fields, and `None` sets none.

    Raises:
        InputError: An option is malformed, two contradict each other, or `like` cannot be read.
    """
    for name, bound in (("max_bidders", max_bidders), ("max_items", max_items)):
        if bound is not None:
            read_count(bound, name, 0)
    given = {name: _READERS[name](raw, name) for name, raw in options.items() if raw is not None}
    plan = Plan(seed, max_bidders, max_items, _consistent(Domain(**given)))
    if like is None:
        return plan, None
    inferred = infer_domain(like)
    plan = replace(plan, domain=replace(_giving_way(inferred.domain, plan), **given))
    return replace(plan, samples=inferred.parts(*plan.bounds)), inferred


def read_progress(progress: object) -> Callable[[int], None]:
    """The function to call with the number of inputs tried."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress: expected a function, got {quote(progress)}")
    return progress or (lambda _: None)


def _consistent(domain: Domain) -> Domain:
    tick, inclusive, top = domain.tick, domain.inclusive_budgets, domain.max_amount
    if tick and inclusive and tick % inclusive:
        raise InputError(
            f"--tick {format_amount(tick)} contradicts --inclusive-budgets "
            f"{format_amount(inclusive)}, of which every amount must be a multiple"
        )
    if top and domain.grid and top < domain.grid:
        flag = "--tick" if tick else "--inclusive-budgets"
        raise InputError(
            f"--max-amount {format_amount(top)} contradicts {flag} {format_amount(domain.grid)}: "
            "it leaves no amount but 0"
        )
    return domain


def _giving_way(inferred: Domain, explicit: Plan) -> Domain:
    """What a file suggests, but for whatever would contradict an explicit flag."""
    given, (bidders, items) = explicit.domain, explicit.bounds
    tick = inferred.tick or 1
    if given.inclusive_budgets and tick % given.inclusive_budgets:
        tick = given.inclusive_budgets
    if given.max_amount and tick > given.max_amount:
        tick = given.inclusive_budgets or common_divisor([tick, given.max_amount])
    return replace(
        inferred,
        tick=tick,
        max_amount=max(inferred.max_amount or 0, 10 * (given.tick or tick)),
        min_bidders=inferred.min_bidders if bidders is None else min(inferred.min_bidders, bidders),
        min_items=inferred.min_items if items is None else min(inferred.min_items, items),
        sponsored=inferred.sponsored and items != 0,
    )


def _amount(raw: object, place: str) -> Exact:
    if (amount := parse_amount(raw, place)) == 0:
        raise InputError(f"{place}: must be above 0")
    return amount


def _kind(raw: object, place: str) -> object:
    if not isinstance(raw, str) or raw not in LIMITS:
        raise InputError(f"{place}: expected one of {', '.join(LIMITS)}, got {quote(raw)}")
    return raw


def _switch(raw: object, place: str) -> bool:
    if not isinstance(raw, bool):
        raise InputError(f"{place}: expected True or False, got {quote(raw)}")
    return raw


_READERS: dict[str, Callable[[object, str], Any]] = {
    **dict.fromkeys(("tick", "max_amount", "inclusive_budgets"), _amount),
    **dict.fromkeys(("no_reserves", "no_blanks", "sponsored"), _switch),
    **dict.fromkeys(("min_bidders", "min_items"), lambda raw, place: read_count(raw, place, 0)),
    "limits": _kind,
}
