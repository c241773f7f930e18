"""A market as the arguments that would build it again, with amounts as exact text."""

from collections.abc import Callable

from exactauction.base.amounts import format_amount
from exactauction.model.arguments import check_size
from exactauction.model.market import Limit, Market


def market_arguments(market: Market, *, sparse: bool) -> dict[str, object]:
    """The bids, as full tables or as a list, and whatever else differs from its default."""
    text = _writer(market)
    arguments = _bids(market, text) if sparse else _tables(market, text)
    if any(type(budget) is not float for budget in market.budgets):
        arguments["budgets"] = list(map(text, market.budgets))
    if any(market.reserves) or not (sparse or market.shape[0]):
        arguments["reserves"] = list(map(text, market.reserves))
    return arguments


def _writer(market: Market) -> Callable[[Limit], str]:
    scale, places = market.scale, len(str(market.scale)) - 1
    power = 10**places
    if power != scale:
        places = next((count for count in range(19) if 10**count % scale == 0), -1)
        power = 10 ** max(places, 0)
    factor = power // scale

    def text(units: Limit) -> str:
        if type(units) is not int or not 0 <= places <= 30 or units >= 10**40:
            return format_amount(market.max_price(units))
        if scale == 1:
            return str(units)
        whole, rest = divmod(units * factor, power)
        return f"{whole}.{rest:0{places}}".rstrip("0") if rest else str(whole)

    return text


def _tables(market: Market, text: Callable[[Limit], str]) -> dict[str, object]:
    bidders, items = market.shape
    check_size(bidders, items)
    values, limited = [], False
    for bidder in range(bidders):
        row: list[str | None] = [None] * items
        for item, value, limit in market.own_offers(bidder):
            row[item] = text(value)
            limited = limited or type(limit) is not float
        values.append(row)
    if not limited:
        return {"values": values}
    limits = [["0"] * items for _ in range(bidders)]
    for bidder in range(bidders):
        for item, _, limit in market.own_offers(bidder):
            limits[bidder][item] = text(limit)
    return {"values": values, "max_prices": limits}


def _bids(market: Market, text: Callable[[Limit], str]) -> dict[str, object]:
    bids = [
        [bidder, item, text(value)]
        if type(limit) is float
        else [bidder, item, text(value), text(limit)]
        for bidder in range(market.shape[0])
        for item, value, limit in market.own_offers(bidder)
    ]
    return {"shape": list(market.shape), "bids": bids}
