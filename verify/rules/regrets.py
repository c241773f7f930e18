"""The regrets under the rule "optimal". The engine proposes, and the checker decides."""

import math
from collections.abc import Iterable
from contextlib import suppress

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lie_search import Branch
from exactauction.analysis.lies import RegretCertificate, regret_certificate_from, regret_from
from exactauction.model.auction import market_of
from verify.base.status import Check, Deadline, Status, Undecided
from verify.rules.checking import accept
from verify.rules.rule import Regrets

NO_LIE_PAYS = "the same certificate proves that no lie pays"
#: Up to this many bidders times items, the regrets are found however long that takes.
_ALWAYS_FOUND = 50_000_000
# The checker cannot be stopped, so its time is foreseen: it looks at about this many bids a second,
# and a listing costs it as much as this many.
_BIDS_PER_SECOND = 10_000_000
_BIDS_PER_LISTING = 150
_BIDS_PER_READING = 15


def settle_regrets(
    certificate: Certificate, source: object, seconds: float | None, *, insist: bool
) -> Regrets:
    """Find and prove the regrets within `seconds`, or else say that they are not checked.

    With `insist`, the proof has no time limit either, unless the auction is vast.
    """
    vast = math.prod(certificate.outcome.auction.shape) > _ALWAYS_FOUND
    deadline = Deadline(None if insist and not vast else seconds)
    with suppress(Undecided):
        proof = _checked_proof(certificate, source, deadline)
        detail = "the checker accepts a proof of every bidder's regret"
        if certificate.proves_truthful:
            detail = NO_LIE_PAYS
        return Regrets(proof.regret, Check(Status.CONFIRMED, detail), proof)
    try:
        regret = regret_from(certificate, Deadline(seconds if vast else None).keep)
    except Undecided:
        return Regrets(None, Check(Status.UNDECIDED, "not computed: time ran out"))
    detail = "not checked: time ran out, so the regrets rest on the engine alone"
    return Regrets(regret, Check(Status.UNDECIDED, detail))


def _checked_proof(
    certificate: Certificate, source: object, deadline: Deadline
) -> RegretCertificate:
    """A proof of the regrets that the checker has accepted. Raises `Undecided` if time runs out."""
    proof = regret_certificate_from(certificate, deadline.keep)
    if proof.branches:  # else it is the certificate's one stage, which has been accepted already
        needed = _checking_seconds(proof)
        for lie in proof.regret.lies:
            deadline.keep(needed)
            _ = lie.outcome  # each takes a solve
        deadline.keep(needed)
        accept(source, proof)
    return proof


def _checking_seconds(proof: RegretCertificate) -> float:
    market = market_of(proof.regret.outcome.auction)
    bids = len(market.tables.values)
    listings = sum(map(len, proof.certificate.stages)) + _listings(proof.branches)
    per_listing = _BIDS_PER_LISTING + 2 * bids // market.shape[0]
    per_lie = bids + _BIDS_PER_READING * sum(market.shape)
    work = _BIDS_PER_READING * bids + listings * per_listing + len(proof.regret.lies) * per_lie
    return work / _BIDS_PER_SECOND


def _listings(branches: Iterable[Branch]) -> int:
    return sum(sum(map(len, branch.stages)) + _listings(branch.branches) for branch in branches)
