"""A second-price auction with one fault: the price can fall below the floor."""


def second_price(auction):
    [floor] = auction.reserves
    bids = [bid for [bid] in auction.values]
    ranking = sorted(range(len(bids)), key=lambda bidder: -bids[bidder])
    assignment = [None] * len(bids)
    if bids[ranking[0]] < floor:
        return assignment, [None]
    assignment[ranking[0]] = 0
    price = bids[ranking[1]] if len(bids) > 1 else floor  # right: the higher of this and the floor
    return assignment, [price]
