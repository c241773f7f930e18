"""The file of result lines, which takes its name only once it is whole."""

import os
import zlib
from contextlib import suppress
from typing import Self

from exactauction.base.errors import InputError
from exactauction.formats.documents import Document
from exactauction.formats.files import PathLike, naming
from verify.base.resuming import ResumeFile
from verify.base.status import Deadline
from verify.logs.findings import Findings, merge, restored, saved
from verify.logs.judging import Judged

_SAVE_SECONDS = 1.0


class Results:
    """Collects the findings, and writes no file."""

    def __init__(self) -> None:
        self.audit = Findings()
        #: The log that is being read, and how many of its lines or auctions have been dealt with.
        self.position = (0, 0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        pass

    def add(self, judged: Judged) -> None:
        """Take in the next batch."""
        merge(self.audit, judged.findings)
        self.position = judged.file, judged.line


class ResultsFile(Results):
    """Writes to FILE.partial, and notes in FILE.resume how much of that is settled.

    The note is replaced only after the lines that it counts are on disk. Whatever follows them is
    cut off on resuming, so a kill at any moment loses no line and doubles none.
    """

    def __init__(self, path: PathLike, job: Document, *, resume: bool) -> None:
        super().__init__()
        self._path = os.path.realpath(path)
        self._partial = f"{self._path}.partial"
        self._note = ResumeFile(f"{self._path}.resume", "exactauction-audit", job)
        self._size = self._checksum = 0
        self._next_save = Deadline(0)
        state = self._note.load() if resume else None
        if state is not None and not os.path.exists(self._partial):
            state = None  # the kill came between the last two steps of a finished run
        with naming(self._partial):
            if state is not None:
                self._restore(state)
            else:
                self._save()
            self._file = open(self._partial, "ab")  # noqa: SIM115
            self._file.truncate(self._size)

    def __exit__(self, failure: object, *_: object) -> None:
        with naming(self._partial):
            with self._file:  # Windows cannot rename an open file
                if failure is not None:
                    return
                self._sync()
            os.replace(self._partial, self._path)
            with suppress(FileNotFoundError):
                os.unlink(self._note.path)

    def add(self, judged: Judged) -> None:
        """Take in the next batch, and write its lines."""
        super().add(judged)
        self._size += len(judged.text)
        self._checksum = zlib.crc32(judged.text, self._checksum)
        with naming(self._partial):
            self._file.write(judged.text)
            if self._next_save.passed:
                self._sync()
                self._save()
                self._next_save = Deadline(_SAVE_SECONDS)

    def _sync(self) -> None:
        self._file.flush()
        os.fsync(self._file.fileno())

    def _save(self) -> None:
        written = {"size": self._size, "checksum": self._checksum}
        self._note.save({"position": self.position, "audit": saved(self.audit), **written})

    def _restore(self, state: Document) -> None:
        with open(self._partial, "rb") as file:
            while block := file.read(min(2**20, state["size"] - self._size)):
                self._size += len(block)
                self._checksum = zlib.crc32(block, self._checksum)
        if (self._size, self._checksum) != (state["size"], state["checksum"]):
            raise InputError("has changed since the audit stopped; run it again without --resume")
        self.position, self.audit = tuple(state["position"]), restored(state["audit"])
