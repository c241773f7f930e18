"""Stream logs in our own JSON Lines format as chunks of lines."""

import codecs
import io
from collections.abc import Iterator
from typing import IO, Any, Final, NamedTuple

from exactauction.formats.files import naming
from exactauction.reading.logs.feeds import Damaged, Feed

MAX_LINE_BYTES: Final = 2**26

_CHUNK_BYTES = 2**20
_CHUNK_LINES = 1_000


class Chunk(NamedTuple):
    """Consecutive lines of one file. A line that could not be read is the reason, as `str`."""

    #: The file's position among the logs, and the number of the first line, from 1.
    file: int
    start: int
    lines: list[bytes | str]
    name: str


def chunks_of(feed: Feed, file: int, done: int) -> Iterator[Chunk]:
    """A log after its first `done` lines."""
    chunk, size = Chunk(file, done + 1, [], feed.name), 0
    with naming(feed.name):
        for number, text in enumerate(_lines(feed), start=1):
            if number <= done:
                continue
            chunk.lines.append(text)
            size += len(text)
            if size >= _CHUNK_BYTES or len(chunk.lines) >= _CHUNK_LINES:
                yield chunk
                chunk, size = Chunk(file, number + 1, [], feed.name), 0
    if chunk.lines:
        yield chunk


def _lines(feed: Feed) -> Iterator[bytes | str]:
    try:
        with feed.open() as stream:
            is_wide = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            yield from _bounded(io.TextIOWrapper(stream, "utf-16") if is_wide else stream)
    except Damaged as error:
        yield str(error)
    except UnicodeError as error:
        yield f"the file is damaged from here on ({error})"


def _bounded(stream: IO[Any]) -> Iterator[bytes | str]:
    ends = ("\n", b"\n")
    while line := stream.readline(MAX_LINE_BYTES):
        if len(line) < MAX_LINE_BYTES or line[-1:] in ends:
            yield line.encode() if isinstance(line, str) else line
            continue
        while line and line[-1:] not in ends:
            line = stream.readline(MAX_LINE_BYTES)
        yield f"the line is longer than the limit of {MAX_LINE_BYTES:,} bytes"
