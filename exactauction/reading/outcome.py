"""Read an outcome from a file or a frame, or from a line of a log."""

from exactauction.base.errors import InputError, quote
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from exactauction.reading.layouts.outcome.document import read_document
from exactauction.reading.layouts.outcome.draft import Claimed, OutcomeOptions
from exactauction.reading.layouts.outcome.json_tables import outcome_sheet, unwrapped
from exactauction.reading.layouts.outcome.table import read_table
from exactauction.reading.options import Roles, TableOptions, Unsettled, note
from exactauction.reading.sources.json_tables import parse_document
from exactauction.reading.sources.opening import (
    FileOrFrame,
    Json,
    chosen,
    loaded,
    naming_source,
    open_source,
)

_NO_OPTIONS = OutcomeOptions()


def read_outcome(
    path: FileOrFrame,
    auction: Auction,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Roles | None = None,
    count_from: int | None = None,
    units: str | None = None,
    rule: str = "optimal",
) -> Outcome:
    """Read an outcome from JSON, or from a table of bidder, item and price.

    Whatever had to be assumed is an `InputWarning`, and so is a stated revenue, welfare, utility
    or price per click that differs from what the prices give. See docs/outcomes.md.

    Args:
        path: A file, "-" for standard input, or a pandas or polars frame.
        auction: The auction that it is an outcome of.
        sheet, decimal, encoding, units: As for `read_auction`.
        columns: The header, or the position from 1, of "bidder", "item", "price",
            "price_per_click" or "status". An empty header means that there is no such column.
        count_from: 0 or 1, if bidders or items are given by number.
        rule: The rule that it will be judged by. An unsold item without a price gets its minimum
            price under "optimal", and its reserve under "tie-break" and "gsp".

    Returns:
        The outcome, of which only the form has been checked.

    Raises:
        InputError: The file is bad or ambiguous, or does not fit the auction.

    Example:
        >>> import pandas
        >>> from exactauction import Auction, read_outcome
        >>> auction = Auction([[10], [7]], bidders=["Ann", "Bob"], items=["top"])
        >>> sales = pandas.DataFrame({"bidder": ["Ann"], "item": ["top"], "price": [7]})
        >>> read_outcome(sales, auction).assignment
        (0, None)
    """
    if not isinstance(auction, Auction):
        raise InputError(f"auction: expected an Auction, got {quote(auction)}")
    table = TableOptions(sheet=sheet, decimal=decimal, encoding=encoding, units=units)
    options = OutcomeOptions(table, {} if columns is None else columns, count_from, rule)
    claimed = read_claimed(path, auction, options)
    for sentence in (*claimed.contradictions, *claimed.notes):
        note(sentence)
    return claimed.outcome


def read_claimed(source: FileOrFrame, auction: Auction, options: OutcomeOptions) -> Claimed:
    """`read_outcome`, with what there is to say about the file."""
    with naming_source(source):
        content = open_source(source, options.table)
        if isinstance(content, Json):
            return _from_json(auction, parse_document(content.text), options)
        return read_table(
            auction, loaded(chosen(content, options.table.sheet, "--outcome-sheet")), options
        )


def outcome_from_document(auction: Auction, document: object, rule: str = "optimal") -> Claimed:
    """Read a parsed JSON outcome, where there are no options to settle a doubt."""
    try:
        options = _NO_OPTIONS if rule == _NO_OPTIONS.rule else OutcomeOptions(rule=rule)
        return _from_json(auction, document, options)
    except Unsettled as doubt:
        raise InputError(doubt.cause) from None


def _from_json(auction: Auction, document: object, options: OutcomeOptions) -> Claimed:
    document = unwrapped(document, auction.shape)
    if sheet := outcome_sheet(document):
        return read_table(auction, sheet, options)
    return read_document(auction, document, options)
