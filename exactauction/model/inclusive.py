"""Budgets that may be spent in full, expressed in the paper's model, where they may not."""

from exactauction.base.amounts import NO_LIMIT, AmountLike, MaxPrice
from exactauction.model.auction import Auction
from exactauction.randomized.ticks import in_ticks, read_tick


def with_inclusive_budgets(auction: Auction, tick: AmountLike) -> Auction:
    """The auction in which a bidder may pay exactly her maximum price, on a grid of `tick`.

    Prices stay on the grid (Lemma 12), so "at most m" is "below m plus one tick".

    Raises:
        InputError: An amount is no multiple of the tick.
    """
    step = read_tick(tick, "inclusive_budgets")
    in_ticks(auction, step)

    def raised(limit: MaxPrice) -> MaxPrice:
        return limit if limit == NO_LIMIT else limit + step

    def is_no_bid(value: MaxPrice, limit: MaxPrice, budget: MaxPrice) -> bool:
        return value == 0 == limit != budget

    bids = list(zip(auction.values, auction.max_prices, auction.budgets, strict=True))
    return Auction(
        [
            [None if is_no_bid(v, m, budget) else v for v, m in zip(values, limits, strict=True)]
            for values, limits, budget in bids
        ],
        max_prices=[
            [None if m == budget else raised(m) for m in limits] for _, limits, budget in bids
        ],
        budgets=list(map(raised, auction.budgets)),
        reserves=auction.reserves,
        bidders=auction.bidders,
        items=auction.items,
        clicks=auction.clicks,
    )
