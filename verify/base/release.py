"""What identifies the code of this package, on another machine or on another day."""

import hashlib
from pathlib import Path
from typing import Final

import exactauction


def release_digest() -> str:
    """A digest of both packages' source as it is on disk now, whatever its line endings."""
    digest = hashlib.sha256()
    for folder in (Path(exactauction.__file__).parent, Path(__file__).parents[1]):
        for file in sorted(folder.rglob("*.py"), key=Path.as_posix):
            digest.update(hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).digest())
    return digest.hexdigest()


#: The digest when this process loaded the code. A later edit does not reach a running process.
LOADED: Final = release_digest()
