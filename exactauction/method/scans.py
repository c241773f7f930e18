"""Single passes over all pairs of a market. Like the kernel, they run plain or compiled."""

from exactauction.method.kernel import limit_row
from exactauction.model.market import Market, Vector


def strengths(market: Market, out: Vector) -> None:
    """Write down, per bidder, the most that she would pay for any item."""
    for bidder in range(len(out)):
        values, limits = market.values[bidder], market.limits[limit_row(market, bidder)]
        most = 0
        for item in range(len(values)):
            most = max(most, min(values[item], limits[item]))
        out[bidder] = min(most, market.budgets[bidder])


def eligible_rivals(market: Market, prices: Vector, room: Vector, out: Vector) -> int:
    """List the pairs that may be rivals in a certificate's stage, and return how many there are.

    A pair goes into `out` as `bidder * k + item`. No item gets more than its `room`.
    """
    count, items = 0, len(prices)
    for bidder in range(len(market.values)):
        values, budget = market.values[bidder], market.budgets[bidder]
        limits = market.limits[limit_row(market, bidder)]
        best = 0
        for item in range(items):
            price, limit, gain = prices[item], limits[item], values[item] - prices[item]
            best = max(best, gain if price < limit and price < budget else 0)
        for item in range(items):
            price = prices[item]
            if values[item] - price >= best and room[item] and price <= min(limits[item], budget):
                room[item] -= 1
                out[count] = bidder * items + item
                count += 1
    return count
