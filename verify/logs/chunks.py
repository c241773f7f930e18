"""Stream JSON Lines logs, plain or gzip, as chunks of lines."""

import codecs
import gzip
import hashlib
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any, Final, NamedTuple

from exactauction.formats.files import PathLike, naming

MAX_LINE_BYTES: Final = 2**26

_CHUNK_BYTES = 2**18
_CHUNK_LINES = 1_000
_HEAD_LINES = 20
_WHOLE_OBJECT = re.compile(rb"(\xef\xbb\xbf)?\{.*\}\s*", re.DOTALL)
_ONE_PER_LINE = "a log has one JSON object per line"
#: How files of other forms begin, and the way out.
_OTHER_FORMS = {
    rb"PK\x03\x04": "this is a zip archive or a workbook: unpack it, or use `certify`",
    rb"\[": "this is one JSON array: split it, as `jq -c '.[]'` does",
    rb"\{\s*$": "this JSON is spread over several lines: join them, as `jq -c .` does",
    rb"[^{]*[,;\t]": "this is a table: use `certify` on it",
}


class Chunk(NamedTuple):
    """Consecutive lines of one file. A line that could not be read is the reason, as `str`."""

    #: The file's position among the logs, and the number of the first line, from 1.
    file: int
    start: int
    lines: list[bytes | str]


def read_chunks(paths: Sequence[PathLike], file: int, line: int) -> Iterator[Chunk]:
    """The logs from a position on: `line` lines of `paths[file]` have been dealt with."""
    for index in range(file, len(paths)):
        done = line if index == file else 0
        chunk, size = Chunk(index, done + 1, []), 0
        with naming(paths[index]):
            for number, text in enumerate(_lines(paths[index]), start=1):
                if number <= done:
                    continue
                chunk.lines.append(text)
                size += len(text)
                if size >= _CHUNK_BYTES or len(chunk.lines) >= _CHUNK_LINES:
                    yield chunk
                    chunk, size = Chunk(index, number + 1, []), 0
        if chunk.lines:
            yield chunk


def is_repeatable(path: PathLike) -> bool:
    """Whether a log can be read twice, which standard input and pipes cannot."""
    return os.fspath(path) != "-" and os.path.isfile(path)


def digest(path: PathLike) -> str:
    """A fingerprint of a file's bytes."""
    with naming(path), open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _lines(path: PathLike) -> Iterator[bytes | str]:
    with ExitStack() as stack:
        stream: Any = (
            sys.stdin.buffer if os.fspath(path) == "-" else stack.enter_context(open(path, "rb"))
        )
        try:
            if stream.peek(2).startswith(b"\x1f\x8b"):
                stream = gzip.GzipFile(fileobj=stream)
            if stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
                stream = io.TextIOWrapper(stream, "utf-16")
            lines = _bounded(stream)
            head = _head(lines)
            other = _other_form(head)
            yield from chain(head, lines) if other is None else [f"{other}; {_ONE_PER_LINE}"]
        except (EOFError, UnicodeError, gzip.BadGzipFile, zlib.error) as error:
            yield f"the file is damaged from here on ({error})"


def _head(lines: Iterator[bytes | str]) -> list[bytes | str]:
    """The lines up to the first that may be a log's, but no more than a few."""
    head: list[bytes | str] = []
    for line in lines:
        head.append(line)
        if len(head) == _HEAD_LINES or _may_be_entry(line):
            break
    return head


def _may_be_entry(line: bytes | str) -> bool:
    return isinstance(line, str) or _WHOLE_OBJECT.fullmatch(line) is not None


def _other_form(head: list[bytes | str]) -> str | None:
    """What the file is if it is no log at all, which spares an error for each of its lines."""
    if not head or _may_be_entry(head[-1]):
        return None
    first = next((line for line in head if isinstance(line, bytes) and line.strip()), b"")
    start = first.removeprefix(codecs.BOM_UTF8).lstrip()
    return next((what for form, what in _OTHER_FORMS.items() if re.match(form, start)), None)


def _bounded(stream: IO[Any]) -> Iterator[bytes | str]:
    ends = ("\n", b"\n")
    while line := stream.readline(MAX_LINE_BYTES):
        if len(line) < MAX_LINE_BYTES or line[-1:] in ends:
            yield line.encode() if isinstance(line, str) else line
            continue
        while line and line[-1:] not in ends:
            line = stream.readline(MAX_LINE_BYTES)
        yield f"the line is longer than the limit of {MAX_LINE_BYTES:,} bytes"
