"""What a source holds: tables, or JSON text. The content tells which, and then the ending."""

import json
import os
import re
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import PurePosixPath
from typing import NamedTuple, TypeAlias, cast

from exactauction.base.errors import InputError, quote
from exactauction.formats.files import PathLike, naming, read_bytes
from exactauction.model.auction import Shaped
from exactauction.model.intake.foreign import is_frame
from exactauction.reading.options import Reference, TableOptions, placed, position
from exactauction.reading.sheet import Page, Sheet, page_of
from exactauction.reading.sources.archives import decompressed, zip_members
from exactauction.reading.sources.decoding import decode
from exactauction.reading.sources.delimited import read_delimited
from exactauction.reading.sources.frames import frame_sheet, read_parquet
from exactauction.reading.sources.json_tables import json_table, parse_document
from exactauction.reading.sources.markdown import read_markdown
from exactauction.reading.sources.unsupported import refuse_unsupported

#: The path of a file, "-" for standard input, or a frame of pandas or polars.
FileOrFrame: TypeAlias = PathLike | Shaped

_STARTS_AS_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{])')
_MOST_LAYERS = 2


class Json(NamedTuple):
    """JSON text, and whether the file is just that text in an encoding that JSON allows."""

    text: str
    verbatim: bool


def naming_source(source: FileOrFrame) -> AbstractContextManager[None]:
    """Put a file's name before any error about it. A frame has none."""
    return nullcontext() if is_frame(source) else naming(cast(PathLike, source))


def open_source(source: FileOrFrame, options: TableOptions) -> list[Page] | Json:
    """The tables of a file or a frame, or a file's JSON text."""
    if is_frame(source):
        return [page_of(frame_sheet(source))]
    path = cast(PathLike, source)
    return _opened(read_bytes(path), os.fspath(path), options, 0)


def read_sheet(source: FileOrFrame, options: TableOptions) -> Sheet:
    """The only or the chosen table of a source."""
    content = open_source(source, options)
    if not isinstance(content, Json):
        return loaded(chosen(content, options.sheet))
    if (sheet := json_table(parse_document(content.text), options)) is None:
        raise InputError("is JSON that holds no table")
    return loaded(page_of(sheet))


def chosen(pages: list[Page], wanted: Reference | None, flag: str = "--sheet") -> Page:
    """The page that has the wanted name or position, or else the only one with any content."""
    if len(pages) == 1 and (wanted is None or not pages[0].title):
        return pages[0]
    names = ", ".join(quote(page.title) for page in pages)
    if wanted is None:
        filled = [page for page in pages if page.visible and page.head()]
        if len(filled) > 1:
            raise InputError(f"has several sheets; choose one of {names} with {flag}")
        found = filled or pages
    else:
        at = position(wanted) or 0
        named = [page for page in pages if page.title.casefold() == str(wanted).casefold()]
        found = named or pages[at - 1 : at]
    if not found:
        raise InputError(f"has no sheet {quote(wanted)}, only {names}" if pages else "is empty")
    return found[0]


def loaded(page: Page) -> Sheet:
    """A page's sheet, which must have some rows."""
    if not (sheet := page.load()):
        raise InputError("is empty")
    return sheet


def _opened(data: bytes, name: str, options: TableOptions, layers: int) -> list[Page] | Json:
    if layers > _MOST_LAYERS:
        raise InputError("is packed too many times over; unpack it first")
    refuse_unsupported(data)
    if (inner := decompressed(data)) is not None:
        return _opened(inner, os.path.splitext(name)[0], options, layers + 1)
    if (members := zip_members(data)) is not None:
        if len(members) == 1:
            name, inner = members.popitem()
            return _opened(inner, name, options, layers + 1)
        return [_member(inner, name, options, layers + 1) for name, inner in members.items()]
    if data.startswith(b"PK\x03\x04"):
        from exactauction.reading.sources.workbook import workbook_pages

        return workbook_pages(data)
    if data.startswith(b"PAR1\x15"):
        return [page_of(read_parquet(data))]
    text = decode(data, options.encoding)
    if not text or text.isspace():
        raise InputError("is empty")
    if _STARTS_AS_JSON.match(text) or name.lower().endswith(".json"):
        return Json(text, not layers and data.decode(json.detect_encoding(data), "replace") == text)
    markdown = read_markdown(text) if options.delimiter in (None, "|") else None
    return [page_of(markdown or read_delimited(text, options))]


def _member(data: bytes, name: str, options: TableOptions, layers: int) -> Page:
    """One of several files in a zip, which stand to each other as a workbook's sheets do."""

    @cache
    def load() -> Sheet:
        with placed(quote(name)):
            content = _opened(data, name, options, layers)
            if isinstance(content, Json):
                raise InputError("is JSON among other files; unpack it first")
            return chosen(content, None).load()

    path = PurePosixPath(name)
    is_table = path.suffix.lower() in ("", ".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".gz")
    return Page(path.stem, load, lambda: load().head(20), is_table)
