"""What a file holds: tables, or JSON text. The content tells which, and then the file's ending."""

import json
import os
import re
from functools import cache
from pathlib import PurePosixPath
from typing import NamedTuple

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Page, Sheet, page_of
from exactauction.formats.files import PathLike, read_bytes
from exactauction.formats.options import Reference, TableOptions, position
from exactauction.formats.sources.archives import decompressed, zip_members
from exactauction.formats.sources.decoding import decode
from exactauction.formats.sources.delimited import read_delimited
from exactauction.formats.sources.foreign import refuse_foreign
from exactauction.formats.sources.markdown import read_markdown
from exactauction.formats.sources.parquet import read_parquet

_STARTS_AS_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{])')
_MOST_LAYERS = 2


class Json(NamedTuple):
    """JSON text, and whether the file is just that text in an encoding that JSON allows."""

    text: str
    verbatim: bool


def open_content(path: PathLike, options: TableOptions) -> list[Page] | Json:
    """A file's tables, or its JSON text."""
    return _opened(read_bytes(path), os.fspath(path), options, 0)


def read_content(path: PathLike, options: TableOptions) -> Sheet | str:
    """The rows of a file's only or chosen table, or its JSON text."""
    content = open_content(path, options)
    return content.text if isinstance(content, Json) else loaded(chosen(content, options.sheet))


def chosen(pages: list[Page], wanted: Reference | None) -> Page:
    """The page that has the wanted name or position, or else the only one with any content."""
    if len(pages) == 1 and (wanted is None or not pages[0].title):
        return pages[0]
    names = ", ".join(quote(page.title) for page in pages)
    if wanted is None:
        filled = [page for page in pages if page.visible and page.head()]
        if len(filled) > 1:
            raise InputError(f"has several sheets; choose one of {names} with --sheet")
        found = filled or pages
    else:
        at = position(wanted) or 0
        named = [page for page in pages if page.title.casefold() == str(wanted).casefold()]
        found = named or pages[at - 1 : at]
    if not found:
        raise InputError(f"has no sheet {quote(wanted)}, only {names}" if pages else "is empty")
    return found[0]


def loaded(page: Page) -> Sheet:
    """A page's rows, of which there must be some."""
    sheet = page.load()
    if not sheet.rows:
        raise InputError("is empty")
    return sheet


def _opened(data: bytes, name: str, options: TableOptions, layers: int) -> list[Page] | Json:
    if layers > _MOST_LAYERS:
        raise InputError("is packed too many times over; unpack it first")
    refuse_foreign(data)
    if (inner := decompressed(data)) is not None:
        return _opened(inner, os.path.splitext(name)[0], options, layers + 1)
    if (members := zip_members(data)) is not None:
        if len(members) == 1:
            name, inner = members.popitem()
            return _opened(inner, name, options, layers + 1)
        return [_member(inner, name, options, layers + 1) for name, inner in members.items()]
    if data.startswith(b"PK\x03\x04"):
        from exactauction.formats.sources.workbook import workbook_pages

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
        try:
            content = _opened(data, name, options, layers)
            if isinstance(content, Json):
                raise InputError("is JSON among other files; unpack it first")
            return chosen(content, None).load()
        except InputError as error:
            raise InputError(f"{quote(name)}: {error}") from None

    path = PurePosixPath(name)
    is_table = path.suffix.lower() in ("", ".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".gz")
    return Page(path.stem, load, lambda: load().rows[:20], is_table)
