"""Hold what each task and each resume file says it ran against what is here now."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import partial

from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import Document
from verify.base.status import Deadline
from verify.mechanisms.loading import Mechanism
from verify.symbolic.tasks import from_child
from verify.symbolic.user.calls import load


class SourceDigests:
    """The digests of a mechanism's sources, each taken once, on this machine."""

    def __init__(self, mechanism: Mechanism | None) -> None:
        self._mechanism = mechanism
        self._digests: dict[str, str] = {}

    def differing(self, digests: Mapping[str, str]) -> str | None:
        """The first of these sources that is otherwise here."""
        if new := [source for source in digests if source not in self._digests]:
            assert self._mechanism is not None
            look = partial(_look_at, self._mechanism, new)
            with closing(from_child(self._mechanism, look, Deadline(None))) as replies:
                reply = next(replies)
            if "obstacle" in reply:
                raise InputError(f"cannot load {quote(self._mechanism)}: {reply['obstacle']}")
            self._digests = reply | self._digests
        return next((name for name in digests if digests[name] != self._digests[name]), None)


def _look_at(mechanism: Mechanism, names: list[str]) -> Iterator[Document]:
    sources = load(mechanism)
    for name in names:
        sources.note(name)
    yield sources.digests
