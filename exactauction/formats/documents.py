"""Auctions, outcomes and certificates as JSON documents, with amounts as exact text."""

from collections.abc import Collection, Iterable
from itertools import chain
from typing import Any, Final, TypeAlias

from exactauction.analysis.certificate import Certificate, Stage
from exactauction.analysis.lies import Lie
from exactauction.base.amounts import Exact, format_amount
from exactauction.base.errors import InputError, quote
from exactauction.model.auction import Auction, arguments_of
from exactauction.model.fields import FIELDS, KEYS, PER_CLICK, SPARSE
from exactauction.model.outcome import Outcome

Document: TypeAlias = dict[str, Any]

CERTIFICATE_FORMAT: Final = "exactauction-certificate"

_FULL_KEYS = {name for name, field in FIELDS.items() if field.axis == "pair"}


def amounts_text(amounts: Iterable[Exact | float | None]) -> list[str | None]:
    """Amounts as exact text. `None` stays."""
    return [None if amount is None else format_amount(amount) for amount in amounts]


def auction_from_document(document: object) -> Auction:
    """Read a parsed JSON auction. Pickles of the first release name this function."""
    fields = read_object(document, "an auction", KEYS)
    if not fields.keys().isdisjoint(SPARSE) and (full := fields.keys() & _FULL_KEYS):
        raise InputError(f"{min(full)}: give this or shape and bids, not both")
    return Auction(**fields)


def is_canonical(document: Document) -> bool:
    """Whether the standalone checker can read a valid JSON auction as it stands."""
    names = chain(document.get("bidders") or (), document.get("items") or ())
    return (
        document.keys().isdisjoint(PER_CLICK)
        and all(entry is None or type(entry) is list for entry in document.values())
        and all(isinstance(name, str) for name in names)
    )


def auction_document(auction: Auction, *, sparse: bool | None = None) -> Document:
    """The canonical JSON form. By default it lists the bids if the auction is held that way."""
    return arguments_of(auction, sparse=sparse)


def explicit_document(auction: Auction) -> Document:
    """The form that a mechanism under test receives: three keys, always, and no nulls."""
    return {
        "values": list(map(amounts_text, auction.values)),
        "max_prices": list(map(amounts_text, auction.max_prices)),
        "reserves": amounts_text(auction.reserves),
    }


def command_document(auction: Auction) -> Document:
    """The line that a program under test reads. Its `max_prices` account for the budgets.

    It has the auction's attributes per click wherever they are not `None`.
    """
    line = explicit_document(auction) | {"budgets": amounts_text(auction.budgets)}
    line |= {"bidders": auction.bidders, "items": auction.items}
    for name in FIELDS:
        if name not in line and (amounts := getattr(auction, name, None)) is not None:
            line[name] = amounts_text(amounts)
    return line


def bare_outcome_document(outcome: Outcome) -> Document:
    """The assignment and the prices."""
    return {"assignment": list(outcome.assignment), "prices": amounts_text(outcome.prices)}


def outcome_document(outcome: Outcome) -> Document:
    """An outcome, with the names that its indices refer to and the figures derived from it."""
    document: Document = {
        "bidders": list(outcome.auction.bidders),
        "items": list(outcome.auction.items),
        **bare_outcome_document(outcome),
        "utilities": amounts_text(outcome.utilities),
        "welfare": format_amount(outcome.welfare),
        "revenue": format_amount(outcome.revenue),
    }
    if (per_click := outcome.prices_per_click) is not None:
        document["prices_per_click"] = amounts_text(per_click)
    if outcome.rule != Outcome.rule:
        document["rule"] = outcome.rule
    return document


def certificate_document(certificate: Certificate) -> Document:
    """Section 2 of docs/certificate.md."""
    return {
        "format": CERTIFICATE_FORMAT,
        "version": 3 if certificate.outcome.rule == "tie-break" else 1,
        **bare_outcome_document(certificate.outcome),
        "stages": stages_document(certificate.stages),
    }


def stages_document(stages: Iterable[Stage]) -> list[list[Document]]:
    """The stages of a certificate."""
    return [
        [
            {"item": item, "price": format_amount(price), "rivals": list(rivals)}
            for item, price, rivals in stage
        ]
        for stage in stages
    ]


def lie_document(lie: Lie) -> Document:
    """A profitable lie: what is reported, what it gains, and what happens then."""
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
