"""A log's bytes as a stream, unpacked on the way, whose start can be looked at first."""

import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import IO, Any, Final, NamedTuple, cast
from urllib.parse import unquote

from exactauction.base.errors import InputError, quote
from exactauction.formats.files import naming
from exactauction.model.intake.foreign import is_frame
from exactauction.reading.sources.archives import STREAMS

#: How much of a log is looked at to tell what it is.
HEAD_BYTES: Final = 2**18

_PACKED_HEAD_BYTES = 2**20  # which holds a whole block of bzip2


class Damaged(InputError):
    """A compressed log breaks off."""


class Feed:
    """A file, a pipe, or standard input for "-". Only a file can be opened twice."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.is_file = name != "-" and os.path.isfile(name)
        self._pipe: IO[bytes] | None = None
        if not self.is_file:
            self._pipe = sys.stdin.buffer if name == "-" else open(name, "rb")  # noqa: SIM115
            self._taken = self._pipe.read(_PACKED_HEAD_BYTES)

    def head(self) -> bytes:
        """The first `HEAD_BYTES`, unpacked, or as many as there are."""
        head = b""
        with suppress(Damaged), self._unpacked(io.BytesIO(self._start())) as stream:
            while piece := stream.read1(HEAD_BYTES - len(head)):
                head += piece
        return head

    @property
    def is_packed(self) -> bool:
        """Whether it is compressed."""
        return _packer(self._start(16)) is not None

    @contextmanager
    def open(self) -> Iterator[io.BufferedReader]:
        """All of it, unpacked."""
        with ExitStack() as stack:
            if self._pipe is None:
                raw = stack.enter_context(open(self.name, "rb"))
            else:
                raw = io.BufferedReader(_Rejoined(self._taken, self._pipe))
                if self.name != "-":
                    stack.enter_context(self._pipe)
            yield stack.enter_context(self._unpacked(raw))

    def _start(self, size: int = _PACKED_HEAD_BYTES) -> bytes:
        if self._pipe is not None:
            return self._taken
        with open(self.name, "rb") as file:
            return file.read(size)

    @contextmanager
    def _unpacked(self, raw: Any) -> Iterator[io.BufferedReader]:
        if (packer := _packer(self._start(16))) is None:
            yield raw
            return
        with import_module(packer).open(raw) as stream:
            yield io.BufferedReader(_Unpacking(stream))


class LogSource(NamedTuple):
    """One file or frame of a log."""

    name: str
    content: Feed | object
    #: The further columns that its folders name, as "day=3" does.
    partitions: dict[str, str]


def sources_of(logs: object, place: str) -> list[LogSource]:
    """The frames, the files and the files in the folders that an argument names."""
    is_one = is_frame(logs) or isinstance(logs, str) or not isinstance(logs, Iterable)
    sources = []
    for log in [logs] if is_one else cast("Iterable[object]", logs):
        if is_frame(log):
            sources.append(LogSource("the frame", log, {}))
            continue
        name = path_of(log, place)
        with naming(name):
            sources += _members(name) if os.path.isdir(name) else [LogSource(name, Feed(name), {})]
    return sources


def path_of(path: object, place: str) -> str:
    """Check a path that a caller gave."""
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(name, str) or "\0" in name:
        raise InputError(f"{place}: expected the path of a file, got {quote(path)}")
    return name


def _members(folder: str) -> list[LogSource]:
    """Its files, but not those that begin with "." or "_", which writers leave beside the data."""
    sources = []
    for path in sorted(Path(folder).rglob("*")):
        parts = path.relative_to(folder).parts
        if path.is_file() and not any(part.startswith((".", "_")) for part in parts):
            pairs = (unquote(part).partition("=") for part in parts[:-1] if "=" in part)
            sources.append(LogSource(str(path), Feed(str(path)), {key: x for key, _, x in pairs}))
    if not sources:
        raise InputError("is a folder with no file in it")
    return sources


class _Rejoined(io.RawIOBase):
    """What was taken from a pipe, and then the rest of it."""

    def __init__(self, taken: bytes, rest: Any) -> None:
        self._taken, self._rest = io.BytesIO(taken), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._taken.readinto(buffer) or int(self._rest.readinto1(buffer))


class _Unpacking(io.RawIOBase):
    """A decompressor's stream, with one kind of error."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            return int(self._stream.readinto1(buffer))
        except MemoryError:
            raise
        except Exception as error:  # each decompressor has errors of its own
            raise Damaged(f"the file is damaged from here on ({error})") from None


def _packer(start: bytes) -> str | None:
    return next((module for module, mark in STREAMS.items() if re.match(mark, start)), None)
