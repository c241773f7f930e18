"""A table with one value per bidder and no items: sponsored search, or a single item."""

from exactauction.formats.options import note
from exactauction.formats.tables.ledger import Ledger
from exactauction.formats.tables.lines import LONG_HINT, Line
from exactauction.formats.tables.wide.framing import Frame
from exactauction.formats.tables.wide.roles import Side
from exactauction.words.labels import concepts
from exactauction.words.vocabulary import Level, Meaning

_CLICKS_HINT = "give each slot's clicks, as in --clicks top=200,side=100"


def take_rate(items: Side, frame: Frame, ledger: Ledger) -> Line | None:
    """Make the line of those values an item, and return it if they are per click."""
    rate = _find(items)
    if rate is None:
        return None
    if not ledger.expects_clicks:
        if rate.given:
            raise rate.doubt(f"is the value of no item; {_CLICKS_HINT}, or, {LONG_HINT}")
        if ledger.options.layout is None and _is_sponsored(items, frame):
            raise rate.doubt(
                f"may be an amount per click; {_CLICKS_HINT}, "
                f"or say {rate.option('keep')} if it is an item"
            )
        note(rate.said(f"was read as the only item; for sponsored search, {_CLICKS_HINT}"))
    rate.meaning, rate.given = Meaning(), True
    return rate if ledger.expects_clicks else None


def _find(items: Side) -> Line | None:
    """The line that an option names, or else the best one if no other line could be an item."""
    for line in items.lines:
        if line.given and line.meaning.role == "value":
            return line
    # Beside an amount per click, "Rank" is hardly an item.
    names = [line.meaning.role for line in items.lines if _is_name(line)]
    if items.facts or set(names) - {"detail"}:
        return None
    roles = ("value_per_click", "value", "max_price_per_click", "max_price")
    for role in roles[::2] if names else roles:
        for line in items.lines:
            if line.meaning.means(role, level=Level.LIKELY) and not line.given:
                return line
    return None


def _is_name(line: Line) -> bool:
    role, level = line.meaning
    return role in ("bidder", "item") or (level < Level.LIKELY and role != "clicks")


def _is_sponsored(items: Side, frame: Frame) -> bool:
    corner = concepts(frame.corner.label) if frame.corner else []
    return "advertiser" in corner or any("click" in line.meaning.role for line in items.lines)
