"""The generalized second-price auction: an auction's bids per click, and its outcome."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from heapq import nsmallest

from exactauction.base.amounts import NO_LIMIT, MaxPrice
from exactauction.base.errors import InputError
from exactauction.model.auction import Auction, market_of, max_prices_per_click
from exactauction.model.outcome import Outcome, under_rule

_ONE = Fraction(1)


@dataclass(frozen=True)
class SearchPage:
    """An auction as GSP sees it. `clicks` is per slot, and the rest per bidder and per click."""

    auction: Auction
    clicks: Sequence[Fraction]
    quality: Sequence[Fraction]
    values: Sequence[Fraction]
    max_prices: Sequence[MaxPrice]
    #: The lower of the value and the maximum price, or `None` for no bid.
    bids: Sequence[Fraction | None]
    floors: Sequence[Fraction]

    @property
    def slots(self) -> list[int]:
        """The slots from the best down: most clicks first, and equal clicks in their order."""
        return sorted(range(len(self.clicks)), key=lambda slot: -self.clicks[slot])


def page_of(auction: Auction, floors: Sequence[Fraction] | None = None) -> SearchPage:
    """Read an auction per click. `floors`, one per bidder, stand in for its one floor.

    Raises:
        InputError: GSP is not defined for this auction.
    """
    market = market_of(auction, any_reserves=True)
    bidders, items = market.shape
    quality = auction.quality or (_ONE,) * bidders
    if auction.clicks is None and items == 1:
        offers = [auction.bid(bidder, 0) for bidder in range(bidders)]
        clicks, floor = (_ONE,), auction.reserves[0]
        values, limits = tuple(value for value, _ in offers), tuple(limit for _, limit in offers)
        bids = [_bid(*offer) if any(offer) else None for offer in offers]
        return SearchPage(
            auction, clicks, quality, values, limits, bids, floors or (floor,) * bidders
        )
    if auction.clicks is None:
        raise _refusal("several items need clicks; give clicks and value_per_click, or --clicks")
    if any(budget != NO_LIMIT for budget in auction.budgets):
        raise _refusal("a budget is no amount per click; give max_price_per_click instead")
    rates = auction.value_per_click
    caps = max_prices_per_click(auction) if market.has_limits else (NO_LIMIT,) * bidders
    if rates is None or caps is None:
        what = "values" if rates is None else "maximum prices"
        raise _refusal(f"some bidder's {what} are not one amount per click in all slots")
    floors = floors or (_floor(auction.reserve_per_click, auction.clicks),) * bidders
    return SearchPage(
        auction, auction.clicks, quality, rates, caps, list(map(_bid, rates, caps)), floors
    )


def solve(
    page: SearchPage, increment: Fraction, *, placing: tuple[int, int] | None = None
) -> Outcome:
    """The outcome in which the earlier bidder wins a tie.

    `placing` is a bidder and a slot that the bidder's score ties for, and is to get.
    """
    entries = (
        (-bid * page.quality[bidder], bidder, bid)
        for bidder, bid in enumerate(page.bids)
        if bid is not None and bid >= page.floors[bidder]
    )
    ranking = nsmallest(len(page.clicks) + 2, entries)
    if placing is not None:
        at = [bidder for _, bidder, _ in ranking].index(placing[0])
        ranking.insert(page.slots.index(placing[1]), ranking.pop(at))
    assignment: list[int | None] = [None] * len(page.bids)
    prices = list(page.auction.reserves)
    for rank, (slot, (_, bidder, bid)) in enumerate(zip(page.slots, ranking, strict=False)):
        rate, quality = page.floors[bidder], page.quality[bidder]
        if rank + 1 < len(ranking):
            rate = min(bid, max(rate, increment - ranking[rank + 1][0] / quality))
        assignment[bidder], prices[slot] = slot, rate * quality * page.clicks[slot]
    return under_rule(Outcome(page.auction, assignment, prices), "gsp")


def _bid(value: Fraction, limit: MaxPrice) -> Fraction:
    return value if isinstance(limit, float) else min(value, limit)


def _floor(rates: Sequence[Fraction] | None, clicks: Sequence[Fraction]) -> Fraction:
    if rates is None:
        raise _refusal("these reserves are no amount per click; give reserve_per_click instead")
    floors = [rate for rate, count in zip(rates, clicks, strict=True) if count]
    if any(rate != floors[0] for rate in floors):  # no set, since `prove`'s amounts have no hash
        raise _refusal("the reserves per click differ; give one reserve_per_click for all slots")
    return floors[0] if floors else Fraction(0)


def _refusal(reason: str) -> InputError:
    return InputError(f"the rule gsp does not take this auction: {reason}")
