"""Read an auction or an outcome from a file of any supported form."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from exactauction.amounts import AmountLike, format_amount
from exactauction.auction import Auction
from exactauction.errors import InputError, counted, quote
from exactauction.formats import headers
from exactauction.formats.cells import Row, Sheet
from exactauction.formats.decoding import decode
from exactauction.formats.delimited import read_delimited
from exactauction.formats.documents import auction_from_document, is_canonical, outcome_fields
from exactauction.formats.files import PathLike, naming, read_bytes
from exactauction.formats.jsontext import parse_json
from exactauction.formats.long import REQUIRED, read_long
from exactauction.formats.options import TableOptions, note
from exactauction.formats.outcome_table import read_outcome_table
from exactauction.formats.wide import read_wide
from exactauction.inclusive import with_inclusive_budgets
from exactauction.method.solver import solve
from exactauction.outcome import Outcome

_STARTS_AS_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{])')


class Source(NamedTuple):
    """An auction, and its JSON text if the standalone checker can read that as it stands."""

    auction: Auction
    text: str | None


def read_auction(
    path: PathLike,
    *,
    sheet: str | None = None,
    layout: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    repeated: str | None = None,
    totals: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    inclusive_budgets: AmountLike | None = None,
) -> Auction:
    """Read an auction from JSON, CSV, TSV or xlsx; "-" is standard input.

    The options are those of the command line, in docs/formats.md. Whatever had to be assumed is
    reported as an `InputWarning`.

    Raises:
        InputError: The file is bad or ambiguous. The message names the place, the cause, and the
            option that settles it.
    """
    options = TableOptions(
        sheet, layout, columns or {}, repeated, totals, decimal, delimiter, encoding
    )
    return read_source(path, options, inclusive_budgets).auction


def read_source(path: PathLike, options: TableOptions, tick: AmountLike | None) -> Source:
    """`read_auction`, keeping what the checker needs to read the file for itself."""
    with naming(path):
        content = _content(path, options)
        text = None
        if isinstance(content, Sheet):
            auction = _from_table(content, options)
            if not auction.shape[0]:
                note("the table has no bidders")
        else:
            document = parse_json(content)
            auction = auction_from_document(document)
            text = content if is_canonical(document) else None
        if tick is not None:
            return Source(with_inclusive_budgets(auction, tick), None)
        return Source(auction, text)


def read_outcome(
    path: PathLike,
    auction: Auction,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Outcome:
    """Read an outcome of `auction` from JSON, or from a table of bidder, item and price.

    An unsold item without a price is put at its minimum price, and an `InputWarning` says so.
    """
    options = TableOptions(sheet=sheet, decimal=decimal, encoding=encoding)
    with naming(path):
        content = _content(path, options)
        if isinstance(content, Sheet):
            return completed_outcome(auction, *read_outcome_table(auction, content, options), note)
        return completed_outcome(auction, *outcome_fields(auction, parse_json(content)), note)


def completed_outcome(
    auction: Auction, assignment: Any, prices: Any, tell: Callable[[str], None]
) -> Outcome:
    """Put unsold items whose price is `None` at their minimum prices, and `tell` the user so."""
    if not isinstance(prices, list) or None not in prices:
        return Outcome(auction, assignment, prices)
    sold = set(
        Outcome(auction, assignment, [0 if price is None else price for price in prices]).assignment
    )
    least = solve(auction).prices
    missing = [item for item, price in enumerate(prices) if price is None]
    if unpriced := [item for item in missing if item in sold]:
        raise InputError(f"prices[{unpriced[0]}]: a sold item needs a price")
    examples = ", ".join(f"{auction.items[j]} at {format_amount(least[j])}" for j in missing[:5])
    tell(
        f"the outcome gives no price for {counted(len(missing), 'unsold item')}, so it is judged "
        f"at the minimum price: {examples}{', ...' if len(missing) > 5 else ''}"
    )
    return Outcome(
        auction, assignment, [least[j] if p is None else p for j, p in enumerate(prices)]
    )


def _content(path: PathLike, options: TableOptions) -> Sheet | str:
    """A table's rows or JSON text. The content tells which, and then the file's ending."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted workbook; save it as plain xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        from exactauction.formats.workbook import read_workbook

        sheet = read_workbook(data, options.sheet)
    else:
        text = decode(data, options.encoding)
        del data
        if not text or text.isspace():
            raise InputError("is empty")
        if _STARTS_AS_JSON.match(text) or os.fspath(path).lower().endswith(".json"):
            return text
        sheet = read_delimited(text, options.delimiter)
    if not sheet.rows:
        raise InputError("is empty")
    return sheet


def _from_table(sheet: Sheet, options: TableOptions) -> Auction:
    mapped = set(options.columns).intersection(("item", "value", "max_price"))
    if options.layout not in (None, "long"):
        if mapped:
            raise InputError(
                f"--columns {min(mapped)}=... is for a row per bid, not for this --layout"
            )
        return read_wide(sheet, options)
    start = headers.find_header(sheet, REQUIRED, options.columns)
    if start is not None:
        return read_long(sheet, start, options)
    if mapped or options.layout == "long" or headers.find_header(sheet, ("item", "value"), {}) == 0:
        raise _missing_columns(sheet, options)
    return read_wide(sheet, options)


def _missing_columns(sheet: Sheet, options: TableOptions) -> InputError:
    def missing(row: Row) -> Sequence[str]:
        return [
            role for role in REQUIRED if headers.find_column(row, role, options.columns) is None
        ]

    header = min(sheet.rows[:50], key=lambda row: len(missing(row)))
    headers.require_mapped(header, options.columns, REQUIRED)
    role = (missing(header) or REQUIRED)[0]
    return InputError(
        f"row {header.number}: none of the headers {quote(header.cells)} is the {role}; "
        f"name it with --columns {role}=HEADER or {role}=POSITION"
    )
