"""The top of a wide table: titles, a header that may span several rows, and a row of units."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from exactauction.formats.cells import Row, used_columns
from exactauction.formats.numerals import is_number, is_word
from exactauction.formats.tables.ledger import Ledger
from exactauction.words.labels import is_unit, meaning
from exactauction.words.vocabulary import Level

TITLE_ROWS = 50


class Top(NamedTuple):
    """The table from its first row on, which is the whole header if there is one."""

    rows: list[Row]
    units: Row | None = None
    #: Whether the header was made from several rows, and so is one for certain.
    stacked: bool = False


def find_top(rows: list[Row], ledger: Ledger) -> Top:
    """Pass over the titles, and make one row of the header."""
    if depth := _pandas_levels(rows):
        header = _merged(rows[: depth - 1], rows[depth - 1])
        cells = [rows[depth].cells[0], *header.cells[1:]]
        return Top([Row(header.number, cells), *rows[depth + 1 :]], stacked=True)
    start = after_titles(rows)
    header, rest = rows[start], rows[start + 1 :]
    groups = []
    if len(rest) > 1 and _continues(header, rest[0]) and not holds_units(rest[0]):
        groups, header, rest = [header], rest[0], rest[1:]
    elif start and _has_groups(rows[start - 1], header):
        start -= 1
        groups = [rows[start]]
    pass_titles(rows[:start], ledger)
    units = (
        rest.pop(0) if rest and any(map(is_word, header.cells)) and holds_units(rest[0]) else None
    )
    if units:
        ledger.leave_out(f"row {units.number}", "holds units")
    return Top([_merged(groups, header), *rest], units, bool(groups or units))


def pass_titles(rows: Sequence[Row], ledger: Ledger) -> None:
    """Say that the rows above the header were passed over."""
    if rows:
        first, last = rows[0].number, rows[-1].number
        which = f"row {first}" if first == last else f"the block of rows {first} to {last}"
        ledger.leave_out(which, "looks like a title")


def after_titles(rows: list[Row]) -> int:
    """The index of the table's first row. Those above it are too narrow to be a header."""
    if start := _after_pairs(rows):
        return start
    for index, row in enumerate(islice(rows, len(rows) - 1)):
        filled = row.filled()
        below = used_columns(rows[index + 1 : index + 200])
        # A header may leave its corner blank, and also a last column of totals.
        missing = set(below[1:]).difference(filled)
        lone = len(filled) == 1 and filled[0] <= below[0]
        if any(is_number(row.cells[column]) for column in filled[not lone :] or filled):
            return index
        next_is_header = any(map(is_word, rows[index + 1].cells)) and _is_header(rows[index + 1])
        if not (lone and len(below) > 1) and not (missing and next_is_header):
            return index
    return len(rows) - 1


def _after_pairs(rows: list[Row]) -> int:
    """The index of a header under titles with a number, such as "Round, 3"; 0 if there is none."""
    widest = 0
    for index, (above, row) in enumerate(pairwise(rows[: min(len(rows) - 1, TITLE_ROWS)]), start=1):
        heads_table = _is_header(above) and meaning(above.cells[0]).means("bidder")
        if heads_table or sum(map(is_number, above.cells)) > 1:
            break
        widest = max(widest, len(above.filled()))
        apart, width = row.number > above.number + 1, len(row.filled())
        named = meaning(row.cells[row.filled()[0]]).means("bidder", level=Level.LIKELY)
        if _is_header(row) and width >= widest and apart + (width > widest) + named > 1:
            return index
    return 0


def _is_header(row: Row) -> bool:
    return len(row.filled()) > 1 and not any(map(is_number, row.cells))


def _pandas_levels(rows: list[Row]) -> int:
    """How many header rows pandas wrote above the row that only names its index; 0 if none."""
    for depth, row in enumerate(rows[2:5], start=2):
        if row.filled() == [0] and row.number == rows[0].number + depth:
            groups = list(rows[0].cells[1:])
            groups += [""] * (len(rows[depth - 1].cells) - 1 - len(groups))
            spans = len(set(filter(None, groups))) < len(groups)
            spans = spans or meaning(rows[0].cell(1)).means("value", level=Level.MAYBE)
            corner, *labels = rows[depth - 1].cells
            labelled = meaning(corner).role == "item" or any(map(is_word, labels))
            if spans and labelled and is_word(rows[0].cell(1)) and not rows[0].cell(0):
                return depth
    return 0


def _continues(header: Row, row: Row) -> bool:
    """Whether the row under a header is more of the header: words, with a corner in one only."""
    corner = min(header.filled()[0], row.filled()[0])
    labels = [cell for cell in row.cells[corner + 1 :] if cell]
    one_corner = (
        not header.cell(corner) or not row.cell(corner) or header.cell(corner) == row.cell(corner)
    )
    return one_corner and len(labels) > 1 and all(map(is_word, labels)) and _is_header(header)


def holds_units(row: Row) -> bool:
    """Whether a row has only units beside its first cell, or dashes where there is none."""
    first, *rest = row.cells
    dashes_count = not first.strip("-=")
    return any(rest) and all(
        is_unit(cell) or (dashes_count and not cell.strip("-=")) for cell in filter(None, rest)
    )


def _has_groups(above: Row, header: Row) -> bool:
    """Whether what looks like a title gives roles to some of the columns under it."""
    return above.number + 1 == header.number and (
        any(map(_is_limit, above.cells[1:]))
        or any(not header.cell(at) for at in above.filled()[1:])
    )


def _is_limit(label: str) -> bool:
    return meaning(label).means("budget", "max_price", "reserve", level=Level.MAYBE)


def _merged(groups: Sequence[Row], header: Row) -> Row:
    """One label for each column, to which a group above it adds if that says anything."""
    for above in reversed(groups):
        width = max(len(header.cells), len(above.cells))
        repeats = Counter(header.cells)
        several = len(set(filter(None, above.cells[1:]))) > 1
        labels, group = [], ""
        for column in range(width):
            label, own = header.cell(column), above.cell(column)
            group = own or group
            if not label:
                label = own
            elif repeats[label] > 1 and not is_unit(label):
                label = f"{group} {label}".strip()
            elif _is_limit(own) and (several or is_unit(label)):
                label = f"{own} {label}"
            labels.append(label)
        header = Row(header.number, labels)
    return header
