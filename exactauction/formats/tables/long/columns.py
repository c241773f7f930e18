"""What the columns of a long table are, beside the bidder, the item and the value."""

import re

from exactauction.base.errors import quote
from exactauction.formats.cells import Row, cells_of
from exactauction.formats.numerals import is_number, is_word
from exactauction.formats.options import TableOptions, note, references
from exactauction.formats.tables.ledger import Ledger, check_currency_cells
from exactauction.formats.tables.lines import Line, find_column
from exactauction.formats.tables.long.header import REQUIRED, LongHeader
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
    lines, rest = _chosen(header, ledger.options)
    value = lines["value"]
    loose = [r for r in REQUIRED if not lines[r].given and lines[r].meaning.level < Level.EXACT]
    if loose:
        note("read as a row per bid, with " + ", ".join(f"{lines[r]} as the {r}" for r in loose))
    per_click = "click" in value.meaning.role
    for line in sorted(rest, key=lambda line: -line.meaning.level):
        role = _role(line, cells_of(body[:_SAMPLE], [line.column]), per_click=per_click)
        if not role or role in lines or _is_denied(line, role, ledger.options):
            continue
        if role == "max_price" and not value.given and value.meaning.level < Level.SURE:
            role = "value"  # beside "Max bid", "Price" may be what the item sold for
        if role in lines or not line.meaning.means(role, f"{role}_per_click"):
            raise line.doubt(
                f"may be the {role}; use it with {line.option(role)}, "
                f"or leave it out with {line.option('ignore')}"
            )
        lines[role] = line
    unused = [line for line in rest if line not in lines.values()]
    unused = [line for line in unused if line.label or any(cells_of(body, [line.column]))]
    for line in unused:
        _check_unused(line, body, ledger)
        ledger.leave_out(line)
    labels = [quote(line.label) if line.label else str(line) for line in unused if not line.given]
    if labels:
        note(f"these columns were not used: {', '.join(labels)}")
    if per_click and "clicks" not in lines and not ledger.expects_clicks:
        note(value.said("is per click, and so are the prices; see --clicks"))
    return lines, unused


def _chosen(header: LongHeader, options: TableOptions) -> tuple[dict[str, Line], list[Line]]:
    """The column of each role that the header or an option gives, and the other columns."""
    row, units = header.row, header.units or Row(0, [])
    lines = [Line(row, at, False, row.name(at), units.cell(at)) for at in range(len(row.cells))]
    chosen = {role: lines[at] for role, at in header.columns.items()}
    for role in options.columns:
        for wanted in references(options.columns, role):
            line = chosen[role] if role in REQUIRED else lines[find_column(row, wanted, role)]
            line.given = True
            if role not in ("ignore", "keep") and chosen.setdefault(role, line) is not line:
                raise line.doubt(f"is a second {role}, and a row per bid has only one")
    role_of: dict[Line, str] = {}
    for role, line in chosen.items():
        if role_of.setdefault(line, role) != role:
            raise row.error(
                line.column, f"is both the {role_of[line]} and the {role}; see --columns"
            )
    return chosen, [line for line in lines if line not in role_of]


def _role(line: Line, cells: list[str], *, per_click: bool) -> str:
    """The role that a column has or may have; "" if it is none of the auction's."""
    role = line.meaning.role.removesuffix("_per_click")
    is_text = any(map(is_word, cells)) and not any(map(is_number, cells))
    if line.given or (is_text and line.meaning.level < Level.EXACT):
        return ""
    if role in _LIMITS or (role == "clicks" and per_click):
        return role
    return next((_SUSPICIOUS[found] for found in concepts(line.label) if found in _SUSPICIOUS), "")


def _is_denied(line: Line, role: str, options: TableOptions) -> bool:
    """Whoever has said that "Spend cap" is no maximum price has said that it is no budget."""
    alike = {"budget", "max_price"}
    is_loose = role in alike and line.meaning.level == Level.SURE
    return not options.denied.isdisjoint(alike if is_loose else {role})


def _check_unused(line: Line, body: list[Row], ledger: Ledger) -> None:
    """Some columns change what the values mean, so that they cannot just be left out."""
    if line.given:
        return
    cells = cells_of(body, [line.column])
    sample = set(cells[:_SAMPLE]) - {""}
    if line.meaning.means("currency") or (sample and all(map(is_unit, sample))):
        check_currency_cells(line, cells, ledger)
    if line.meaning.means("quantity") and not set(cells) <= {"", "1", "1.0"}:
        raise line.doubt(
            "may hold quantities, but each item is sold once, to a bidder who wants one; "
            f"leave it out with {line.option('ignore')}"
        )
    if line.meaning.means("clicks"):
        note(line.said(f"was not used; if the amounts are per click, say {line.option('clicks')}"))


def warn_of_times(unused: list[Line], body: list[Row]) -> None:
    """`--repeated last` goes by rows. Say so if a column of times may be in another order."""
    for line in unused:
        cells = cells_of(body, [line.column])
        if "time" in concepts(line.label) or _TIME.search(cells[0]):
            ascending = len(set(map(len, cells))) == 1 and cells == sorted(cells)
            if not ascending or not _SORTABLE.fullmatch(cells[0]):
                note(
                    line.said("was not consulted: of repeated bids the last row counts, ")
                    + "not the latest time, so sort the rows from oldest to newest"
                )
                return
