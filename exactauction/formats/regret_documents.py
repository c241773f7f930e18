"""The certificate of regret as a JSON document."""

from exactauction.analysis.lie_search import Branch
from exactauction.analysis.lies import RegretCertificate
from exactauction.formats.documents import (
    Document,
    amounts_text,
    bare_outcome_document,
    certificate_document,
    stages_document,
)


def regret_certificate_document(proof: RegretCertificate) -> Document:
    """Section 8 of docs/certificate.md."""
    return {
        **certificate_document(proof.certificate),
        "version": 2,
        "regrets": amounts_text(proof.regret.amounts),
        "lies": [
            {"bidder": lie.bidder, **bare_outcome_document(lie.outcome)}
            for lie in proof.regret.lies
        ],
        "branches": list(map(_branch_document, proof.branches)),
    }


def _branch_document(branch: Branch) -> Document:
    parts = {
        "bidders": list(branch.bidders),
        "item": branch.item,
        "stages": stages_document(branch.stages),
        "branches": list(map(_branch_document, branch.branches)),
    }
    return {key: part for key, part in parts.items() if part not in (None, [])}
