"""What was read from a table, told so that a person can spot a misreading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from exactauction.base.errors import counted, printable
from exactauction.reading.options import GIVES

_SHOWN = 4
_LONGEST_NAME = 16


@dataclass(frozen=True)
class Reading:
    """How a table became an auction."""

    layout: str
    bidders: Sequence[str]
    items: Sequence[str]
    bids: int
    #: Where each field other than the values came from, by its name.
    origins: Mapping[str, str]
    left_out: Sequence[str]

    @property
    def line(self) -> str:
        """What matters most, in one short line."""
        line = f"{_some(self.bidders, 'bidder')}, {_some(self.items, 'item')}, "
        line += counted(self.bids, "bid")
        if self.origins:
            line += f", with {', '.join(self.origins).replace('_', ' ')}"
        if self.left_out:
            line += f"; left out: {listed(self.left_out)}"
        return printable(line)

    def document(self) -> dict[str, object]:
        """All of it, as JSON."""
        return {
            "summary": self.line,
            "layout": self.layout,
            "bidders": len(self.bidders),
            "items": len(self.items),
            "bids": self.bids,
            **{field.name: self.origins.get(field.name) for field in GIVES.values()},
            "left_out": list(self.left_out),
        }


def listed(parts: Sequence[str], most: int = _SHOWN) -> str:
    """The first few and the last, which is where a stray total or reserve would stand."""
    return ", ".join(parts if len(parts) <= most + 1 else [*parts[: most - 1], "...", parts[-1]])


def _some(names: Sequence[str], noun: str) -> str:
    ends = [*names[:_SHOWN], *names[_SHOWN:][-1:]]
    short = [name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..." for name in ends]
    return f"{counted(len(names), noun)} ({listed(short, 3)})" if names else counted(0, noun)
