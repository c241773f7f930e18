"""The judges of exactauction, which trust nothing that the engine says.

The names in `__all__` and in `verify.strategies` are public and stable, and no other module is.
Each is imported on first use, because the solvers and Hypothesis are slow to load.
"""

import sys as _sys
from typing import TYPE_CHECKING

from exactauction.base import public as _public

if TYPE_CHECKING:
    from verify.claims.catalogue import CLAIMS
    from verify.claims.claim import Claim
    from verify.logs.auditing import audit
    from verify.logs.summary import Audit
    from verify.oracles.definitions import Violation
    from verify.rules.checking import check_certificate
    from verify.search.gating import assert_gate, gate
    from verify.search.hunting import hunt
    from verify.search.results import Counterexample, SearchResult
    from verify.symbolic.proof import Proof
    from verify.symbolic.proving import prove
    from verify.verdicts.certifying import certify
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
    "rules.checking": ("check_certificate",),
    "logs.auditing": ("audit",),
    "logs.summary": ("Audit",),
    "search.gating": ("assert_gate", "gate"),
    "search.hunting": ("hunt",),
    "search.results": ("Counterexample", "SearchResult"),
    "symbolic.proof": ("Proof",),
    "symbolic.proving": ("prove",),
    "verdicts.verdict": ("Verdict",),
}

# The modules that the first two releases wrote into pickles. Later ones write public names only.
_CHECKS = ("Verdict.Check", "Verdict.MisreportCheck", "Verdict.PriceCheck", "Verdict.Status")
_PICKLED = {
    "base.status": _CHECKS,
    "claims.claim": ("Claim",),
    "definitions": ("Violation",),
    "logs.summary": ("Audit",),
    "oracles.definitions": ("Violation",),
    "search.counterexample": ("Counterexample",),
    "search.results": ("Counterexample", "SearchResult", "SearchResult.Tally"),
    "status": _CHECKS,
    "symbolic.proof": ("Proof", "Proof.Coverage"),
    "verdict": ("Verdict",),
    "verdicts.verdict": ("Verdict",),
}
_sys.meta_path.append(_public.FormerModules(__name__, _PICKLED))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = _public.lazy_names(__name__, _HOMES)
