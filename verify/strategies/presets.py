"""The usual kinds of mechanism, each as the flags that it stands for."""

from collections.abc import Mapping
from typing import Final

_FILLED: Final = {"no_blanks": True, "min_bidders": 1, "min_items": 1}
_CENTS: Final = {"tick": "0.01", "max_amount": 10_000, **_FILLED}

#: The keys are the keywords of `gate`, and the settings are as a user would give them.
PRESETS: Final[Mapping[str, Mapping[str, object]]] = {
    "second-price": {**_CENTS, "limits": "none", "max_items": 1, "rule": "gsp"},
    "gsp": {**_CENTS, "limits": "none", "sponsored": True, "one_reserve": True, "rule": "gsp"},
    "vcg-slots": {
        **_CENTS,
        "limits": "none",
        "no_reserves": True,
        "sponsored": True,
        "rule": "optimal",
    },
    # Small amounts, since course code often raises a price by 1 at a time.
    "assignment": {
        **_FILLED,
        "tick": 1,
        "max_amount": 100,
        "limits": "none",
        "no_reserves": True,
        "rule": "optimal",
    },
    "budgets": {**_CENTS, "limits": "budgets", "rule": "tie-break"},
}
