"""An xlsx workbook to sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, Final

import openpyxl
from openpyxl.utils.cell import range_boundaries

from exactauction.base.errors import InputError, quote
from exactauction.reading.sheet import Page, Row, Sheet, Typed, Uncalculated, check_cell_count

MAX_UNPACKED_BYTES: Final = 2**31

_MAX_ROWS = 2**20  # the format's own limit
_MERGE = re.compile(rb"""mergeCell\s[^>]{0,200}?ref\s*=\s*["']([$A-Za-z0-9]+:[$A-Za-z0-9]+)["']""")
_FORMULA = re.compile(rb"[<:]f[\s/>]")
_NOT_CALCULATED = re.compile(
    rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)|calc(?:OnSave|Completed)\s*=\s*["'](?:0|false)"""
)
# The strict form of the format differs, for our purposes, only in its namespaces.
_STRICT = b"http://purl.oclc.org/ooxml/"
_NAMESPACE = re.compile(re.escape(_STRICT) + rb"(\w+)/")


def workbook_pages(data: bytes) -> list[Page]:
    """The sheets of a workbook."""
    with _guarded():
        book = _Workbook(data)
        return [
            Page(
                page.title,
                partial(book.load, page),
                partial(book.head, page),
                page.sheet_state == "visible",
            )
            for page in book.pages
        ]


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever a damaged part happens to cause
        raise InputError(f"is not a readable xlsx workbook ({quote(str(error))})") from None


class _Workbook:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in self._archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
        if self._finds("workbook.xml", re.compile(re.escape(_STRICT))):
            self._data = _transitional(self._archive)
        self.pages = self._open(values=True).worksheets

    def head(self, page: Any) -> list[Row]:
        with _guarded():
            return list(islice(self._rows(page, {}), 20))

    def load(self, page: Any) -> Sheet:
        with _guarded():
            has_formulas, merges = _survey(self._archive, page._worksheet_path)
            rows = list(self._rows(page, self._uncalculated(page) if has_formulas else {}))
            _unmerge(rows, merges)
        return Sheet.of_rows(rows)

    def _open(self, *, values: bool) -> Any:
        book = openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=values)
        for page in book.worksheets:
            page.reset_dimensions()  # some programs declare too few rows
        return book

    def _finds(self, part: str, pattern: re.Pattern[bytes]) -> bool:
        names = (name for name in self._archive.namelist() if name.endswith(part))
        return any(pattern.search(self._archive.read(name)) for name in names)

    def _rows(self, page: Any, uncalculated: dict[int, dict[int, str]]) -> Iterator[Row]:
        size = 0
        for number, raw in enumerate(page.iter_rows(values_only=True), start=1):
            size += len(raw)
            check_cell_count(size)
            if number > _MAX_ROWS:
                raise InputError(f"has more than the limit of {_MAX_ROWS:,} rows")
            cells = list(map(_cell, raw))
            for column, formula in uncalculated.get(number, {}).items():
                cells[column] = Uncalculated(formula)
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(number, cells)

    def _uncalculated(self, page: Any) -> dict[int, dict[int, str]]:
        """The formulas that no spreadsheet has calculated, by row and column.

        A library stores no result for them, or stores 0 and says that it did not calculate.
        """
        blanks = (None, 0) if self._finds("workbook.xml", _NOT_CALCULATED) else (None,)
        found: dict[int, dict[int, str]] = {}
        size, formulas = 0, self._open(values=False)[page.title]
        for results, sources in zip(page.iter_rows(), formulas.iter_rows(), strict=True):
            check_cell_count(size := size + len(results) + 1)
            for result, source in zip(results, sources, strict=True):
                if source.data_type == "f" and result.value in blanks and result.data_type != "str":
                    text = getattr(source.value, "text", source.value)  # that of an array formula
                    found.setdefault(source.row, {})[source.column - 1] = str(text or "=")
        return found


def _transitional(archive: zipfile.ZipFile) -> bytes:
    """A strict workbook in the usual form, which is the one that openpyxl reads."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for name in archive.namelist():
            usual = rb"http://schemas.openxmlformats.org/\1/2006/"
            copy.writestr(name, _NAMESPACE.sub(usual, archive.read(name)))
    return stream.getvalue()


def _cell(value: object) -> str:
    if value is None:
        return ""
    if type(value) is int and abs(value) < 10**15:
        return Typed(value)
    if type(value) is int or type(value) is float:
        return Typed(f"{value:.15g}")  # all that a spreadsheet shows, or promises
    return str(value).strip()


def _survey(archive: zipfile.ZipFile, member: str) -> tuple[bool, set[bytes]]:
    """Whether a sheet has formulas, and its merged ranges. A streaming openpyxl tells neither."""
    has_formulas, merges, tail = False, set(), b""
    with archive.open(member) as stream:
        while chunk := stream.read(2**20):
            has_formulas = has_formulas or bool(_FORMULA.search(tail + chunk))
            merges.update(_MERGE.findall(tail + chunk))
            tail = chunk[-300:]
    return has_formulas, merges


def _unmerge(rows: list[Row], merges: set[bytes]) -> None:
    """All but the first of merged cells read as blank. A name holds for each row that it spans."""
    place = {row.number: index for index, row in enumerate(rows)}
    for merge in sorted(merges):
        left, top, right, bottom = (edge or 0 for edge in range_boundaries(merge.decode()))
        if (first := place.get(top)) is None:
            continue
        cell = rows[first].cell(left - 1)
        if isinstance(cell, Typed):
            raise rows[first].error(
                left - 1, "a number spans merged cells; unmerge them and fill each"
            )
        for index in range(first + 1, min(first + 1 + bottom - top, len(rows))):
            number, cells = rows[index]
            if left == right and number <= bottom:
                before = map(rows[index].cell, range(left - 1))
                rows[index] = Row(number, [*before, cell, *cells[left:]])
