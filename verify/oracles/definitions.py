"""Feasibility and envy, stated afresh from section 1.1 of the paper, with witnesses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exactauction.base.amounts import Exact
from exactauction.base.amounts import format_amount as show
from exactauction.base.public import public
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome, prices_in_units


@public()
@dataclass(frozen=True)
class Violation:
    """A concrete reason why something does not hold, in the user's names.

    Attributes:
        message: The reason, as a sentence.
        kind: A fixed word for programs, such as "unaffordable", "envy" or "overpriced".
        bidder, item: The indices that it is about, if any.
        amount: By how much it fails, where that means something.
        report: For a lie, the auction as the seller sees it.
    """

    message: str
    kind: str = "violation"
    bidder: int | None = None
    item: int | None = None
    amount: Fraction | None = None
    report: Auction | None = None


def infeasibilities(
    outcome: Outcome, *, inclusive: bool = False, slack: Sequence[Fraction] | None = None
) -> Iterator[Violation]:
    """Every way in which the outcome is not feasible.

    If `inclusive`, a winner may pay exactly a maximum price. `slack` is how far each item's price
    may be off.
    """
    auction, prices = outcome.auction, outcome.prices
    off: Sequence[Exact] = slack or [0] * market_of(auction).shape[1]
    for index, (price, reserve) in enumerate(zip(prices, auction.reserves, strict=True)):
        if price < reserve and price + off[index] < reserve:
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
        least = max(price - off[item], auction.reserves[item]) if off[item] else price
        if value == 0 == max_price:
            message = f"{name} cannot afford {thing}, having made no bid for it."
            yield Violation(message, "unaffordable", bidder, item)
        elif least > max_price or (least == max_price and not inclusive):
            bound = f"{'may pay at most' if inclusive else 'must pay less than'} {show(max_price)}"
            message = f"{name} cannot afford {thing}: it costs {show(price)}, and {name} {bound}."
            yield Violation(message, "unaffordable", bidder, item)
        elif least > value:
            message = f"{name} pays {show(price)} for {thing}, but values it at {show(value)}."
            yield Violation(message, "above-value", bidder, item, price - value)


def envies(
    outcome: Outcome, *, inclusive: bool = False, slack: Sequence[Fraction] | None = None
) -> Iterator[Violation]:
    """For each envious bidder of a feasible outcome, the item that is envied most.

    If `inclusive`, an unsold item is within reach at exactly a maximum price. With `slack`, envy
    counts only if it remains however the two prices are off.
    """
    auction, market = outcome.auction, market_of(outcome.auction)
    low = high = prices_in_units(outcome)
    if slack:
        pairs = list(zip(low, slack, strict=True))
        low, high = ([x + sign * off * market.scale for x, off in pairs] for sign in (-1, 1))
    unsold = set(range(len(low))).difference(outcome.assignment) if inclusive else set()
    for bidder, own in enumerate(outcome.assignment):
        offers, envied = market.offers(bidder), None
        best = next((value - low[item] for item, value, _ in offers if item == own), 0)
        for item, value, limit in offers:
            if value - high[item] > best and (
                high[item] < limit or (high[item] == limit and item in unsold)
            ):
                best, envied = value - high[item], item
        if envied is not None:
            has, would = (_gain(outcome, bidder, item) for item in (own, envied))
            message = (
                f"{auction.bidders[bidder]} envies {auction.items[envied]} by {show(would - has)}: "
                f"it would give {show(would)} instead of {show(has)}."
            )
            yield Violation(message, "envy", bidder, envied, would - has)


def envy_violations(outcome: Outcome) -> list[Violation]:
    """Why the outcome is not envy-free, which includes being feasible. Empty if it is."""
    return list(infeasibilities(outcome)) or list(envies(outcome))


def _gain(outcome: Outcome, bidder: int, item: int | None) -> Fraction:
    if item is None:
        return Fraction(0)
    return outcome.auction.bid(bidder, item)[0] - outcome.prices[item]
