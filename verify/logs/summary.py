"""What an audit has found so far, in constant space."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final, Literal

from exactauction.base.amounts import MAX_PRICE_DIGITS, format_amount, parse_amount
from exactauction.base.errors import counted
from exactauction.formats.documents import Document
from exactauction.report.blocks import Block, Headline, Lines, Table

VERDICTS: Final = ("certified", "refuted", "undecided", "invalid")

_COUNTS = (*VERDICTS, "solved", "gameable", "cross_checked", "cross_checks_unfinished")
_WORST = 5


@dataclass
class Audit:
    """The result of `audit`. It is true only if there were lines, and all were certified."""

    #: Lines per verdict, and also: `solved` (they had no outcome), `gameable`, `cross_checked`
    #: and `cross_checks_unfinished`.
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_COUNTS, 0))
    #: The result lines with the largest `overcharge` and `regret`, and the first invalid ones.
    worst_overcharge: list[Document] = field(default_factory=list)
    worst_regret: list[Document] = field(default_factory=list)
    first_invalid: list[Document] = field(default_factory=list)

    @property
    def lines(self) -> int:
        """The number of lines that are not blank."""
        return sum(self.counts[verdict] for verdict in VERDICTS)

    @property
    def status(self) -> Literal["certified", "refuted", "undecided", "invalid"]:
        """The gravest verdict of any line. An empty log is undecided."""
        if self.counts["refuted"]:
            return "refuted"
        if self.counts["invalid"]:
            return "invalid"
        return "undecided" if self.counts["undecided"] or not self.lines else "certified"

    @property
    def gameable_share(self) -> Fraction | None:
        """The share of the valid auctions in which some lie pays."""
        valid = self.lines - self.counts["invalid"]
        return Fraction(self.counts["gameable"], valid) if valid else None

    def __bool__(self) -> bool:
        return self.status == "certified"


def merge(total: Audit, later: Audit) -> None:
    """Add the findings of later lines. Among equals, the earlier line stays in front."""
    for key, count in later.counts.items():
        total.counts[key] += count
    total.worst_overcharge = worst([*total.worst_overcharge, *later.worst_overcharge], "overcharge")
    total.worst_regret = worst([*total.worst_regret, *later.worst_regret], "regret")
    total.first_invalid = [*total.first_invalid, *later.first_invalid][:_WORST]


def worst(results: list[Document], key: str) -> list[Document]:
    """The few result lines with the largest amount under `key`."""
    return sorted(
        results, key=lambda line: -parse_amount(line[key], key, digits=10 * MAX_PRICE_DIGITS)
    )[:_WORST]


def audit_document(audit: Audit) -> Document:
    """The output of `audit --json`."""
    share = audit.gameable_share
    return {
        "verdict": audit.status,
        "lines": audit.lines,
        **audit.counts,
        "gameable_share": None if share is None else format_amount(share),
        "worst_overcharge": audit.worst_overcharge,
        "worst_regret": audit.worst_regret,
        "first_invalid": audit.first_invalid,
    }


def audit_blocks(audit: Audit) -> list[Block]:
    """The report of `audit`."""
    counts, facts = audit.counts, []
    if (share := audit.gameable_share) is not None:
        percent = format_amount(round(100 * share, 2))
        facts.append(
            f"{counted(counts['gameable'], 'auction')} can be gamed: {percent}% of the valid ones."
        )
    if counts["solved"]:
        facts.append(f"{counted(counts['solved'], 'line')} had no outcome, so ours was judged.")
    if counts["cross_checked"]:
        facts.append(
            f"{counted(counts['cross_checked'], 'line')} went to the LP and Z3; "
            f"on {counts['cross_checks_unfinished']:,} they did not both finish."
        )
    blocks: list[Block] = [
        Headline(
            audit.status, f"{counts['certified']:,} of {counted(audit.lines, 'line')} certified."
        ),
        Table(
            "", ("Verdict", "Lines"), [(verdict, f"{counts[verdict]:,}") for verdict in VERDICTS]
        ),
        Lines(facts),
    ]
    for title, results, key in (
        ("Worst by overcharge", audit.worst_overcharge, "overcharge"),
        ("Worst by regret", audit.worst_regret, "regret"),
        ("First invalid lines", audit.first_invalid, "reason"),
    ):
        rows = [
            (f"{r['file']}:{r['line']}", "" if r["id"] is None else str(r["id"]), r[key])
            for r in results
        ]
        if rows:
            blocks.append(
                Table(title, ("Line", "Id", key.title()), rows, 3 if key == "reason" else 2)
            )
    return blocks
