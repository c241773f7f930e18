"""Auctions, outcomes and certificates as the text of a file."""

import math

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lies import RegretCertificate
from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import auction_document, certificate_document, outcome_document
from exactauction.formats.jsontext import json_text
from exactauction.formats.regret_documents import regret_certificate_document
from exactauction.model.arguments import MAX_PAIRS
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome
from exactauction.model.tables import is_sparse

# An auction that was given as its bids alone is still written in full up to this many pairs.
_READABLE_PAIRS = 10_000


def to_json(
    thing: Auction | Outcome | Certificate | RegretCertificate, *, sparse: bool = False
) -> str:
    """The canonical JSON, with amounts as exact text.

    Args:
        thing: An auction, an outcome, or a certificate of either kind.
        sparse: Whether an auction lists its `bids` in place of a full table. It also does so if it
            is too large for a full table, or is large and was given as its few bids.

    Returns:
        The text, in ASCII.

    Raises:
        InputError: The argument is none of those.

    Example:
        >>> from exactauction import Auction, to_json
        >>> print(to_json(Auction([[2.5, None]])), end="")
        {
          "values": [
            ["2.5", null]
          ]
        }
    """
    if isinstance(thing, Auction):
        market, pairs = market_of(thing, any_reserves=True), math.prod(thing.shape)
        wasteful = market.prefers_bids and is_sparse(market.tables) and pairs > _READABLE_PAIRS
        return json_text(
            auction_document(thing, sparse=bool(sparse) or wasteful or pairs > MAX_PAIRS)
        )
    if isinstance(thing, Outcome):
        return json_text(outcome_document(thing))
    if isinstance(thing, Certificate):
        return json_text(certificate_document(thing))
    if isinstance(thing, RegretCertificate):
        return json_text(regret_certificate_document(thing))
    raise InputError(f"expected an Auction, an Outcome or a Certificate, got {quote(thing)}")
