"""Hand auctions and certificates to the standalone checker."""

from fractions import Fraction
from typing import NamedTuple

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lies import RegretCertificate
from exactauction.base.errors import InputError, InternalError
from exactauction.formats.documents import Document, auction_document, certificate_document
from exactauction.formats.reading import Source
from exactauction.formats.regret_documents import regret_certificate_document
from exactauction.model.auction import Auction, market_of
from verify import checker
from verify.oracles.definitions import Violation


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
        >>> certificate = build_certificate(Auction([[10], [8]]))
        >>> check_certificate(Auction([[10], [8]]), certificate) is None
        True
        >>> check_certificate(Auction([[10], [7]]), certificate).kind
        'rule 5.4'
    """
    market_of(auction)
    if isinstance(certificate, Certificate):
        certificate = certificate_document(certificate)
    elif isinstance(certificate, RegretCertificate):
        certificate = regret_certificate_document(certificate)
    return check_documents(auction_document(auction), certificate).violation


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
    return check_documents(source, certificate_document(certificate)).violation is None


def accept(source: object, certificate: object) -> None:
    """Raise `InternalError` unless the checker accepts a certificate that the engine made."""
    if violation := check_documents(source, certificate).violation:
        raise InternalError(f"the checker rejects the engine's certificate: {violation.message}")
