"""Every bidder's regret, and what it rests on. The engine proposes, and the checker decides."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from exactauction.analysis.lie_search import Branch
from exactauction.analysis.lies import (
    Regret,
    RegretCertificate,
    regret_certificate_from,
    regret_from,
)
from exactauction.formats.regret_documents import regret_certificate_document
from exactauction.model.auction import market_of
from verify.base.status import Check, Deadline, Status, Undecided
from verify.verdicts.judge import Judgement, accept

#: Up to this many bidders times items, the regrets are found however long that takes.
_ALWAYS_FOUND = 50_000_000
# The checker cannot be stopped, so its time is foreseen: it looks at about this many bids a second,
# and a listing costs it as much as this many.
_BIDS_PER_SECOND = 10_000_000
_BIDS_PER_LISTING = 150
_BIDS_PER_READING = 15


class Regrets(NamedTuple):
    """The regrets if they were found, how their check ended, and their proof if it holds."""

    regret: Regret | None
    check: Check
    proof: RegretCertificate | None = None


def settle_regrets(judgement: Judgement, seconds: float, *, insist: bool = False) -> Regrets:
    """Find and prove the regrets within `seconds`, or else say that they are not checked.

    With `insist`, the proof has no time limit either, unless the auction is vast.
    """
    certificate = judgement.certificate
    vast = math.prod(certificate.outcome.auction.shape) > _ALWAYS_FOUND
    deadline = Deadline(None if insist and not vast else seconds)
    with suppress(Undecided):
        proof = checked_proof(judgement, deadline)
        detail = "the checker accepts a proof of every bidder's regret"
        if certificate.proves_truthful:
            detail = "one stage proves that no lie pays"
        return Regrets(proof.regret, Check(Status.CONFIRMED, detail), proof)
    try:
        regret = regret_from(certificate, Deadline(seconds if vast else None).keep)
    except Undecided:
        return Regrets(None, Check(Status.UNDECIDED, "not computed: time ran out"))
    detail = "not checked: time ran out, so the regrets rest on the engine alone"
    return Regrets(regret, Check(Status.UNDECIDED, detail))


def checked_proof(judgement: Judgement, deadline: Deadline | None = None) -> RegretCertificate:
    """A proof of the regrets that the checker has accepted. Raises `Undecided` if time runs out."""
    deadline = deadline or Deadline(None)
    proof = regret_certificate_from(judgement.certificate, deadline.keep)
    if proof.branches:  # else it is the judgement's one stage, which has been accepted already
        needed = _checking_seconds(proof)
        for lie in proof.regret.lies:
            deadline.keep(needed)
            _ = lie.outcome  # each takes a solve
        deadline.keep(needed)
        accept(judgement.source, regret_certificate_document(proof))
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
