"""The options that settle what an outcome's file leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final

from exactauction.base.errors import InputError, quote

ROLES: Final = ("bidder", "item", "price", "price_per_click", "status")


class Unsettled(InputError):
    """A doubt that an option settles. A log has no such options, and gives the `cause` alone."""

    def __init__(self, cause: str, advice: str = "") -> None:
        super().__init__(f"{cause}; {advice}" if advice else cause)
        self.cause, self._advice = cause, advice

    def at(self, place: str) -> "Unsettled":
        """The same doubt, with its place."""
        return Unsettled(f"{place}: {self.cause}", self._advice)


@dataclass(frozen=True)
class OutcomeOptions:
    """See `read_outcome`. `None` leaves a matter to the file."""

    columns: Mapping[str, str | int] = field(default_factory=dict)
    count_from: int | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.count_from not in (None, 0, 1):
            raise InputError(f"count_from: expected 0 or 1, got {quote(self.count_from)}")
        if not isinstance(self.columns, Mapping):
            raise InputError(f"columns: expected a header by role, got {quote(self.columns)}")
        for role, header in self.columns.items():
            if role not in ROLES:
                raise InputError(f"columns: {quote(role)} is none of {', '.join(ROLES)}")
            if not isinstance(header, str | int):
                raise InputError(f"columns: expected a header or a position, got {quote(header)}")
