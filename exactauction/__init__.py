"""Exact unit-demand auctions with budgets, after Henzinger and Loitzenbauer (2015).

The names in `__all__` are public and stable, and no module below is. The judges are in `verify`.
What `solve` does not need is imported on first use, so that a command starts quickly.
"""

import sys as _sys
from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from exactauction.analysis.certificate import Certificate, build_certificate
from exactauction.base.amounts import format_amount
from exactauction.base.errors import ExactAuctionError, InputError, InputWarning, InternalError
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.inclusive import with_inclusive_budgets
from exactauction.model.outcome import Outcome
from exactauction.report import notebook as _notebook  # noqa: F401

if TYPE_CHECKING:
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
    from exactauction.formats.outcome_reading import read_outcome
    from exactauction.formats.outcome_table import to_csv
    from exactauction.formats.reading import read_auction
    from exactauction.formats.writing import to_json
    from exactauction.randomized.expectation import Expectation, expected_utilities
    from exactauction.randomized.mechanism import RandomizedOutcome, break_ties, randomize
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

_HOMES = {
    "analysis.equilibrium": ("is_competitive_equilibrium", "satisfies_theorem_2"),
    "analysis.events": ("Augmentation", "Displacement", "Raise", "Run", "Tree"),
    "analysis.lies": ("Lie", "Regret", "RegretCertificate", "build_regret_certificate", "regret"),
    "analysis.position": ("GeneralPosition", "general_position"),
    "analysis.rematch": ("Rematch", "rematch_condition"),
    "analysis.tracing": ("trace",),
    "formats.outcome_reading": ("read_outcome",),
    "formats.outcome_table": ("to_csv",),
    "formats.reading": ("read_auction",),
    "formats.writing": ("to_json",),
    "randomized.expectation": ("Expectation", "expected_utilities"),
    "randomized.mechanism": ("RandomizedOutcome", "break_ties", "randomize"),
    "report.explanation": ("Explanation", "explain"),
}

# A pickle names the module of each class, and these are the names that stored pickles use.
for _name, _class in (("outcome", Outcome), ("certificate", Certificate)):
    _sys.modules[f"{__name__}.{_name}"] = _sys.modules[_class.__module__]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(_import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
