"""Auctions, outcomes and certificates as JSON documents, with amounts as exact text."""

from collections.abc import Collection, Iterable
from typing import Any, Final, TypeAlias

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lies import Lie
from exactauction.base.amounts import NO_LIMIT, Exact, format_amount
from exactauction.base.errors import InputError, quote
from exactauction.model.auction import Auction
from exactauction.model.market import Number, unscaled, with_own_limits
from exactauction.model.outcome import Outcome

Document: TypeAlias = dict[str, Any]

CERTIFICATE_FORMAT: Final = "exactauction-certificate"
CERTIFICATE_VERSION: Final = 1

_PER_CLICK_KEYS = ("value_per_click", "max_price_per_click", "reserve_per_click")
_AUCTION_KEYS = (
    "values",
    "max_prices",
    "budgets",
    "reserves",
    "bidders",
    "items",
    "clicks",
    *_PER_CLICK_KEYS,
)


def amounts_text(amounts: Iterable[Exact | float | None]) -> list[str | None]:
    """Amounts as exact text. `None` stays."""
    return [None if amount is None else format_amount(amount) for amount in amounts]


def auction_from_document(document: object) -> Auction:
    """Read a parsed JSON auction."""
    return Auction(**read_object(document, "an auction", _AUCTION_KEYS))


def is_canonical(document: Document) -> bool:
    """Whether the standalone checker can read a valid JSON auction as it stands."""
    return document.keys().isdisjoint(_PER_CLICK_KEYS)


def auction_document(auction: Auction) -> Document:
    """The canonical JSON form: `values`, and whatever else differs from its default."""
    market, scale = auction._plain, auction._scale

    def text(number: Number) -> str:
        small = scale == 1 and type(number) is int and number < 2**64
        return str(number) if small else format_amount(unscaled(number, scale))

    document: Document = {
        key: list(auction.__dict__[key]) for key in ("bidders", "items") if _is_named(auction, key)
    }
    limits = with_own_limits(market).limits if market.values else []
    document["values"] = [
        [None if limit == 0 == value else text(value) for value, limit in zip(*rows, strict=True)]
        for rows in zip(market.values, limits, strict=True)
    ]
    if any(
        value is not None and limit is not NO_LIMIT
        for rows in zip(document["values"], limits, strict=True)
        for value, limit in zip(*rows, strict=True)
    ):
        document["max_prices"] = [list(map(text, row)) for row in limits]
    if any(budget is not NO_LIMIT for budget in market.budgets):
        document["budgets"] = list(map(text, market.budgets))
    if any(market.reserves) or not market.values:
        document["reserves"] = list(map(text, market.reserves))
    if auction.clicks is not None:
        document["clicks"] = amounts_text(auction.clicks)
    return document


def explicit_document(auction: Auction) -> Document:
    """The form that a mechanism under test receives: three keys, always, and no nulls."""
    return {
        "values": list(map(amounts_text, auction.values)),
        "max_prices": list(map(amounts_text, auction.max_prices)),
        "reserves": amounts_text(auction.reserves),
    }


def bare_outcome_document(outcome: Outcome) -> Document:
    """The assignment and the prices."""
    return {"assignment": list(outcome.assignment), "prices": amounts_text(outcome.prices)}


def outcome_document(outcome: Outcome) -> Document:
    """An outcome, with the names that its indices refer to and the figures derived from it."""
    document = {
        "bidders": list(outcome.auction.bidders),
        "items": list(outcome.auction.items),
        **bare_outcome_document(outcome),
        "utilities": amounts_text(outcome.utilities),
        "welfare": format_amount(outcome.welfare),
        "revenue": format_amount(outcome.revenue),
    }
    if (per_click := outcome.prices_per_click) is not None:
        return {**document, "prices_per_click": amounts_text(per_click)}
    return document


def certificate_document(certificate: Certificate) -> Document:
    """Section 2 of docs/certificate.md."""
    return {
        "format": CERTIFICATE_FORMAT,
        "version": CERTIFICATE_VERSION,
        **bare_outcome_document(certificate.outcome),
        "stages": [
            [
                {"item": item, "price": format_amount(price), "rivals": list(rivals)}
                for item, price, rivals in stage
            ]
            for stage in certificate.stages
        ],
    }


def lie_document(lie: Lie) -> Document:
    """A profitable lie: what she reports, what she gains, and what happens then."""
    return {
        "bidder": lie.bidder,
        "item": lie.item,
        "gain": format_amount(lie.gain),
        "max_prices": amounts_text(lie.max_prices),
        "envies": lie.envied,
        "outcome": {
            **bare_outcome_document(lie.outcome),
            "utilities": amounts_text(lie.outcome.utilities),
        },
    }


def read_object(
    document: object, what: str, known: Collection[str], *, required: Iterable[str] = ()
) -> Document:
    """Check that a parsed document is an object with no unknown key and every required one."""
    if not isinstance(document, dict):
        raise InputError(f"expected {what} as a JSON object, got {quote(document)}")
    for key in document:
        if key not in known:
            from difflib import get_close_matches

            close = get_close_matches(str(key)[:100], list(known), n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"it takes {', '.join(known)}"
            raise InputError(f"unknown key {quote(key)} in {what}; {hint}")
    for key in required:
        if key not in document:
            raise InputError(f"{key}: missing from {what}")
    return document


def _is_named(auction: Auction, key: str) -> bool:
    """Whether the names under `key` are the user's own, and not the defaults."""
    return key in auction.__dict__ and auction.__dict__[key] != getattr(Auction, key).func(auction)
