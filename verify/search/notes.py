"""What a verdict says about its own reach."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from exactauction.base.amounts import Exact, format_amount
from exactauction.base.errors import counted
from exactauction.model.auction import Auction
from exactauction.model.outcome import as_outcome
from verify.mechanisms.subject import Spec
from verify.search.counterexample import Counterexample
from verify.search.examiner import Counts
from verify.search.plan import Plan
from verify.strategies.domain import Domain
from verify.strategies.draft import Draft, common_divisor
from verify.strategies.shapes import USUAL_SHAPE
from verify.verdicts.judge import judge

_CENT = Fraction(1, 100)
_EVERYDAY = 10_000  # an amount that nobody would want to exclude


def coverage_notes(
    found: Counterexample | None, spec: Spec, plan: Plan, counts: Counts
) -> Iterator[str]:
    """How large the inputs were, or else the flags that would excuse a user's mechanism.

    A domain that was inferred from her own auctions is not to be minimized, except in size.
    """
    if counts.three_keys:
        yield "The program refuses unknown keys, so it got only values, max_prices and reserves."
    if found is None:
        bidders, items = counted(counts.reach[0], "bidder"), counted(counts.reach[1], "item")
        yield f"The inputs had up to {bidders} and up to {items}."
        return
    if spec is None:
        return
    narrower = () if plan.samples else _excluding_domains(found.auction)
    if flags := [*map(str, narrower), *_excluding_bounds(found.auction)]:
        yield f"If no such input can occur, each of these excludes it: {', '.join(flags)}."
    if not plan.domain.inclusive_budgets and (tick := _inclusive_tick(found, plan.domain)):
        flag = Domain(inclusive_budgets=tick)
        yield f"The outcome is right if a bidder may pay exactly her maximum price: {flag}."


def _excluding_domains(auction: Auction) -> Iterator[Domain]:
    amounts = list(Draft.of(auction).amounts())
    below_top = 10 ** (len(format_amount(ceil(max(amounts, default=0)) - 1)) - 1)
    for narrower in (
        Domain(tick=_CENT if common_divisor(amounts) % _CENT else 1),
        Domain(max_amount=max(below_top, _EVERYDAY)),
        Domain(limits="budgets"),
        Domain(limits="none"),
        Domain(no_reserves=True),
        Domain(no_blanks=True),
        Domain(min_bidders=2),
        Domain(min_items=1),
        Domain(sponsored=True),
    ):
        if not narrower.contains(auction):
            yield narrower


def _excluding_bounds(auction: Auction) -> Iterator[str]:
    for side, size, usual in zip(("bidders", "items"), auction.shape, USUAL_SHAPE, strict=True):
        if size > usual:
            yield f"--max-{side} {size - 1}"


def _inclusive_tick(found: Counterexample, domain: Domain) -> Exact | None:
    """A tick at which inclusive budgets make a wrong outcome right."""

    def is_right(reading: Domain) -> bool:
        auction = reading.meaning(found.auction)
        return not judge(auction, as_outcome(auction, found.outcome)).violations

    if found.outcome is None or is_right(domain):
        return None
    readings = (Domain(inclusive_budgets=tick) for tick in (domain.tick or _CENT, _CENT, 1))
    fitting = (one for one in readings if one.contains(found.auction) and is_right(one))
    return next((one.inclusive_budgets for one in fitting), None)
