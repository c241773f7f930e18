"""What the columns of a long table are, beside the bidder, the item and the value."""

import re

from exactauction.base.errors import quote
from exactauction.formats.cells import Row
from exactauction.formats.numerals import is_number, is_word
from exactauction.formats.options import note
from exactauction.formats.tables.ledger import Ledger, check_currency_cells
from exactauction.formats.tables.lines import Line
from exactauction.formats.tables.long_header import REQUIRED, LongHeader, role_lines
from exactauction.words.labels import concepts, is_unit
from exactauction.words.vocabulary import Level

_LIMITS = ("max_price", "budget", "reserve")
# Here no label is a name, so a single word is enough for a doubt.
_SUSPICIOUS = {"max": "max_price", "cap": "max_price", "min": "reserve", "floor": "reserve"}
_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}|[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{1,4}")
_SORTABLE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}[T 0-9:.]*Z?|[0-9:]+")
_SAMPLE = 200


def settle_columns(
    header: LongHeader, body: list[Row], ledger: Ledger
) -> tuple[dict[str, Line], list[Line]]:
    """The column of each role, and the columns that are not used."""
    lines, rest = role_lines(header, ledger.options)
    if loose := [
        r for r in REQUIRED if not lines[r].given and lines[r].meaning.level < Level.EXACT
    ]:
        note("read as a row per bid, with " + ", ".join(f"{lines[r]} as the {r}" for r in loose))
    denied = ledger.options.denied
    per_click = "click" in lines["value"].meaning.role
    unused = []
    for line in sorted(rest, key=lambda line: -line.meaning.level):
        cells = [row.cell(line.column) for row in body[:_SAMPLE]]
        role = _role(line, cells, per_click=per_click)
        # Whoever has said that "Spend cap" is no maximum price has said that it is no budget.
        loosely_denied = role in ("budget", "max_price") and denied & {"budget", "max_price"}
        if (
            line.given
            or role in lines
            or role in denied
            or (loosely_denied and line.meaning.level == Level.SURE)
        ):
            role = ""
        if role and line.meaning.level >= Level.SURE:
            lines[role] = line
        elif role:
            raise line.doubt(
                f"may be the {role}; use it with {line.option(role)}, "
                f"or leave it out with {line.option('ignore')}"
            )
        elif line.label or any(cells):
            _check_unused(line, body, ledger)
            unused.append(line)
    unused.sort(key=lambda line: line.column)
    for line in unused:
        ledger.leave_out(line)
    if labels := [
        quote(line.label) if line.label else str(line) for line in unused if not line.given
    ]:
        note(f"these columns were not used: {', '.join(labels)}")
    if per_click and "clicks" not in lines and not ledger.expects_clicks:
        note(lines["value"].said("is per click, and so are the prices; see --clicks"))
    return lines, unused


def _role(line: Line, cells: list[str], *, per_click: bool) -> str:
    """The role that a column has or may have; "" if it is none of the auction's."""
    role = line.meaning.role.removesuffix("_per_click")
    if (
        line.meaning.level < Level.EXACT
        and any(map(is_word, cells))
        and not any(map(is_number, cells))
    ):
        return ""
    if role in _LIMITS or (role == "clicks" and per_click):
        return role
    return next((_SUSPICIOUS[found] for found in concepts(line.label) if found in _SUSPICIOUS), "")


def _check_unused(line: Line, body: list[Row], ledger: Ledger) -> None:
    """Some columns change what the values mean, so that they cannot just be left out."""
    if line.given:
        return
    sample = {row.cell(line.column) for row in body[:_SAMPLE]} - {""}
    if line.meaning.means("currency") or (sample and all(map(is_unit, sample))):
        check_currency_cells(line, [row.cell(line.column) for row in body], ledger)
    if line.meaning.means("quantity") and {row.cell(line.column) for row in body} - {
        "",
        "1",
        "1.0",
    }:
        raise line.doubt(
            "may hold quantities, but each item is sold once, to a bidder who wants one; "
            f"leave it out with {line.option('ignore')}"
        )
    if line.meaning.means("clicks"):
        note(line.said(f"was not used; if the amounts are per click, say {line.option('clicks')}"))


def warn_of_times(unused: list[Line], body: list[Row]) -> None:
    """`--repeated last` goes by rows. Say so if a column of times may be in another order."""
    for line in unused:
        cells = [row.cell(line.column) for row in body]
        if "time" in concepts(line.label) or _TIME.search(cells[0]):
            ascending = len(set(map(len, cells))) == 1 and cells == sorted(cells)
            if not ascending or not _SORTABLE.fullmatch(cells[0]):
                note(
                    line.said("was not consulted: of repeated bids the last row counts, ")
                    + "not the latest time, so sort the rows from oldest to newest"
                )
                return
