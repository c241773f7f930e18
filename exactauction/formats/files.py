"""Read a file within the size limit, and write one whole or not at all."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Final, TypeAlias

from exactauction.base.errors import InputError, quote

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES: Final = 2**30


def file_name(path: PathLike) -> str:
    """How messages refer to a file."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name before any error about its content, or about reaching it."""
    _check_path(path)
    try:
        yield
    except InputError as error:
        raise InputError(f"{file_name(path)}: {error}") from None
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{file_name(path)}: {error.strerror or error}") from None


def read_bytes(path: PathLike) -> bytes:
    """The content of a file, or of standard input for "-"."""
    if os.fspath(path) == "-":
        return read_bounded(sys.stdin.buffer)
    with open(path, "rb") as file:
        check_size(os.fstat(file.fileno()).st_size)
        return read_bounded(file)


def read_bounded(stream: IO[bytes] | io.BufferedIOBase) -> bytes:
    """All of a stream, in pieces: `read(n)` sets n bytes aside before it looks."""
    data = io.BytesIO()
    while piece := stream.read(2**20):
        data.write(piece)
        check_size(data.tell())
    return data.getvalue()


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 beside the target and then rename it, so that a failure leaves the old file."""
    with naming(path):
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
            with open(path, "w", encoding="utf-8", newline="") as stream:
                stream.write(text)
            return
        target = os.path.realpath(path)
        draft = os.path.join(os.path.dirname(target), f".exactauction-{os.urandom(6).hex()}.tmp")
        try:
            with open(draft, "x", encoding="utf-8", newline="") as file:
                with suppress(FileNotFoundError):
                    os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            with suppress(FileNotFoundError):
                os.unlink(draft)


def check_target(path: PathLike, *inputs: PathLike | None) -> None:
    """Before any work is done: refuse a target that cannot be made, or that is also an input."""
    for one in (path, *filter(None, inputs)):
        _check_path(one)
    if os.path.isdir(path):
        raise InputError(f"{path}: is a folder")
    if not os.path.isdir(os.path.dirname(os.path.realpath(path))):
        raise InputError(f"{path}: its folder does not exist")
    for source in filter(None, inputs):
        exist = os.path.exists(source) and os.path.exists(path)
        same = (
            os.path.samefile(source, path)
            if exist
            else os.path.realpath(source) == os.path.realpath(path)
        )
        if same:
            raise InputError(f"{path}: is named twice; writing to it would destroy its content")


def _check_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"expected the path of a file, got {quote(path)}")


def check_size(size: int) -> None:
    """Refuse more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise InputError(f"is larger than the limit of {MAX_BYTES:,} bytes")
