"""Small auctions full of ties, and certificates of them with a fault or two."""

from fractions import Fraction

from exactauction import Auction, Certificate, Outcome
from exactauction.analysis.certificate import Listing


def random_auction(rng):
    bidders, items = rng.randint(1, 6), rng.randint(1, 4)
    unit = rng.choice([1, 1, Fraction(1, 4), Fraction(2, 3), 10**19 + 1])

    def amounts(count, top, blanks):
        return [None if rng.random() < blanks else unit * rng.randint(0, top) for _ in range(count)]

    blanks, unlimited = rng.choice([0, 0.3]), rng.choice([0.6, 1])
    return Auction(
        [amounts(items, 8, blanks) for _ in range(bidders)],
        max_prices=[amounts(items, 4, unlimited) for _ in range(bidders)],
        budgets=amounts(bidders, 4, rng.choice([0, 0.5, 1])),
        reserves=amounts(items, rng.choice([0, 2]), 0),
    )


def near(amount, auction, rng):
    """An amount of the auction, so that rules are met with equality, or one just off `amount`."""
    bidder, item = map(rng.randrange, auction.shape)
    close = [amount + step for step in (1, -1, Fraction(1, 1000), Fraction(-1, 1000))]
    choices = [*auction.bid(bidder, item), auction.reserves[item], rng.choice(close)]
    return rng.choice([choice for choice in choices if 0 <= choice < float("inf")])


def corrupted_stages(stages, auction, rng):
    stages = [list(stage) for stage in stages if stage]
    bidders, items = auction.shape
    item = rng.randrange(items)
    rivals = (rng.randrange(bidders), rng.randrange(bidders))
    invented = Listing(item, near(auction.reserves[item], auction, rng), rivals)
    if not stages:
        return [[invented]]
    at = rng.randrange(len(stages))
    stage = stages[at]
    listing = stage.pop(rng.randrange(len(stage)))
    match rng.randrange(10):
        case 0:
            pass
        case 1:
            stage += [listing, invented]
        case 2:
            stage.append(listing._replace(price=near(listing.price, auction, rng)))
        case 3:
            stage.append(listing._replace(rivals=(listing.rivals[0], rng.randrange(bidders + 1))))
        case 4:
            stage.append(listing._replace(rivals=(rivals[0], listing.rivals[1])))
        case 5:
            stage.append(listing._replace(item=rng.randrange(items + 1)))
        case 6:
            stages.insert(rng.randint(0, len(stages)), [listing])
        case 7:
            stages.append([listing])
            stage.append(listing)
        case _:  # two stages as one, with each item at its later price
            stage.append(listing)
            both = {entry.item: entry for part in stages[at : at + 2] for entry in part}
            stages[at : at + 2] = [list(both.values())]
    return stages


def corrupted(certificate, rng):
    """A changed certificate, which may happen to be valid."""
    auction, stages = certificate.outcome.auction, certificate.stages
    assignment, prices = list(certificate.outcome.assignment), list(certificate.outcome.prices)
    for _ in range(rng.choice([1, 1, 2])):
        bidder, item = map(rng.randrange, auction.shape)
        match rng.randrange(6):
            case 0:
                assignment[bidder] = rng.choice([None, item, item])
            case 1:
                prices[item] = near(prices[item], auction, rng)
            case 2:  # a false price, with listings to match
                old, prices[item] = prices[item], near(prices[item], auction, rng)
                stages = [
                    [e._replace(price=prices[item]) if e[:2] == (item, old) else e for e in stage]
                    for stage in stages
                ]
            case _:
                stages = corrupted_stages(stages, auction, rng)
    return Certificate(Outcome(auction, assignment, prices), tuple(map(tuple, stages)))
