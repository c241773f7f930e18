"""Feasibility and envy, stated afresh from section 1.1 of the paper, with witnesses."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from exactauction.base.amounts import format_amount as show
from exactauction.base.public import public
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome, prices_in_units


@public()
@dataclass(frozen=True)
class Violation:
    """A concrete reason why something does not hold, in the user's names."""

    message: str
    #: A fixed word for programs, such as "unaffordable", "envy" or "overpriced".
    kind: str = "violation"
    bidder: int | None = None
    item: int | None = None
    #: By how much it fails, where that means something.
    amount: Fraction | None = None
    #: For a lie, the auction as the seller sees it.
    report: Auction | None = None


def infeasibilities(outcome: Outcome) -> Iterator[Violation]:
    """Every way in which the outcome is not feasible."""
    auction, prices = outcome.auction, outcome.prices
    for index, (price, reserve) in enumerate(zip(prices, auction.reserves, strict=True)):
        if price < reserve:
            message = (
                f"{auction.items[index]} costs {show(price)}, below its reserve of {show(reserve)}."
            )
            yield Violation(message, "below-reserve", None, index, reserve - price)
    winners: dict[int, int] = {}
    for bidder, item in enumerate(outcome.assignment):
        if item is None:
            continue
        name, thing, price = auction.bidders[bidder], auction.items[item], prices[item]
        value, max_price = auction.bid(bidder, item)
        if winners.setdefault(item, bidder) != bidder:
            message = f"{thing} goes to both {auction.bidders[winners[item]]} and {name}."
            yield Violation(message, "sold-twice", bidder, item)
        if price >= max_price:
            reason = f"it costs {show(price)}, and she must pay less than {show(max_price)}"
            reason = "she made no bid for it" if max_price == 0 else reason
            yield Violation(
                f"{name} cannot afford {thing}: {reason}.", "unaffordable", bidder, item
            )
        elif price > value:
            message = f"{name} pays {show(price)} for {thing}, which is worth {show(value)} to her."
            yield Violation(message, "above-value", bidder, item, price - value)


def envies(outcome: Outcome) -> Iterator[Violation]:
    """For each envious bidder of a feasible outcome, the item that she envies most."""
    auction, market, prices = outcome.auction, market_of(outcome.auction), prices_in_units(outcome)
    for bidder, own in enumerate(outcome.assignment):
        offers, envied = market.offers(bidder), None
        best = next((value - prices[item] for item, value, _ in offers if item == own), 0)
        for item, value, limit in offers:
            if value - prices[item] > best and prices[item] < limit:
                best, envied = value - prices[item], item
        if envied is not None:
            has = Fraction(outcome.utilities[bidder])
            would = auction.bid(bidder, envied)[0] - outcome.prices[envied]
            message = (
                f"{auction.bidders[bidder]} envies {auction.items[envied]} by {show(would - has)}: "
                f"it would give her {show(would)}, and she has {show(has)}."
            )
            yield Violation(message, "envy", bidder, envied, would - has)


def envy_violations(outcome: Outcome) -> list[Violation]:
    """Why the outcome is not envy-free, which includes being feasible. Empty if it is."""
    return list(infeasibilities(outcome)) or list(envies(outcome))
