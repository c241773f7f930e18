"""Exact unit-demand auctions with budgets, after Henzinger and Loitzenbauer (2015).

The names in `__all__` are public and stable, and no module below is. The judges are in `verify`.
"""

import sys as _sys

from exactauction.analysis.certificate import Certificate, build_certificate
from exactauction.analysis.equilibrium import is_competitive_equilibrium, satisfies_theorem_2
from exactauction.analysis.events import Augmentation, Displacement, Raise, Run, Tree
from exactauction.analysis.lies import (
    Lie,
    Regret,
    RegretCertificate,
    build_regret_certificate,
    regret,
)
from exactauction.analysis.position import GeneralPosition, general_position
from exactauction.analysis.rematch import Rematch, rematch_condition
from exactauction.analysis.tracing import trace
from exactauction.base.amounts import format_amount
from exactauction.base.errors import ExactAuctionError, InputError, InputWarning, InternalError
from exactauction.formats.outcome_reading import read_outcome
from exactauction.formats.outcome_table import to_csv
from exactauction.formats.reading import read_auction
from exactauction.formats.writing import to_json
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.inclusive import with_inclusive_budgets
from exactauction.model.outcome import Outcome
from exactauction.randomized.expectation import Expectation, expected_utilities
from exactauction.randomized.mechanism import RandomizedOutcome, break_ties, randomize
from exactauction.report import notebook as _notebook  # noqa: F401
from exactauction.report.explanation import Explanation, explain

__all__ = [
    "Auction",
    "Augmentation",
    "Certificate",
    "Displacement",
    "ExactAuctionError",
    "Expectation",
    "Explanation",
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

# A pickle names the module of each class, and these are the names that stored pickles use.
for _name, _class in (("outcome", Outcome), ("certificate", Certificate)):
    _sys.modules[f"{__name__}.{_name}"] = _sys.modules[_class.__module__]
