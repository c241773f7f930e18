"""A table as columns of text that remember where they stood, whatever source they came from."""

import shlex
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import TYPE_CHECKING, Final, NamedTuple, TypeGuard

from exactauction.base.errors import InputError, quote
from exactauction.words.vocabulary import Meaning

if TYPE_CHECKING:
    from exactauction.reading.packed import PackedCells

MAX_CELLS: Final = 50_000_000
#: How many rows are looked at to tell what a column holds.
SAMPLE: Final = 200
#: From this many rows or amounts on, NumPy saves more time than its import takes.
MANY: Final = 20_000
_NO_MEANING = Meaning()


class Typed(str):
    """A stored number. Unlike text, it has a point as its decimal mark in every country."""

    __slots__ = ()


class Uncalculated(str):
    """A formula whose result the workbook does not hold. It is an error once it is needed."""

    __slots__ = ()

    @property
    def cause(self) -> str:
        """What is wrong with it."""
        return (
            f"the formula {quote(self)} has no stored result; open the workbook in a "
            "spreadsheet, recalculate all formulas, and save it again"
        )


class Row(NamedTuple):
    """One row, for a look at a title, a header or a note: its number in the file, and its cells."""

    number: int
    cells: Sequence[str]

    def cell(self, column: int | None) -> str:
        """The cell in a column, which is blank past the row's end or for no column."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def filled(self) -> list[int]:
        """The columns in which it is not blank."""
        return [column for column, cell in enumerate(self.cells) if cell]

    def error(self, column: int, cause: str) -> InputError:
        """An error about one cell."""
        return InputError(f"{place(self.number, column)}: {cause}")


@dataclass(frozen=True)
class Sheet:
    """Columns of trimmed cells, all of one length. No row is empty."""

    columns: Sequence[Sequence[str]]
    #: The number of each row in the file, from 1.
    numbers: Sequence[int]
    #: `None` unless it is text.
    delimiter: str | None = None
    #: Whether there is a header row, and a first column of names, if the source tells.
    has_header: bool | None = None
    has_names: bool | None = None
    #: The length of each row that ends before the last column, by its number.
    lengths: Mapping[int, int] = field(default_factory=dict)

    @staticmethod
    def of_rows(
        rows: Sequence[Row],
        delimiter: str | None = None,
        has_header: bool | None = None,
        has_names: bool | None = None,
    ) -> "Sheet":
        """The sheet of rows that may differ in length."""
        width = max((len(cells) for _, cells in rows), default=0)
        check_cell_count(width * len(rows))
        columns = list(zip_longest(*(cells for _, cells in rows), fillvalue=""))
        lengths = {number: len(cells) for number, cells in rows if len(cells) < width}
        return Sheet(columns, [n for n, _ in rows], delimiter, has_header, has_names, lengths)

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, rows: slice) -> "Sheet":
        return replace(self, columns=[c[rows] for c in self.columns], numbers=self.numbers[rows])

    def without(self, rows: Collection[int]) -> "Sheet":
        """The sheet without the rows at these indices."""
        if not rows:
            return self
        kept = sorted(set(range(len(self))).difference(rows))
        columns = [[column[at] for at in kept] for column in map(list, self.columns)]
        return replace(self, columns=columns, numbers=[self.numbers[at] for at in kept])

    def row(self, at: int) -> Row:
        """The row at an index."""
        number = self.numbers[at]
        return Row(number, [column[at] for column in self.columns[: self.lengths.get(number)]])

    def head(self, count: int) -> list[Row]:
        """The first rows."""
        return list(map(self.row, range(min(count, len(self)))))

    def used(self) -> list[int]:
        """The columns that are not empty."""
        return [at for at, column in enumerate(self.columns) if any(column)]

    def column_line(self, header: Row, at: int) -> "Line":
        """A column, under its cell of the header."""
        return Line(self, at, False, name_in(header.cell(at), header.number, at), header.number, at)

    def row_lines(self, names: int | None) -> list["Line"]:
        """All rows, beside their cells in the column of names, if there is one."""
        labels = [""] * len(self) if names is None else self.columns[names]
        return [
            Line(self, at, True, name_in(label, number, names or 0), number, names or 0)
            for at, (label, number) in enumerate(zip(labels, self.numbers, strict=True))
        ]

    def check_lengths(self, width: int, needed: Callable[[int], int]) -> None:
        """Refuse a row that is wider than the header, or ends before the column `needed` of it.

        A cell has then been lost or gained, so the others may have moved.
        """
        for column in range(width, len(self.columns)):
            for number, cell in zip(self.numbers, self.columns[column], strict=True):
                if cell:
                    hint = "; quote a cell that contains the delimiter" if self.delimiter else ""
                    cause = f"{quote(cell)} has no header above it{hint}"
                    raise InputError(f"{place(number, column)}: {cause}")
        for at, number in enumerate(self.numbers if self.lengths and self.delimiter else ()):
            if (length := self.lengths.get(number, width)) <= needed(at):
                raise InputError(
                    f"{place(number, length)}: the row ends here, but the table has {width} "
                    f"columns; write a {quote(self.delimiter)} for each blank cell"
                )


@dataclass(eq=False, slots=True)
class Line:
    """A row or a column of a sheet. The two are treated alike, so that either may be a bidder."""

    sheet: Sheet
    #: Its index in the sheet.
    at: int
    is_row: bool
    label: str
    #: Where the label stands.
    number: int
    column: int
    #: The unit that a row of units gives a column.
    unit: str = ""
    #: Its role so far, and the evidence for that.
    meaning: Meaning = _NO_MEANING
    #: Whether an option gave the role.
    given: bool = False

    def __str__(self) -> str:
        where = f"row {self.number}" if self.is_row else f"column {self.column + 1}"
        return f"{where} {quote(self.label)}" if self.label else where

    def cells(self, crossing: Sequence["Line"] | None = None) -> Sequence[str]:
        """Its cells where lines of the other kind cross it, or else all of them."""
        columns = self.sheet.columns
        whole = [column[self.at] for column in columns] if self.is_row else columns[self.at]
        if crossing is None:
            return whole
        whole = list(whole) if len(crossing) >= MANY else whole  # packed cells are slow one by one
        return [whole[line.at] for line in crossing]

    def place(self, index: int, crossing: Sequence["Line"] | None = None) -> str:
        """Where one of those cells is."""
        at = index if crossing is None else crossing[index].at
        return place(self.number, at) if self.is_row else place(self.sheet.numbers[at], self.at)

    def option(self, role: str) -> str:
        """The option that gives it a role, ready to be typed."""
        if self.is_row:
            return f"--rows {role}={self.number}"
        # A header counts before a position, so among headers that are numbers the header is used.
        reference = self.label if self.label.isdecimal() else self.column + 1
        return f"--columns {shlex.quote(f'{role}={reference}')}"

    def said(self, text: str) -> str:
        """A message that begins with the label's place and the label."""
        label = quote(self.label) if self.label else "this row" if self.is_row else "this column"
        return f"{place(self.number, self.column)}: {label} {text}"

    def doubt(self, text: str) -> InputError:
        """An error about it."""
        return InputError(self.said(text))


class Page(NamedTuple):
    """One of a file's tables, which is yet to be read: a workbook's sheet, or a file in a zip."""

    title: str
    load: Callable[[], Sheet]
    #: Its first few rows, which cost little to get.
    head: Callable[[], list[Row]]
    visible: bool = True


def is_packed(cells: Sequence[str]) -> TypeGuard["PackedCells"]:
    """Whether a column is held as an array."""
    return not isinstance(cells, list | tuple)


def page_of(sheet: Sheet, title: str = "") -> Page:
    """A table that has been read already."""
    return Page(title, lambda: sheet, lambda: sheet.head(20))


def place(number: int, column: int) -> str:
    """Where a cell is, counting from 1."""
    return f"row {number}, column {column + 1}"


def check_cell_count(count: int) -> None:
    """Refuse a table past `MAX_CELLS`, before anything of that size is built."""
    if count > MAX_CELLS:
        raise InputError(f"has more than the limit of {MAX_CELLS:,} cells")


def plain_name(text: str) -> str:
    """A name without what no reader can see: how an accent is encoded, or which space it is."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").strip()


def name_in(cell: str, number: int, column: int) -> str:
    """The name in the cell at that place."""
    if type(cell) is Uncalculated:
        raise InputError(f"{place(number, column)}: {cell.cause}")
    return plain_name(cell)


def used_columns(rows: Iterable[Row]) -> list[int]:
    """The columns that are not empty in some rows."""
    columns = zip_longest(*(cells for _, cells in rows))
    return [at for at, column in enumerate(columns) if any(column)]
