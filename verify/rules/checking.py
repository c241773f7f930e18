"""Hand auctions and certificates to the standalone checker."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lies import RegretCertificate
from exactauction.base.errors import InputError, InternalError
from exactauction.formats.documents import Document, auction_document, certificate_document
from exactauction.formats.regret_documents import regret_certificate_document
from exactauction.model.auction import Auction, market_of
from exactauction.model.market import is_packed
from exactauction.reading.auction import Source
from verify import checker
from verify.oracles.definitions import Violation
from verify.rules.units import InUnits


class Checked(NamedTuple):
    """The rule that a certificate breaks, or else the regrets that it proves, if it has any."""

    violation: Violation | None
    regrets: list[Fraction] | None = None


def check_certificate(
    auction: Auction, certificate: Certificate | RegretCertificate | Document
) -> Violation | None:
    """Run the standalone checker, which solves nothing.

    Args:
        auction: The auction that the certificate is about.
        certificate: A certificate of any version, or its parsed JSON.

    Returns:
        `None` if it holds, and else the first rule of docs/certificate.md that it breaks.

    Raises:
        InputError: The certificate is malformed, or does not fit the auction's shape.

    Example:
        >>> from exactauction import Auction, build_certificate
        >>> from verify import check_certificate
        >>> certificate = build_certificate(Auction([[10], [8]]))
        >>> check_certificate(Auction([[10], [8]]), certificate) is None
        True
        >>> check_certificate(Auction([[10], [7]]), certificate).kind
        'rule 5.4'
    """
    market_of(auction)
    if isinstance(certificate, Certificate | RegretCertificate):
        return _broken_rule(auction_document(auction), certificate)
    return check_documents(auction_document(auction), certificate).violation


def rendering(auction: Auction) -> object:
    """What the checker reads in `holds` and `accept`, if it cannot read the user's own file."""
    market = market_of(auction)
    with _without_collection():
        packed = is_packed(market.tables) and market.shape[0] > 0
        return InUnits.of(market) if packed else auction_document(auction)


def source_document(source: Source) -> object:
    """What the checker is to read: the user's own JSON text if there is any, else our rendering."""
    market_of(source.auction)
    text = source.text
    return auction_document(source.auction) if text is None else parse_for_checker(text)


def parse_for_checker(data: bytes | str) -> object:
    """Parse JSON with the checker's own parser."""
    try:
        return checker.parse(data)
    except checker.Malformed as error:
        raise InputError(str(error)) from None


def check_documents(auction: object, certificate: object) -> Checked:
    """`check_certificate` for an auction as the user wrote it."""
    try:
        regrets = checker.check(auction, certificate)
    except checker.Rejected as error:
        return Checked(Violation(str(error), f"rule {error.rule}"))
    except checker.Malformed as error:
        raise InputError(str(error)) from None
    return Checked(None, None if regrets is None else list(map(Fraction, regrets)))


def holds(source: object, certificate: Certificate) -> bool:
    """Whether the checker accepts a certificate."""
    return _broken_rule(source, certificate) is None


def accept(source: object, certificate: Certificate | RegretCertificate) -> None:
    """Raise `InternalError` unless the checker accepts a certificate that the engine made."""
    if violation := _broken_rule(source, certificate):
        raise InternalError(f"the checker rejects the engine's certificate: {violation.message}")


def _broken_rule(source: object, proof: Certificate | RegretCertificate) -> Violation | None:
    """`source` is the auction's document, or its `rendering`."""
    with _without_collection():
        if isinstance(proof, RegretCertificate):
            if isinstance(source, InUnits):
                source = auction_document(proof.regret.outcome.auction)
            return check_documents(source, regret_certificate_document(proof)).violation
        if isinstance(source, InUnits):
            return check_documents(source.document, source.certificate(proof)).violation
        return check_documents(source, certificate_document(proof)).violation


@contextmanager
def _without_collection() -> Iterator[None]:
    """A large document is millions of lists without a cycle, which Python would scan many times."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
