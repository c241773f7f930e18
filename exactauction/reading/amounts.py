"""The amounts of a row or a column, all at once, as integers over one scale."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import repeat
from typing import TypeAlias

from exactauction.base.amounts import MAX_DIGITS, MAX_PRICE_DIGITS, NO_LIMIT, Exact, parse_amount
from exactauction.base.errors import InputError, quote
from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import is_dash, numeral
from exactauction.reading.options import note
from exactauction.reading.sheet import Line, Sheet, Uncalculated, is_packed
from exactauction.words.labels import mark
from exactauction.words.vocabulary import vocabulary

#: An amount, no limit, or a blank.
Cell: TypeAlias = Exact | float | None

_PLAIN = re.compile(r"[0-9]+\.[0-9]+(?:[eE][-+]?[0-9]+)?")
_LONGEST_PLAIN = 40
_BLANKS = {"value": "no bid", "budget": "no limit", "max_price": "no limit"}


@dataclass(frozen=True)
class Amounts:
    """Amounts times `scale`. They are whole if the cells were plain decimals."""

    units: list[Cell]
    scale: int = 1

    def at(self, scale: int) -> list[Cell]:
        """The units at a multiple of the scale."""
        factor = scale // self.scale
        return self.units if factor == 1 else [times(unit, factor) for unit in self.units]

    def exact(self) -> list[Cell]:
        """The amounts themselves."""
        share = Fraction(1, self.scale)
        return self.units if share == 1 else [times(unit, share) for unit in self.units]

    def times(self, factor: Fraction) -> "Amounts":
        """Each amount multiplied."""
        return Amounts(self.at(self.scale * factor.numerator), self.scale * factor.denominator)

    def picked(self, indices: Iterable[int | None]) -> "Amounts":
        """The amounts at some indices, and a blank for `None`."""
        return Amounts([None if at is None else self.units[at] for at in indices], self.scale)


def times(amount: Cell, factor: Exact) -> Cell:
    """A multiple of a cell, of which a blank and no limit stay as they are."""
    return amount if amount is None or isinstance(amount, float) else amount * factor


def interleaved(columns: Sequence[Amounts]) -> Amounts:
    """The columns of a table as one list, row after row."""
    scale = math.lcm(*(column.scale for column in columns))
    rows = zip(*(column.at(scale) for column in columns), strict=True)
    return Amounts([unit for row in rows for unit in row], scale)


class NotANumber(InputError):
    """A cell that should hold an amount holds words, which may mean that the layout is another."""


class Numerals:
    """Reads the amounts of one table. All of them together settle its decimal mark."""

    def __init__(
        self,
        sheet: Sheet,
        ledger: Ledger,
        lines: Iterable[Line],
        crossing: Sequence[Line] | None = None,
    ) -> None:
        #: The decimal mark, if an option or a cell tells it.
        self.point, self._reason = ledger.options.decimal, "--decimal"
        # Nobody who separates cells by commas also separates thousands by points.
        self._has_commas = sheet.delimiter == ","
        self._currency: tuple[str, str] | None = None
        self._noted: set[tuple[str, str]] = set()
        for line in lines:
            self._learn(line, crossing)
        sign, where = self._currency or ("", "")
        if sign not in ("$", "¥"):  # many currencies have these
            ledger.check_currency(vocabulary().currencies.get(sign, ""), quote(sign), where)

    def read(self, role: str, line: Line, crossing: Sequence[Line] | None = None) -> Amounts:
        """The amounts of a line that has a role, where others cross it."""
        cells = line.cells(crossing)
        if (amounts := self._at_once(cells)) is not None:
            return amounts
        known: dict[tuple[str, type], Cell] = {}
        units: list[Cell] = []
        for cell in cells:
            if (key := (cell, type(cell))) not in known:
                try:
                    known[key] = self.parse(cell, role)
                except InputError as error:
                    raise type(error)(f"{line.place(len(units), crossing)}: {error}") from None
                is_mark = known[key] is None or (
                    known[key] is NO_LIMIT and "inf" not in cell.lower()
                )
                if is_mark and cell and (cell, role) not in self._noted:
                    self._noted.add((cell, role))
                    where, meant = line.place(len(units), crossing), _BLANKS.get(role, "a blank")
                    note(f"{where}: {quote(cell)}, here and elsewhere, was read as {meant}")
            units.append(known[key])
        return Amounts(units)

    def parse(self, cell: str, role: str = "value") -> Cell:
        """One cell. Only a budget or a maximum price may be infinite, and a price may be longer."""
        if type(cell) is Uncalculated:
            raise InputError(cell.cause)
        said = "" if cell[:1].isdecimal() else "no_bid" if is_dash(cell) else mark(cell)
        is_limit = _BLANKS.get(role) == "no limit"
        if said == "no_bid" and is_limit:
            raise InputError(f"{quote(cell)} may be 0 or no limit; write 0 or inf")
        if said == "no_limit" and not is_limit:
            raise NotANumber("only a maximum price or a budget can be infinite")
        if said or not cell:
            return NO_LIMIT if said == "no_limit" else None
        text = self._plain(cell) if type(cell) is str else cell
        try:
            return parse_amount(
                text, "", digits=MAX_PRICE_DIGITS if role == "price" else MAX_DIGITS
            )
        except InputError as error:
            raise InputError(str(error).removeprefix(": ")) from None

    def _learn(self, line: Line, crossing: Sequence[Line] | None) -> None:
        cells = line.cells(crossing)
        is_plain, seen = _is_plain(cells), {""}
        for at, cell in enumerate(cells):
            if is_plain and self.point:
                return
            if type(cell) is not str or cell.isdecimal() or cell in seen:
                continue
            seen.add(cell)
            readings, sign = numeral(cell) or ({}, "")
            if self.point is None and len(readings) == 1:
                self.point, self._reason = *readings, f"{quote(cell)} at {line.place(at, crossing)}"
            if sign and not self._currency:
                self._currency = sign, line.place(at, crossing)

    def _at_once(self, cells: Sequence[str]) -> Amounts | None:
        """The amounts of cells that are all blank, or digits with at most a decimal point."""
        if not _is_plain(cells):
            return None
        has_point = (self.point or "." * self._has_commas) == "."
        if not has_point and any(type(cell) is str and "." in cell for cell in cells):
            return None
        if is_packed(cells) and cells:
            found = cells.decimals()
            return found and Amounts(list(found[0]), 10 ** found[1])
        if any(len(cell) > _LONGEST_PLAIN or cell.count(".") > (len(cell) > 1) for cell in cells):
            return None
        parts = list(map(str.partition, cells, repeat(".")))
        places = max((len(part) for _, _, part in parts), default=0)
        units = [int(a + b.ljust(places, "0")) if a or b else None for a, _, b in parts]
        return Amounts(list(units), 10**places)

    def _plain(self, cell: str) -> str:
        point = self.point or ("." if self._has_commas and "," not in cell else None)
        if len(cell) > 3 * MAX_PRICE_DIGITS or (point == "." and _PLAIN.fullmatch(cell)):
            return cell
        if (found := numeral(cell)) is None:
            has_digits = cell[0] != "#" and any(map(str.isdecimal, cell))
            advice = (
                "write it in full, like 1250.5" if has_digits else "leave a cell blank for none"
            )
            raise NotANumber(f"{quote(cell)} is not an amount; {advice}")
        if self._currency and found.currency not in ("", self._currency[0]):
            raise InputError(f"{quote(cell)} is not in the currency of {self._currency[1]}")
        if point is None and len(set(found.readings.values())) > 1:
            raise InputError(
                f"{quote(cell)} can mean {' or '.join(found.readings.values())}, and no other cell "
                "tells which; name the decimal mark with --decimal . or --decimal ,"
            )
        if point is not None and point not in found.readings:
            raise InputError(
                f"{quote(cell)} does not fit the decimal mark {point!r} set by {self._reason}"
            )
        return found.readings[point] if point else next(iter(found.readings.values()))


def _is_plain(cells: Sequence[str]) -> bool:
    """Whether the cells have nothing but digits and points."""
    return cells.is_plain() if is_packed(cells) else not "".join(cells).strip("0123456789.")
