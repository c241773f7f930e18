"""Rows and columns of a wide table that describe the others: indices, ids, text and footers."""

from collections import Counter

from exactauction.formats.numerals import is_number, is_word
from exactauction.formats.options import note
from exactauction.formats.tables.footers import set_apart
from exactauction.formats.tables.ledger import Ledger, check_currency_cells
from exactauction.formats.tables.lines import Line, are_keys, are_whole, is_run
from exactauction.formats.tables.wide.framing import Frame
from exactauction.words.labels import concepts, stem
from exactauction.words.vocabulary import Level, Meaning

_DESCRIBING = ("remark", "detail", "time", "currency", "id", "index", "bidder")


def without_descriptions(
    lines: list[Line], crossing: list[Line], frame: Frame, ledger: Ledger
) -> list[Line]:
    """The lines that may hold amounts."""
    named = [line for line in crossing if line.meaning.level < Level.LIKELY] or crossing
    names = frame.names or 0
    kept = []
    for line in lines:
        leads = line.column < names < lines[-1].column
        why = ""
        if not line.given and (line.meaning.role or leads):
            why = _description(line, line.cells(named), ledger, leads=leads)
        if why or line.meaning.role == "ignore":
            ledger.leave_out(line, why)
        else:
            kept.append(line)
    return kept


def clear_names(lines: list[Line]) -> None:
    """Take the role from labels that are names after all.

    An item may be called "House". "Budget 2025" may have a role, but not beside "Budget 2026".
    """
    suspects = [line for line in lines if line.meaning.role not in ("", "index") and not line.given]
    series = Counter(stem(line.label) for line in suspects)
    for line in suspects:
        role, level = line.meaning
        in_series = stem(line.label) != line.label and series[stem(line.label)] > 1
        if in_series or (role == "item" and level < Level.SURE and len(concepts(line.label)) < 2):
            line.meaning = Meaning()


def suspect_footers(frame: Frame, ledger: Ledger) -> None:
    """Under a blank row, a label with a single number is more often a note than a bidder."""
    count = len(set_apart([line.row for line in frame.rows], ledger))
    tail = frame.rows[len(frame.rows) - count :]
    if tail and (frame.names is None or count > min(3, len(frame.rows) - 2)):
        if count > 1:
            note(f"the rows from {tail[0].row.number} on are set apart, but were read too")
        return
    for line in tail:
        if not line.given and line.meaning.role in ("", "bidder"):
            cells = line.cells(frame.columns)
            lone = len(cells) > 1 and bool(cells[0]) and not any(cells[1:])
            line.meaning = Meaning("footer", Level.LIKELY if lone else Level.MAYBE)


def _description(line: Line, cells: list[str], ledger: Ledger, *, leads: bool) -> str:
    """Why a line holds no amounts, if that is evident. One that `leads` stands before the names."""
    role = line.meaning.role
    if (leads or role in _DESCRIBING) and not any(map(is_number, cells)):
        if role == "currency":
            check_currency_cells(line, cells, ledger)
        may_be_blank = not line.is_row and line.meaning.means("remark", "index")
        if may_be_blank or any(map(is_word, cells)):
            return "holds remarks" if role == "remark" else "holds no amounts"
    if role == "quantity" and set(cells) == {"1"}:
        return "says that there is one of each"
    if line.is_row and role == "bidder":
        return ""
    numbers = not {"id", "number"}.isdisjoint(concepts(line.label))
    if role == "bidder" and (numbers or line.meaning.level >= Level.SURE):
        line.meaning = Meaning("id", Level.SURE)
    if line.meaning.means("id") and are_keys(cells):
        return "holds ids"
    if _is_index(line, cells, leads=leads):
        return "is an index"
    if leads and not role:
        line.meaning = Meaning("id", Level.LIKELY if are_keys(cells) else Level.MAYBE)
    return ""


def _is_index(line: Line, cells: list[str], *, leads: bool) -> bool:
    role = line.meaning.role
    if leads and (role == "index" or not line.label):
        return are_whole(cells)
    may_be = role == "index" or (leads and role in ("", "detail"))
    return may_be and len(cells) > 2 - leads and (is_run(cells, 0) or is_run(cells, 1))
