"""Which column plays which role, from its header or from `--columns`."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Final

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Row, Sheet, keyword
from exactauction.formats.options import note

_WORDS: Final = {
    "bidder": ("bidder", "bidders", "bidder id", "bidder name"),
    "item": ("item", "items", "item id", "item name"),
    "value": ("value", "values", "valuation", "bid"),
    "max_price": ("max price", "max prices", "maxprice", "maximum price"),
    "budget": ("budget", "budgets"),
    "reserve": ("reserve", "reserves", "reserve price", "reserve prices"),
    "price": ("price", "prices"),
}
# A header with one of these words may be meant for the role, so it is never passed over.
_HINTS: Final = {
    "max_price": ("max", "maximum", "limit", "cap"),
    "budget": ("budget",),
    "reserve": ("reserve", "minimum", "floor"),
}
_TITLE_ROWS = 50


def plays(cell: str, role: str) -> bool:
    """Whether a header is one of the usual names of a role."""
    return keyword(cell) in _WORDS[role]


def resembles(cell: str, role: str) -> bool:
    """Whether a header may be a misspelt or longer name of an optional role."""
    words = keyword(cell).split()
    return any(
        word in _HINTS[role] or get_close_matches(word, [role], cutoff=0.8) for word in words
    )


def find_column(header: Row, role: str, mapping: Mapping[str, str | int]) -> int | None:
    """The column of a role. `mapping` gives a header, a position from 1, or "" for none."""
    wanted = mapping.get(role)
    if wanted is None:
        found = [column for column, cell in enumerate(header.cells) if plays(cell, role)]
    else:
        found = _named(header, wanted)
    if len(found) > 1:
        raise header.error(
            found[1],
            f"this and column {found[0] + 1} both look like the {role}; "
            f"choose with --columns {role}=POSITION",
        )
    return found[0] if found else None


def find_header(
    sheet: Sheet, required: Iterable[str], mapping: Mapping[str, str | int]
) -> int | None:
    """The index of the first row that has a header for each of the required roles."""
    for index, row in enumerate(sheet.rows[:_TITLE_ROWS]):
        columns = [find_column(row, role, mapping) for role in required]
        if None not in columns and sum(map(bool, row.cells)) >= len(columns) - 1:
            return index
    return None


def require_mapped(header: Row, mapping: Mapping[str, str | int], roles: Iterable[str]) -> None:
    """Refuse a mapping that names a column which is not there."""
    for role in roles:
        if mapping.get(role, "") != "" and find_column(header, role, mapping) is None:
            raise InputError(
                f"row {header.number}: --columns gives {quote(mapping[role])} as the {role}, "
                f"but the headers are {quote(header.cells)}"
            )


def note_titles(rows: list[Row]) -> None:
    """Say that the rows above the header were passed over."""
    if rows:
        first, last = rows[0].number, rows[-1].number
        which = f"row {first} was" if first == last else f"rows {first} to {last} were"
        note(f"{which} taken for a title and passed over")


def _named(header: Row, wanted: str | int) -> list[int]:
    if isinstance(wanted, str):
        for key in (str.strip, keyword):
            if found := [
                c for c, cell in enumerate(header.cells) if key(cell) == key(wanted) != ""
            ]:
                return found
    position = str(wanted).strip()
    if position.isdecimal() and len(position) < 9 and 1 <= int(position) <= len(header.cells):
        return [int(position) - 1]
    return []
