"""Budgets, reserves, maximum prices and clicks in tables of their own, matched by name.

Such a side table is another sheet, or a block under the main table.
"""

from collections.abc import Sequence

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Row, Sheet, used_columns
from exactauction.formats.numerals import Numerals, is_word
from exactauction.formats.summary import listed
from exactauction.formats.tables.blocks import role_of, under_titles
from exactauction.formats.tables.draft import Cell, Draft, by_pair, times
from exactauction.formats.tables.ledger import Ledger
from exactauction.formats.tables.lines import Line
from exactauction.words.labels import meaning

_PER_BIDDER = ("budget", "max_price")


class SideTable:
    """One such table, which adds what it has to a draft."""

    def __init__(self, sheet: Sheet, draft: Draft, ledger: Ledger) -> None:
        self._rows, self._draft, self._ledger = under_titles(sheet.rows), draft, ledger
        self._columns = used_columns(self._rows)
        self._sheet = sheet

    def add(self, role: str) -> str:
        """Give the draft its budgets, maximum prices, reserves or clicks. Return their label."""
        draft, first = self._draft, self._rows[0]
        names = draft.bidders if role in _PER_BIDDER else draft.items
        headed = [at for at in self._columns if role_of(first.cell(at)) == role]
        if role in _PER_BIDDER and not headed and self._is_matrix():
            self._add_matrix()
            return "max_price"
        labels, amounts, heading = self._list(names, headed)
        if role == "clicks" and draft.has_rates:
            names = [line.label for line in labels] if labels else None
            draft.give_slots(names, len(amounts))
        read = self._read(amounts, role, heading)
        count = draft.shape[role not in _PER_BIDDER]
        draft.give(
            role,
            [
                None if at is None else read[at]
                for at in self._matched(labels, len(read), names, count)
            ],
        )
        return role

    def _list(
        self, names: list[str] | None, headed: list[int]
    ) -> tuple[list[Line], list[tuple[Row, int]], Line | None]:
        """The names, if there are any, the cells of their amounts, and the header of those."""
        rows, columns, first = self._rows, self._columns, self._rows[0]
        known = set(names or ())
        across = [at for at in columns if first.name(at) in known]
        if len(rows) == 2 and not headed and (len(across) > 1 or (across and len(columns) > 2)):
            filled = [at for at in columns if first.cell(at) and not is_word(rows[1].cell(at))]
            labels = [Line(first, at, False, first.name(at)) for at in filled]
            return labels, [(rows[1], at) for at in filled], None
        if len(rows) == 1 and not any(map(is_word, first.cells)) and not across:
            return [], [(first, at) for at in columns], None
        column = headed[0] if headed else columns[-1]
        others = [at for at in columns if at != column]
        named = max(
            others,
            default=None,
            key=lambda at: (sum(row.name(at) in known for row in rows), is_word(rows[-1].cell(at))),
        )
        has_header = is_word(first.cell(column)) or (named is not None and not first.cell(named))
        has_header = has_header or (
            named is not None and meaning(first.cell(named)).means("bidder", "item")
        )
        body = rows[has_header:]
        labels = [] if named is None else [Line(row, named, True, row.name(named)) for row in body]
        heading = Line(first, column, False, first.cell(column)) if has_header else None
        return labels, [(row, column) for row in body], heading

    def _is_matrix(self) -> bool:
        bidders, items = self._draft.shape
        last, known = self._rows[-1], set(self._draft.bidders or ())
        across = sum(
            self._rows[0].name(at) in known and is_word(self._rows[0].cell(at))
            for at in self._columns
        )
        amounts = [at for at in self._columns[bool(known) :] if not is_word(last.cell(at))]
        return (
            len(amounts) > 1 and across < 2 and (len(self._rows) > 1 or bidders == 1) and items > 1
        )

    def _add_matrix(self) -> None:
        draft, first = self._draft, self._rows[0]
        named = (
            max(self._columns[:2], key=lambda at: is_word(self._rows[-1].cell(at)))
            if draft.bidders
            else None
        )
        columns = [at for at in self._columns if named is None or at > named]
        has_header = named is not None and first.name(named) not in (draft.bidders or ())
        body = self._rows[has_header:]
        tops = [Line(first, at, False, first.name(at)) for at in columns if has_header]
        sides = [Line(row, named, True, row.name(named)) for row in body if named is not None]
        rows = self._matched(sides, len(body), draft.bidders, draft.shape[0])
        places = self._matched(tops, len(columns), draft.items, draft.shape[1])
        read = self._read([(row, at) for row in body for at in columns], "max_price", None)

        def limit(bidder: int, item: int, _: Cell) -> Cell:
            row, column = rows[bidder], places[item]
            return None if row is None or column is None else read[row * len(columns) + column]

        draft.max_prices = by_pair(draft.values, limit)

    def _read(
        self, spots: list[tuple[Row, int]], role: str, heading: Line | None
    ) -> Sequence[Cell]:
        rows = list({row.number: row for row, _ in spots}.values())
        columns = sorted({column for _, column in spots})
        width = max(len(row.cells) for row in self._rows)
        for row in rows:
            self._sheet.check_length(row, columns, width)
        numerals = Numerals(self._sheet, self._ledger.options.decimal, rows, columns)
        amounts = numerals.of_role(role, spots)
        if numerals.currency:
            self._ledger.check_currency(*numerals.currency)
        factor = self._ledger.factor(heading, inherits=True) if heading and role != "clicks" else 1
        return [times(amount, factor) for amount in amounts]

    def _matched(
        self, labels: list[Line], given: int, names: list[str] | None, count: int
    ) -> Sequence[int | None]:
        """For each of the auction's bidders or items, which entry is its own."""
        if not labels or names is None:
            if given != count:
                raise InputError(f"has {given} entries for {count}, and no names to match them by")
            return range(count)
        index: dict[str, int] = {}
        for at, line in enumerate(labels):
            if index.setdefault(line.label, at) != at:
                raise line.doubt("stands there twice")
        known = set(names)
        strangers = [
            line for line in labels if line.label not in known and line.meaning.role != "margin"
        ]
        if strangers and (missing := [name for name in names if name not in index]):
            raise strangers[0].doubt(
                f"is not in the main table, whose {quote(missing[0])} is not here"
            )
        if strangers:
            shown = listed([quote(line.label) for line in strangers])
            self._ledger.leave_out(shown, "is not in the main table")
        return [index.get(name) for name in names]
