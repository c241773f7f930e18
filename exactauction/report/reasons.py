"""Why each price is what it is, and why each bidder gets that item or none, in the user's names."""

from fractions import Fraction

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.equilibrium import envy_threshold
from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import counted
from exactauction.model.auction import market_of
from exactauction.model.outcome import Outcome
from exactauction.report.incentives import listed


def item_reasons(certificate: Certificate, item: int, most: int) -> list[str]:
    """What becomes of an item, then up to `most` of the bidders who account for that."""
    outcome = certificate.outcome
    auction, price = outcome.auction, outcome.prices[item]
    name = auction.items[item]
    winner = outcome.assignment.index(item) if item in outcome.assignment else None
    others = [
        i
        for i in market_of(auction).bidders_for[item]
        if i != winner and auction.bid(i, item)[1] > 0
    ]
    thresholds = {bidder: envy_threshold(outcome, bidder, item) for bidder in others}
    if price == auction.reserves[item]:
        if winner is not None:
            return [
                f"{name} goes to {auction.bidders[winner]} at {show(price)}, its reserve: "
                "nobody else would be better off with it at that price."
            ]
        cause = "nobody gains by taking it at that price" if others else "nobody bid for it"
        head = f"{name} is unsold at {show(price)}, its reserve: {cause}."
        keenest = sorted(others, key=lambda bidder: -thresholds[bidder])
        return [head, *_why_not(outcome, keenest, item, most)]
    # The certificate's rivals come first: they show that prices cannot fall together either.
    proved = [e.rivals for stage in certificate.stages for e in stage if e.item == item][-1]
    rivals = [bidder for bidder in others if thresholds[bidder] == price]
    rivals.sort(key=lambda bidder: bidder not in proved)
    names = listed(auction.bidders[bidder] for bidder in rivals)
    if winner is None:
        head = (
            f"{name} is unsold at {show(price)}. At any lower price {names} would "
            f"{'both' if len(rivals) == 2 else 'all'} want it, and only one could have it."
        )
    else:
        head = (
            f"{name} goes to {auction.bidders[winner]} at {show(price)}. "
            f"At any lower price {names} would want it too."
        )
    return [head, *_why_not(outcome, rivals, item, most)]


def bidder_reasons(outcome: Outcome, bidder: int, most: int) -> list[str]:
    """What a bidder gets, then why not each of the `most` most tempting items."""
    auction, own = outcome.auction, outcome.assignment[bidder]
    name = auction.bidders[bidder]
    head = f"{name} gets nothing."
    if own is not None:
        head = (
            f"{name} gets {auction.items[own]} at {show(outcome.prices[own])}, and values it at "
            f"{show(auction.bid(bidder, own)[0])}: a utility of {show(outcome.utilities[bidder])}."
        )
    bids = {item for item, _, limit in market_of(auction).offers(bidder) if limit > 0}
    tempting = sorted(bids - {own})
    tempting.sort(key=lambda item: outcome.prices[item] - auction.bid(bidder, item)[0])
    lines = [head, *(_comparison(outcome, bidder, item) for item in tempting[:most])]
    if len(tempting) > most:
        rest = counted(len(tempting) - most, "other item")
        lines.append(f"{name} is no better off with {rest}.")
    if absent := [name for item, name in enumerate(auction.items) if item not in bids]:
        lines.append(f"{name} made no bid for {listed(absent, 4)}.")
    return lines


def _why_not(outcome: Outcome, bidders: list[int], item: int, most: int) -> list[str]:
    lines = [_comparison(outcome, bidder, item) for bidder in bidders[:most]]
    if len(bidders) > most:
        lines.append(f"Left out: {counted(len(bidders) - most, 'more bidder')}.")
    return lines


def _comparison(outcome: Outcome, bidder: int, item: int) -> str:
    """Why a bidder does not envy an item, in spite of a bid for it."""
    auction, price, own = outcome.auction, outcome.prices[item], outcome.assignment[bidder]
    name, thing = auction.bidders[bidder], f"{auction.items[item]} at {show(price)}"
    value, limit = auction.bid(bidder, item)
    if price >= limit:
        return f"{name} cannot afford {thing}: the price must be below {show(limit)}."
    if price > value:
        return f"{name} would lose on {thing}, and values it at only {show(value)}."
    has = Fraction(outcome.utilities[bidder])
    source = "taking nothing" if own is None else auction.items[own]
    if value - price == has:
        return f"{name} would get {show(has)} from {thing}, the same as from {source}."
    return f"{name} would get {show(value - price)} from {thing}, but {show(has)} from {source}."
