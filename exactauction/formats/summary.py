"""What was read from a table, told so that a person can spot a misreading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from exactauction.base.errors import counted, printable

_SHOWN = 4
_LONGEST_NAME = 30


@dataclass(frozen=True)
class Reading:
    """How a table became an auction."""

    layout: str
    bidders: Sequence[str]
    items: Sequence[str]
    bids: int
    #: Where the "budgets", "max_prices", "reserves" and "clicks" came from, if there are any.
    origins: Mapping[str, str]
    left_out: Sequence[str]

    @property
    def line(self) -> str:
        """All of it in one line."""
        parts = [
            f"{self.layout}: {_some(self.bidders, 'bidder')}, {_some(self.items, 'item')}, "
            f"{counted(self.bids, 'bid')}",
            *(f"{what.replace('_', ' ')} from {where}" for what, where in self.origins.items()),
            *(f"no {what}" for what in ("budgets", "reserves") if what not in self.origins),
            f"left out: {listed(self.left_out, 12) or 'nothing'}",
        ]
        return printable("; ".join(parts))

    def document(self) -> dict[str, object]:
        """The same as JSON."""
        return {
            "summary": self.line,
            "layout": self.layout,
            "bidders": len(self.bidders),
            "items": len(self.items),
            "bids": self.bids,
            **{
                key: self.origins.get(key)
                for key in ("budgets", "max_prices", "reserves", "clicks")
            },
            "left_out": list(self.left_out),
        }


def listed(parts: Sequence[str], most: int = _SHOWN) -> str:
    """The first few and the last, which is where a stray total or reserve would stand."""
    return ", ".join(parts if len(parts) <= most + 1 else [*parts[: most - 1], "...", parts[-1]])


def _some(names: Sequence[str], noun: str) -> str:
    ends = [*names[: _SHOWN + 1], *names[_SHOWN + 1 :][-1:]]
    short = [name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..." for name in ends]
    return f"{counted(len(names), noun)} ({listed(short)})" if names else counted(0, noun)
