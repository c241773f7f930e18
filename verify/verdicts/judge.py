"""Decide whether an outcome is bidder-optimal. The engine proposes, and the checker decides."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from exactauction.analysis.certificate import Certificate, build_certificate, one_stage_certificate
from exactauction.analysis.lies import RegretCertificate
from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import InputError, InternalError, quote
from exactauction.formats.documents import Document, auction_document, certificate_document
from exactauction.formats.reading import Source
from exactauction.formats.regret_documents import regret_certificate_document
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome, prices_in_units
from verify import checker
from verify.oracles.definitions import Violation, envy_violations


@dataclass(frozen=True)
class Judgement:
    """An outcome, and what is wrong with it if anything."""

    outcome: Outcome
    #: A certificate that the checker accepted: of the outcome's own assignment if there are no
    #: violations, and otherwise of a bidder-optimal outcome to compare it with.
    certificate: Certificate
    #: The auction as the checker read it.
    source: object = field(repr=False)
    violations: tuple[Violation, ...] = ()
    remarks: tuple[str, ...] = ()


class Checked(NamedTuple):
    """The rule that a certificate breaks, or else the regrets that it proves, if it has any."""

    violation: Violation | None
    regrets: list[Fraction] | None = None


def judge(auction: Auction, outcome: Outcome | None, source: object = None) -> Judgement:
    """Judge an outcome of `auction`, or else the engine's own.

    `source` is the auction as the user wrote it, if the checker can read that. Then not even our
    parser has to be trusted.
    """
    source = auction_document(auction) if source is None else source
    quick = None if outcome is None else one_stage_certificate(outcome)
    if quick is not None and _holds(source, quick):
        return Judgement(quick.outcome, quick, source)
    optimal = build_certificate(auction)
    if outcome is not None and prices_in_units(outcome) == prices_in_units(optimal.outcome):
        own = Certificate(outcome, optimal.stages)
        if _holds(source, own):
            return Judgement(outcome, own, source)
    accept(source, certificate_document(optimal))
    if outcome is None:
        return Judgement(optimal.outcome, optimal, source)
    if violations := envy_violations(outcome) or list(shortfalls(outcome, optimal.outcome)):
        return Judgement(outcome, optimal, source, tuple(violations))
    # The utilities are the best there are, so only unsold items can be above their minimum.
    lowered = Outcome(auction, outcome.assignment, optimal.outcome.prices)
    remarks = tuple(
        f"{name} is unsold at {show(price)}, above its minimum price of {show(least)}; "
        "that harms no bidder, and the certificate is for the minimum."
        for name, price, least in zip(auction.items, outcome.prices, lowered.prices, strict=True)
        if price != least
    )
    certificate = Certificate(lowered, optimal.stages)
    accept(source, certificate_document(certificate))
    return Judgement(outcome, certificate, source, (), remarks)


def shortfalls(outcome: Outcome, optimal: Outcome) -> Iterator[Violation]:
    """The bidders of a feasible outcome who are better off in `optimal`."""
    auction = outcome.auction
    for bidder, item in enumerate(optimal.assignment):
        has, could = outcome.utilities[bidder], optimal.utilities[bidder]
        if item is not None and has < could:
            message = (
                f"{auction.bidders[bidder]} has {show(has)}, but another envy-free outcome gives "
                f"her {show(could)}: {auction.items[item]} at {show(optimal.prices[item])}."
            )
            yield Violation(message, "not-optimal", bidder, item, Fraction(could - has))


def check_certificate(
    auction: Auction, certificate: Certificate | RegretCertificate | Document
) -> Violation | None:
    """Run the standalone checker. Returns the rule that fails, or `None` if all hold.

    Raises:
        InputError: The certificate is malformed, or does not fit the auction's shape.
    """
    if not isinstance(auction, Auction):
        raise InputError(f"auction: expected an Auction, got {quote(auction)}")
    if isinstance(certificate, Certificate):
        certificate = certificate_document(certificate)
    elif isinstance(certificate, RegretCertificate):
        certificate = regret_certificate_document(certificate)
    return check_documents(auction_document(auction), certificate).violation


def source_document(source: Source) -> object:
    """What the checker is to read: the user's own JSON text if there is any, else our rendering."""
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


def _holds(source: object, certificate: Certificate) -> bool:
    return check_documents(source, certificate_document(certificate)).violation is None


def accept(source: object, certificate: object) -> None:
    """Raise `InternalError` unless the checker accepts a certificate that the engine made."""
    if violation := check_documents(source, certificate).violation:
        raise InternalError(f"the checker rejects the engine's certificate: {violation.message}")
