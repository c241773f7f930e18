"""Single passes over all bids. Like the kernel, they run plain or compiled."""

from exactauction.model.tables import N, Tables, Vector, bids_of, is_sparse, row_of


def strengths(tables: Tables[N], out: Vector[N]) -> None:
    """Write down, per bidder, the most that she would pay for any item."""
    for bidder in range(len(out)):
        values, limits = bids_of(tables, bidder)
        most = tables.zero
        for place in range(len(values)):
            most = max(most, min(values[place], limits[place]))
        out[bidder] = min(most, tables.budgets[bidder])


def eligible_rivals(
    tables: Tables[N], prices: Vector[N], room: Vector[int], out: Vector[int]
) -> int:
    """List the pairs that may be rivals in a certificate's stage, and return how many there are.

    A pair goes into `out` as `bidder * k + item`. No item gets more than its `room`.
    """
    count, sparse = 0, is_sparse(tables)
    for bidder in range(len(tables.budgets)):
        (values, limits), budget = bids_of(tables, bidder), tables.budgets[bidder]
        if budget <= tables.zero:  # a listed price is above 0
            continue
        start, best = row_of(tables, bidder)[0], tables.zero
        for place in range(len(values)):
            price, limit = prices[tables.items[start + place] if sparse else place], limits[place]
            gain = values[place] - price
            best = max(best, gain if price < limit and price < budget else tables.zero)
        for place in range(len(values)):
            item = tables.items[start + place] if sparse else place
            price = prices[item]
            if values[place] - price >= best and room[item] and price <= min(limits[place], budget):
                room[item] -= 1
                out[count] = bidder * len(prices) + item
                count += 1
    return count


def highest_offers(
    tables: Tables[N], least: Vector[N], offers: Vector[N], bidders: Vector[int]
) -> None:
    """For each item of dense tables, the few bidders who would pay the most, and how much.

    `offers` and `bidders` have equally many places per item, and end with the highest first.
    `least` and `offers` start at the reserves, and `least` ends as each item's last offer.
    """
    few = len(offers) // len(least)
    for bidder in range(len(tables.budgets)):
        (values, limits), budget = bids_of(tables, bidder), tables.budgets[bidder]
        for item in range(len(values)):
            offer = min(min(values[item], limits[item]), budget)
            if offer > least[item]:
                top, slot = item * few, (item + 1) * few - 1
                while slot > top and offers[slot - 1] < offer:
                    offers[slot], bidders[slot] = offers[slot - 1], bidders[slot - 1]
                    slot -= 1
                offers[slot], bidders[slot] = offer, bidder
                least[item] = offers[top + few - 1]
