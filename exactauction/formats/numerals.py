"""Amounts as people write them: currency signs, thousands separators and decimal commas."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from itertools import compress, count
from operator import not_
from typing import NamedTuple

from exactauction.base.amounts import MAX_DIGITS, MAX_PRICE_DIGITS, NO_LIMIT, Exact, parse_amount
from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Row, Sheet, Uncalculated, cells_of
from exactauction.formats.options import note
from exactauction.words.labels import mark
from exactauction.words.vocabulary import vocabulary

_SPACES = " \xa0\u202f\u2009'\u2019"
_PARTS = re.compile(
    rf"(?P<before>[^0-9.,]{{0,8}})(?P<digits>[.,]?[0-9][0-9.,{_SPACES}]*+)"
    r"(?P<exponent>[eE][-+]?[0-9]+)?(?P<after>[^0-9]{0,8})"
)
_SIGNS = str.maketrans("\u2212\uff0e\uff0c", "-.,")
_RATIO = re.compile(r"[0-9]+/[0-9]+")
# Western groups of three, or Indian groups of two and a last of three.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:_[0-9]{3})++|[1-9][0-9]?(?:_[0-9]{2}(?=_))++_[0-9]{3}")
_PLAIN = re.compile(r"[0-9]+\.[0-9]+(?:[eE][-+]?[0-9]+)?")
# How an accounting format shows nothing: a dash beside a currency.
_DASH = re.compile(r"([^-\u2013]{0,4}?)\s*[-\u2013]\s*([^-\u2013]{0,4})")


class _Numeral(NamedTuple):
    #: Its plain form under each decimal mark that it can be read with.
    readings: dict[str, str]
    currency: str


def is_number(cell: str) -> bool:
    """Whether a cell is an amount under some convention."""
    return (
        cell.isdecimal()
        or type(cell) is Uncalculated
        or (bool(cell) and _numeral(cell) is not None)
        or mark(cell) == "no_limit"
    )


def is_word(cell: str) -> bool:
    """Whether a cell holds something, which is neither an amount nor a mark for none."""
    return bool(cell) and not is_number(cell) and not mark(cell) and not _is_dash(cell)


class Numerals:
    """Reads the amounts of one table. All of them together settle its decimal mark."""

    def __init__(
        self, sheet: Sheet, decimal: str | None, rows: Sequence[Row], columns: list[int]
    ) -> None:
        self._mark = decimal
        self._reason = "--decimal"
        #: The sign or code that stands beside the amounts, and where it first does.
        self.currency: tuple[str, str] | None = None
        cells, seen = cells_of(rows, columns), {""}
        for at in compress(count(), map(not_, map(str.isdecimal, cells))):
            if (cell := cells[at]) not in seen and type(cell) is str:
                seen.add(cell)
                if self._mark is None or not _PLAIN.fullmatch(cell):
                    self._learn(rows[at // len(columns)], columns[at % len(columns)])
        # Nobody who separates cells by commas also separates thousands by points.
        self._point_is_decimal = sheet.delimiter == ","
        self._known: dict[str, Exact] = {}
        self._noted: set[tuple[str, str]] = set()

    def amount(
        self, row: Row, column: int | None, *, digits: int = MAX_DIGITS, blank: str = "a blank"
    ) -> Exact | None:
        """A cell's amount, or `None` if it is blank. A mark such as NA is noted as `blank`."""
        cell = row.cell(column)
        if column is None or not cell:
            return None
        if len(cell) < 19 and cell.isdecimal():
            return int(cell)
        if type(cell) is not str:
            row.check_calculated(column)
            return parse_amount(cell, row.place(column))
        if cell not in self._known:
            if not cell[0].isdecimal() and (mark(cell) in ("missing", "no_bid") or _is_dash(cell)):
                self._note_mark(row, column, blank)
                return None
            plain = self._plain(row, column)
            self._known[cell] = parse_amount(plain, row.place(column), digits=digits)
        return self._known[cell]

    def value(self, row: Row, column: int | None) -> Exact | None:
        """A bidder's value, or `None` for no bid."""
        return self.amount(row, column, blank="no bid")

    def of_role(
        self, role: str, rows: Sequence[Row], columns: Sequence[int]
    ) -> list[Exact | float | None]:
        """Many cells of one role, row by row. In a large table most are whole, blank or known."""
        readers = {"value": self.value, "budget": self.limit, "max_price": self.limit}
        read: Callable[[Row, int], Exact | float | None] = readers.get(role, self.amount)
        known, width = self._known, len(columns)
        amounts: list[Exact | float | None] = []
        for cell in cells_of(rows, columns):
            if cell.isdecimal() and len(cell) < 19:
                amounts.append(int(cell))
            elif not cell:
                amounts.append(None)
            elif cell in known and type(cell) is str:
                amounts.append(known[cell])
            else:
                amounts.append(read(rows[len(amounts) // width], columns[len(amounts) % width]))
        return amounts

    def limit(self, row: Row, column: int | None) -> Exact | float | None:
        """A maximum price or a budget, which may also be infinite."""
        cell = row.cell(column)
        if column is not None and cell and not cell[0].isdecimal():
            if mark(cell) == "no_limit":
                if not cell.lower().lstrip("+").startswith(("inf", "∞")):
                    self._note_mark(row, column, "no limit")
                return NO_LIMIT
            if mark(cell) == "no_bid" or _is_dash(cell):
                raise row.error(column, f"{quote(cell)} may be 0 or no limit; write 0 or inf")
        return self.amount(row, column, blank="no limit")

    def _learn(self, row: Row, column: int) -> None:
        cell = row.cell(column)
        readings, sign = _numeral(cell) or ({}, "")
        if self._mark is None and len(readings) == 1:
            self._mark, self._reason = *readings, f"{quote(cell)} at {row.place(column)}"
        if sign and self.currency is None:
            self.currency = sign, row.place(column)
        if sign and self.currency and sign != self.currency[0]:
            raise row.error(column, f"{quote(cell)} is not in the currency of {self.currency[1]}")

    def _note_mark(self, row: Row, column: int, meaning: str) -> None:
        cell = row.cell(column)
        if (cell, meaning) not in self._noted:
            self._noted.add((cell, meaning))
            note(f"{row.place(column)}: {quote(cell)}, here and elsewhere, was read as {meaning}")

    def _plain(self, row: Row, column: int) -> str:
        cell = row.cell(column)
        point = self._mark or ("." if self._point_is_decimal and "," not in cell else None)
        if len(cell) > 3 * MAX_PRICE_DIGITS or (point == "." and _PLAIN.fullmatch(cell)):
            return cell
        if mark(cell) == "no_limit":
            raise NotANumber(row, column, "only a maximum price or a budget can be infinite")
        numeral = _numeral(cell)
        if numeral is None:
            cause = f"{quote(cell)} is not an amount; leave a cell blank for none"
            raise NotANumber(row, column, cause)
        readings = numeral.readings
        if point is None and len(set(readings.values())) > 1:
            raise row.error(
                column,
                f"{quote(cell)} can mean {' or '.join(readings.values())}, and no other cell tells "
                "which; name the decimal mark with --decimal . or --decimal ,",
            )
        if point is not None and point not in readings:
            raise row.error(
                column,
                f"{quote(cell)} does not fit the decimal mark {point!r} set by {self._reason}",
            )
        return readings[point or "."]


class NotANumber(InputError):
    """A cell that should hold an amount holds words, which may mean that the layout is another."""

    def __init__(self, row: Row, column: int, cause: str) -> None:
        super().__init__(f"{row.place(column)}: {cause}")
        self.row, self.column = row, column


def _is_dash(cell: str) -> bool:
    match = _DASH.fullmatch(cell[:50])
    sign = "".join(match.groups()).strip().casefold() if match else ""
    return bool(sign) and _is_currency(sign)


def _numeral(cell: str) -> _Numeral | None:
    if not cell.isascii():
        cell = "".join(str(unicodedata.decimal(char, char)) for char in cell).translate(_SIGNS)
    if _RATIO.fullmatch(cell):
        return _Numeral(dict.fromkeys(".,", cell), "")
    match = _PARTS.fullmatch(re.sub(r"^(kr|Fr|Rs)\.", r"\1 ", cell))
    if match is None:
        return None
    before, after = match["before"].strip(), match["after"].strip().removesuffix(".")
    sign = "-" if "-" in before else ""
    currency = (before.strip("+- ") + after).casefold()
    if before.count("-") > 1 or (before.strip("+- ") and after) or not _is_currency(currency):
        return None
    readings = {
        point: f"{sign}{plain}{match['exponent'] or ''}"
        for point in ".,"
        if (plain := _without_groups(match["digits"].rstrip(), point, bool(match["exponent"])))
    }
    return _Numeral(readings, currency) if readings else None


def _is_currency(text: str) -> bool:
    """Nothing, a currency's code, or its sign, perhaps after a country as in "US$"."""
    if not text or text in vocabulary().beside_numbers:
        return True
    country = text[:-1]
    return unicodedata.category(text[-1]) == "Sc" and country in (
        *("", "us", "a", "au", "c", "ca", "nz", "hk", "s", "r", "mx", "nt", "jp", "cn"),
    )


def _without_groups(digits: str, point: str, scientific: bool) -> str | None:
    """The digits with "." for `point` and no separators, if they can be read that way."""
    whole, _, places = digits.partition(point)
    if places and not places.isdecimal():
        return None
    separators = set(whole).difference("0123456789")
    if separators:
        grouped = whole.replace(min(separators), "_")
        if scientific or not _GROUPED.fullmatch(grouped):
            return None
        whole = grouped.replace("_", "")
    return f"{whole}.{places}" if places else whole
