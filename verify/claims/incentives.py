"""Truthfulness of any mechanism, by trying lies on it."""

from collections.abc import Iterator
from fractions import Fraction

from exactauction.analysis.certificate import build_certificate
from exactauction.analysis.rematch import rematch_condition
from exactauction.base.amounts import NO_LIMIT, UNAFFORDABLE, Utility
from exactauction.base.amounts import format_amount as show
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.claims.claim import Claim, Mechanism
from verify.oracles.brute_force import common_tick
from verify.oracles.definitions import Violation
from verify.oracles.reference import single_bid


def likely_lies(auction: Auction, bidder: int) -> Iterator[Auction]:
    """Reports that tend to pay if any does: one bid only, shaded or inflated bids, other limits.

    All are multiples of the auction's common tick. The list is not complete for every mechanism.
    """
    values, limits = auction.values[bidder], auction.max_prices[bidder]
    tick = common_tick(auction, Fraction(1))
    high = 2 * max((max(row, default=0) for row in auction.values), default=0) + tick
    for item in range(len(values)):
        yield single_bid(auction, bidder, item)
    reports = [
        ([max(value - tick, 0) for value in values], limits),
        ([value // (2 * tick) * tick for value in values], limits),
        (auction.reserves, limits),
        ([2 * value + tick for value in values], limits),
        (values, [NO_LIMIT] * len(values)),
        (values, [limit + tick for limit in limits]),
        (values, [max(limit - tick, 0) for limit in limits]),
    ]
    for item in range(len(values)):
        reports.append(([high if j == item else 0 for j in range(len(values))], limits))
        reports.append((values, [0 if j == item else limit for j, limit in enumerate(limits)]))
    for false_values, false_limits in reports:
        yield auction.with_report(bidder, values=false_values, max_prices=false_limits)  # type: ignore[arg-type]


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
        for report in likely_lies(auction, bidder):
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
