"""A table with a row per bidder and a column per item."""

from dataclasses import dataclass

from exactauction.base.errors import InputError, counted, quote
from exactauction.formats import headers
from exactauction.formats.cells import Row, Sheet, keyword, used_columns
from exactauction.formats.numerals import NotANumber, Numerals, is_number
from exactauction.formats.options import TableOptions, note
from exactauction.formats.totals import total_lines
from exactauction.model.arguments import check_size
from exactauction.model.auction import Auction

_NAME_HEADERS = frozenset(
    [
        "bidder",
        "bidders",
        "name",
        "names",
        "id",
        "student",
        "advertiser",
        "buyer",
        "agent",
        "user",
        "customer",
        "participant",
        "person",
        "player",
    ]
)
_REMARK_HEADERS = ("note", "comment", "remark", "description")
_LONG_HINT = "for a row per bid, name the columns with --columns bidder=...,item=...,value=..."


@dataclass(frozen=True)
class _Frame:
    """Where the parts of the table are."""

    header: Row | None
    body: list[Row]
    names: int | None
    #: The columns of amounts.
    columns: list[int]

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in [*self.body, self.header] if row)


def read_wide(sheet: Sheet, options: TableOptions) -> Auction:
    """Read the table. A blank is no bid; a `budget` column and a `reserve` row are optional."""
    frame = _frame(sheet, options)
    header, names = frame.header, frame.names
    budget = _budget_column(frame, options)
    reserve = _reserve_row(frame, options)
    columns = [column for column in frame.columns if column != budget]
    body = [row for row in frame.body if row is not reserve]
    check_size(len(body), len(columns))
    width = len((header or frame.body[0]).cells) if sheet.delimiter else frame.width
    for row in frame.body:
        sheet.check_length(row, columns if row is reserve else frame.columns, width)
    numerals = Numerals(sheet, options.decimal, frame.body, frame.columns)
    try:
        values = [[numerals.amount(row, column) for column in columns] for row in body]
    except NotANumber as error:
        raise InputError(f"{error}; {_LONG_HINT}" if header else str(error)) from None

    reserves = {column: numerals.amount(reserve, column) if reserve else None for column in columns}
    places = [f"row {row.number}" for row in body]
    labels = places if names is None else [row.name(names) for row in body]
    dropped = total_lines(values, labels, places, "a bidder", options.totals, [*reserves.values()])
    body = [row for index, row in enumerate(body) if index not in dropped]
    values = [line for index, line in enumerate(values) if index not in dropped]
    budgets = [numerals.limit(row, budget) for row in body]
    places = [f"column {column + 1}" for column in columns]
    labels = [header.name(column) for column in columns] if header else places
    finite = [None if isinstance(limit, float) else limit for limit in budgets]
    by_column = list(zip(*values, strict=True)) or [()] * len(columns)
    if dropped := total_lines(by_column, labels, places, "an item", options.totals, finite):
        columns = [column for index, column in enumerate(columns) if index not in dropped]
        values = [[x for index, x in enumerate(line) if index not in dropped] for line in values]
    if reserve and reserve.cell(budget):
        raise reserve.error(budget or 0, "the reserve row cannot have a budget")
    return Auction(
        values,
        budgets=budgets,
        reserves=[reserves[column] or 0 for column in columns],
        bidders=None if names is None else _distinct([(row, names) for row in body], "bidder"),
        items=_distinct([(header, column) for column in columns], "item") if header else None,
    )


def _frame(sheet: Sheet, options: TableOptions) -> _Frame:
    start = _after_titles(sheet.rows)
    headers.note_titles(sheet.rows[:start])
    first, *rest = rows = sheet.rows[start:]
    columns = used_columns(rows)
    named = "bidder" in options.columns or any(
        headers.plays(cell, "bidder") for cell in first.cells
    )
    layout = options.layout or ("wide" if named else _layout(rows, columns))
    if layout in ("grid", "no-header") and options.columns:
        raise InputError("--columns needs a header row, and this table has none")
    if layout == "grid":
        return _Frame(None, rows, None, columns)
    if layout == "no-names":
        return _Frame(first, rest, None, columns)
    names = columns[0]
    if layout == "wide":
        headers.require_mapped(first, options.columns, ["bidder"])
        if (found := headers.find_column(first, "bidder", options.columns)) is not None:
            names = found
    if len(columns) == 1:
        raise first.error(names, "the table has one column only; see --delimiter and --layout")
    amounts = [column for column in columns if column != names]
    if layout == "no-header":
        return _Frame(None, rows, names, amounts)
    return _Frame(first, rest, names, [c for c in amounts if not _holds_remarks(first, rest, c)])


def _holds_remarks(header: Row, body: list[Row], column: int) -> bool:
    if keyword(header.cell(column)).removesuffix("s") not in _REMARK_HEADERS or any(
        is_number(row.cell(column)) for row in body
    ):
        return False
    note(f"the column {quote(header.cell(column))} holds remarks and was passed over")
    return True


def _after_titles(rows: list[Row]) -> int:
    """Skip the leading rows that have words in too few cells to be a header, and no amounts."""
    for index, row in enumerate(rows[:-1]):
        filled = [column for column, cell in enumerate(row.cells) if cell]
        below = used_columns(rows[index + 1 : index + 200])
        # A header may leave its corner blank, and also a last column of totals.
        missing = set(below[1:]).difference(filled)
        lone = len(filled) == 1 and filled[0] <= below[0]
        if any(is_number(row.cells[column]) for column in filled[not lone :] or filled):
            return index
        next_is_header = not any(map(is_number, rows[index + 1].cells))
        if not (lone and len(below) > 1) and not (missing and next_is_header):
            return index
    return len(rows) - 1


def _layout(rows: list[Row], columns: list[int]) -> str:
    """Whether there is a header row and a column of names. Numbers in either leave it open."""
    first, corner = rows[0], rows[0].cell(columns[0])
    top = [first.cell(column) for column in columns[1:]]
    side = [row.cell(columns[0]) for row in rows[1:]]
    top_is_words = any(cell and not is_number(cell) for cell in top)
    side_is_words = any(cell and not is_number(cell) for cell in side)
    title = keyword(corner)
    about_names = _NAME_HEADERS.intersection(title.split()) and not title[-1].isdigit()
    if title in _NAME_HEADERS or (about_names and top_is_words):
        return "wide"
    if top_is_words and (side_is_words or not corner or not side):
        return "wide"
    if side_is_words and not corner:
        return "wide"
    if top_is_words or (len(columns) == 1 and not is_number(corner) and not side_is_words):
        doubt = (
            "the first column may hold names or values; say which with --layout wide or no-names"
        )
    elif side_is_words or (corner and not is_number(corner)):
        doubt = (
            "the first row may be a header or a bidder; say which with --layout wide or no-header"
        )
    elif not corner and all(
        line and all(line) and len(set(line)) == len(line) for line in (top, side)
    ):
        doubt = (
            "the first row and column may be labels or values; say which with --layout wide or grid"
        )
    else:
        size = f"{counted(len(rows), 'bidder')} by {counted(len(columns), 'item')}"
        note(f"no names found: read as {size}")
        return "grid"
    raise first.error(columns[0], doubt)


def _budget_column(frame: _Frame, options: TableOptions) -> int | None:
    header = frame.header
    if header is None:
        return None
    headers.require_mapped(header, options.columns, ["budget"])
    budget = headers.find_column(header, "budget", options.columns)
    if (
        options.layout is None
        and frame.names is not None
        and headers.plays(header.cell(frame.names), "item")
    ):
        raise header.error(frame.names, "the rows must be bidders; if they are, say --layout wide")
    for column in frame.columns:
        cell = header.cell(column)
        if column == budget or options.layout is not None:
            continue
        if any(headers.plays(cell, role) for role in ("item", "reserve")):
            raise header.error(
                column, f"if {quote(cell)} is an item, say --layout wide; {_LONG_HINT}"
            )
        suspect = headers.resembles(cell, "budget") or headers.plays(cell, "max_price")
        if suspect and "budget" not in options.columns:
            raise header.error(
                column,
                f"{quote(cell)} may be the budget or an item; "
                f"say which with --columns budget={column + 1} or --layout wide",
            )
    return budget


def _reserve_row(frame: _Frame, options: TableOptions) -> Row | None:
    names, wanted = frame.names, options.columns.get("reserve")
    if names is None:
        return None
    found = []
    for row in frame.body:
        name = row.cell(names)
        if (
            headers.plays(name, "reserve")
            if wanted is None
            else keyword(name) == keyword(str(wanted)) != ""
        ):
            found.append(row)
        elif options.layout is None and (
            headers.plays(name, "budget") or (wanted is None and headers.resembles(name, "reserve"))
        ):
            raise row.error(
                names,
                f"if {quote(name)} is a bidder, say --layout wide; budgets go in a column, "
                "and --columns reserve=NAME names a row of reserves",
            )
    if len(found) > 1:
        raise found[1].error(names, f"a second row of reserves, after row {found[0].number}")
    if wanted and not found:
        raise InputError(
            f"--columns gives {quote(wanted)} as the reserves, but no row has that name"
        )
    return found[0] if found else None


def _distinct(cells: list[tuple[Row, int]], noun: str) -> list[str]:
    seen: dict[str, tuple[Row, int]] = {}
    for row, column in cells:
        name = row.name(column)
        if not name:
            raise row.error(column, f"the {noun} has no name")
        if name in seen:
            earlier, at = seen[name]
            hint = f"; {_LONG_HINT}" if noun == "bidder" else ""
            raise row.error(column, f"the name {quote(name)} repeats {earlier.place(at)}{hint}")
        seen[name] = row, column
    return list(seen)
