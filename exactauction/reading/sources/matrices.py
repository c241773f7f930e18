"""What NumPy, R and benchmark collections write around a matrix in text."""

import re

from exactauction.base.errors import counted
from exactauction.reading.numerals import are_whole, is_number, is_run, is_word
from exactauction.reading.options import note
from exactauction.reading.sheet import Row, Sheet, Typed
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level

_PRINTED = re.compile(r"[0-9]\.[0-9]{18}e[-+][0-9]+")


def as_tools_write(rows: list[Row], delimiter: str, layout: str | None, *, quoted: bool) -> Sheet:
    """Undo comments, a size line and a header without its corner, whose cells may be `quoted`."""
    rows, header = _without_comments(rows, delimiter)
    if delimiter == " " and rows and any(map(_PRINTED.fullmatch, rows[-1].cells)):
        note("floats printed to 19 digits were read as their shortest decimals")
        rows = [Row(number, tuple(map(_shortest, cells))) for number, cells in rows]
    if header:
        named = meaning(header.cells[0]).means("bidder", "id", "index", level=Level.MAYBE)
        return Sheet.of_rows([header, *rows], delimiter, True, named)
    if len(rows) > 1 and delimiter in " \t" and (matrix := _sized(rows, delimiter, layout)):
        return Sheet.of_rows(matrix, delimiter, False, False)
    if len(rows) > 1 and (quoted or delimiter != ",") and _lacks_corner(rows[0], rows[1:]):
        number, cells = rows[0]
        note(f"row {number} is one cell short, and was read as the header of columns 2 onwards")
        return Sheet.of_rows([Row(number, ["", *cells]), *rows[1:]], delimiter, True, True)
    return Sheet.of_rows(rows, delimiter)


def _without_comments(rows: list[Row], delimiter: str) -> tuple[list[Row], Row | None]:
    """`numpy.savetxt` puts "# " before its header and footer, and has only numbers between."""

    def is_comment(row: Row) -> bool:
        return row.cells[0].startswith("#" if delimiter == " " else "# ")

    if not any(map(is_comment, rows[:1] + rows[-1:])):
        return rows, None
    kept = [row for row in rows if not is_comment(row)]
    has_words = not kept or any(map(is_word, kept[0].cells))
    if not kept or (delimiter != " " and has_words):
        return rows, None
    if (start := rows.index(kept[0])) and not has_words:
        number, (first, *rest) = rows[start - 1]
        labels = [*filter(None, [first.lstrip("# ")]), *rest]
        if len(labels) == len(kept[0].cells) and all(map(is_word, labels)):
            return kept, Row(number, labels)
    note("the lines that begin with # were taken for comments and passed over")
    return kept, None


def _shortest(cell: str) -> str:
    """`numpy.savetxt` prints the float 0.1 as 1.000000000000000056e-01."""
    is_float = _PRINTED.fullmatch(cell) and f"{float(cell):.18e}" == cell
    return Typed(float(cell)) if is_float else cell


def _sized(table: list[Row], delimiter: str, layout: str | None) -> list[Row] | None:
    """The matrix under a line "n" or "n m", if it has that size. Its rows may be wrapped."""
    first, *rows = table
    if len(first.cells) > 2 or not all(c.isdecimal() and len(c) < 9 for c in first.cells):
        return None
    height, width = int(first.cells[0]), int(first.cells[-1])
    widths = {len(row.cells) for row in rows}
    if len(first.cells) == 1 and len(rows) == height and len(widths) == 1:
        width = min(widths)
    if height * width != sum(len(row.cells) for row in rows) or any(map(is_word, rows[0].cells)):
        return None
    could_bid = widths == {len(first.cells)}
    if could_bid and (layout or width != len(first.cells) or delimiter != " "):
        return None
    size = f"{counted(height, 'row')} and {counted(width, 'column')}"
    doubt = "; if it holds bids, say --layout grid" if could_bid else ""
    note(f"row {first.number} gives the size, {size}, and was passed over{doubt}")
    cells = [cell for row in rows for cell in row.cells]
    numbers = [row.number for row in rows for _ in row.cells]
    return [Row(numbers[at], cells[at : at + width]) for at in range(0, len(cells), width)]


def _lacks_corner(header: Row, rows: list[Row]) -> bool:
    """R's `write.table` gives its column of row names no header, not even a blank one."""
    width = len(header.cells) + 1
    if any(len(row.cells) != width for row in rows) or not any(row.cells[-1] for row in rows):
        return False
    names = [row.cells[0] for row in rows]
    if are_whole(names):  # a grid's title looks alike, and R's own row names count from 1
        fits = any(map(is_word, rows[0].cells)) or is_run(names, "0", "1")
    else:
        heads_names = meaning(header.cells[0]).means("bidder", "id", level=Level.LIKELY)
        fits = any(map(is_word, names)) and not heads_names
    return fits and all(header.cells) and any(map(is_number, rows[0].cells[1:]))
