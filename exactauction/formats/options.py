"""The options that settle what a file leaves open, and the notes on what was assumed."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final, TypeAlias

from exactauction.base.amounts import AmountLike
from exactauction.base.errors import InputError, InputWarning, quote

#: A row, column or sheet: its label, or its position from 1. "" says that there is none.
Reference: TypeAlias = str | int
Roles: TypeAlias = Mapping[str, Reference | Sequence[Reference]]
Clicks: TypeAlias = Sequence[AmountLike] | Mapping[str, AmountLike]

CHOICES: Final = {
    "layout": ("wide", "long", "grid", "no-header", "no-names"),
    "repeated": ("highest", "last"),
    "totals": ("drop", "keep"),
    "units": ("apply", "ignore"),
    "decimal": (".", ","),
}
_FACTS = ("max_price", "budget", "reserve", "clicks", "ignore")
ROLES: Final = {
    "columns": ("bidder", "item", "value", *_FACTS, "keep"),
    "rows": ("value", *_FACTS, "keep"),
    "sheets": _FACTS,
}
#: The roles that several rows, columns or sheets may have.
REPEATABLE: Final = ("max_price", "ignore", "keep")


@dataclass(frozen=True)
class TableOptions:
    """See `read_auction`. `None` leaves a matter to the file."""

    sheet: str | None = None
    layout: str | None = None
    columns: Roles = field(default_factory=dict)
    repeated: str | None = None
    totals: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    rows: Roles = field(default_factory=dict)
    sheets: Roles = field(default_factory=dict)
    transpose: bool = False
    clicks: Clicks | None = None
    units: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            allowed = ", ".join(map(repr, choices))
            self._require(name, getattr(self, name) in (None, *choices), f"one of {allowed}")
        for name in ("sheet", "delimiter", "encoding"):
            text = getattr(self, name)
            self._require(name, isinstance(text, str | None) and "\0" not in (text or ""), "text")
        if self.delimiter is not None:
            fits = len(self.delimiter) == 1 and self.delimiter not in '"\r\n'
            self._require("delimiter", fits, "one character")
        self._require("transpose", isinstance(self.transpose, bool), "True or False")
        listed = isinstance(self.clicks, Sequence | Mapping | None)
        self._require("clicks", listed and not isinstance(self.clicks, str), "a list or a dict")
        for name, roles in ROLES.items():
            self._require(name, isinstance(getattr(self, name), Mapping), "a dict by role")
            for role in getattr(self, name):
                if role not in roles:
                    raise InputError(f"{name}: {quote(role)} is none of {', '.join(roles)}")
                given = references(getattr(self, name), role)
                fits = all(isinstance(one, str) or type(one) is int for one in given)
                few = len(given) < 2 or role in REPEATABLE
                self._require(name, fits and few, f"a label or a position as the {role}")

    @property
    def denied(self) -> set[str]:
        """The roles that are said not to occur, as by `--columns budget=`."""
        given = (self.columns, self.rows, self.sheets)
        return {role for roles in given for role in roles if not references(roles, role)}

    def _require(self, name: str, holds: bool, expected: str) -> None:
        if not holds:
            raise InputError(f"{name}: expected {expected}, got {quote(getattr(self, name))}")


def references(roles: Roles, role: str) -> list[Reference]:
    """The rows, columns or sheets that were given a role."""
    given = roles.get(role, "")
    several = given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
    return [one for one in several if one != ""]


def position(reference: Reference) -> int | None:
    """The position from 1 that a reference may be."""
    text = str(reference).strip()
    return int(text) if text.isdecimal() and len(text) < 10 else None


def note(message: str) -> None:
    """Tell the user what was assumed about a file."""
    warnings.warn(message, InputWarning, stacklevel=2)
