"""Results that show their report when printed, and in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from exactauction.report.blocks import Block


class Reported(ABC):
    """A base for such a result."""

    @abstractmethod
    def _report(self) -> Sequence[Block]:
        """What its command prints."""

    def __str__(self) -> str:
        return text(self._report())

    def _repr_html_(self) -> str:
        return html(self._report())


def text(blocks: Iterable[Block]) -> str:
    """The blocks as plain text. Rich is loaded only now."""
    from exactauction.report.terminal import rendered

    return rendered(blocks, for_terminal=False)


def html(blocks: Iterable[Block]) -> str:
    """The blocks as a piece of HTML. Jinja is loaded only now."""
    from exactauction.report.html import fragment

    return fragment(blocks)
