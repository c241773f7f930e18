"""Truthfulness of any mechanism, by trying lies on it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactauction.analysis.certificate import build_certificate
from exactauction.analysis.rematch import rematch_condition
from exactauction.base.amounts import UNAFFORDABLE, Exact, Utility
from exactauction.base.amounts import format_amount as show
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.claims.claim import Claim, Mechanism
from verify.claims.confined import domain_of, slack_of
from verify.oracles.definitions import Violation
from verify.rules.choosing import RULES
from verify.strategies.domain import EVERYTHING, Domain
from verify.strategies.editable import EditableAuction, common_divisor, exact


class Liar:
    """Makes one bidder's false reports. They stay in the domain, and no bid stays no bid."""

    def __init__(self, auction: Auction, bidder: int, domain: Domain = EVERYTHING) -> None:
        self._truth, self._bidder, self._domain = (
            domain.draft(domain.stated(auction)),
            bidder,
            domain,
        )

    def single_bid(self, item: int | None) -> Auction:
        """The report of Theorem 3: the true bid for one item, and no other."""
        return self._told(self._only(item))

    def report(self, values: Sequence[Exact], limits: Sequence[Exact]) -> Auction:
        """These values, and these limits in place of the bidder's limits and budget."""
        return self._told(self._own(values=[list(values)], limits=[list(limits)], budgets=[None]))

    def likely_lies(self) -> Iterator[Auction]:
        """Reports that tend to pay if any does: one bid, shaded or inflated bids, other limits.

        All are multiples of the auction's common tick. For some mechanisms the list has gaps.
        """
        seen = [self._own()]
        for row in self._likely_rows():
            if row not in seen:
                seen.append(row)
                yield self._told(row)

    def _likely_rows(self) -> Iterator[EditableAuction]:
        truth, bidder = self._truth, self._bidder
        values, items = truth.values[bidder], range(truth.items)
        tick = self._domain.grid or exact(common_divisor([1, *truth.amounts()]))
        high = 2 * max((max(row, default=0) for row in truth.values), default=0) + tick

        def moved(limits: Sequence[Exact | None], step: Exact) -> list[Exact | None]:
            return [None if limit is None else max(limit + step, 0) for limit in limits]

        yield from map(self._only, items)
        yield self._own(values=[[max(value - tick, 0) for value in values]])
        yield self._own(values=[[value // (2 * tick) * tick for value in values]])
        yield self._own(values=[truth.reserves])
        yield self._own(values=[[2 * value + tick for value in values]])
        yield self._own(limits=[[None] * len(items)], budgets=[None])
        for step in (tick, -tick):
            budgets = moved([truth.budgets[bidder]], step)
            yield self._own(limits=[moved(truth.limits[bidder], step)], budgets=budgets)
        for item in items:
            yield self._own(values=[[high if other == item else 0 for other in items]])
            yield self._without([item])

    def _only(self, item: int | None) -> EditableAuction:
        return self._without([other for other in range(self._truth.items) if other != item])

    def _without(self, items: list[int]) -> EditableAuction:
        blanks = self._truth.blanks[self._bidder]
        return self._own(blanks=[[blank or item in items for item, blank in enumerate(blanks)]])

    def _own(self, **changes: Any) -> EditableAuction:
        """The bidder's row alone, with some fields changed."""
        row = replace(self._truth.selected([self._bidder]), **changes)
        return self._domain.fit_bids(row)

    def _told(self, row: EditableAuction) -> Auction:
        draft, bidder = self._truth.selected(), self._bidder
        draft.values[bidder], draft.limits[bidder] = row.values[0], row.limits[0]
        draft.blanks[bidder], draft.budgets[bidder] = row.blanks[0], row.budgets[0]
        return self._domain.meaning(draft.auction())


def true_utility(auction: Auction, bidder: int, outcome: Outcome) -> Utility:
    """What the outcome of a false report is really worth to a bidder."""
    item = outcome.assignment[bidder]
    if item is None:
        return Fraction(0)
    (value, limit), price = auction.bid(bidder, item), outcome.prices[item]
    is_inclusive = RULES[outcome.rule].inclusive
    return value - price if price < limit or (is_inclusive and price == limit) else UNAFFORDABLE


def gain_from(
    auction: Auction, bidder: int, report: Auction, honest: Utility, lying: Utility, how: str = ""
) -> Violation | None:
    """The violation, if the report is better for the bidder than the truth."""
    if lying <= honest:
        return None
    values, limits = (
        ", ".join(map(show, rows[bidder])) for rows in (report.values, report.max_prices)
    )
    message = (
        f"{auction.bidders[bidder]} gets {show(lying)} instead of {show(honest)}{how} "
        f"by reporting the values ({values}) and the maximum prices ({limits})."
    )
    gain = None if honest == UNAFFORDABLE else Fraction(lying - honest)
    return Violation(message, "lie", bidder, None, gain, report)


def check_truthful(auction: Auction, mechanism: Mechanism) -> Violation | None:
    """The first of the likely lies that pays."""
    slack = slack_of(mechanism, auction)
    for bidder, honest in enumerate(mechanism(auction).utilities):
        for report in Liar(auction, bidder, domain_of(mechanism)).likely_lies():
            lying = true_utility(auction, bidder, mechanism(report))
            if lying > honest + slack:
                return gain_from(auction, bidder, report, honest, lying)
    return None


def meets_rematch_condition(auction: Auction) -> bool:
    """Whether the run in the default order has no problematic update."""
    return rematch_condition(auction).holds is True


def has_one_stage(auction: Auction) -> bool:
    """Whether a certificate of at most one stage exists."""
    return build_certificate(auction).proves_truthful


CLAIMS = (
    Claim(
        "truthful",
        check_truthful,
        statement="No bidder gains by a lie, among the likely ones.",
        max_bidders=5,
        max_items=4,
        examples=250,
    ),
    Claim(
        "corollary-8",
        check_truthful,
        premise=meets_rematch_condition,
        statement="Under the rematch condition no lie pays.",
        max_bidders=5,
        max_items=4,
        examples=500,
        source="both",
    ),
    Claim(
        "one-stage-truthful",
        check_truthful,
        premise=has_one_stage,
        statement="With a certificate of at most one stage no lie pays.",
        max_bidders=5,
        max_items=4,
        examples=500,
        source="both",
    ),
)
