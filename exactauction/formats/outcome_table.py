"""An outcome as a table of bidder, item and price: read by name, and written as CSV."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence

from exactauction.base.amounts import MAX_PRICE_DIGITS, Exact, format_amount
from exactauction.base.errors import InputError, printable, quote
from exactauction.formats import headers
from exactauction.formats.cells import Row, Sheet, plain_name
from exactauction.formats.numerals import Numerals
from exactauction.formats.options import TableOptions
from exactauction.formats.totals import drops_total, is_total_name
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome

_ROLES = ("bidder", "item", "price")


def read_outcome_table(
    auction: Auction, sheet: Sheet, options: TableOptions
) -> tuple[list[int | None], list[Exact | None]]:
    """The assignment, and the prices that the table gives. An absent bidder gets nothing."""
    start = headers.find_header(sheet, _ROLES, {})
    if start is None:
        raise InputError("an outcome's table needs the headers bidder, item and price")
    header, *body = sheet.rows[start:]
    headers.note_titles(sheet.rows[:start])
    at_bidder, at_item, at_price = (headers.find_column(header, role, {}) or 0 for role in _ROLES)
    numerals = Numerals(sheet, options.decimal, body, [at_price])
    bidders, items = _lookup(auction.bidders), _lookup(auction.items)
    assignment: list[int | None] = [None] * auction.shape[0]
    prices: list[Exact | None] = [None] * auction.shape[1]
    seen: dict[int, int] = {}
    for row in body:
        sheet.check_length(row, (at_bidder, at_item, at_price), len(header.cells))
        label = row.name(at_bidder)
        if label not in bidders and is_total_name(label) and not row.cell(at_item):
            drops_total(label, f"row {row.number}", "a sale", evident=True, choice=None)
            continue
        bidder, item = _find(row, at_bidder, bidders, "bidder"), _find(row, at_item, items, "item")
        price = numerals.amount(row, at_price, digits=MAX_PRICE_DIGITS)
        if bidder is not None:
            if seen.setdefault(bidder, row.number) != row.number:
                raise row.error(at_bidder, f"{quote(label)} already stands in row {seen[bidder]}")
            assignment[bidder] = item
        if item is None and price:
            raise row.error(at_price, "the row has a price but no item")
        if item is not None and price is not None:
            if prices[item] not in (None, price):
                raise row.error(at_price, f"{quote(auction.items[item])} has another price above")
            prices[item] = price
        elif item is not None and bidder is not None:
            raise row.error(at_price, f"{quote(auction.items[item])} is sold but has no price")
    return assignment, prices


def to_csv(outcome: Outcome) -> str:
    """A row per bidder, then a row per unsold item. `read_outcome` reads it back."""
    auction, per_click = outcome.auction, outcome.prices_per_click

    def row(name: str, item: int | None, utility: str) -> list[str]:
        if item is None:
            return [name, "", "", utility, ""]
        rate = None if per_click is None else per_click[item]
        price = format_amount(outcome.prices[item])
        return [
            name,
            auction.items[item],
            price,
            utility,
            "" if rate is None else format_amount(rate),
        ]

    utilities = map(format_amount, outcome.utilities)
    unsold = sorted(set(range(auction.shape[1])).difference(outcome.assignment))
    rows = [
        [*_ROLES, "utility", "price_per_click"],
        *map(row, auction.bidders, outcome.assignment, utilities),
        *(row("", item, "") for item in unsold),
    ]
    return csv_text(line[: 4 if per_click is None else 5] for line in rows)


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    """CSV in which no cell is a formula to a spreadsheet or a command to a terminal."""
    stream = io.StringIO()
    for row in rows:
        cells = list(map(_inert, row))
        # A spreadsheet that splits at semicolons would otherwise begin a cell in mid-name.
        quoting = csv.QUOTE_ALL if any(";" in cell for cell in cells) else csv.QUOTE_MINIMAL
        csv.writer(stream, lineterminator="\n", quoting=quoting).writerow(cells)  # type: ignore[arg-type]
    return stream.getvalue()


def _inert(cell: str) -> str:
    text = printable(cell)
    first = unicodedata.normalize("NFKC", text.lstrip()[:1])
    return f"'{text}" if first and first in "=+-@'" else text


def _lookup(names: Sequence[str]) -> dict[str, int | None]:
    """Each name as a table may spell it. A spelling that two names share leads to neither."""
    lookup: dict[str, int | None] = {}
    for spell in (str, _inert):  # what we write ourselves has the last word
        found: dict[str, int | None] = {}
        for index, name in enumerate(names):
            key = plain_name(spell(name))
            found[key] = None if key in found else index
        lookup |= found
    return lookup


def _find(row: Row, column: int, lookup: dict[str, int | None], noun: str) -> int | None:
    name = row.name(column)
    if name and name not in lookup:
        raise row.error(column, f"the auction has no {noun} {quote(name)}")
    if name and lookup[name] is None:
        raise row.error(column, f"{quote(name)} fits two {noun}s; give the outcome as JSON")
    return lookup.get(name)
