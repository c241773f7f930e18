"""Auctions, outcomes and certificates as the text of a file."""

from exactauction.analysis.certificate import Certificate
from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import auction_document, certificate_document, outcome_document
from exactauction.formats.jsontext import json_text
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome


def to_json(thing: Auction | Outcome | Certificate) -> str:
    """The canonical JSON, with amounts as exact text."""
    if isinstance(thing, Auction):
        return json_text(auction_document(thing))
    if isinstance(thing, Outcome):
        return json_text(outcome_document(thing))
    if isinstance(thing, Certificate):
        return json_text(certificate_document(thing))
    raise InputError(f"expected an Auction, an Outcome or a Certificate, got {quote(thing)}")
