"""An audit as a page: its report, with the gaps and the faults along the log as bars."""

from typing import NamedTuple

from exactauction.base.amounts import format_amount
from exactauction.base.errors import counted
from exactauction.report.html import render
from verify.logs.findings import EDGES, Findings
from verify.logs.report import overview, particulars

_MOST_BARS = 12  # on each side of 0


class Bar(NamedTuple):
    """What it stands for, its number, its length in percent, and its class in the style sheet."""

    label: str
    number: int
    length: float
    kind: str = ""


def audit_page(audit: Findings) -> str:
    """One self-contained file."""
    along, highest = _along(audit)
    return render(
        "audit.html",
        overview=overview(audit),
        particulars=particulars(audit),
        gaps=_gaps(audit),
        along=along,
        highest=highest,
        run=counted(audit.stride, "auction"),
        last=f"{audit.lines:,}",
    )


def _gaps(audit: Findings) -> list[Bar]:
    """From the largest undercharge to the largest overcharge. Many sizes go by powers of ten."""
    counts = {int(place): count for place, count in audit.gaps.items()}
    sizes = [abs(place) for place in counts]
    step = 1
    while sizes and max(sizes) - min(sizes) >= step * _MOST_BARS:
        step *= 3
    bars = []
    for sign, kind, words in ((-1, "under", "too little"), (1, "over", "too much")):
        # Place 1 is a power of ten, and so is every third after it.
        tops = [1 + -(-(sign * place - 1) // step) * step for place in counts if sign * place > 0]
        for top in range(min(tops, default=1), max(tops, default=0) + 1, step)[::sign]:
            count = sum(counts.get(sign * place, 0) for place in range(top - step + 1, top + 1))
            bars.append(Bar(f"{_between(top - step, top)} {words}", count, 0, kind))
    most = max((bar.number for bar in bars), default=1)
    return [bar._replace(length=100 * bar.number / most) for bar in bars]


def _between(low: int, high: int) -> str:
    if high > len(EDGES):
        return f"over {format_amount(EDGES[low - 1])}"
    top = format_amount(EDGES[high - 1])
    return f"up to {top}" if low < 1 else f"{format_amount(EDGES[low - 1])} to {top}"


def _along(audit: Findings) -> tuple[list[Bar], str]:
    """The share that is refuted in each run of auctions, and the highest such share."""
    bars = []
    for at, count in enumerate(audit.timeline if audit.counts["refuted"] else ()):
        first, last = at * audit.stride + 1, min((at + 1) * audit.stride, audit.lines)
        label = f"auction {first:,}" if first == last else f"auctions {first:,} to {last:,}"
        bars.append(Bar(label, count, 100 * count / (last - first + 1)))
    highest = max((bar.length for bar in bars), default=0) or 100
    return [bar._replace(length=100 * bar.length / highest) for bar in bars], f"{highest:.3g}%"
