"""Auctions, outcomes and stages as the Coq terms of Tables.v and Checker.v."""

import re
from collections.abc import Iterable
from itertools import starmap
from textwrap import indent

from exactauction.analysis.certificate import Listing, Stage
from exactauction.base.amounts import Exact, format_amount
from exactauction.base.errors import printable
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome

# Coq's stack overflows on a long list literal, so longer lists are written in pieces.
_PIECE = 1_000
_COMMENT_MARK = re.compile(r"(?<=\()\*|\*(?=\))")


def market_term(auction: Auction) -> str:
    """A `market`: the bids, with any budget as their maximum price, and the reserves."""
    market = market_of(auction)

    def bid(item: int, value: Exact, limit: Exact | float) -> str:
        start = f"Bid {item} {amount_term(market.amount(value))}"
        if isinstance(limit, float):
            return f"{start} NoLimit"
        return f"{start} (Limit {amount_term(market.amount(limit))})"

    bids = (list_term(starmap(bid, market.offers(bidder))) for bidder in range(auction.shape[0]))
    rows = _named("bidder", auction.bidders, bids)
    reserves = _named("reserve of item", auction.items, map(amount_term, auction.reserves))
    return f"market_of {rows} {reserves}"


def outcome_term(outcome: Outcome) -> str:
    """An `outcome`: what each bidder wins, and the prices."""
    wins = ("Nothing" if item is None else f"Wins {item}" for item in outcome.assignment)
    assignment = _named("bidder", outcome.auction.bidders, wins)
    prices = _named("price of item", outcome.auction.items, map(amount_term, outcome.prices))
    return f"outcome_of {assignment} {prices}"


def stages_term(stages: Iterable[Stage]) -> str:
    """A list of stages."""
    return list_term(list_term(map(listing_term, stage)) for stage in stages)


def listing_term(listing: Listing) -> str:
    """A `listing`."""
    one, other = listing.rivals
    return f"Listing {listing.item} {amount_term(listing.price)} {one} {other}"


def amount_term(amount: Exact) -> str:
    """A rational in decimal digits: `5`, `2.5` or `(1/3)`."""
    text = format_amount(amount)
    return f"({text})" if "/" in text else text


def list_term(entries: Iterable[str]) -> str:
    """A list, with an entry on each line."""
    lines = [indent(entry, "  ") for entry in entries]
    pieces = [";\n".join(lines[start : start + _PIECE]) for start in range(0, len(lines), _PIECE)]
    term = " ++ ".join(f"[\n{piece}]" for piece in pieces) or "[]"
    return f"({term})" if len(pieces) > 1 else term


def _named(role: str, names: Iterable[str], entries: Iterable[str]) -> str:
    return list_term(
        f"(* {role} {index}, {_quoted(name)} *) {entry}"
        for index, (name, entry) in enumerate(zip(names, entries, strict=True))
    )


def _quoted(name: str) -> str:
    """A name as a Coq string on one line, which neither opens nor closes a comment.

    Coq reads strings inside comments too, and a quote in one is doubled.
    """
    text = _COMMENT_MARK.sub(r"\\x2a", printable(name.replace("\\", "\\\\")))
    return '"' + text.replace('"', '""') + '"'
