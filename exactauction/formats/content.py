"""What a file holds: a table, or JSON text."""

import os
import re

from exactauction.base.errors import InputError
from exactauction.formats.cells import Sheet
from exactauction.formats.decoding import decode
from exactauction.formats.delimited import read_delimited
from exactauction.formats.files import PathLike, read_bytes
from exactauction.formats.options import TableOptions

_STARTS_AS_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{])')


def read_content(path: PathLike, options: TableOptions) -> Sheet | str:
    """A table's rows or JSON text. The content tells which, and then the file's ending."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted workbook; save it as plain xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        from exactauction.formats.workbook import read_workbook

        sheet = read_workbook(data, options.sheet)
    else:
        text = decode(data, options.encoding)
        del data
        if not text or text.isspace():
            raise InputError("is empty")
        if _STARTS_AS_JSON.match(text) or os.fspath(path).lower().endswith(".json"):
            return text
        sheet = read_delimited(text, options.delimiter)
    if not sheet.rows:
        raise InputError("is empty")
    return sheet
