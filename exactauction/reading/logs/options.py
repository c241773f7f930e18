"""The options that say how to read a log with a row per bid."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Final

from exactauction.base.errors import InputError, quote
from exactauction.reading.options import Roles, TableOptions, check_roles, references

#: The roles in a table of bids and in a table of outcomes.
BID_ROLES: Final = (
    *("auction", "bidder", "price", "value", "won", "winner", "position", "item"),
    *("reserve", "budget", "max_price", "quality"),
)
RESULT_ROLES: Final = ("auction", "bidder", "price", "won", "winner", "position", "item", "reserve")

_SYNONYMS = {"bid": "value", "floor": "reserve"}


@dataclass(frozen=True)
class LogOptions:
    """See `audit`."""

    table: TableOptions = field(default_factory=TableOptions)
    columns: Roles = field(default_factory=dict)
    outcome_columns: Roles = field(default_factory=dict)
    #: By header, the cells of the rows that count.
    keep: Roles = field(default_factory=dict)
    #: Whether each row's floor counts for that row alone.
    own_floors: bool = False

    def __post_init__(self) -> None:
        for name, allowed in (("columns", BID_ROLES), ("outcome_columns", RESULT_ROLES)):
            if isinstance(given := getattr(self, name), Mapping):
                given = {_SYNONYMS.get(role, role): labels for role, labels in given.items()}
                object.__setattr__(self, name, given)
                for part in references(given, "auction"):
                    check_roles(name, {"auction": part}, allowed)
                given = {role: labels for role, labels in given.items() if role != "auction"}
            check_roles(name, given, (*allowed, "ignore"))
        if not isinstance(self.keep, Mapping) or not all(isinstance(x, str) for x in self.keep):
            raise InputError(f"keep: expected cells by header, got {quote(self.keep)}")

    def for_tables_only(self) -> list[str]:
        """The flags that were given, and would be wrong to pass over in a log of whole auctions."""
        return [flag for flag in self.given() if flag in ("--columns", "--keep", "--clicks")]

    def given(self) -> dict[str, object]:
        """The options that were given, by their flags."""
        options = {one.name: getattr(self.table, one.name) for one in fields(self.table)}
        options |= {name: getattr(self, name) for name in ("columns", "outcome_columns", "keep")}
        return {f"--{name.replace('_', '-')}": repr(x) for name, x in options.items() if x}
