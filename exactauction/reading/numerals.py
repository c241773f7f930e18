"""One cell as people write an amount: currency signs, thousands separators and decimal commas."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from exactauction.reading.sheet import Uncalculated
from exactauction.words.labels import mark
from exactauction.words.vocabulary import vocabulary

_SPACES = " \xa0\u202f\u2009'\u2019"
_PARTS = re.compile(
    rf"(?P<before>[^0-9.,]{{0,8}})(?P<digits>[.,]?[0-9][0-9.,{_SPACES}]*+)"
    r"(?P<exponent>[eE][-+]?[0-9]+)?(?P<after>[^0-9]{0,8})"
)
_SIGNS = str.maketrans("\u2212\uff0e\uff0c", "-.,")
_THOUSANDS = re.compile(r"[kK]\b *")
_RATIO = re.compile(r"[0-9]+/[0-9]+")
# Western groups of three, or Indian groups of two and a last of three.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:_[0-9]{3})++|[1-9][0-9]?(?:_[0-9]{2}(?=_))++_[0-9]{3}")
_DASH = re.compile(r"([^-\u2013]{0,4}?)\s*[-\u2013]\s*([^-\u2013]{0,4})")


class Numeral(NamedTuple):
    """An amount as it is written."""

    #: Its plain form under each decimal mark that it can be read with.
    readings: dict[str, str]
    currency: str


def is_number(cell: str) -> bool:
    """Whether a cell is an amount under some convention."""
    if cell.isdecimal() or type(cell) is Uncalculated:
        return True
    found = numeral(cell)
    return (
        (found is not None and bool(found.currency or cell[-1] not in "kK"))  # "5K" is a race
        or mark(cell) == "no_limit"
    )


def is_word(cell: str) -> bool:
    """Whether a cell holds something, which is neither an amount nor a mark for none."""
    return bool(cell) and not is_number(cell) and not mark(cell) and not is_dash(cell)


def are_whole(cells: Iterable[str]) -> bool:
    """Whether there are cells, and all are whole numbers."""
    return {cell.isdecimal() and len(cell) < 40 for cell in cells} == {True}


def are_keys(cells: Sequence[str]) -> bool:
    """Whether the cells are distinct whole numbers, as ids are."""
    return are_whole(cells) and len(set(cells)) == len(cells)


def is_run(cells: Sequence[str], *starts: str) -> bool:
    """Whether the cells count upwards by one as an index does, from one of `starts` if given."""
    if not are_whole(cells[:1]) or cells[0] not in (starts or cells):
        return False
    return all(cell == str(number) for number, cell in enumerate(cells, start=int(cells[0])))


def is_dash(cell: str) -> bool:
    """Whether it is a dash beside a currency, as an accounting format shows nothing."""
    match = _DASH.fullmatch(cell[:50])
    sign = "".join(match.groups()).strip().casefold() if match else ""
    return bool(sign) and _is_currency(sign)


def numeral(cell: str) -> Numeral | None:
    """How a cell can be read as an amount. A "k" after it is thousands."""
    if not cell.isascii():
        cell = "".join(str(unicodedata.decimal(char, char)) for char in cell).translate(_SIGNS)
    if _RATIO.fullmatch(cell):
        return Numeral(dict.fromkeys(".,", cell), "")
    match = _PARTS.fullmatch(re.sub(r"^(kr|Fr|Rs)\.", r"\1 ", cell))
    if match is None:
        return None
    before, after = match["before"].strip(), match["after"].strip().removesuffix(".")
    exponent = match["exponent"] or ""
    if not exponent and (thousands := _THOUSANDS.match(after)):
        exponent, after = "e3", after[thousands.end() :]
    sign = "-" if "-" in before else ""
    currency = (before.strip("+- ") + after).casefold()
    if before.count("-") > 1 or (before.strip("+- ") and after) or not _is_currency(currency):
        return None
    readings = {
        point: f"{sign}{plain}{exponent}"
        for point in ".,"
        if (plain := _without_groups(match["digits"].rstrip(), point, bool(match["exponent"])))
    }
    return Numeral(readings, currency) if readings else None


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
