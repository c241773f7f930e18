"""CSV and TSV text to rows."""

import csv
import io
import re
from itertools import islice

from exactauction.base.amounts import MAX_PRICE_DIGITS
from exactauction.base.errors import InputError
from exactauction.formats.cells import Row, Sheet
from exactauction.model.arguments import MAX_PAIRS

#: No more than the pairs, so that a wide table past their limit is refused before it is parsed.
MAX_CELLS = MAX_PAIRS

_HINT = re.compile(r'"?sep=(.)"?[,;\t]*[\r\n]', re.IGNORECASE)
_SAMPLE_ROWS = 200
_INVISIBLE = "\ufeff\u200b"


def read_delimited(text: str, delimiter: str | None) -> Sheet:
    """Split text into rows, by the delimiter that is given, declared or evident."""
    hint = _HINT.match(text)
    delimiter = delimiter or (hint[1] if hint and hint[1] != '"' else _evident_delimiter(text))
    if text.count(delimiter) + max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise InputError(f"has more than the limit of {MAX_CELLS:,} cells")
    csv.field_size_limit(max(csv.field_size_limit(), 3 * MAX_PRICE_DIGITS))
    # Spaces after a closing quote are common, and the strict reader would refuse them.
    if '" ' in text and delimiter != " ":
        text = re.sub(rf'("(?:[^"]|"")*+")(?: +(?=[{re.escape(delimiter)}\r\n]|\Z))?', r"\1", text)
    for char in _INVISIBLE:
        text = text.replace(char, "")
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    rows, number = [], 0
    try:
        for number, raw in enumerate(reader, start=1):
            cells = list(map(str.strip, raw))
            if any(cells) and not (hint and number == 1):
                rows.append(Row(number, cells))
    except csv.Error as error:
        raise InputError(f"row {number + 1}: not valid CSV ({error}); check its quotes") from None
    return Sheet(rows, delimiter)


def _evident_delimiter(text: str) -> str:
    """A tab, semicolon or bar if most rows have one. Commas may be part of the numbers then."""
    unquoted = re.sub(r'"[^"]*"', "x", text[: 2**20])
    lines = list(islice(filter(str.strip, re.split(r"[\r\n]", unquoted)), _SAMPLE_ROWS))
    for delimiter in ";\t|":
        # White space at either end of a line is padding, and tells nothing.
        with_it = sum(delimiter in line.strip(" ") for line in lines)
        if with_it and 2 * with_it >= len(lines) and delimiter in lines[-1]:
            return delimiter
    return ","
