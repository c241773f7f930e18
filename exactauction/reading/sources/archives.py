"""Compressed files and zip archives. The limit on a file's size holds for what they unpack to."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from exactauction.base.errors import InputError, quote
from exactauction.formats import files

#: The module that opens each kind of compressed file, and how such a file begins.
STREAMS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\0"}
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$|Thumbs\.db$)|/$")


def decompressed(data: bytes) -> bytes | None:
    """The content of a gzip, bzip2 or xz file; `None` for any other."""
    for module, start in STREAMS.items():
        if re.match(start, data):
            with _unpacking(), import_module(module).open(io.BytesIO(data)) as stream:
                return files.read_bounded(stream)
    return None


def zip_members(data: bytes) -> dict[str, bytes] | None:
    """The files in a zip, by name; `None` for anything else, such as a workbook."""
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    import zipfile

    with _unpacking(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "[Content_Types].xml" in archive.namelist():
            return None
        members = [one for one in archive.infolist() if not _CLUTTER.search(one.filename)]
        # No member is read past the size that it declares.
        files.check_size(sum(member.file_size for member in members))
        return {member.filename: archive.read(member) for member in members}


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"unpacked, it {error}") from None
    except MemoryError:
        raise
    except Exception as error:  # each decompressor has errors of its own
        raise InputError(f"cannot be unpacked ({quote(str(error))})") from None
