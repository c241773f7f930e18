"""An xlsx workbook to rows."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, Final

import openpyxl
from openpyxl.utils.cell import range_boundaries

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Row, Sheet, Typed
from exactauction.formats.delimited import MAX_CELLS

MAX_UNPACKED_BYTES: Final = 2**31

_MAX_ROWS = 2**20  # the format's own limit
_MERGE = re.compile(rb'mergeCell\s+ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')
_FORMULA = re.compile(rb"[<:]f[\s/>]")


def read_workbook(data: bytes, sheet: str | None) -> Sheet:
    """The named sheet, or the only visible one that has any content."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
            page = _choose(_open(data, values=True), sheet)
            rows = list(_rows(page))
            has_formulas, merges = _survey(archive, page._worksheet_path)
            if has_formulas:
                _check_formulas(page, _open(data, values=False)[page.title])
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever a damaged part happens to cause
        raise InputError(f"is not a readable xlsx workbook ({quote(str(error))})") from None
    _check_merges(rows, merges)
    return Sheet(rows, None)


def _open(data: bytes, *, values: bool) -> Any:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
    for page in book.worksheets:
        page.reset_dimensions()  # some programs declare too few rows
    return book


def _choose(book: Any, sheet: str | None) -> Any:
    names = ", ".join(quote(page.title) for page in book.worksheets)
    if sheet is not None:
        pages = [page for page in book.worksheets if page.title.casefold() == sheet.casefold()]
        if not pages and sheet.isdecimal() and len(sheet) < 6 and int(sheet) > 0:
            pages = book.worksheets[int(sheet) - 1 : int(sheet)]
        if not pages:
            raise InputError(f"has no sheet {quote(sheet)}; --sheet takes one of {names}")
        return pages[0]
    pages = [page for page in book.worksheets if page.sheet_state == "visible"]
    filled = [page for page in pages if next(_rows(page), None)]
    if len(filled) > 1:
        raise InputError(f"has several sheets; choose one of {names} with --sheet")
    return (filled or book.worksheets)[0]


def _rows(page: Any) -> Iterator[Row]:
    size = 0
    for number, values in enumerate(page.iter_rows(values_only=True), start=1):
        size += len(values)
        if size > MAX_CELLS or number > _MAX_ROWS:
            raise InputError(
                f"has more than the limit of {MAX_CELLS:,} cells or {_MAX_ROWS:,} rows"
            )
        cells = list(map(_cell, values))
        if any(cells):
            yield Row(number, cells)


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
            tail = chunk[-100:]
    return has_formulas, merges


def _check_formulas(results: Any, formulas: Any) -> None:
    """A formula that was never calculated reads as blank, which would be no bid."""
    for result_row, formula_row in zip(results.iter_rows(), formulas.iter_rows(), strict=True):
        for result, formula in zip(result_row, formula_row, strict=True):
            if formula.data_type == "f" and result.value is None and result.data_type != "str":
                raise Row(formula.row, []).error(
                    formula.column - 1,
                    "the formula has no stored result; open the workbook and save it again",
                )


def _check_merges(rows: list[Row], merges: set[bytes]) -> None:
    """A merged number shows across several cells, but all except the first read as blank."""
    by_number = {row.number: row for row in rows}
    for merge in sorted(merges):
        column, number, _, _ = range_boundaries(merge.decode())
        row = by_number.get(number or 0)
        if row and column and isinstance(row.cell(column - 1), Typed):
            raise row.error(column - 1, "a number spans merged cells; unmerge them and fill each")
