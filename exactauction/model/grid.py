"""The grid of multiples of a tick, the paper's alpha."""

from fractions import Fraction

from exactauction.base.amounts import AmountLike, format_amount, parse_amount
from exactauction.base.errors import InputError, quote
from exactauction.model.auction import Auction, market_of
from exactauction.model.market import Limit


def read_tick(tick: AmountLike, place: str = "tick") -> Fraction:
    """Read the step of a price grid."""
    amount = Fraction(parse_amount(tick, place))
    if amount == 0:
        raise InputError(f"{place}: must be above 0")
    return amount


def check_on_grid(auction: Auction, tick: Fraction) -> None:
    """Name the first amount that is no multiple of the tick."""
    market = market_of(auction, any_reserves=True)
    top, bottom = (tick * market.scale).as_integer_ratio()

    def check(units: Limit, what: str, item: int, bidder: int | None = None) -> None:
        if not isinstance(units, float) and units * bottom % top:
            owner = "" if bidder is None else f" of {quote(auction.bidders[bidder])}"
            raise InputError(
                f"the {what}{owner} for {quote(auction.items[item])} is "
                f"{format_amount(market.amount(units))}, "
                f"which is no multiple of the tick {format_amount(tick)}"
            )

    for bidder in range(market.shape[0]):
        for item, value, limit in market.offers(bidder):
            check(value, "value", item, bidder)
            check(limit, "maximum price", item, bidder)
    for item, reserve in enumerate(market.reserves):
        check(reserve, "reserve", item)
