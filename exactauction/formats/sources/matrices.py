"""What NumPy, R and benchmark collections write around a matrix in text."""

import re
from dataclasses import replace

from exactauction.base.errors import counted
from exactauction.formats.cells import Row, Sheet, Typed
from exactauction.formats.numerals import is_number, is_word
from exactauction.formats.options import note
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level

_PRINTED = re.compile(r"[0-9]\.[0-9]{18}e[-+][0-9]+")


def as_tools_write(sheet: Sheet, layout: str | None, *, quoted: bool) -> Sheet:
    """Undo comments, a size line and a header without its corner, whose cells may be `quoted`."""
    sheet = _without_comments(sheet)
    if sheet.delimiter == " " and sheet.rows and any(map(_PRINTED.fullmatch, sheet.rows[-1].cells)):
        sheet = _with_shortest_decimals(sheet)
    if len(sheet.rows) < 2 or sheet.has_header:
        return sheet
    if sheet.delimiter in (" ", "\t") and (sized := _sized(sheet, layout)):
        return sized
    return _with_corner(sheet) if quoted or sheet.delimiter != "," else sheet


def _without_comments(sheet: Sheet) -> Sheet:
    """`numpy.savetxt` puts "# " before its header and footer, and has only numbers between."""

    def is_comment(row: Row) -> bool:
        first = row.cells[0]
        return first.startswith("# ") or (sheet.delimiter == " " and first.startswith("#"))

    if not sheet.rows or not (is_comment(sheet.rows[0]) or is_comment(sheet.rows[-1])):
        return sheet
    rows = [row for row in sheet.rows if not is_comment(row)]
    if not rows or (sheet.delimiter != " " and any(map(is_word, rows[0].cells))):
        return sheet
    above = [row for row in sheet.rows if row.number < rows[0].number]
    if above and not any(map(is_word, rows[0].cells)):
        number, (first, *rest) = above[-1]
        labels = [*filter(None, [first.lstrip("# ")]), *rest]
        if len(labels) == len(rows[0].cells) and all(map(is_word, labels)):
            named = meaning(labels[0]).means("bidder", "id", "index", level=Level.MAYBE)
            return Sheet([Row(number, labels), *rows], sheet.delimiter, True, named)
    note("the lines that begin with # were taken for comments and passed over")
    return replace(sheet, rows=rows)


def _with_shortest_decimals(sheet: Sheet) -> Sheet:
    """`numpy.savetxt` prints the float 0.1 as 1.000000000000000056e-01."""

    def shortest(cell: str) -> str:
        is_float = _PRINTED.fullmatch(cell) and f"{float(cell):.18e}" == cell
        return Typed(float(cell)) if is_float else cell

    note("floats printed to 19 digits were read as their shortest decimals")
    return replace(sheet, rows=[Row(at, tuple(map(shortest, cells))) for at, cells in sheet.rows])


def _sized(sheet: Sheet, layout: str | None) -> Sheet | None:
    """The matrix under a line "n" or "n m", if it has that size. Its rows may be wrapped."""
    first, *rows = sheet.rows
    if len(first.cells) > 2 or not all(c.isdecimal() and len(c) < 9 for c in first.cells):
        return None
    height, width = int(first.cells[0]), int(first.cells[-1])
    widths = {len(row.cells) for row in rows}
    if len(first.cells) == 1 and len(rows) == height and len(widths) == 1:
        width = min(widths)
    if height * width != sum(len(row.cells) for row in rows) or any(map(is_word, rows[0].cells)):
        return None
    size = f"{counted(height, 'row')} and {counted(width, 'column')}"
    could_bid = widths == {len(first.cells)}
    if could_bid and (layout or width != len(first.cells) or sheet.delimiter != " "):
        return None
    doubt = "; if it holds bids, say --layout grid" if could_bid else ""
    note(f"row {first.number} gives the size, {size}, and was passed over{doubt}")
    if widths != {width}:
        cells = [cell for row in rows for cell in row.cells]
        numbers = [row.number for row in rows for _ in row.cells]
        rows = [Row(numbers[at], cells[at : at + width]) for at in range(0, len(cells), width)]
    return Sheet(rows, sheet.delimiter, has_header=False, has_names=False)


def _with_corner(sheet: Sheet) -> Sheet:
    """R's `write.table` gives its column of row names no header, not even a blank one."""
    header, *rows = sheet.rows
    width = len(header.cells) + 1
    if any(len(row.cells) != width for row in rows) or not any(row.cells[-1] for row in rows):
        return sheet
    names = [row.cells[0] for row in rows]
    numbered = all(map(str.isdecimal, names))
    if numbered:  # a grid's title looks alike, and R's own row names count from 1
        fits = any(map(is_word, rows[0].cells)) or names == [str(n + 1) for n in range(len(rows))]
        fits = fits or names == [str(n) for n in range(len(rows))]
    else:
        heads_names = meaning(header.cells[0]).means("bidder", "id", level=Level.LIKELY)
        fits = any(map(is_word, names)) and not heads_names
    if not fits or not all(header.cells) or not any(map(is_number, rows[0].cells[1:])):
        return sheet
    note(f"row {header.number} is one cell short, and was read as the header of columns 2 onwards")
    return Sheet([Row(header.number, ["", *header.cells]), *rows], sheet.delimiter, True, True)
