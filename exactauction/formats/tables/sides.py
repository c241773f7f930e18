"""Budgets, reserves, maximum prices and clicks in tables of their own, matched by name.

Such a side table is another sheet, or a block under the main table.
"""

from collections.abc import Callable, Sequence

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Row, Sheet, used_columns
from exactauction.formats.numerals import Numerals, is_word
from exactauction.formats.summary import listed
from exactauction.formats.tables.blocks import role_of, under_titles
from exactauction.formats.tables.draft import Cell, Draft, by_pair, times
from exactauction.formats.tables.ledger import Ledger
from exactauction.formats.tables.lines import Line
from exactauction.words.labels import Unit, meaning, unit

_PER_BIDDER = ("budget", "max_price")
_SAMPLE = 200
# The names, if there are any, and their amounts.
_List = tuple[list[Line], Sequence[Cell]]


class SideTable:
    """One such table, which adds what it has to a draft."""

    def __init__(self, sheet: Sheet, title: str, draft: Draft, ledger: Ledger) -> None:
        self._sheet, self._draft, self._ledger = sheet, draft, ledger
        self._rows = under_titles(sheet.rows)
        self._first, self._columns = self._rows[0], used_columns(self._rows)
        top = sheet.rows[0]
        at = top.filled()[0]
        #: Where a unit may be named.
        self._headings = [Line(top, at, True, text) for text in (top.cell(at), title)]

    def add(self, role: str) -> str:
        """Give the draft what the table has for a role. Return the role that it turns out to be."""
        draft, per_bidder = self._draft, role in _PER_BIDDER
        names = draft.bidders if per_bidder else draft.items
        headed = [at for at in self._columns if role_of(self._first.cell(at)) == role]
        if per_bidder and (limits := self._per_pair(headed)):
            draft.max_prices = by_pair(draft.values, lambda bidder, item, _: limits(bidder, item))
            return "max_price"
        known = set(names or ())
        labels, amounts = (not headed and self._across(role, known)) or self._down(
            role, known, headed
        )
        if role == "clicks" and draft.has_rates:
            names = [line.label for line in labels] or None
            draft.give_slots(names, len(amounts))
        places = self._matched(labels, len(amounts), names, draft.shape[not per_bidder])
        draft.give(role, [None if at is None else amounts[at] for at in places])
        return role

    def _across(self, role: str, known: set[str]) -> _List | None:
        """A single row of amounts, perhaps under their names."""
        first, last = self._first, self._rows[-1]
        columns = [at for at in self._columns if not is_word(last.cell(at))]
        named = [at for at in self._columns if first.name(at) in known]
        if first is last and not named and len(columns) == len(self._columns):
            return [], self._read(role, [last], columns)
        if (
            len(self._rows) != 2
            or len(named) < min(2, len(known) or 2)
            or not {*named} <= {*columns}
        ):
            return None
        self._headings.insert(0, Line(last, self._columns[0], True, last.cell(self._columns[0])))
        columns = [at for at in columns if first.cell(at)]
        return [Line(first, at, False, first.name(at)) for at in columns], self._read(
            role, [last], columns
        )

    def _down(self, role: str, known: set[str], headed: list[int]) -> _List:
        """A column of amounts, perhaps beside their names."""
        first, column = self._first, (headed or self._columns[-1:])[0]
        names = self._names_among([at for at in self._columns if at != column], known)
        has_header = is_word(first.cell(column))
        if names is not None and first.name(names) not in known:
            has_header |= not first.cell(names) or meaning(first.cell(names)).means(
                "bidder", "item"
            )
        if has_header:
            self._headings.insert(0, Line(first, column, False, first.cell(column)))
        body = self._rows[has_header:]
        return self._labels(body, names), self._read(role, body, [column])

    def _per_pair(self, headed: list[int]) -> Callable[[int, int], Cell] | None:
        """Each pair's maximum price, if the table is a matrix or a list of pairs."""
        draft, first = self._draft, self._first
        bidders = set(draft.bidders or ())
        names = self._names_among(self._columns, bidders) if bidders else None
        if headed:
            items = [at for at in self._columns if meaning(first.cell(at)).means("item")]
            return (
                self._listed_pairs(names, items[0], headed[0])
                if items and names is not None
                else None
            )
        columns = [at for at in self._columns if names is None or at > names]
        columns = [at for at in columns if not is_word(self._rows[-1].cell(at))]
        is_list = (
            len(self._rows) <= 2 and sum(first.name(at) in bidders for at in self._columns) > 1
        )
        if (
            len(columns) < 2
            or is_list
            or (len(self._rows) == 1 and draft.shape[0] > 1 and names is None)
        ):
            return None
        has_header = names is not None and first.name(names) not in bidders
        body = self._rows[has_header:]
        tops = [Line(first, at, False, first.name(at)) for at in columns if has_header]
        rows = self._matched(self._labels(body, names), len(body), draft.bidders, draft.shape[0])
        places = self._matched(tops, len(columns), draft.items, draft.shape[1])
        amounts = self._read("max_price", body, columns)

        def limit(bidder: int, item: int) -> Cell:
            row, column = rows[bidder], places[item]
            return None if row is None or column is None else amounts[row * len(columns) + column]

        return limit

    def _listed_pairs(self, names: int, items: int, column: int) -> Callable[[int, int], Cell]:
        self._headings.insert(0, Line(self._first, column, False, self._first.cell(column)))
        body, draft = self._rows[1:], self._draft
        indices = [
            {name: at for at, name in enumerate(side or ())}
            for side in (draft.bidders, draft.items)
        ]
        limits: dict[tuple[int, int], Cell] = {}
        for row, amount in zip(body, self._read("max_price", body, [column]), strict=True):
            for at, index in zip((names, items), indices, strict=True):
                if row.name(at) not in index:
                    raise row.error(at, f"{quote(row.name(at))} is not in the main table")
            pair = indices[0][row.name(names)], indices[1][row.name(items)]
            if limits.setdefault(pair, amount) != amount:
                raise row.error(column, "the pair has another maximum price above")
        return lambda bidder, item: limits.get((bidder, item))

    def _names_among(self, columns: list[int], known: set[str]) -> int | None:
        """The column with most of the known names, or else with words."""

        def merit(column: int) -> tuple[int, bool]:
            cells = [row.name(column) for row in self._rows[:_SAMPLE]]
            return len(known.intersection(cells)), is_word(cells[-1])

        return max(columns, key=merit, default=None)

    @staticmethod
    def _labels(rows: list[Row], column: int | None) -> list[Line]:
        return [] if column is None else [Line(row, column, True, row.name(column)) for row in rows]

    def _read(self, role: str, rows: list[Row], columns: list[int]) -> Sequence[Cell]:
        width = len(self._first.cells) if self._sheet.delimiter else self._columns[-1] + 1
        for row in rows:
            self._sheet.check_length(row, columns, width)
        numerals = Numerals(self._sheet, self._ledger.options.decimal, rows, columns)
        self._ledger.check_currency(numerals)
        heading = max(self._headings, key=lambda line: unit(line.label) != Unit())
        factor = 1 if role == "clicks" else self._ledger.factor(heading)
        return [times(amount, factor) for amount in numerals.of_role(role, rows, columns)]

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
        if strangers := [line for line in labels if line.label not in known]:
            missing = [name for name in names if name not in index]
            misspelt = [line for line in strangers if not line.meaning.means("margin")]
            if missing and misspelt:
                raise misspelt[0].doubt(
                    f"is not in the main table, and {quote(missing[0])} is not here"
                )
            self._ledger.leave_out(
                listed([quote(line.label) for line in strangers]), "is not in the main table"
            )
        return [index.get(name) for name in names]
