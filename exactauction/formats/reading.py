"""Read an auction or an outcome from a file of any supported form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from exactauction.base.amounts import AmountLike
from exactauction.base.errors import InputError, quote
from exactauction.formats import headers
from exactauction.formats.cells import Row, Sheet
from exactauction.formats.content import read_content
from exactauction.formats.documents import auction_from_document, is_canonical
from exactauction.formats.files import PathLike, naming
from exactauction.formats.jsontext import parse_json
from exactauction.formats.long import REQUIRED, read_long
from exactauction.formats.options import TableOptions, note
from exactauction.formats.summary import Reading
from exactauction.formats.wide import read_wide
from exactauction.model.auction import Auction
from exactauction.model.inclusive import with_inclusive_budgets


@dataclass(frozen=True)
class Source:
    """An auction, and its JSON text if the standalone checker can read that as it stands."""

    auction: Auction
    text: str | None
    #: What was read, if the file was a table.
    reading: Reading | None = None

    def __iter__(self) -> Iterator[Any]:
        return iter((self.auction, self.text))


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
        content = read_content(path, options)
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
