"""What an audit has found so far, in constant space."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final, Literal

from exactauction.base.amounts import MAX_PRICE_DIGITS, format_amount, parse_amount
from exactauction.base.errors import counted
from exactauction.base.public import public
from exactauction.formats.documents import Document
from exactauction.report.blocks import Block, Headline, Lines, Table

VERDICTS: Final = ("certified", "refuted", "undecided", "invalid")

_COUNTS = (
    *(*VERDICTS, "solved", "gameable", "cross_checked", "cross_checks_unfinished"),
    *("regrets_checked", "misstated", "noted"),
)
_WORST = 5
#: What the report says of the lines of each count.
_FACTS = {
    "solved": "had no outcome, so ours was judged",
    "misstated": "stated a figure that the prices contradict",
    "noted": "came with a note on what was assumed",
    "cross_checked": "went to the LP and Z3; "
    "on {cross_checks_unfinished:,} they did not both finish",
}


@public()
@dataclass
class Audit:
    """The result of `audit`. It is true only if there were lines, and all were certified."""

    #: Lines per verdict, and also: `solved` (they had no outcome), `gameable`, `cross_checked`,
    #: `cross_checks_unfinished`, `regrets_checked` (by certificate), `misstated` and `noted`.
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_COUNTS, 0))
    #: The result lines with the largest `overcharge` and `regret`, and the first invalid ones.
    worst_overcharge: list[Document] = field(default_factory=list)
    worst_regret: list[Document] = field(default_factory=list)
    first_invalid: list[Document] = field(default_factory=list)
    #: The first result lines that have a `misstated`, and the first that have a `note`.
    first_misstated: list[Document] = field(default_factory=list)
    first_noted: list[Document] = field(default_factory=list)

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


def record(audit: Audit, result: Document) -> None:
    """Count a result line, and keep it in each list that it may belong in. `merge` cuts those."""
    audit.counts[result["verdict"]] += 1
    audit.counts["misstated"] += "misstated" in result
    audit.counts["noted"] += "note" in result
    for key, kept in (
        ("overcharge", audit.worst_overcharge),
        ("regret", audit.worst_regret),
        ("misstated", audit.first_misstated),
        ("note", audit.first_noted),
    ):
        if result.get(key, "0") != "0":
            kept.append(result)


def merge(total: Audit, later: Audit) -> None:
    """Add the findings of later lines. Among equals, the earlier line stays in front."""
    for key, count in later.counts.items():
        total.counts[key] += count
    total.worst_overcharge = worst([*total.worst_overcharge, *later.worst_overcharge], "overcharge")
    total.worst_regret = worst([*total.worst_regret, *later.worst_regret], "regret")
    total.first_invalid = [*total.first_invalid, *later.first_invalid][:_WORST]
    total.first_misstated = [*total.first_misstated, *later.first_misstated][:_WORST]
    total.first_noted = [*total.first_noted, *later.first_noted][:_WORST]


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
        "first_misstated": audit.first_misstated,
        "first_noted": audit.first_noted,
    }


def audit_blocks(audit: Audit) -> list[Block]:
    """The report of `audit`."""
    counts = audit.counts
    blocks: list[Block] = [
        Headline(
            audit.status, f"{counts['certified']:,} of {counted(audit.lines, 'line')} certified."
        ),
        Table(
            "", ("Verdict", "Lines"), [(verdict, f"{counts[verdict]:,}") for verdict in VERDICTS]
        ),
        Lines(list(_facts(audit))),
    ]
    for title, results, key in (
        ("Worst by overcharge", audit.worst_overcharge, "overcharge"),
        ("Worst by regret", audit.worst_regret, "regret"),
        ("First invalid lines", audit.first_invalid, "reason"),
        ("First lines with a wrong figure", audit.first_misstated, "misstated"),
        ("First lines with a note", audit.first_noted, "note"),
    ):
        rows = [
            (f"{r['file']}:{r['line']}", "" if r["id"] is None else str(r["id"]), r[key])
            for r in results
        ]
        if rows:
            text_columns = 2 if key in ("overcharge", "regret") else 3
            blocks.append(Table(title, ("Line", "Id", key.title()), rows, text_columns))
    return blocks


def _facts(audit: Audit) -> Iterator[str]:
    counts = audit.counts
    if (share := audit.gameable_share) is not None:
        percent = format_amount(round(100 * share, 2))
        gameable, checked = counted(counts["gameable"], "auction"), counts["regrets_checked"]
        yield f"{gameable} can be gamed: {percent}% of the valid ones."
        yield f"The regrets of {counted(checked, 'line')} are proved by certificate."
        if rest := audit.lines - counts["invalid"] - checked:
            unchecked = counted(rest, "line")
            yield f"Those of {unchecked} rest on the engine alone; --check-regrets proves them."
    for key, fact in _FACTS.items():
        if counts[key]:
            yield f"{counted(counts[key], 'line')} {fact.format(**counts)}."
