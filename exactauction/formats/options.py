"""The options that settle what a file leaves open, and the notes on what was assumed."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final

from exactauction.base.errors import InputError, InputWarning, quote

LAYOUTS: Final = ("wide", "long", "grid", "no-header", "no-names")
ROLES: Final = ("bidder", "item", "value", "max_price", "budget", "reserve")
CHOICES: Final = {
    "layout": LAYOUTS,
    "repeated": ("highest", "last"),
    "totals": ("drop", "keep"),
    "decimal": (".", ","),
}


@dataclass(frozen=True)
class TableOptions:
    """See `read_auction`. `None` leaves a matter to the file."""

    sheet: str | None = None
    layout: str | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    repeated: str | None = None
    totals: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                allowed = ", ".join(map(repr, choices))
                raise InputError(
                    f"{name}: expected one of {allowed}, got {quote(getattr(self, name))}"
                )
        for role in self.columns:
            if role not in ROLES:
                raise InputError(f"columns: {quote(role)} is none of {', '.join(ROLES)}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(f"delimiter: expected one character, got {quote(self.delimiter)}")


def note(message: str) -> None:
    """Tell the user what was assumed about a file."""
    warnings.warn(message, InputWarning, stacklevel=2)
