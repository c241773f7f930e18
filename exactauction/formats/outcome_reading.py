"""Read an outcome from a file of any supported form."""

from collections.abc import Callable
from typing import Any

from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError, counted
from exactauction.formats.cells import Sheet, plain_name
from exactauction.formats.content import read_content
from exactauction.formats.documents import read_object
from exactauction.formats.files import PathLike, naming
from exactauction.formats.jsontext import parse_json
from exactauction.formats.options import TableOptions, note
from exactauction.formats.outcome_table import read_outcome_table
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome

# What we write beside the assignment and prices is derived, and so ignored on the way back in.
_OUTCOME_KEYS = (
    *("assignment", "prices", "bidders", "items"),
    *("utilities", "prices_per_click", "welfare", "revenue", "format", "version", "stages"),
)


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
        content = read_content(path, options)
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


def outcome_fields(auction: Auction, document: object) -> tuple[Any, Any]:
    """The assignment and prices of a parsed JSON outcome of `auction`. A certificate serves too."""
    fields = read_object(document, "an outcome", _OUTCOME_KEYS, required=_OUTCOME_KEYS[:2])
    for key in ("bidders", "items"):
        if fields.get(key) is not None and not _same_names(fields[key], getattr(auction, key)):
            raise InputError(f"{key}: differs from the auction's {key} or their order")
    return fields["assignment"], fields["prices"]


def _same_names(given: object, names: tuple[str, ...]) -> bool:
    """Whether they look the same. That is not enough where two of `names` look alike."""
    if given == list(names):
        return True
    plain = list(map(plain_name, names))
    return (
        isinstance(given, list)
        and len(set(plain)) == len(plain)
        and [isinstance(name, str) and plain_name(name) for name in given] == plain
    )
