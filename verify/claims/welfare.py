"""The claim that a mechanism's assignment has the highest welfare, whatever its prices."""

from fractions import Fraction

from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import InternalError
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome
from verify.claims.claim import Mechanism
from verify.claims.confined import rule_of
from verify.oracles.definitions import Violation
from verify.rules.optimal import Optimal
from verify.rules.rule import clicks_of


def check_max_welfare(auction: Auction, mechanism: Mechanism) -> Violation | None:
    """Welfare is value less reserve, over the sales. It may fall short by the tolerance.

    The comparison is with every assignment in which each winner could pay the reserve.
    """
    outcome, rule = mechanism(auction), rule_of(mechanism)
    sold = [item for item in outcome.assignment if item is not None]
    if twice := [item for item in set(sold) if sold.count(item) > 1]:
        return Violation(f"{auction.items[twice[0]]} is sold twice.", "sold-twice", None, twice[0])
    best = _highest_welfare(_without_limits(auction, inclusive=rule.inclusive))
    if (loss := best.welfare - outcome.welfare) <= (rule.tolerance or 0):
        return None
    sales = ", ".join(
        f"{auction.items[item]} to {auction.bidders[bidder]}"
        for bidder, item in enumerate(best.assignment)
        if item is not None
    )
    message = (
        f"The welfare, net of reserves, is {show(outcome.welfare)}, "
        f"but selling {sales or 'nothing'} gives {show(best.welfare)}."
    )
    return Violation(message, "welfare", None, None, loss)


def _without_limits(auction: Auction, *, inclusive: bool) -> Auction:
    """The values of the pairs that can trade at the reserve, which quality may multiply."""
    market, rates = market_of(auction, any_reserves=True), auction.reserve_per_click
    values: list[list[Fraction | None]] = [[None] * auction.shape[1] for _ in auction.bidders]
    for bidder, row in enumerate(values):
        for item, _, _ in market.offers(bidder):
            value, limit = auction.bid(bidder, item)
            floor = rates[item] * clicks_of(auction, bidder, item) if rates else 0
            floor = max(floor, auction.reserves[item])
            if floor <= value and (floor < limit or (inclusive and floor == limit)):
                row[item] = value
    return Auction(values, reserves=auction.reserves)


def _highest_welfare(auction: Auction) -> Outcome:
    """Without limits, envy-free prices bound every welfare, and this outcome attains the bound."""
    best = Optimal().judge(auction).due
    if best.welfare != sum(best.utilities) + sum(best.prices) - sum(auction.reserves):
        raise InternalError("the engine's outcome without limits does not maximize welfare")
    return best
