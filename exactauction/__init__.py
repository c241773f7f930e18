"""Exact unit-demand auctions with budgets, after Henzinger and Loitzenbauer (2015).

The names in `__all__` are public and stable, and no module below is. The judges are in `verify`.
What `solve` does not need is imported on first use, so that a command starts quickly.
"""

import sys as _sys
from typing import TYPE_CHECKING

from exactauction.analysis.certificate import Certificate
from exactauction.base import public as _public
from exactauction.base.amounts import format_amount
from exactauction.base.errors import ExactAuctionError, InputError, InputWarning, InternalError
from exactauction.model.auction import Auction
from exactauction.model.inclusive import with_inclusive_budgets
from exactauction.model.outcome import Outcome
from exactauction.report import notebook as _notebook  # noqa: F401
from exactauction.rules.solving import build_certificate, solve

if TYPE_CHECKING:
    from exactauction.analysis.equilibrium import is_competitive_equilibrium, satisfies_theorem_2
    from exactauction.analysis.events import Augmentation, Displacement, Raise, Run, Tree
    from exactauction.analysis.general_position import GeneralPosition, general_position
    from exactauction.analysis.lies import (
        Lie,
        Regret,
        RegretCertificate,
        build_regret_certificate,
        regret,
    )
    from exactauction.analysis.rematch import Rematch, rematch_condition
    from exactauction.analysis.tracing import trace
    from exactauction.formats.outcome_table import to_csv
    from exactauction.formats.writing import to_json
    from exactauction.randomized.expectation import Expectation, expected_utilities
    from exactauction.randomized.mechanism import RandomizedOutcome, break_ties, randomize
    from exactauction.reading.auction import read_auction
    from exactauction.reading.outcome import read_outcome
    from exactauction.report.explanation import Explanation, explain
    from exactauction.rules.gsp_lies import FalseBid

__all__ = [
    "Auction",
    "Augmentation",
    "Certificate",
    "Displacement",
    "ExactAuctionError",
    "Expectation",
    "Explanation",
    "FalseBid",
    "GeneralPosition",
    "InputError",
    "InputWarning",
    "InternalError",
    "Lie",
    "Outcome",
    "Raise",
    "RandomizedOutcome",
    "Regret",
    "RegretCertificate",
    "Rematch",
    "Run",
    "Tree",
    "break_ties",
    "build_certificate",
    "build_regret_certificate",
    "expected_utilities",
    "explain",
    "format_amount",
    "general_position",
    "is_competitive_equilibrium",
    "randomize",
    "read_auction",
    "read_outcome",
    "regret",
    "rematch_condition",
    "satisfies_theorem_2",
    "solve",
    "to_csv",
    "to_json",
    "trace",
    "with_inclusive_budgets",
]

_HOMES = {
    "analysis.equilibrium": ("is_competitive_equilibrium", "satisfies_theorem_2"),
    "analysis.events": ("Augmentation", "Displacement", "Raise", "Run", "Tree"),
    "analysis.lies": ("Lie", "Regret", "RegretCertificate", "build_regret_certificate", "regret"),
    "analysis.general_position": ("GeneralPosition", "general_position"),
    "analysis.rematch": ("Rematch", "rematch_condition"),
    "analysis.tracing": ("trace",),
    "reading.outcome": ("read_outcome",),
    "formats.outcome_table": ("to_csv",),
    "reading.auction": ("read_auction",),
    "formats.writing": ("to_json",),
    "randomized.expectation": ("Expectation", "expected_utilities"),
    "randomized.mechanism": ("RandomizedOutcome", "break_ties", "randomize"),
    "report.explanation": ("Explanation", "explain"),
    "rules.gsp_lies": ("FalseBid",),
}

# The modules that the first two releases wrote into pickles. Later ones write public names only.
_ERRORS = ("ExactAuctionError", "InputError", "InputWarning", "InternalError")
_CERTIFICATE = ("Certificate", "Certificate.Listing")
_PICKLED = {
    "analysis.certificate": _CERTIFICATE,
    "analysis.events": ("Augmentation", "Displacement", "Raise", "Run", "Tree", "Tree.Branch"),
    "analysis.lie_search": ("RegretCertificate.Branch",),
    "analysis.lies": ("Lie", "Regret", "RegretCertificate"),
    "analysis.position": ("GeneralPosition", "GeneralPosition.EqualPaths"),
    "analysis.rematch": ("Rematch", "Rematch.ProblematicUpdate"),
    "base.errors": _ERRORS,
    "certificate": _CERTIFICATE,
    "errors": _ERRORS,
    "model.auction": ("Auction",),
    "model.outcome": ("Outcome",),
    "outcome": ("Outcome",),
    "randomized.expectation": ("Expectation",),
    "randomized.mechanism": ("RandomizedOutcome", "RandomizedOutcome.Lottery"),
    "report.blocks": ("Explanation.Lines", "Explanation.Table"),
    "report.explanation": ("Explanation",),
}
_sys.meta_path.append(_public.FormerModules(__name__, _PICKLED))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = _public.lazy_names(__name__, _HOMES)
