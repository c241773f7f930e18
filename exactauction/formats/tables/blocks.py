"""Tell a main table from the side tables around it, which give budgets, reserves or clicks."""

from dataclasses import replace
from itertools import pairwise

from exactauction.formats.cells import Page, Row, Sheet, page_of, used_columns
from exactauction.formats.numerals import is_number, is_word
from exactauction.formats.tables.ledger import GIVES
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level

_HEAD = 20


def role_of(label: str) -> str:
    """The role of a side table, or of its column, that has this label; "" for none."""
    found = meaning(label)
    role = found.role.removesuffix("_per_click")
    return role if role in GIVES and found.level >= Level.SURE else ""


def side_roles(title: str, head: list[Row]) -> list[str]:
    """What a table gives beside an auction. One with amounts of its own is no side table."""
    if not (rows := under_titles(head)):
        return []
    header, *body = rows
    headed = [] if any(map(is_number, header.cells)) else list(map(role_of, header.cells))
    if not any(headed):
        titles = (row.cells[row.filled()[0]] for row in head[: len(head) - len(rows)])
        return list(filter(None, map(role_of, (title, *titles))))[:1]
    for column in header.filled()[1:]:
        own_amounts = meaning(header.cells[column]).role in ("", "item", "value", "value_per_click")
        if own_amounts and any(is_number(row.cell(column)) for row in body):
            return []
    return list(filter(None, headed))


def under_titles(rows: list[Row]) -> list[Row]:
    """A side table without the lone words above it."""
    start = 0
    while start < len(rows) - 1 and [*map(is_word, filter(None, rows[start].cells))] == [True]:
        start += 1
    return rows[start:]


def blocks(sheet: Sheet) -> list[Page]:
    """A sheet's tables. After a blank row or column, a label such as "Budget" may begin another."""
    rows, beside = sheet.rows, []
    head = rows[:_HEAD]
    used = used_columns(head)
    for before, edge in reversed(list(pairwise(used[1:]))):
        if edge > before + 1 and _is_headed_list(_columns_from(head, edge)):
            table = Sheet(_columns_from(rows, edge), None)
            beside.append(page_of(table, f"column {edge + 1}"))
            rows = [Row(number, cells[:edge]) for number, cells in rows if any(cells[:edge])]
            head = rows[:_HEAD]
    return [
        page_of(replace(sheet, rows=rows[start:end]), f"row {rows[start].number}")
        for start, end in pairwise([*_starts(rows), len(rows)])
    ] + beside


def _columns_from(rows: list[Row], edge: int) -> list[Row]:
    return [
        Row(number, [*[""] * edge, *cells[edge:]]) for number, cells in rows if any(cells[edge:])
    ]


def _is_headed_list(rows: list[Row]) -> bool:
    """Whether it has a header such as "bidder, budget"."""
    labels = [cell for row in under_titles(rows)[:1] for cell in row.cells if cell]
    named = len(labels) > 1 and meaning(labels[0]).means("bidder", "item", level=Level.LIKELY)
    return named and bool(side_roles("", rows))


def _starts(rows: list[Row]) -> list[int]:
    starts = [0]
    if rows[-1].number - rows[0].number >= len(rows):
        # Titles are no table, so a block needs amounts above it.
        first = next(
            (at for at, row in enumerate(rows) if any(map(is_number, row.cells[1:]))), len(rows)
        )
        for at in range(first + 1, len(rows) - 1):
            if rows[at].number > rows[at - 1].number + 1 and at > 1 and _begins_block(rows, at):
                starts += [at] * (at > starts[-1] + 1)
    return starts


def _begins_block(rows: list[Row], at: int) -> bool:
    row, following = rows[at], rows[at + 1]
    if any(cell[:1].isdecimal() for cell in row.cells):
        return False
    column, *others = row.filled()
    if others:
        return _is_headed_list(rows[at : at + _HEAD])
    if not role_of(row.cells[column]) and not meaning(row.cells[column]).means("value"):
        return False
    # A blank row of reserves is followed by new bidders, a title by a header or by known names.
    name = following.cell(column)
    return not any(map(is_number, following.cells)) or any(name in r.cells for r in rows[:at])
