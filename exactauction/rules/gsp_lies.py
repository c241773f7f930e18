"""Regret under GSP: what each bidder can gain by another bid, while the others keep theirs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from exactauction.analysis.lies import Lie, Regret
from exactauction.base.amounts import NO_LIMIT, MaxPrice
from exactauction.base.public import public
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from exactauction.rules.gsp import SearchPage, solve


@public(SearchPage=SearchPage)
@dataclass(frozen=True)
class FalseBid(Lie):
    """A lie under GSP: the bidder gains by another bid per click, which wins the slot `item`.

    Attributes:
        auction, bidder, item, gain: As for any `Lie`.
        bid: That bid.
        price: What the bidder then pays per click.
        needs_tie: Whether the bid's score equals another's, and must be ranked as this lie needs.
    """

    bid: Fraction
    price: Fraction
    needs_tie: bool
    _increment: Fraction = field(repr=False)
    #: The true page, without the bids that are too low to win or to set a price.
    _page: SearchPage = field(repr=False, compare=False)

    @property
    def max_prices(self) -> tuple[MaxPrice, ...]:
        """The maximum prices that the bidder reports: none."""
        return (NO_LIMIT,) * self.auction.shape[1]

    @property
    def report(self) -> Auction:
        """The auction as the seller sees it."""
        page = self._page
        values = [self.bid * page.quality[self.bidder] * count for count in page.clicks]
        return self.auction.with_report(self.bidder, values=values, max_prices=self.max_prices)

    @cached_property
    def outcome(self) -> Outcome:
        """What GSP makes of the report, with everybody's true utility."""
        return solve(reported_page(self), self._increment, placing=(self.bidder, self.item))


def reported_page(lie: FalseBid) -> SearchPage:
    """The bids that matter, with the false one in its place."""
    bids = list(lie._page.bids)
    bids[lie.bidder] = lie.bid
    return replace(lie._page, bids=bids)


def regret(page: SearchPage, increment: Fraction, outcome: Outcome) -> Regret:
    """Each bidder's best bid against a right outcome, if equal scores go as the bidder would wish.

    It tries the lowest bid for each slot, for each bidder who could win one.
    """
    scores = {
        bidder: bid * page.quality[bidder]
        for bidder, bid in enumerate(page.bids)
        if bid is not None and bid >= page.floors[bidder]
    }
    leaders = sorted(scores, key=scores.__getitem__, reverse=True)[: len(page.clicks) + 1]
    lies, slots, kept = [], page.slots, set(leaders)
    top = replace(page, bids=[bid if i in kept else None for i, bid in enumerate(page.bids)])
    entry = scores[leaders[len(slots) - 1]] if 0 < len(slots) <= len(leaders) else 0
    for bidder, quality in enumerate(page.quality):
        if scores.get(bidder, -1) < entry:  # any slot would cost more than the true bid
            continue
        rivals, best = [scores[other] / quality for other in leaders if other != bidder], None
        offers = _offers(rivals, page.floors[bidder], increment)
        for slot, offer in zip(slots, offers, strict=False):
            if offer is None or offer[1] > page.max_prices[bidder]:
                continue
            bid, price, tied = offer
            gain = (page.values[bidder] - price) * quality * page.clicks[slot]
            gain -= Fraction(outcome.utilities[bidder])
            if gain > 0 and (best is None or (gain, not tied) > (best.gain, not best.needs_tie)):
                best = FalseBid(page.auction, bidder, slot, gain, bid, price, tied, increment, top)
        lies += [best] if best else []
    return Regret(outcome, tuple(lies))


def _offers(
    rivals: list[Fraction], floor: Fraction, increment: Fraction
) -> Iterator[tuple[Fraction, Fraction, bool] | None]:
    """Per rank, a bid that takes it most cheaply, its price, and whether it ties; or `None`.

    `rivals` has the bids that would equal the others' scores, from the highest down.
    """
    for above, below in zip([None, *rivals], [*rivals, None], strict=True):
        bid = price = floor if below is None else max(floor, below)
        if above is not None and bid > above:
            yield None
            continue
        if bid == below and not increment:  # any bid up to the one above costs the same
            bid = _round_between(bid, above)
        yield bid, price, bid in (above, below)


def _round_between(low: Fraction, high: Fraction | None) -> Fraction:
    """A short decimal strictly between two amounts, or their one value if they are equal."""
    if low == high:
        return low
    step = Fraction(1, 100) if low.denominator > 1 else Fraction(1)
    while high is not None and (low // step + 1) * step >= high:
        step /= 10
    return (low // step + 1) * step
