"""The file from which a long job goes on. It refuses to serve any job but its own."""

import hashlib
import json
import os
from typing import Any, Final

from exactauction.base.errors import InputError
from exactauction.formats.documents import Document
from exactauction.formats.files import PathLike, naming, read_bytes, write_text

VERSION: Final = 1


class ResumeFile:
    """A job's state as JSON, together with what identifies the job and a checksum of both."""

    def __init__(self, path: PathLike, kind: str, job: Document) -> None:
        self.path, self._kind = path, kind
        self._job = json.loads(json.dumps(job))

    def load(self) -> Any:
        """The saved state, or `None` if there is no file."""
        if not os.path.exists(self.path):
            return None
        with naming(self.path):
            try:
                document = json.loads(read_bytes(self.path))
            except (ValueError, RecursionError):
                document = None
            if not isinstance(document, dict) or document.get("format") != self._kind:
                raise InputError("is not a resume file of this command, and was left as it is")
            if document.get("version") != VERSION:
                raise InputError(f"is of a later version; this release reads version {VERSION}")
            if document.pop("checksum", None) != _checksum(document):
                raise InputError("is damaged; delete it to start again")
            for key, wanted in self._job.items():
                if document["job"].get(key) != wanted:
                    raise stale(key)
            return document["state"]

    def save(self, state: object) -> None:
        """Replace the file, whole or not at all."""
        document = {"format": self._kind, "version": VERSION, "job": self._job, "state": state}
        write_text(self.path, json.dumps({**document, "checksum": _checksum(document)}) + "\n")


def stale(what: str) -> InputError:
    """The error for a resume file that is about something else than what runs now."""
    return InputError(
        f"is stale, and was left as it is: cannot resume, because this has changed: {what}"
    )


def _checksum(document: Document) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
