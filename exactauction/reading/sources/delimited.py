"""Text whose cells are separated by commas, semicolons, tabs, bars or spaces, to a sheet."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from exactauction.base.amounts import MAX_PRICE_DIGITS
from exactauction.base.errors import InputError
from exactauction.reading.numerals import is_number, is_word
from exactauction.reading.options import TableOptions
from exactauction.reading.sheet import MANY, Row, Sheet, check_cell_count
from exactauction.reading.sources.matrices import as_tools_write

_HINT = re.compile(r"""\s*["']?sep *=([^\r\n]*)""", re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]+")
_SAMPLE_ROWS = 200
_INVISIBLE = "\ufeff\u200b"


def read_delimited(text: str, options: TableOptions) -> Sheet:
    """Split text into cells, by the delimiter that is given, declared or evident."""
    if text.startswith("```"):  # as copied from Markdown
        text = re.sub(r"(?m)^```.*", "", text)
    delimiter, hint = options.delimiter, _HINT.match(text)
    if hint and (declared := _declared_delimiter(hint[1])):
        delimiter = delimiter or declared
        text = re.sub(r"[^\r\n]", "", hint[0]) + text[hint.end() :]  # rows keep their numbers
    delimiter = delimiter or _evident_delimiter(text)
    if delimiter == " ":
        text = re.sub(r"[ \t]++(?![^\r\n])|(?<=[ \t])[ \t]++", "", text).replace("\t", " ")
    check_cell_count(text.count(delimiter) + max(text.count("\n"), text.count("\r")))
    quoted = text.lstrip().startswith('"')
    # Spaces after a closing quote are common, and the strict reader would refuse them.
    if '" ' in text and delimiter != " ":
        text = re.sub(rf'("(?:[^"]|"")*+")(?: +(?=[{re.escape(delimiter)}\r\n]|\Z))?', r"\1", text)
    for char in _INVISIBLE:
        text = text.replace(char, "")
    if delimiter != " " and text.count("\n") >= MANY:
        from exactauction.reading.packed import split

        if columns := split(text, delimiter):
            return Sheet(columns, range(1, len(columns[0]) + 1), delimiter)
    return as_tools_write(list(_rows(text, delimiter)), delimiter, options.layout, quoted=quoted)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), 3 * MAX_PRICE_DIGITS))
    lines = map(re.Match.group, _LINE.finditer(text))  # a StringIO takes four bytes a character
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, raw in enumerate(reader, start=1):
            if any(cells := tuple(map(str.strip, raw))):
                yield Row(number, cells)
    except csv.Error as error:
        raise InputError(f"row {number + 1}: not valid CSV ({error}); check its quotes") from None


def _declared_delimiter(rest: str) -> str | None:
    """The delimiter in what follows Excel's "sep=", which a spreadsheet may have padded."""
    bare = re.sub("[\"']", "", rest)
    if re.fullmatch(r" *(\\t|tab)[ ,;\t]*", bare, re.IGNORECASE):
        return "\t"
    bare = bare.strip(" ") or bare[:1]
    return bare[0] if bare and not bare.strip(f"{bare[0]} ,;\t") else None


def _evident_delimiter(text: str) -> str:
    """A tab, semicolon or bar if most rows have one. Commas may be part of the numbers then."""
    unquoted = re.sub(r'"[^"]*"', "x", text[: 2**20])
    lines = list(islice(filter(str.strip, re.split(r"[\r\n]", unquoted)), _SAMPLE_ROWS))
    for delimiter in ";\t|":
        # White space at either end of a line is padding, and tells nothing.
        has = [delimiter in line.strip(" ") for line in lines]
        # Under the table may stand notes, but not rows with amounts between commas.
        under = lines[len(has) - has[::-1].index(True) :] if any(has) else []
        if (
            sum(has) > bool(under)
            and 2 * sum(has) >= len(has) - len(under)
            and not _has_amounts(under)
        ):
            return delimiter
    return " " if _is_spaced([line for line in lines if line.lstrip()[0] != "#"]) else ","


def _has_amounts(lines: list[str]) -> bool:
    return any(is_number(cell.strip()) for line in lines for cell in line.split(","))


def _is_spaced(lines: list[str]) -> bool:
    """Whether spaces separate the cells, and not the words of a name or groups of digits."""
    rows = [line.split() for line in lines]
    with_numbers = [row for row in rows if len(row) > 1 and is_number(row[-1])]
    if not with_numbers:
        return False
    if any("," in line for line in lines):  # they would have to be decimal commas
        pieces = (piece.strip() for line in lines for piece in line.split(","))
        return any(
            " " in piece and not is_number(piece) and all(map(is_number, piece.split()))
            for piece in pieces
        ) and not any(is_word(cell) or cell[-1] == "," for row in rows[1:] for cell in row[1:])
    if not all(is_number(line.strip()) for line in lines[1:]):
        return True
    # "100 200" is two amounts, unless another line shows that these are thousands.
    if any(len(row) == 1 for row in rows[1:]) or not all(map(is_number, with_numbers[-1])):
        return False
    for row in with_numbers:
        if is_number(" ".join(row)) and any(re.match("0[0-9]", cell) for cell in row[1:]):
            return False
    return True
