"""Read a long table column by column, without ever making it dense."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import compress

from exactauction.base.amounts import NO_LIMIT, format_amount
from exactauction.base.errors import quote
from exactauction.formats.cells import Row, Sheet, Uncalculated, cells_of, plain_name
from exactauction.formats.numerals import Numerals
from exactauction.formats.tables.draft import Cell, Draft, times
from exactauction.formats.tables.footers import without_footers
from exactauction.formats.tables.headings import pass_titles
from exactauction.formats.tables.ledger import GIVES, Ledger
from exactauction.formats.tables.lines import Line
from exactauction.formats.tables.long.columns import settle_columns, warn_of_times
from exactauction.formats.tables.long.header import LongHeader
from exactauction.formats.tables.long.strays import (
    BESIDE,
    check_tail,
    fact_names,
    suspect_names,
    without_totals,
)
from exactauction.model.entries import Entries
from exactauction.words.labels import mark
from exactauction.words.vocabulary import Level

_OWNERS = {"budget": "bidder", "reserve": "item", "clicks": "item"}


def read_long(sheet: Sheet, header: LongHeader, ledger: Ledger) -> Draft:
    """Read the table. Names keep their first order."""
    pass_titles(sheet.rows[: header.start], ledger)
    start = header.start + (not header.is_made_up) + bool(header.units)
    if header.units:
        ledger.leave_out(f"row {header.units.number}", "holds units")
    body = without_footers(sheet, header.row, sheet.rows[start:], ledger)
    lines, unused = settle_columns(header, body, ledger)
    width, needed = len(header.row.cells), [line.column for line in lines.values()]
    for row in body:
        if len(row.cells) != width:
            sheet.check_length(row, needed, width)
    suspects = suspect_names(body, lines)
    body = without_totals(body, lines, suspects, ledger)
    check_tail(body, lines, ledger)
    table = _Table(body, lines, fact_names(lines, suspects, ledger), sheet, ledger)
    draft = table.draft()
    if table.has_repeats and ledger.options.repeated == "last":
        warn_of_times(unused, body)
    for role in filter(lines.__contains__, GIVES):
        ledger.take([lines[role]], role)
    return draft


class _Table:
    """The columns of a long table, with an entry for each row."""

    def __init__(
        self,
        body: list[Row],
        lines: dict[str, Line],
        facts: dict[str, str],
        sheet: Sheet,
        ledger: Ledger,
    ) -> None:
        self._body, self._lines, self._options = body, lines, ledger.options
        roles = [role for role in lines if role not in ("bidder", "item")]
        columns = [lines[role].column for role in roles]
        numerals = Numerals(sheet, ledger.options.decimal, body, columns)
        self._amounts: dict[str, Sequence[Cell]] = {}
        for role, column in zip(roles, columns, strict=True):
            amounts = numerals.of_role(role, body, [column])
            factor = 1 if role == "clicks" else ledger.factor(lines[role])
            self._amounts[role] = amounts if factor == 1 else [times(x, factor) for x in amounts]
        ledger.check_currency(numerals)
        for role, name in facts.items():
            self._move_values(role, name)
        self._facts = {BESIDE[role]: name for role, name in facts.items()}
        self._names: dict[str, list[str]] = {}
        self._owners = {role: self._indices(role) for role in ("bidder", "item")}
        self.has_repeats = False

    def draft(self) -> Draft:
        bidders, items = self._names["bidder"], self._names["item"]
        shape = len(bidders), len(items)
        counts = self._counting()
        rows, columns = (list(compress(owners, counts)) for owners in self._owners.values())

        def entries(role: str) -> Entries:
            return Entries(shape, rows, columns, list(compress(self._amounts[role], counts)))

        draft = Draft("long table with a row per bid", bidders, items, shape, entries("value"))
        if "max_price" in self._amounts:
            draft.max_prices = entries("max_price")
        for role in filter(self._amounts.__contains__, _OWNERS):
            draft.give(role, self._once_each(role))
        return draft

    def _move_values(self, role: str, name: str) -> None:
        """Take the values in the rows of that name for budgets or reserves."""
        cells = cells_of(self._body, [self._lines[BESIDE[role]].column])
        rows = list(zip(cells, self._amounts["value"], strict=True))
        self._amounts[role] = [value if cell == name else None for cell, value in rows]
        self._amounts["value"] = [None if cell == name else value for cell, value in rows]

    def _indices(self, role: str) -> list[int]:
        """The index of each row's bidder or item, or -1 if it names none and need not."""
        column = self._lines[role].column
        cells = cells_of(self._body, [column])
        index: dict[str, int] = {}
        of_cell: dict[str, int] = {}
        spellings: dict[str, str] = {}
        for cell in dict.fromkeys(cells):
            name = plain_name(cell)
            if type(cell) is Uncalculated:
                self._body[cells.index(cell)].check_calculated(column)
            is_fact = cell == self._facts.get(role)
            if not name or is_fact or (mark(name) and self._is_blank(role, cells, cell)):
                if row := next(self._needing(role, cells, cell), None):
                    raise row.error(column, f"the {role} has no name")
                of_cell[cell] = -1
                continue
            if self._options.layout is None:
                key = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
                if (other := spellings.setdefault(key, name)) != name:
                    raise self._body[cells.index(cell)].error(
                        column,
                        f"{quote(name)} may be the same {role} as {quote(other)}; "
                        "spell them alike, or keep them apart with --layout long",
                    )
            of_cell[cell] = index.setdefault(name, len(index))
        self._names[role] = list(index)
        return list(map(of_cell.__getitem__, cells))

    def _is_blank(self, role: str, cells: list[str], cell: str) -> bool:
        """NA may be a name. But where it stands for each of its values too, it is a blank."""
        values = cells_of(self._body, [self._lines["value"].column])
        beside = {value for value, name in zip(values, cells, strict=True) if name == cell}
        return beside == {cell} and not any(self._needing(role, cells, cell))

    def _needing(self, role: str, cells: list[str], cell: str) -> Iterator[Row]:
        """The rows with that cell as their bidder or item, and with an amount that needs one."""
        columns = [
            found
            for key, found in self._amounts.items()
            if _OWNERS.get(key, role) == role and key != "max_price"
        ]
        for at, other in enumerate(cells):
            if other == cell and any(column[at] is not None for column in columns):
                yield self._body[at]

    def _once_each(self, role: str) -> list[Cell]:
        """An amount per bidder or item, which may stand in any of its rows."""
        owners, amounts = self._owners[_OWNERS[role]], self._amounts[role]
        first: dict[int, int] = {}
        for at, amount in enumerate(amounts):
            if amount is not None:
                earlier = amounts[row := first.setdefault(owners[at], at)]
                if earlier is not None and earlier is not amount and earlier != amount:
                    line = self._lines.get(role, self._lines["value"])
                    raise self._body[at].error(
                        line.column,
                        f"the {role} {format_amount(amount)} conflicts with "
                        f"{format_amount(earlier)} in row {self._body[row].number}; if "
                        f"{quote(line.label)} is no {role}, say {line.option('ignore')}",
                    )
        count = len(self._names[_OWNERS[role]])
        return [amounts[first[owner]] if owner in first else None for owner in range(count)]

    def _counting(self) -> list[bool]:
        """Whether each row is the bid that counts for its pair."""
        values, limits = self._amounts["value"], self._amounts.get("max_price")
        counts = [value is not None for value in values]
        # A "Max offer" may well be repeated in each of a bidder's rows, with or without a bid.
        if limits and self._lines["max_price"].meaning.level == Level.EXACT:
            for row, limit, counted in zip(self._body, limits, counts, strict=True):
                if not counted and limit not in (None, 0, NO_LIMIT):
                    cause = "the row has a maximum price but no value"
                    raise row.error(self._lines["value"].column, cause)
        width = len(self._names["item"])
        bidders, items = self._owners["bidder"], self._owners["item"]
        pairs = (bidder * width + item for bidder, item in zip(bidders, items, strict=True))
        ordered = sorted(compress(pairs, counts))  # which takes less memory than a set
        repeated = set(compress(ordered, map(int.__eq__, ordered, ordered[1:])))
        self.has_repeats = bool(repeated)
        best: dict[int, int] = {}
        for at in compress(range(len(counts)), counts) if repeated else ():
            pair = bidders[at] * width + items[at]
            if pair in repeated and (earlier := best.setdefault(pair, at)) != at:
                best[pair] = self._preferred(earlier, at)
                counts[earlier + at - best[pair]] = False
        return counts

    def _preferred(self, earlier: int, later: int) -> int:
        if self._options.repeated is None:
            row = self._body[later]
            bidder, item = (
                quote(row.name(self._lines[role].column)) for role in ("bidder", "item")
            )
            raise row.error(
                self._lines["value"].column,
                f"{bidder} already bid on {item} in row {self._body[earlier].number}; "
                "choose with --repeated highest or --repeated last",
            )
        columns = [self._amounts[role] for role in ("value", "max_price") if role in self._amounts]
        one, other = (
            [NO_LIMIT if (amount := column[at]) is None else amount for column in columns]
            for at in (earlier, later)
        )
        return later if self._options.repeated == "last" or other >= one else earlier
