"""The options that settle what a file leaves open, and the notes on what was assumed."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Final, TypeAlias

from exactauction.base.amounts import AmountLike, Exact, parse_amount
from exactauction.base.errors import InputError, InputWarning, quote
from exactauction.model.fields import FIELDS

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
#: The fields that a row, a column or a side table can give beside the values, by their roles.
GIVES: Final = {
    one.role: one for one in FIELDS.values() if one.name != "values" and not one.per_click_of
}
ROLES: Final = {
    "columns": ("bidder", "item", "value", *GIVES, "ignore", "keep"),
    "rows": ("value", *GIVES, "ignore", "keep"),
    "sheets": (*GIVES, "ignore"),
}
#: The roles that several rows, columns or sheets may have.
REPEATABLE: Final = ("max_price", "ignore", "keep")


class Unsettled(InputError):
    """A doubt that an option settles. Where there are no options, the `cause` stands alone."""

    def __init__(self, cause: str, advice: str = "") -> None:
        super().__init__(f"{cause}; {advice}" if advice else cause)
        self.cause, self.advice = cause, advice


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
            check_roles(name, getattr(self, name), roles)

    @property
    def denied(self) -> set[str]:
        """The roles that are said not to occur, as by `--columns budget=`."""
        given = (self.columns, self.rows, self.sheets)
        return {role for roles in given for role in roles if not references(roles, role)}

    def _require(self, name: str, holds: bool, expected: str) -> None:
        if not holds:
            raise InputError(f"{name}: expected {expected}, got {quote(getattr(self, name))}")


@contextmanager
def placed(where: str) -> Iterator[None]:
    """Put a place before any error about the input."""
    try:
        yield
    except Unsettled as doubt:
        raise Unsettled(f"{where}: {doubt.cause}", doubt.advice) from None
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def read_clicks(clicks: Clicks) -> tuple[list[str] | None, list[Exact]]:
    """The names of the slots, if they are given, and the clicks of each."""
    names = list(map(str, clicks)) if isinstance(clicks, Mapping) else None
    counts = clicks.values() if isinstance(clicks, Mapping) else clicks
    return names, [parse_amount(count, "clicks") for count in counts]


def check_roles(name: str, given: Roles, allowed: Sequence[str]) -> None:
    """Refuse an argument that is no label or position for each of some allowed roles."""
    if not isinstance(given, Mapping):
        raise InputError(f"{name}: expected a dict by role, got {quote(given)}")
    for role in given:
        if role not in allowed:
            raise InputError(f"{name}: {quote(role)} is none of {', '.join(allowed)}")
        found = references(given, role)
        fits = all(isinstance(one, str) or type(one) is int for one in found)
        if not fits or (len(found) > 1 and role not in REPEATABLE):
            raise InputError(
                f"{name}: expected a label or a position as the {role}, got {quote(given)}"
            )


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
