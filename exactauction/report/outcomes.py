"""Auctions and outcomes as tables."""

from collections.abc import Iterator, Sequence
from decimal import Context
from fractions import Fraction

from exactauction.base.amounts import NO_LIMIT
from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import counted
from exactauction.model.auction import Auction, market_of, name_in
from exactauction.model.outcome import Outcome, prices_in_units, sales_of
from exactauction.report.blocks import Block, Lines, Table, first_rows

_MAX_COLUMNS = 12
_MAX_LOSERS = 20


def readable(amount: Fraction) -> str:
    """An amount as exact text. A ratio such as 5/3 comes with five digits of its decimal."""
    if "/" not in (text := show(amount)):
        return text
    return f"{text} (about {Context(prec=5).divide(amount.numerator, amount.denominator):g})"


def auction_table(auction: Auction, title: str = "") -> Table:
    """A row per bidder and a column per item, with maximum prices beside the values."""
    bidders, items = auction.shape
    shown = range(min(items, _MAX_COLUMNS))

    def cell(bidder: int, item: int) -> str:
        value, limit = auction.bid(bidder, item)
        if limit == 0 == value:
            return "no bid"
        return show(value) if limit == NO_LIMIT else f"{show(value)} ({show(limit)})"

    rows, note = first_rows(
        (
            [name, *(cell(bidder, item) for item in shown)]
            for bidder, name in enumerate(auction.bidders)
        ),
        bidders,
    )
    if any(auction.reserves):
        rows.append(["reserve", *(show(auction.reserves[item]) for item in shown)])
    if items > len(shown):
        note = f"{note} Only {len(shown)} of {items:,} items are shown.".strip()
    corner = (
        "Value (maximum price)" if market_of(auction, any_reserves=True).has_limits else "Value"
    )
    return Table(title, [corner, *auction.items[: len(shown)]], rows, note=note)


def outcome_blocks(outcome: Outcome, title: str = "") -> list[Block]:
    """A row per item, and per bidder who gets nothing; then the totals."""
    auction = outcome.auction
    market, sales = market_of(auction, any_reserves=True), sales_of(outcome)
    losers = auction.shape[0] - len(sales)
    headers = ["Item", "Bidder", "Price", "Utility"]
    if auction.clicks is not None:
        headers.append("Per click")
    unsold = auction.shape[1] - len({item for _, item in sales})
    listed = unsold + auction.shape[0] - (losers if losers > _MAX_LOSERS else 0)
    rows, note = first_rows((row[: len(headers)] for row in _rows(outcome, losers)), listed)
    if losers > _MAX_LOSERS:
        note = f"{counted(losers, 'other bidder')} get nothing. {note}".strip()
    revenue, total = outcome.revenue, market.amount(sum(prices_in_units(outcome)))
    meaning = "the winners' values" + (" net of reserves" if any(market.reserves) else "")
    totals = f"Revenue {show(revenue)}. Welfare {show(outcome.welfare)} ({meaning})."
    if total != revenue:
        totals += f" With unsold items, the prices sum to {show(total)}."
    return [Table(title, headers, rows, text_columns=2, note=note), Lines([totals])]


def _rows(outcome: Outcome, losers: int) -> Iterator[Sequence[str]]:
    auction, per_click = outcome.auction, outcome.prices_per_click
    market = market_of(auction, any_reserves=True)
    winners: dict[int, list[int]] = {}
    for bidder, won in sales_of(outcome):
        winners.setdefault(won, []).append(bidder)
    for item, units in enumerate(prices_in_units(outcome)):
        price, rate = market.amount(units), None if per_click is None else per_click[item]
        name, rate_text = name_in(auction, "items", item), "" if rate is None else readable(rate)
        if item not in winners:
            yield name, "(unsold)", show(price), "", rate_text
        for bidder in winners.get(item, ()):  # a claimed outcome may name several
            value, limit = auction.bid(bidder, item)
            utility = show(value - price if price < limit else outcome.utilities[bidder])
            yield name, name_in(auction, "bidders", bidder), show(price), utility, rate_text
    if losers <= _MAX_LOSERS:
        for name, item_won in zip(auction.bidders, outcome.assignment, strict=True):
            if item_won is None:
                yield "(nothing)", name, "", "0", ""
