"""The amounts per click that a market's amounts per slot stand for.

They are derived and not kept, so two equal auctions have the same ones however each was written.
"""

from collections.abc import Sequence
from fractions import Fraction

from exactauction.base.amounts import NO_LIMIT, MaxPrice
from exactauction.model.market import Limit, Market, common_denominator


def bidder_rates(
    market: Market, clicks: Sequence[Fraction], quality: Sequence[Fraction] | None, *, limits: bool
) -> tuple[MaxPrice, ...] | None:
    """Each bidder's value per click, or with `limits` the maximum price, leaving budgets aside.

    It is `None` unless every bidder has one rate for all slots. No bid counts as 0, and so does
    every value if no slot has clicks.
    """
    scale = common_denominator(clicks)
    weights = [int(count * scale) if scale > 1 else count for count in clicks]
    most = max(range(len(weights)), key=weights.__getitem__, default=None)
    rates: list[MaxPrice] = []
    for bidder in range(market.shape[0]):
        row: list[Limit] = [0] * len(weights)
        for item, value, limit in market.own_offers(bidder):
            row[item] = limit if limits else value
        pairs = [pair for pair in zip(row, weights, strict=True) if pair[1] or not limits]
        if most is None or not weights[most]:
            fits, rate = not any(units for units, _ in pairs), NO_LIMIT if limits else Fraction(0)
        elif isinstance(top := row[most], float):
            fits, rate = all(isinstance(units, float) for units, _ in pairs), NO_LIMIT
        else:
            fits = all(
                not isinstance(units, float) and units * weights[most] == top * weight
                for units, weight in pairs
            )
            rate = market.amount(top) / (clicks[most] * (quality[bidder] if quality else 1))
        if not fits:
            return None
        rates.append(rate)
    return tuple(rates)


def slot_rates(
    reserves: Sequence[Fraction], clicks: Sequence[Fraction]
) -> tuple[Fraction, ...] | None:
    """Each slot's reserve per click, or `None` if a slot without clicks has a reserve.

    Such a slot gets the rate of the others if they share one, and otherwise 0.
    """
    pairs = list(zip(reserves, clicks, strict=True))
    if any(reserve and not count for reserve, count in pairs):
        return None
    rates = [reserve / count for reserve, count in pairs if count]
    shared = rates[0] if rates and all(rate == rates[0] for rate in rates) else Fraction(0)
    return tuple(reserve / count if count else shared for reserve, count in pairs)
