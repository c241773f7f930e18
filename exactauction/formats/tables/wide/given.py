"""The roles that options give to the rows and columns of a wide table."""

from collections.abc import Iterator

from exactauction.formats.options import ROLES, Roles, TableOptions, references
from exactauction.formats.tables.lines import Line, find_column, find_rows
from exactauction.formats.tables.wide.framing import Frame
from exactauction.words.vocabulary import Level, Meaning


def apply_options(frame: Frame, options: TableOptions, *, transposed: bool) -> None:
    """Give the lines the roles that options name, and take away those that options deny."""
    columns, rows = dict(options.columns), dict(options.rows)
    if not transposed and "reserve" in columns:  # reserves are a row, whichever option names it
        rows.setdefault("reserve", columns.pop("reserve"))
    rows.pop("ignore", None)  # those are gone already
    if denied := options.denied | ({"max_price"} if "budget" in options.denied else set()):
        for line in (*frame.rows, *frame.columns):
            if line.meaning.role.removesuffix("_per_click") in denied:
                line.meaning = Meaning()
    for line, role in (*_given_columns(frame, columns), *_given_rows(frame, rows)):
        line.meaning, line.given = Meaning() if role == "keep" else Meaning(role, Level.EXACT), True


def _given_columns(frame: Frame, roles: Roles) -> Iterator[tuple[Line, str]]:
    by_column = {line.column: line for line in frame.columns}
    for role in ROLES["rows"]:
        for wanted in references(roles, role) if frame.columns else ():
            header = frame.columns[0].row
            at = find_column(header, wanted, role)
            if at not in by_column:
                raise header.error(at, f"holds names or nothing, so it cannot be the {role}")
            yield by_column[at], role


def _given_rows(frame: Frame, roles: Roles) -> Iterator[tuple[Line, str]]:
    by_number = {line.row.number: line for line in frame.rows} if roles else {}
    for role in roles:
        for wanted in references(roles, role):
            for row in find_rows((line.row for line in frame.rows), wanted, role, frame.names):
                yield by_number[row.number], role
