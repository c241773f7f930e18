"""Read an auction from a file of any supported form."""

from dataclasses import dataclass

from exactauction.base.amounts import AmountLike
from exactauction.base.errors import InputError
from exactauction.formats.cells import Page, page_of
from exactauction.formats.content import Json, open_content
from exactauction.formats.documents import auction_from_document, is_canonical
from exactauction.formats.files import PathLike, naming
from exactauction.formats.options import Clicks, Roles, TableOptions
from exactauction.formats.sources.json_tables import json_table, parse_document
from exactauction.formats.summary import Reading
from exactauction.model.auction import Auction
from exactauction.model.inclusive import with_inclusive_budgets


@dataclass(frozen=True)
class Source:
    """An auction, and its JSON text if the standalone checker can read that as it stands."""

    auction: Auction
    text: str | None
    #: What was read, if the file was a table.
    reading: Reading | None = None


def read_auction(
    path: PathLike,
    *,
    sheet: str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    columns: Roles | None = None,
    rows: Roles | None = None,
    sheets: Roles | None = None,
    clicks: Clicks | None = None,
    repeated: str | None = None,
    totals: str | None = None,
    units: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    inclusive_budgets: AmountLike | None = None,
) -> Auction:
    """Read an auction from JSON or a table; "-" is standard input.

    The options are those of the command line, in docs/formats.md. Whatever had to be assumed is
    reported as an `InputWarning`.

    Raises:
        InputError: The file is bad or ambiguous. The message names the place, the cause, and the
            option that settles it.
    """
    options = TableOptions(
        sheet=sheet,
        layout=layout,
        transpose=transpose,
        columns={} if columns is None else columns,
        rows={} if rows is None else rows,
        sheets={} if sheets is None else sheets,
        clicks=clicks,
        repeated=repeated,
        totals=totals,
        units=units,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
    )
    return read_source(path, options, inclusive_budgets).auction


def read_source(path: PathLike, options: TableOptions, tick: AmountLike | None) -> Source:
    """`read_auction`, keeping what the checker needs to read the file for itself."""
    with naming(path):
        content = open_content(path, options)
        if isinstance(content, Json):
            source = _from_json(content, options)
        else:
            source = _from_tables(content, options)
        if tick is None:
            return source
        return Source(with_inclusive_budgets(source.auction, tick), None, source.reading)


def _from_tables(pages: list[Page], options: TableOptions) -> Source:
    from exactauction.formats.tables.book import read_tables  # which JSON need not wait for

    auction, reading = read_tables(pages, options)
    return Source(auction, None, reading)


def _from_json(content: Json, options: TableOptions) -> Source:
    document = parse_document(content.text)
    if (sheet := json_table(document, options)) is not None:
        return _from_tables([page_of(sheet)], options)
    if options.transpose or options.rows or options.sheets or options.clicks is not None:
        raise InputError(
            "--transpose, --rows, --sheets and --clicks are for tables, and this is none"
        )
    auction = auction_from_document(document)
    as_it_stands = content.verbatim and is_canonical(document)
    return Source(auction, content.text if as_it_stands else None)
