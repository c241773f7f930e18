"""What the cells of some auctions' rows say, a column at a time, and which rows are bad."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Final, NamedTuple

import numpy as np

from exactauction.base.amounts import Exact
from exactauction.base.errors import InputError
from exactauction.reading.amounts import Numerals
from exactauction.reading.logs.book import NONE, UNIT, Amounts, Flags, Indices, amounts, simplest
from exactauction.reading.options import Unsettled
from exactauction.reading.sheet import plain_name

#: A row's place is its table's number times this, plus its own number.
ROWS_PER_TABLE: Final = 2**40
#: What stands between the parts of an auction's id.
JOINT: Final = "\x1f"

_MOST_COUNTED = 2**19


class Rows(NamedTuple):
    """Whole auctions, in the order of their first rows."""

    #: How many auctions came before.
    start: int
    ids: list[str | None]
    sizes: Indices
    #: `place`, and a column per role. A blank is -1, and an amount that is word n is -2 - n.
    columns: dict[str, Indices]
    #: An amount's word begins with its table's number and a colon.
    words: dict[int, str]


class Dialect(NamedTuple):
    """How one table writes its amounts."""

    name: str
    numerals: Numerals
    #: By role: the column's header, and what its amounts are to be multiplied by.
    columns: Mapping[str, tuple[str, Fraction]]


class Layout(NamedTuple):
    """All that is needed to read a log's rows."""

    tables: Sequence[Dialect]
    roles: frozenset[str]
    #: The clicks of the slots, and their names if they have any.
    clicks: tuple[Exact, ...] | None
    slots: tuple[str, ...] | None
    repeated: str | None
    #: Whether each row's floor counts for that row alone.
    own_floors: bool
    #: Whether the column of prices says what each row's bidder paid, and not what the item cost.
    payments: bool
    #: What to advise if an auction has several items.
    item_doubt: str | None


class Cells:
    """The columns of a batch of rows. A role that the log lacks is all blank."""

    def __init__(self, rows: Rows, layout: Layout) -> None:
        self._rows, self.layout = rows, layout
        self.count = len(rows.sizes)
        #: Per row, its auction.
        self.auction = np.arange(self.count).repeat(rows.sizes)
        #: Per auction, its first bad row and what is wrong with it.
        self.spoilt: dict[int, tuple[int, str]] = {}
        self._names: dict[str, int] = {}

    def place(self, row: int) -> tuple[str, int]:
        """A row's file, and its number there."""
        table, number = divmod(int(self._rows.columns["place"][row]), ROWS_PER_TABLE)
        return self.layout.tables[table].name, number

    def spoil(self, rows: Indices | Flags, reason: Callable[[int], str]) -> None:
        """Mark the auctions of some rows as invalid."""
        for row in (np.flatnonzero(rows) if rows.dtype == bool else rows).tolist():
            if (auction := int(self.auction[row])) not in self.spoilt:
                self.spoilt[auction] = row, reason(row)

    def ask(self, rows: Indices, cause: Callable[[int], str], advice: str) -> None:
        """Raise a doubt about the first of some rows whose auction is not invalid anyway."""
        for row in rows.tolist():
            if self.auction[row] not in self.spoilt:
                name, number = self.place(row)
                raise Unsettled(f"{name}: row {number}: {cause(row)}", advice)

    def word(self, role: str, row: int) -> str:
        """One cell of a column of words."""
        column = self._rows.columns.get(role)
        return "" if column is None else plain_name(self._rows.words.get(int(column[row]), ""))

    def meanings(self, role: str, meaning: Callable[[str], int]) -> Indices:
        """A column of words as numbers. Each word is looked at once."""
        if (codes := self._rows.columns.get(role)) is None:
            return np.full(len(self.auction), meaning(""))
        used, inverse = distinct(codes + 1)
        words = (plain_name(self._rows.words.get(code - 1, "")) for code in used.tolist())
        return np.fromiter(map(meaning, words), np.int64, len(used))[inverse]

    def named(self, role: str) -> Indices:
        """A column of names, as places in `names`."""
        return self.meanings(role, self.number_of)

    def number_of(self, name: str) -> int:
        """A name's place in `names`."""
        return self._names.setdefault(name, len(self._names)) if name else NONE

    @property
    def names(self) -> list[str]:
        """All names so far."""
        return list(self._names)

    def amounts(self, role: str) -> Amounts:
        """A column in `UNIT`s. A blank, no limit and a bad cell are all `NONE`."""
        if (column := self._rows.columns.get(role)) is None:
            return np.full(len(self.auction), NONE)
        if not len(odd := np.flatnonzero(column < NONE)):
            return column
        used, inverse = distinct(-2 - column[odd])
        read = [self._parse(role, self._rows.words[code]) for code in used.tolist()]
        errors = np.array([x if isinstance(x, str) else "" for x in read], object)[inverse]
        self.spoil(odd[errors != ""], lambda row: errors[odd.searchsorted(row)])
        units = amounts([NONE if isinstance(x, str) else x for x in read])
        column = column.astype(units.dtype)
        column[odd] = units[inverse]
        return column

    def _parse(self, role: str, word: str) -> Exact | str:
        """An amount in `UNIT`s, or why the word is none."""
        table, _, cell = word.partition(":")
        dialect = self.layout.tables[int(table)]
        header, factor = dialect.columns[role]
        try:
            amount = dialect.numerals.parse(cell.strip(), role)
        except InputError as error:
            return f"{header}: {error}"
        if amount is None or isinstance(amount, float):
            return NONE
        return simplest(amount * (UNIT if factor == 1 else UNIT * factor))


def distinct(codes: Indices) -> tuple[Indices, Indices]:
    """The different numbers among some that are not negative, and the place of each among those."""
    if codes.max(initial=0) > _MOST_COUNTED:
        return np.unique(codes, return_inverse=True)
    occurs = np.bincount(codes) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[codes]
