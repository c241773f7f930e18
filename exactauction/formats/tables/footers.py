"""What stands under a table without being part of it."""

import re
from itertools import pairwise

from exactauction.formats.cells import Row, Sheet
from exactauction.formats.numerals import is_word
from exactauction.formats.options import position, references
from exactauction.formats.tables.ledger import Ledger
from exactauction.words.labels import concepts

_MOST_NOTES = 50
_SENTENCE = re.compile(r"^[*#†©(]|:(\s|$)|https?://")


def without_footers(sheet: Sheet, header: Row, body: list[Row], ledger: Ledger) -> list[Row]:
    """The rows without the notes at the end, and without a header that is printed again."""
    again = [row for row in body if row.cells == header.cells]
    if again and all(map(is_word, filter(None, header.cells))):
        ledger.leave_out(f"row {again[0].number}", "repeats the header")
        body = [row for row in body if row.cells != header.cells]
    kept = set(map(position, references(ledger.options.rows, "keep")))
    tail = set_apart(body, ledger)
    notes = []
    for row in reversed(body[1:][-_MOST_NOTES:]):
        apart = bool(tail) and row.number >= tail[0].number
        if row.number not in kept and _is_note(row, sheet, body[0], apart=apart):
            notes.append(row)
        elif not apart:
            break
    for row in reversed(notes):
        ledger.leave_out(f"row {row.number}", "looks like a note")
    end = body[-_MOST_NOTES:]
    return body[: -len(end)] + [row for row in end if row not in notes] if notes else body


def set_apart(body: list[Row], ledger: Ledger) -> list[Row]:
    """The last few rows, if a blank row stands above them and nowhere higher in the table."""
    if len(body) < 2 or body[-1].number - body[0].number < len(body):
        return []
    for at, (above, row) in enumerate(pairwise(body), start=1):
        if not ledger.ignored_rows.issuperset(range(above.number + 1, row.number)):
            rest = body[at:]
            # Where a blank row follows every row, it sets none apart.
            regular = at == 1 and all(b.number - a.number > 1 for a, b in pairwise(rest))
            return rest if len(rest) <= _MOST_NOTES and not (regular and len(rest) > 1) else []
    return []


def _is_note(row: Row, sheet: Sheet, first: Row, *, apart: bool) -> bool:
    texts = [cell for cell in row.cells if cell]
    if not all(map(is_word, texts)):
        return apart and texts[0].endswith(":") and len(texts) < len(first.filled())
    if _SENTENCE.search(texts[0]):
        return True
    ragged = sheet.delimiter is not None and len(row.cells) < len(first.cells)
    text = " ".join(texts)
    wordy = len(text.split()) > 2 + text.istitle()
    remarks = not {"remark", "time"}.isdisjoint(concepts(texts[0])[:1])
    return ragged + wordy + apart + remarks > 1 and (apart or len(texts) == 1)
