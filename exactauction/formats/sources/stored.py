"""Rows from a format that tells numbers from text, and a missing entry from an empty row."""

from collections.abc import Sequence

from exactauction.formats.cells import Row, Sheet


def stored_sheet(
    table: Sequence[Sequence[str]], has_header: bool | None, has_names: bool | None
) -> Sheet:
    """Without an index, the rows have names only if the first column has text or says so."""
    rows = [Row(number, cells) for number, cells in enumerate(table, start=1)]
    body = rows[has_header is not False :]
    if has_names is None and not any(type(row.cell(0)) is str and row.cell(0) for row in body):
        has_names = False
    if has_names is False:
        # Bidders and items are then known by their places, so one without any bid must stay.
        for at, (number, cells) in enumerate(body, start=len(rows) - len(body)):
            if not any(cells) or has_header is False:
                rows[at] = Row(number, [cell or "null" for cell in cells])
    return Sheet([row for row in rows if any(row.cells)], None, has_header, has_names)
