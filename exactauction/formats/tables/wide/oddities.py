"""Rows and columns whose labels say nothing, but that differ from those beside them."""

from exactauction.formats.cells import Percent
from exactauction.formats.tables.lines import Line, are_whole
from exactauction.words.labels import has_trace, stem
from exactauction.words.vocabulary import Level, Meaning

_SAMPLE = 50


def suspect_shares(lines: list[Line], across: list[Line]) -> None:
    """A column that is shown in per cent is no item, unless all are."""
    columns = [line for line in lines if not line.is_row and line.meaning.level < Level.SURE]
    shares = [line for line in columns if Percent in map(type, line.cells(across[:5]))]
    for line in shares if len(shares) < len(columns) else ():
        if not line.given and line.meaning.level < Level.LIKELY:
            line.meaning = Meaning("detail", Level.LIKELY)


def suspect_last(lines: list[Line], crossing: list[Line], roles: tuple[str, ...]) -> None:
    """Budgets and reserves mostly stand last, so a line there may have the first of `roles`."""
    if len(lines) < 3 or any(line.meaning.means(*roles) for line in lines):
        return
    last, others = lines[-1], lines[-_SAMPLE:-1]
    if last.given or last.meaning.role or not last.label:
        return
    for role in (roles[0], "detail"):
        if has_trace(last.label, role) and not any(has_trace(o.label, role) for o in others):
            last.meaning = Meaning(role, Level.MAYBE)
            return
    stems = {stem(line.label) for line in others}
    if stem(last.label) not in stems and (
        len(stems) == 1 or _has_odd_cells(last, others, crossing)
    ):
        last.meaning = Meaning(roles[0], Level.MAYBE)


def _has_odd_cells(last: Line, others: list[Line], crossing: list[Line]) -> bool:
    # Reserves have no budget, where every bidder has one.
    for budgets in (line for line in crossing if line.meaning.means("budget", "max_price")):
        return last.cells([budgets]) == [""] and all(budgets.cells(others))
    cells = last.cells(crossing[:_SAMPLE])
    if last.is_row or len(cells) < 3 or not are_whole(cells):
        return False
    # Budgets are often equal or far above all values, and so are years and ids.
    beside = [line.cells(crossing[:_SAMPLE]) for line in others]
    digits = max(len(cell.split(".")[0]) for column in beside for cell in column)
    alone_equal = len(set(cells)) == 1 and all(len(set(column)) > 1 for column in beside)
    return (alone_equal and cells[0] != "0") or min(map(len, cells)) > digits + 1
