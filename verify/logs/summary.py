"""The result of `audit`: its findings, as a report, a page and a frame."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import Any

from exactauction.base.errors import InputError
from exactauction.base.public import public
from exactauction.formats.documents import Document
from exactauction.report.blocks import Block
from exactauction.report.reported import Reported
from verify.logs.findings import Findings, exact_amount
from verify.logs.report import audit_blocks

#: The columns of a frame. Those from "paid" on hold amounts.
_COLUMNS = (
    *("id", "verdict", "file", "line", "winner", "fault", "reason", "note", "misstated"),
    *("paid", "due", "overcharge", "undercharge", "gap", "regret"),
)


@public()
class Audit(Findings, Reported):
    """The result of `audit`. It is true only if there were auctions, and all were certified.

    Attributes:
        counts: Auctions per verdict, and per further count of docs/audit.md.
        worst_overcharge, worst_undercharge, worst_regret: The five results with the largest.
        first_invalid, first_misstated, first_noted, first_misassigned, first_solved: The first five
            results that are invalid, have a wrong figure or a note, give an item to the wrong
            bidder, or had no outcome.
        faults: Refuted auctions per kind of fault.
        totals: Over all valid auctions what was `paid` and what was `due`, and over the refuted
            ones the `overcharge` and the `undercharge`.
        largest_gap: The most by which a price was off, and passed by the tolerance.
        bidders: By name, the number of a bidder's wrong prices, the overcharge and the undercharge.
        bidders_left_out: Whether there were too many to keep all, so that those are lower bounds.
        other_rules: By their options, about how many refuted auctions other rules would pass.
        gaps, spans, timeline, stride: What the page draws.
        terms: The options `rule`, `increment`, `tolerance` and `require`, as text.
        reading, notes: What was read from each table, and what was assumed.
        rows_left_out: How many rows `keep` left out.
    """

    def records(self) -> list[Document]:
        """A row per auction, with exact amounts, for a frame of pandas or polars.

        An audit keeps no results in memory, so this reads its `output`, or else judges the logs
        again. It raises `InputError` if they are gone or have changed.
        """
        results: Callable[[], Iterable[Document]] | None = vars(self).get("_results")
        if results is None:
            raise InputError("this audit no longer has its logs; read its output, or run it again")
        amounts = _COLUMNS[_COLUMNS.index("paid") :]
        return [
            {key: result.get(key) for key in _COLUMNS}
            | {key: exact_amount(result[key]) for key in amounts if key in result}
            for result in results()
        ]

    def to_pandas(self) -> Any:
        """`records` as a `pandas.DataFrame`."""
        import pandas

        return pandas.DataFrame(self.records(), columns=list(_COLUMNS))

    def to_html(self) -> str:
        """One self-contained page: the report, the gaps, and the faults along the log."""
        from verify.logs.page import audit_page  # which loads Jinja

        return audit_page(self)

    def __bool__(self) -> bool:
        return self.status in ("certified", "within")

    def __getstate__(self) -> Document:
        return {one.name: getattr(self, one.name) for one in fields(self)}

    def __setstate__(self, state: Document) -> None:
        # An earlier release kept fewer fields, and fewer counts.
        vars(self).update(vars(Findings()), **state)
        self.counts = Findings().counts | self.counts

    def _report(self) -> Sequence[Block]:
        return audit_blocks(self)
