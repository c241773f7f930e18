"""Truthfulness of any mechanism, by trying lies on it."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from exactauction.analysis.certificate import build_certificate
from exactauction.analysis.rematch import rematch_condition
from exactauction.base.amounts import UNAFFORDABLE, Exact, Utility
from exactauction.base.amounts import format_amount as show
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.claims.claim import Claim, Mechanism
from verify.claims.confined import domain_of
from verify.oracles.definitions import Violation
from verify.strategies.domain import EVERYTHING, Domain
from verify.strategies.draft import Draft, common_divisor


class Liar:
    """Makes one bidder's false reports. They stay in the domain, and no bid stays no bid."""

    def __init__(self, auction: Auction, bidder: int, domain: Domain = EVERYTHING) -> None:
        self._truth, self._bidder, self._domain = (
            domain.draft(domain.stated(auction)),
            bidder,
            domain,
        )

    def single_bid(self, item: int | None) -> Auction:
        """The report of Theorem 3: her true bid for one item, and no other."""
        return self.report(dropped=[other for other in range(self._truth.items) if other != item])

    def report(
        self,
        values: Sequence[Exact] | None = None,
        limits: Sequence[Exact | None] | None = None,
        *,
        dropped: Iterable[int] = (),
    ) -> Auction:
        """Other values, other limits in place of her limits and budget, or fewer bids."""
        draft, bidder = self._truth.selected(), self._bidder
        if values is not None:
            draft.values[bidder] = list(values)
        if limits is not None:
            draft.limits[bidder], draft.budgets[bidder] = list(limits), None
        for item in dropped:
            draft.blanks[bidder][item] = True
        return self._finished(draft)

    def likely_lies(self) -> Iterator[Auction]:
        """Reports that tend to pay if any does: one bid, shaded or inflated bids, other limits.

        All are multiples of the auction's common tick. For some mechanisms the list has gaps.
        """
        truth, bidder = self._truth, self._bidder
        values, items = truth.values[bidder], range(truth.items)
        tick = self._domain.grid or common_divisor([1, *truth.amounts()])
        high = 2 * max((max(row, default=0) for row in truth.values), default=0) + tick
        yield from map(self.single_bid, items)
        yield self.report([max(value - tick, 0) for value in values])
        yield self.report([value // (2 * tick) * tick for value in values])
        yield self.report(truth.reserves)
        yield self.report([2 * value + tick for value in values])
        yield self.report(limits=[None] * len(items))
        yield self._with_limits_moved(tick)
        yield self._with_limits_moved(-tick)
        for item in items:
            yield self.report([high if other == item else 0 for other in items])
            yield self.report(dropped=[item])

    def _with_limits_moved(self, step: Exact) -> Auction:
        def moved(limit: Exact | None) -> Exact | None:
            return None if limit is None else max(limit + step, 0)

        draft, bidder = self._truth.selected(), self._bidder
        draft.limits[bidder] = list(map(moved, draft.limits[bidder]))
        draft.budgets[bidder] = moved(draft.budgets[bidder])
        return self._finished(draft)

    def _finished(self, draft: Draft) -> Auction:
        return self._domain.meaning(self._domain.fit(draft).auction())


def true_utility(auction: Auction, bidder: int, outcome: Outcome) -> Utility:
    """What the outcome of a false report is really worth to a bidder."""
    item = outcome.assignment[bidder]
    return Fraction(0) if item is None else auction.utility(bidder, item, outcome.prices[item])


def gain_from(
    auction: Auction, bidder: int, report: Auction, honest: Utility, lying: Utility, how: str = ""
) -> Violation | None:
    """The violation, if the report is better for her than the truth."""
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
    for bidder, honest in enumerate(mechanism(auction).utilities):
        for report in Liar(auction, bidder, domain_of(mechanism)).likely_lies():
            lying = true_utility(auction, bidder, mechanism(report))
            if violation := gain_from(auction, bidder, report, honest, lying):
                return violation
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
    ),
    Claim(
        "one-stage-truthful",
        check_truthful,
        premise=has_one_stage,
        statement="With a certificate of at most one stage no lie pays.",
        max_bidders=5,
        max_items=4,
        examples=500,
    ),
)
