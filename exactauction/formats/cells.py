"""A table as rows of cells that remember where they stood, whatever file they came from."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter, itemgetter
from typing import Final, NamedTuple

from exactauction.base.errors import InputError, quote

MAX_CELLS: Final = 50_000_000


class Typed(str):
    """A stored number. Unlike text, it has a point as its decimal mark in every country."""

    __slots__ = ()


class Percent(Typed):
    """A workbook's number that is shown as a percentage."""

    __slots__ = ()


class Uncalculated(str):
    """A formula whose result the workbook does not hold. It is an error once it is needed."""

    __slots__ = ()


class Row(NamedTuple):
    """A row that is not empty: its number in the file from 1, and its trimmed cells."""

    number: int
    cells: Sequence[str]

    def cell(self, column: int | None) -> str:
        """The cell in a column, which is blank past the row's end or for no column."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def error(self, column: int, cause: str) -> InputError:
        """An error about one cell."""
        return InputError(f"{self.place(column)}: {cause}")

    def place(self, column: int) -> str:
        """Where a cell is, counting from 1."""
        return f"row {self.number}, column {column + 1}"

    def name(self, column: int | None) -> str:
        """A cell as a name."""
        self.check_calculated(column)
        return plain_name(self.cell(column))

    def check_calculated(self, column: int | None) -> None:
        """Refuse a formula that has no result."""
        if column is not None and type(cell := self.cell(column)) is Uncalculated:
            raise self.error(
                column,
                f"the formula {quote(cell)} has no stored result; open the workbook in a "
                "spreadsheet, recalculate all formulas, and save it again",
            )

    def filled(self) -> list[int]:
        """The columns in which it is not blank."""
        return [column for column, cell in enumerate(self.cells) if cell]


@dataclass(frozen=True)
class Sheet:
    """The rows of a table."""

    rows: list[Row]
    #: `None` unless it is text. A workbook's rows end at their last cell, and are never ragged.
    delimiter: str | None
    #: Whether there is a header row, and a first column of names, if the file's format tells.
    has_header: bool | None = None
    has_names: bool | None = None

    def check_length(self, row: Row, columns: Iterable[int], header_width: int) -> None:
        """Refuse a ragged row: a cell has been lost or gained, so the others may have moved."""
        for column in range(header_width, len(row.cells)):
            if row.cells[column]:
                hint = "; quote a cell that contains the delimiter" if self.delimiter else ""
                raise row.error(column, f"{quote(row.cells[column])} has no header above it{hint}")
        if self.delimiter is not None and len(row.cells) <= max(columns, default=-1):
            raise row.error(
                len(row.cells),
                f"the row ends here, but the table has {header_width} columns; "
                f"write a {quote(self.delimiter)} for each blank cell",
            )


class Page(NamedTuple):
    """One of a file's tables, which is yet to be read: a workbook's sheet, or a file in a zip."""

    title: str
    load: Callable[[], Sheet]
    #: Its first few rows, which cost little to get.
    head: Callable[[], list[Row]]
    visible: bool = True


def page_of(sheet: Sheet, title: str = "") -> Page:
    """A table that has been read already."""
    return Page(title, lambda: sheet, lambda: sheet.rows[:20])


def check_cell_count(count: int) -> None:
    """Refuse a table past `MAX_CELLS`, before anything of that size is built."""
    if count > MAX_CELLS:
        raise InputError(f"has more than the limit of {MAX_CELLS:,} cells")


def plain_name(text: str) -> str:
    """A name without what no reader can see: how an accent is encoded, or which space it is."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").strip()


def cells_of(rows: Sequence[Row], columns: Sequence[int]) -> list[str]:
    """The cells of those rows in those columns, row by row."""
    if not columns:
        return []
    try:
        picked = map(itemgetter(*columns), map(attrgetter("cells"), rows))
        return list(chain.from_iterable(picked) if len(columns) > 1 else picked)
    except IndexError:  # a row ends early
        return [row.cell(column) for row in rows for column in columns]


def used_columns(rows: Iterable[Row]) -> list[int]:
    """The columns that are not empty."""
    used: set[int] = set()
    for row in rows:
        if len(used) < len(row.cells) or (used and max(used) >= len(used)):
            used.update(column for column, cell in enumerate(row.cells) if cell)
    return sorted(used)
