"""An outcome as CSV, in which no name can act on a spreadsheet or a terminal."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence

from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError, printable, quote
from exactauction.model.outcome import Outcome


def to_csv(outcome: Outcome) -> str:
    """An outcome as CSV, which `read_outcome` reads back.

    Args:
        outcome: The outcome to write.

    Returns:
        A header, a row per bidder, and then a row per unsold item.

    Raises:
        InputError: The argument is no `Outcome`.

    Example:
        >>> from exactauction import Auction, solve, to_csv
        >>> to_csv(solve(Auction([[10], [7]], bidders=["Ann", "Bob"], items=["top"]))).split()
        ['bidder,item,price,utility', 'Ann,top,7,3', 'Bob,,,0']
    """
    if not isinstance(outcome, Outcome):
        raise InputError(f"outcome: expected an Outcome, got {quote(outcome)}")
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
        ["bidder", "item", "price", "utility", "price_per_click"],
        *map(row, auction.bidders, outcome.assignment, utilities),
        *(row("", item, "") for item in unsold),
    ]
    return csv_text(line[: 4 if per_click is None else 5] for line in rows)


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    """CSV in which no cell is a formula to a spreadsheet or a command to a terminal."""
    stream = io.StringIO()
    for row in rows:
        cells = list(map(inert, row))
        # A spreadsheet that splits at semicolons would otherwise begin a cell in mid-name.
        quoting = csv.QUOTE_ALL if any(";" in cell for cell in cells) else csv.QUOTE_MINIMAL
        csv.writer(stream, lineterminator="\n", quoting=quoting).writerow(cells)  # type: ignore[arg-type]
    return stream.getvalue()


def inert(cell: str) -> str:
    """A cell as we write it: with control characters spelt out, and a ' before a formula."""
    text = printable(cell)
    first = unicodedata.normalize("NFKC", text.lstrip()[:1])
    return f"'{text}" if first and first in "=+-@'" else text
