"""Side tables, which give budgets, reserves, maximum prices, clicks or quality, matched by name.

Such a table is another sheet, or a block beyond a blank row or column of the main table.
"""

from collections.abc import Sequence
from itertools import pairwise

from exactauction.base.errors import InputError, quote
from exactauction.reading.amounts import Amounts, Numerals, interleaved
from exactauction.reading.layouts.draft import AuctionDraft
from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import is_number, is_word
from exactauction.reading.options import GIVES
from exactauction.reading.sheet import SAMPLE, Line, Page, Row, Sheet, page_of, used_columns
from exactauction.reading.summary import listed
from exactauction.words.labels import Unit, meaning, unit
from exactauction.words.vocabulary import Level

_HEAD = 20


def side_roles(title: str, head: list[Row]) -> list[str]:
    """What a table gives beside an auction. One with amounts of its own is no side table."""
    if not head:
        return []
    start = _under_titles(head)
    header, *body = head[start:]
    headed = [] if any(map(is_number, header.cells)) else list(map(_role_of, header.cells))
    if not any(headed):
        titles = (row.cells[row.filled()[0]] for row in head[:start])
        return list(filter(None, map(_role_of, (title, *titles))))[:1]
    for column in header.filled()[1:]:
        own_amounts = meaning(header.cells[column]).role in ("", "item", "value", "value_per_click")
        if own_amounts and any(is_number(row.cell(column)) for row in body):
            return []
    return list(filter(None, headed))


def blocks(sheet: Sheet) -> list[Page]:
    """A sheet's tables. After a blank row or column, a label such as "Budget" may begin another."""
    beside = []
    for before, edge in reversed(list(pairwise(used_columns(sheet.head(_HEAD))[1:]))):
        if edge > before + 1 and _is_headed_list(_between(sheet[:_HEAD], edge).head(_HEAD)):
            beside.append(page_of(_between(sheet, edge), f"column {edge + 1}"))
            sheet = _between(sheet, 0, edge)
    numbers, starts = sheet.numbers, [0]
    for at in range(2, len(sheet) - 1) if numbers[-1] - numbers[0] >= len(sheet) else ():
        if numbers[at] > numbers[at - 1] + 1 and at > starts[-1] + 1 and _begins_block(sheet, at):
            starts.append(at)
    parts = [sheet[a:b] for a, b in pairwise([*starts, len(sheet)])] if starts[1:] else [sheet]
    return [page_of(part, f"row {part.numbers[0]}") for part in parts] + beside


class SideTable:
    """One such table, which adds what it has to a draft."""

    def __init__(self, sheet: Sheet, title: str, draft: AuctionDraft, ledger: Ledger) -> None:
        self._draft, self._ledger = draft, ledger
        self._sheet = table = sheet[_under_titles(sheet.head(_HEAD)) :]
        self._first = table.row(0)
        self._columns = [table.column_line(self._first, at) for at in table.used()]
        top = sheet.row(0)
        at = top.filled()[0]
        #: Where a unit may be named.
        self._headings = [Line(sheet, 0, True, x, top.number, at) for x in (top.cell(at), title)]

    def add(self, role: str) -> str:
        """Give the draft what the table has for a role. Return the role that it turns out to be."""
        draft, per_item = self._draft, GIVES[role].axis == "item"
        names = draft.items if per_item else draft.bidders
        headed = [line for line in self._columns if _role_of(line.label) == role]
        if role in ("budget", "max_price") and (limits := self._per_pair(headed)):
            draft.max_prices = limits
            return "max_price"
        known = set(names or ())
        labels, amounts = (not headed and self._across(role, known)) or self._down(
            role, known, headed
        )
        if role == "clicks" and draft.has_rates:
            names = [line.label for line in labels] or None
            draft.give_slots(names, len(amounts.units))
        draft.parts[role] = amounts.picked(
            self._matched(labels, len(amounts.units), names, draft.shape[per_item])
        )
        return role

    def _across(self, role: str, known: set[str]) -> tuple[list[Line], Amounts] | None:
        """A single row of amounts, perhaps under their names."""
        rows = self._sheet.row_lines(self._columns[0].at)
        columns = [line for line in self._columns if not is_word(line.cells()[-1])]
        named = [line for line in self._columns if line.label in known]
        if len(rows) == 1 and not named and columns == self._columns:
            return [], self._read(role, rows, columns)
        if len(rows) != 2 or len(named) < min(2, len(known) or 2) or not {*named} <= {*columns}:
            return None
        self._headings.insert(0, rows[1])
        columns = [line for line in columns if line.label]
        return columns, self._read(role, rows[1:], columns)

    def _down(self, role: str, known: set[str], headed: list[Line]) -> tuple[list[Line], Amounts]:
        """A column of amounts, perhaps beside their names."""
        column = (headed or self._columns[-1:])[0]
        names = self._names_among([line for line in self._columns if line is not column], known)
        has_header = is_word(column.label)
        if names and names.label not in known:
            has_header |= not names.label or meaning(names.label).means("bidder", "item")
        self._headings[:0] = [column] * has_header
        rows = self._sheet.row_lines(names.at if names else None)[has_header:]
        return rows if names else [], self._read(role, rows, [column])

    def _per_pair(self, headed: list[Line]) -> Amounts | None:
        """The maximum price of each bid, if the table is a matrix or a list of pairs."""
        draft, height = self._draft, len(self._sheet)
        bidders = set(draft.bidders or ())
        names = self._names_among(self._columns, bidders) if bidders else None
        if headed:
            items = [line for line in self._columns if meaning(line.label).means("item")]
            return self._listed_pairs(names, items[0], headed[0]) if items and names else None
        columns = [
            x
            for x in self._columns
            if not (names and x.at <= names.at) and not is_word(x.cells()[-1])
        ]
        is_list = height <= 2 and sum(line.label in bidders for line in self._columns) > 1
        if len(columns) < 2 or is_list or (height == 1 < draft.shape[0] and not names):
            return None
        has_header = names is not None and names.label not in bidders
        body = self._sheet.row_lines(names.at if names else None)[has_header:]
        rows = self._matched(body if names else [], len(body), draft.bidders, draft.shape[0])
        places = self._matched(columns * has_header, len(columns), draft.items, draft.shape[1])
        found = ((rows[bidder], places[item]) for bidder, item in draft.each_pair())
        return self._read("max_price", body, columns).picked(
            None if row is None or column is None else row * len(columns) + column
            for row, column in found
        )

    def _listed_pairs(self, bidders: Line, items: Line, column: Line) -> Amounts:
        self._headings.insert(0, column)
        draft, owners = self._draft, []
        for line, names in ((bidders, draft.bidders), (items, draft.items)):
            index, rows = (
                {x: at for at, x in enumerate(names or ())},
                self._sheet.row_lines(line.at)[1:],
            )
            if strangers := [row for row in rows if row.label not in index]:
                raise strangers[0].doubt("is not in the main table")
            owners.append([index[row.label] for row in rows])
        amounts = self._read("max_price", rows, [column])
        first: dict[tuple[int, ...], int] = {}
        for at, pair in enumerate(zip(*owners, strict=True)):
            if amounts.units[first.setdefault(pair, at)] != amounts.units[at]:
                raise InputError(
                    f"{column.place(at, rows)}: the pair has another maximum price above"
                )
        return amounts.picked(map(first.get, draft.each_pair()))

    @staticmethod
    def _names_among(columns: list[Line], known: set[str]) -> Line | None:
        """The column with most of the known names, or else with words."""

        def merit(line: Line) -> tuple[int, bool]:
            cells = line.cells()[:SAMPLE]
            return len(known.intersection(cells)), is_word(cells[-1])

        return max(columns, key=merit, default=None)

    def _read(self, role: str, rows: list[Line], columns: list[Line]) -> Amounts:
        sheet, ledger, start = self._sheet, self._ledger, rows[0].at if rows else 1
        width = len(self._first.cells if sheet.delimiter else sheet.columns)
        sheet[start:].check_lengths(width, lambda _: columns[-1].at)
        numerals = Numerals(sheet, ledger, columns, rows)
        amounts = interleaved([numerals.read(role, line, rows) for line in columns])
        heading = max(self._headings, key=lambda line: unit(line.label) != Unit())
        return amounts if GIVES[role].descriptive else amounts.times(ledger.factor(heading))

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
            misspelt = [line for line in strangers if not meaning(line.label).means("total")]
            if missing and misspelt:
                raise misspelt[0].doubt(
                    f"is not in the main table, and {quote(missing[0])} is not here"
                )
            shown = listed([quote(line.label) for line in strangers])
            self._ledger.leave_out(shown, "is not in the main table")
        return [index.get(name) for name in names]


def _role_of(label: str) -> str:
    role, level = meaning(label)
    role = role.removesuffix("_per_click")
    return role if role in GIVES and level >= Level.SURE else ""


def _under_titles(rows: list[Row]) -> int:
    """The index of a side table's first row, under the lone words above it."""
    lone = ([*map(is_word, filter(None, row.cells))] == [True] for row in rows[:-1])
    return next((at for at, is_title in enumerate(lone) if not is_title), max(len(rows) - 1, 0))


def _between(sheet: Sheet, left: int, right: int | None = None) -> Sheet:
    """Some columns in their places, without the rows that are empty there."""
    rows = (Row(n, [*[""] * left, *cells[left:right]]) for n, cells in sheet.head(len(sheet)))
    return Sheet.of_rows([row for row in rows if any(row.cells)], None if left else sheet.delimiter)


def _is_headed_list(rows: list[Row]) -> bool:
    """Whether it has a header such as "bidder, budget"."""
    labels = [cell for row in rows[_under_titles(rows) :][:1] for cell in row.cells if cell]
    named = len(labels) > 1 and meaning(labels[0]).means("bidder", "item", level=Level.LIKELY)
    return named and bool(side_roles("", rows))


def _begins_block(sheet: Sheet, at: int) -> bool:
    row, following = sheet.row(at), sheet.row(at + 1)
    if any(cell[:1].isdecimal() for cell in row.cells):
        return False
    column, *others = row.filled()
    if others:
        begins = _is_headed_list(sheet[at : at + _HEAD].head(_HEAD))
    else:
        # A blank row of reserves is followed by new bidders, a title by a header or by known names.
        name, title = following.cell(column), row.cells[column]
        begins = bool(_role_of(title) or meaning(title).means("value")) and (
            not any(map(is_number, following.cells)) or any(name in x[:at] for x in sheet.columns)
        )
    # Titles are no table, so a block needs amounts above it.
    return begins and any(is_number(cell) for x in sheet.columns[1:] for cell in x[:at])
