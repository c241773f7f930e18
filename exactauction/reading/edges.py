"""What stands above and under a table: titles, a header over several rows, units, and notes."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import is_number, is_word
from exactauction.reading.options import position, references
from exactauction.reading.sheet import SAMPLE, Row, Sheet, used_columns
from exactauction.words.labels import LIMITS, concepts, is_unit, meaning
from exactauction.words.vocabulary import Level

TITLE_ROWS = 50
_MOST_NOTES = 50
_SENTENCE = re.compile(r"^[*#†©(]|:(\s|$)|https?://")


def after_titles(rows: list[Row]) -> int:
    """The index of the table's first row. Those above it are too narrow to be a header."""
    if start := _after_pairs(rows):
        return start
    for index, (row, following) in enumerate(pairwise(rows)):
        filled = row.filled()
        if any(is_number(row.cells[column]) for column in filled[1:]):
            return index
        below = used_columns(rows[index + 1 : index + SAMPLE])
        lone = len(filled) == 1 and filled[0] <= below[0]
        # A header may leave its corner blank, and also a last column of totals.
        narrow = set(below[1:]).difference(filled) and _is_header(following)
        is_title = (lone and len(below) > 1) or (narrow and any(map(is_word, following.cells)))
        if is_number(row.cells[filled[0]]) or not is_title:
            return index
    return len(rows) - 1


def pass_titles(rows: Sequence[Row], ledger: Ledger) -> None:
    """Say that the rows above the header were passed over."""
    if rows:
        first, last = rows[0].number, rows[-1].number
        which = f"row {first}" if first == last else f"the block of rows {first} to {last}"
        ledger.leave_out(which, "looks like a title")


def find_top(sheet: Sheet, ledger: Ledger) -> tuple[Row, int, bool]:
    """A wide table's first row, the index after it, and whether it was made of several headers."""
    rows = sheet.head(TITLE_ROWS + SAMPLE)
    if depth := _pandas_levels(rows):
        number, cells = _merged(rows[: depth - 1], rows[depth - 1])
        return Row(number, [rows[depth].cells[0], *cells[1:]]), depth + 1, True
    start = last = after_titles(rows)
    if len(rows) > start + 2 and _continues(rows[start], rows[start + 1]):
        last += 1
    elif start and _has_groups(rows[start - 1], rows[start]):
        start -= 1
    pass_titles(rows[:start], ledger)
    return _merged(rows[start:last], rows[last]), last + 1, start < last


def without_units(header: Row, body: Sheet, ledger: Ledger) -> tuple[Row | None, Sheet]:
    """A first row that names the units of the columns, if there is one, and the other rows."""
    if not body or not any(map(is_word, header.cells)) or not _holds_units(units := body.row(0)):
        return None, body
    ledger.leave_out(f"row {units.number}", "holds units")
    return units, body[1:]


def without_notes(header: Row, body: Sheet, ledger: Ledger) -> Sheet:
    """The rows without the notes at the end, and without a header that is printed again."""
    filled = header.filled()
    if filled and all(map(is_word, filter(None, header.cells))):
        label, column = header.cells[filled[-1]], body.columns[filled[-1]]
        alike = [at for at, cell in enumerate(column) if cell == label] if label in column else []
        if again := [at for at in alike if list(body.row(at).cells) == list(header.cells)]:
            ledger.leave_out(f"row {body.numbers[again[0]]}", "repeats the header")
            body = body.without(again)
    kept, apart = kept_rows(ledger), _set_apart(body, ledger)
    notes = []
    for at in range(len(body) - 1, max(len(body) - _MOST_NOTES - 1, 0), -1):
        if body.numbers[at] not in kept and _is_note(body, at, apart=at >= apart):
            notes.append(at)
        elif at < apart:
            break
    for at in reversed(notes):
        ledger.leave_out(f"row {body.numbers[at]}", "looks like a note")
    return body.without(notes)


def kept_rows(ledger: Ledger) -> set[int | None]:
    """The numbers of the rows that an option declares to be part of the table."""
    return set(map(position, references(ledger.options.rows, "keep")))


def _set_apart(body: Sheet, ledger: Ledger) -> int:
    """The index of the last few rows if a blank row is above them alone, or else the length."""
    numbers, end = body.numbers, len(body)
    if end < 2 or numbers[-1] - numbers[0] < end:
        return end
    for at, (above, number) in enumerate(pairwise(numbers), start=1):
        if not ledger.ignored_rows.issuperset(range(above + 1, number)):
            # Where a blank row follows every row, it sets none apart.
            regular = at == 1 < end - 1 and all(b - a > 1 for a, b in pairwise(numbers))
            return end if regular or end - at > _MOST_NOTES else at
    return end


def _is_note(body: Sheet, at: int, *, apart: bool) -> bool:
    row, first = body.row(at), body.row(0)
    texts = list(filter(None, row.cells))
    if not all(map(is_word, texts)):
        return apart and texts[0].endswith(":") and len(texts) < len(first.filled())
    if _SENTENCE.search(texts[0]):
        return True
    ragged = body.delimiter is not None and len(row.cells) < len(first.cells)
    text = " ".join(texts)
    wordy = len(text.split()) > 2 + text.istitle()
    remarks = concepts(texts[0])[:1] in (["remark"], ["time"])
    return ragged + wordy + apart + remarks > 1 and (apart or len(texts) == 1)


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
            corner, *labels = rows[depth - 1].cells
            groups = set(filter(None, rows[0].cells[1:]))
            spans = len(groups) < len(labels) or meaning(rows[0].cell(1)).role == "value"
            labelled = meaning(corner).role == "item" or any(map(is_word, labels))
            if spans and labelled and is_word(rows[0].cell(1)) and not rows[0].cell(0):
                return depth
    return 0


def _continues(header: Row, row: Row) -> bool:
    """Whether the row under a header is more of the header: words, with a corner in one only."""
    corner = min(header.filled()[0], row.filled()[0])
    labels = [cell for cell in row.cells[corner + 1 :] if cell]
    one_corner = len({header.cell(corner), row.cell(corner)} - {""}) < 2
    are_words = len(labels) > 1 and all(map(is_word, labels)) and not _holds_units(row)
    return one_corner and are_words and _is_header(header)


def _holds_units(row: Row) -> bool:
    """Whether a row has only units beside its first cell, or dashes where there is none."""
    first, *rest = row.cells
    dashes_count = not first.strip("-=")
    return any(rest) and all(
        is_unit(cell) or (dashes_count and not cell.strip("-=")) for cell in filter(None, rest)
    )


def _has_groups(above: Row, header: Row) -> bool:
    """Whether what looks like a title gives roles to some of the columns under it."""
    return above.number + 1 == header.number and (
        any(map(_is_limit, above.cells[1:])) or not all(map(header.cell, above.filled()[1:]))
    )


def _is_limit(label: str) -> bool:
    return meaning(label).role in LIMITS


def _merged(groups: Sequence[Row], header: Row) -> Row:
    """One label for each column, to which a group above it adds if that says anything."""
    for above in reversed(groups):
        repeats = Counter(header.cells)
        several = len(set(filter(None, above.cells[1:]))) > 1
        labels, group = [], ""
        for column in range(max(len(header.cells), len(above.cells))):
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
