"""Budgets that may be spent in full, expressed in the paper's model, where they may not."""

from exactauction.base.amounts import NO_LIMIT, AmountLike, MaxPrice
from exactauction.model.auction import Auction, market_of, with_bids
from exactauction.model.grid import check_on_grid, read_tick
from exactauction.model.market import Limit


def with_inclusive_budgets(auction: Auction, tick: AmountLike) -> Auction:
    """The auction in which a bidder may pay exactly the maximum price, on a grid of `tick`.

    Prices stay on the grid (Lemma 12), so "at most m" is "below m plus one tick".

    Args:
        auction: The auction whose budgets and maximum prices may be spent in full.
        tick: The step of the price grid, such as "0.01".

    Returns:
        The same auction with each budget and maximum price one tick higher. No bid stays no bid.

    Raises:
        InputError: The tick is not above 0, or an amount is no multiple of it.

    Example:
        >>> from exactauction import Auction, with_inclusive_budgets
        >>> with_inclusive_budgets(Auction([[10]], budgets=5), "0.01")
        Auction(values=[['10']], budgets=['5.01'])
    """
    market, step = market_of(auction, any_reserves=True), read_tick(tick, "inclusive_budgets")
    check_on_grid(auction, step)

    def raised(limit: Limit) -> MaxPrice:
        return NO_LIMIT if isinstance(limit, float) else market.amount(limit) + step

    bids = [
        (bidder, item, market.amount(value), raised(limit) if limit < budget else None)
        for bidder, budget in enumerate(market.budgets)
        for item, value, limit in market.own_offers(bidder)
    ]
    return with_bids(auction, bids, list(map(raised, market.budgets)))
