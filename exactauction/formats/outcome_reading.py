"""Read an outcome from a file of any supported form, or from a line of a log."""

from collections.abc import Mapping

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Sheet
from exactauction.formats.content import read_content
from exactauction.formats.files import PathLike, naming
from exactauction.formats.options import TableOptions, note
from exactauction.formats.outcomes.document import read_document
from exactauction.formats.outcomes.draft import Claimed
from exactauction.formats.outcomes.frames import frame_sheet, unwrapped
from exactauction.formats.outcomes.options import OutcomeOptions, Unsettled
from exactauction.formats.outcomes.table import read_table
from exactauction.formats.sources.json_tables import parse_document
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome

_NO_OPTIONS = OutcomeOptions()


def read_outcome(
    path: PathLike,
    auction: Auction,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    count_from: int | None = None,
) -> Outcome:
    """Read an outcome of `auction` from JSON, or from a table of bidder, item and price.

    Whatever had to be assumed is an `InputWarning`, and so is a stated revenue, welfare, utility
    or price per click that differs from what the prices give. See docs/outcomes.md.

    Args:
        columns: The header, or the position from 1, of "bidder", "item", "price",
            "price_per_click" or "status". An empty header means that there is no such column.
        count_from: 0 or 1, if bidders or items are given by number.
    """
    if not isinstance(auction, Auction):
        raise InputError(f"auction: expected an Auction, got {quote(auction)}")
    claimed = read_claimed(
        path,
        auction,
        TableOptions(sheet=sheet, decimal=decimal, encoding=encoding),
        OutcomeOptions({} if columns is None else columns, count_from, decimal),
    )
    for sentence in (*claimed.contradictions, *claimed.notes):
        note(sentence)
    return claimed.outcome


def read_claimed(
    path: PathLike, auction: Auction, file_options: TableOptions, options: OutcomeOptions
) -> Claimed:
    """`read_outcome`, with what there is to say about the file."""
    with naming(path):
        try:
            content = read_content(path, file_options)
        except InputError as error:  # --sheet is the auction's
            raise InputError(str(error).replace("with --sheet", "with --outcome-sheet")) from None
        if isinstance(content, Sheet):
            return read_table(auction, content, options)
        return _from_json(auction, parse_document(content), options)


def outcome_from_document(auction: Auction, document: object) -> Claimed:
    """Read a parsed JSON outcome, where there are no options to settle a doubt."""
    try:
        return _from_json(auction, document, _NO_OPTIONS)
    except Unsettled as doubt:
        raise InputError(doubt.cause) from None


def _from_json(auction: Auction, document: object, options: OutcomeOptions) -> Claimed:
    document = unwrapped(document, auction.shape)
    if (sheet := frame_sheet(document)) is not None:
        return read_table(auction, sheet, options)
    return read_document(auction, document, options)
