"""The judges of exactauction, which trust nothing that the engine says.

The names in `__all__` and in `verify.strategies` are public and stable, and no other module is.
Each is imported on first use, because the solvers and Hypothesis are slow to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from verify.claims.catalogue import CLAIMS
    from verify.claims.claim import Claim
    from verify.logs.auditing import audit
    from verify.logs.summary import Audit
    from verify.oracles.definitions import Violation
    from verify.search.gating import assert_gate, gate
    from verify.search.hunting import hunt
    from verify.search.results import Counterexample, SearchResult
    from verify.symbolic.proof import Proof
    from verify.symbolic.proving import prove
    from verify.verdicts.certifying import certify
    from verify.verdicts.judge import check_certificate
    from verify.verdicts.verdict import Verdict

__all__ = [
    "CLAIMS",
    "Audit",
    "Claim",
    "Counterexample",
    "Proof",
    "SearchResult",
    "Verdict",
    "Violation",
    "assert_gate",
    "audit",
    "certify",
    "check_certificate",
    "gate",
    "hunt",
    "prove",
]

_HOMES = {
    "verdicts.certifying": ("certify",),
    "claims.catalogue": ("CLAIMS",),
    "claims.claim": ("Claim",),
    "oracles.definitions": ("Violation",),
    "verdicts.judge": ("check_certificate",),
    "logs.auditing": ("audit",),
    "logs.summary": ("Audit",),
    "search.gating": ("assert_gate", "gate"),
    "search.hunting": ("hunt",),
    "search.results": ("Counterexample", "SearchResult"),
    "symbolic.proof": ("Proof",),
    "symbolic.proving": ("prove",),
    "verdicts.verdict": ("Verdict",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"verify.{module}"), name)
    raise AttributeError(f"module 'verify' has no attribute {name!r}")
