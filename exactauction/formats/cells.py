"""A table as rows of cells that remember where they stood, whatever file they came from."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from exactauction.base.errors import InputError, quote


class Typed(str):
    """A workbook's number. Unlike text, it has a point as its decimal mark in every country."""

    __slots__ = ()


class Row(NamedTuple):
    """A row that is not empty: its number in the file from 1, and its trimmed cells."""

    number: int
    cells: list[str]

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
        return plain_name(self.cell(column))


@dataclass(frozen=True)
class Sheet:
    """The rows of a table."""

    rows: list[Row]
    #: `None` for a workbook, whose rows end at their last cell and so are never ragged.
    delimiter: str | None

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


def plain_name(text: str) -> str:
    """A name without what no reader can see: how an accent is encoded, or which space it is."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").strip()


def used_columns(rows: Iterable[Row]) -> list[int]:
    """The columns that are not empty."""
    used: set[int] = set()
    for row in rows:
        if len(used) < len(row.cells) or (used and max(used) >= len(used)):
            used.update(column for column, cell in enumerate(row.cells) if cell)
    return sorted(used)


def keyword(cell: str) -> str:
    """A header without its case, spacing and unit: "Max price (EUR)" is "max price"."""
    bare = re.sub(r"[(\[][^()\[\]]*[)\]]\s*$", "", cell[:200]) or cell[:200]
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", bare).casefold()))
