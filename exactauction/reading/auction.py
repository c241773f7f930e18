"""Read an auction from a file or a frame."""

from dataclasses import dataclass

from exactauction.base.amounts import AmountLike
from exactauction.base.errors import InputError
from exactauction.formats.documents import auction_from_document, is_canonical
from exactauction.model.auction import Auction
from exactauction.model.inclusive import with_inclusive_budgets
from exactauction.reading.options import Clicks, Roles, TableOptions
from exactauction.reading.sheet import Page, page_of
from exactauction.reading.sources.json_tables import json_table, parse_document
from exactauction.reading.sources.opening import FileOrFrame, Json, naming_source, open_source
from exactauction.reading.summary import Reading


@dataclass(frozen=True)
class Source:
    """An auction, and its JSON text if the standalone checker can read that as it stands."""

    auction: Auction
    text: str | None
    #: What was read, if the file was a table.
    reading: Reading | None = None


def read_auction(
    path: FileOrFrame,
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
    """Read an auction from JSON or a table. docs/formats.md describes the forms and the options.

    Whatever had to be assumed is reported as an `InputWarning`.

    Args:
        path: A file, "-" for standard input, or a pandas or polars frame, which is read as its
            CSV would be.
        sheet: The workbook's sheet that has the values, by name or by position from 1.
        layout: "wide", "long", "grid", "no-header" or "no-names", if the table leaves it open.
        transpose: Whether the rows are items, and the columns bidders.
        columns, rows, sheets: By role, a label or a position from 1: `{"budget": "cap"}`. The
            roles are "bidder", "item", "value", "max_price", "budget", "reserve", "clicks",
            "quality", "ignore" and "keep". An empty label says that there is none.
        clicks: Each slot's clicks, in order or by name. The amounts are then per click.
        repeated: "highest" or "last": which bid counts where a pair has several.
        totals: "drop" or "keep" a row or a column that may hold totals.
        units: "apply" or "ignore" units such as thousands, where the labels name different ones.
        decimal, delimiter, encoding: The decimal mark, what separates cells, the text encoding.
        inclusive_budgets: A tick such as 0.01, to let bidders pay exactly their maximum prices.

    Returns:
        The auction.

    Raises:
        InputError: The source is bad or ambiguous. The message names the place, the cause, and
            the option that settles it.

    Example:
        >>> import pandas
        >>> from exactauction import read_auction
        >>> bids = pandas.DataFrame({"bidder": ["Ann", "Bob"], "top": [10, 7], "budget": [5, 9]})
        >>> read_auction(bids).budgets
        (Fraction(5, 1), Fraction(9, 1))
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


def read_source(path: FileOrFrame, options: TableOptions, tick: AmountLike | None) -> Source:
    """`read_auction`, keeping what the checker needs to read the file for itself."""
    with naming_source(path):
        content = open_source(path, options)
        if isinstance(content, Json):
            source = _from_json(content, options)
        else:
            source = _from_tables(content, options)
        if tick is None:
            return source
        return Source(with_inclusive_budgets(source.auction, tick), None, source.reading)


def _from_tables(pages: list[Page], options: TableOptions) -> Source:
    from exactauction.reading.layouts.book import read_tables  # which JSON need not wait for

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
