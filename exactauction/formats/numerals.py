"""Amounts as people write them: currency signs, thousands separators and decimal commas."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from exactauction.base.amounts import MAX_DIGITS, MAX_PRICE_DIGITS, NO_LIMIT, Exact, parse_amount
from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Row, Sheet, Typed

_SPACES = " \xa0\u202f\u2009'\u2019"
_PARTS = re.compile(
    rf"(?P<before>[^0-9.,]{{0,8}})(?P<digits>[.,]?[0-9][0-9.,{_SPACES}]*+)"
    r"(?P<exponent>[eE][-+]?[0-9]+)?(?P<after>[^0-9]{0,8})"
)
_SIGNS = str.maketrans("\u2212\uff0e\uff0c", "-.,")
_RATIO = re.compile(r"[0-9]+/[0-9]+")
# Western groups of three, or Indian groups of two and a last of three.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:_[0-9]{3})++|[1-9][0-9]?(?:_[0-9]{2}(?=_))++_[0-9]{3}")
_CURRENCIES = frozenset(
    [
        "usd",
        "eur",
        "gbp",
        "jpy",
        "chf",
        "cad",
        "aud",
        "nzd",
        "cny",
        "rmb",
        "inr",
        "brl",
        "mxn",
        "sek",
        "nok",
        "dkk",
        "pln",
        "czk",
        "huf",
        "rub",
        "try",
        "zar",
        "krw",
        "hkd",
        "sgd",
        "ils",
        "uah",
        "kr",
        "zł",
        "kč",
        "ft",
        "fr",
        "rs",
        "лв",
        "руб",
        "грн",
        "円",
        "元",
        "원",
    ]
)
_UNLIMITED = frozenset({"inf", "+inf", "infinity", "∞"})


class _Numeral(NamedTuple):
    #: Its plain form under each decimal mark that it can be read with.
    readings: dict[str, str]
    currency: str


def is_number(cell: str) -> bool:
    """Whether a cell is an amount under some convention."""
    return cell.lower() in _UNLIMITED or (bool(cell) and _numeral(cell) is not None)


class Numerals:
    """Reads the amounts of one table. All of them together settle its decimal mark."""

    def __init__(
        self, sheet: Sheet, decimal: str | None, rows: Iterable[Row], columns: list[int]
    ) -> None:
        self._mark = decimal
        self._reason = "--decimal"
        currency: tuple[str, str] | None = None
        seen: set[str] = set()
        for row in rows:
            for column in columns:
                cell = row.cell(column)
                if not cell or cell.isdecimal() or cell in seen or type(cell) is Typed:
                    continue
                seen.add(cell)
                readings, sign = _numeral(cell) or ({}, "")
                if self._mark is None and len(readings) == 1:
                    self._mark, self._reason = *readings, f"{quote(cell)} at {row.place(column)}"
                if sign and currency is None:
                    currency = sign, row.place(column)
                if sign and currency and sign != currency[0]:
                    raise row.error(
                        column, f"{quote(cell)} is not in the currency of {currency[1]}"
                    )
        # Nobody who separates cells by commas also separates thousands by points.
        self._point_is_decimal = sheet.delimiter == ","
        self._known: dict[str, Exact] = {}

    def amount(self, row: Row, column: int | None, *, digits: int = MAX_DIGITS) -> Exact | None:
        """A cell's amount, or `None` if it is blank."""
        cell = row.cell(column)
        if column is None or not cell:
            return None
        if len(cell) < 19 and cell.isdecimal():
            return int(cell)
        if type(cell) is Typed:
            return parse_amount(cell, row.place(column))
        if cell not in self._known:
            plain = self._plain(row, column)
            self._known[cell] = parse_amount(plain, row.place(column), digits=digits)
        return self._known[cell]

    def limit(self, row: Row, column: int | None) -> Exact | float | None:
        """A maximum price or a budget, which may also be infinite."""
        return NO_LIMIT if row.cell(column).lower() in _UNLIMITED else self.amount(row, column)

    def _plain(self, row: Row, column: int) -> str:
        cell = row.cell(column)
        if cell.lower() in _UNLIMITED or len(cell) > 3 * MAX_PRICE_DIGITS:
            return cell.replace("∞", "inf")  # which the parser refuses, in its own words
        numeral = _numeral(cell)
        if numeral is None:
            raise NotANumber(
                f"{row.place(column)}: {quote(cell)} is not an amount; leave a cell blank for none"
            )
        readings = numeral.readings
        mark = self._mark or ("." if self._point_is_decimal and "," not in cell else None)
        if mark is None and len(set(readings.values())) > 1:
            raise row.error(
                column,
                f"{quote(cell)} can mean {' or '.join(readings.values())}, and no other cell tells "
                "which; name the decimal mark with --decimal . or --decimal ,",
            )
        if mark is not None and mark not in readings:
            raise row.error(
                column,
                f"{quote(cell)} does not fit the decimal mark {mark!r} set by {self._reason}",
            )
        return readings[mark or "."]


class NotANumber(InputError):
    """A cell that should hold an amount holds words, which may mean that the layout is another."""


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
        mark: f"{sign}{plain}{match['exponent'] or ''}"
        for mark in ".,"
        if (plain := _without_groups(match["digits"].rstrip(), mark, bool(match["exponent"])))
    }
    return _Numeral(readings, currency) if readings else None


def _is_currency(text: str) -> bool:
    """Nothing, a currency's code, or its sign, perhaps after a country as in "US$"."""
    if not text or text in _CURRENCIES:
        return True
    country = text[:-1]
    return unicodedata.category(text[-1]) == "Sc" and country in (
        *("", "us", "a", "au", "c", "ca", "nz", "hk", "s", "r", "mx", "nt", "jp", "cn"),
    )


def _without_groups(digits: str, mark: str, scientific: bool) -> str | None:
    """The digits with a point for `mark` and no separators, if they can be read that way."""
    whole, _, places = digits.partition(mark)
    if places and not places.isdecimal():
        return None
    separators = set(whole).difference("0123456789")
    if separators:
        grouped = whole.replace(min(separators), "_")
        if scientific or not _GROUPED.fullmatch(grouped):
            return None
        whole = grouped.replace("_", "")
    return f"{whole}.{places}" if places else whole
