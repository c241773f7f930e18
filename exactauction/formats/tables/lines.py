"""A row or a column of a table. The two are treated alike, so that either may be a bidder."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Row, cells_of
from exactauction.formats.options import Reference, position
from exactauction.words.labels import keyword, meaning
from exactauction.words.vocabulary import Meaning

LONG_HINT = "for a row per bid, name the columns with --columns bidder=...,item=...,value=..."


@dataclass(eq=False, slots=True)
class Line:
    """A row or a column, whose label stands in `row` at `column`."""

    row: Row
    column: int
    is_row: bool
    label: str
    #: The unit that a row of units gives a column.
    unit: str = ""
    #: Its role so far: at first what the label suggests.
    meaning: Meaning = field(init=False)
    #: Whether an option gave the role.
    given: bool = False

    def __post_init__(self) -> None:
        self.meaning = meaning(self.label)

    def __str__(self) -> str:
        where = f"row {self.row.number}" if self.is_row else f"column {self.column + 1}"
        return f"{where} {quote(self.label)}" if self.label else where

    def spot(self, crossing: "Line") -> tuple[Row, int]:
        """Where it meets a line of the other kind."""
        return (self.row, crossing.column) if self.is_row else (crossing.row, self.column)

    def span(self, crossing: Iterable["Line"]) -> tuple[list[Row], list[int]]:
        """The rows and the columns in which it meets them all."""
        if self.is_row:
            return [self.row], [line.column for line in crossing]
        return [line.row for line in crossing], [self.column]

    def cells(self, crossing: Iterable["Line"]) -> list[str]:
        """Its cells there."""
        return cells_of(*self.span(crossing))

    def option(self, role: str) -> str:
        """The option that gives it a role, ready to be typed."""
        if self.is_row:
            return f"--rows {role}={self.row.number}"
        # A header counts before a position, so a header that is a number can hide this column.
        hidden = str(self.column + 1) in self.row.cells and self.label
        return f"--columns {shlex.quote(f'{role}={self.label if hidden else self.column + 1}')}"

    def said(self, text: str) -> str:
        """A message that begins with the label's place and the label."""
        label = quote(self.label) if self.label else "this row" if self.is_row else "this column"
        return f"{self.row.place(self.column)}: {label} {text}"

    def doubt(self, text: str) -> InputError:
        """An error about it."""
        return InputError(self.said(text))


def find_columns(header: Row, wanted: Reference) -> list[int]:
    """The columns with that header, or else the one at that position."""
    if isinstance(wanted, str):
        for key in (str.strip, keyword):
            if found := [
                c for c, cell in enumerate(header.cells) if key(cell) == key(wanted) != ""
            ]:
                return found
    at = position(wanted)
    return [at - 1] if at and at <= len(header.cells) else []


def find_column(header: Row, wanted: Reference, role: str) -> int:
    """The one column that `--columns` means."""
    found = find_columns(header, wanted)
    if not found:
        raise InputError(
            f"row {header.number}: --columns gives {quote(wanted)} as the {role}, "
            f"but the headers are {quote(list(header.cells))}"
        )
    if len(found) > 1:
        raise twice(header, found, role)
    return found[0]


def twice(header: Row, columns: Sequence[int], role: str) -> InputError:
    """The error that two columns fit one role."""
    one, other = columns[:2]
    return header.error(
        other,
        f"{quote(header.cell(other))} and {quote(header.cell(one))} both look like the {role}; "
        f"choose with --columns {role}={one + 1} or --columns {role}={other + 1}",
    )


def find_rows(rows: Iterable[Row], wanted: Reference, role: str, names: int | None) -> list[Row]:
    """The row with that number, or those with that label under `names` or in their first cell."""
    if (number := position(wanted)) is not None:
        found = [row for row in rows if row.number == number]
    else:
        key = keyword(str(wanted))
        at = (lambda row: row.filled()[0]) if names is None else (lambda _: names)
        found = [row for row in rows if keyword(row.cell(at(row))) == key != ""]
    if not found:
        raise InputError(f"{role}={wanted}: no row has that {'number' if number else 'name'}")
    return found


def is_run(cells: Sequence[str], start: int | None = None) -> bool:
    """Whether the cells count upwards by one, as an index does."""
    if not are_whole(cells[:1]):
        return False
    first = int(cells[0]) if start is None else start
    return all(cell == str(first + step) for step, cell in enumerate(cells))


def are_whole(cells: Iterable[str]) -> bool:
    """Whether there are cells, and all are whole numbers."""
    return {cell.isdecimal() and len(cell) < 40 for cell in cells} == {True}


def are_keys(cells: Sequence[str]) -> bool:
    """Whether the cells are distinct whole numbers, as ids are."""
    return are_whole(cells) and len(set(cells)) == len(cells)
