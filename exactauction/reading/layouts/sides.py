"""Side tables, which give budgets, reserves, maximum prices, clicks or quality, matched by name.

Such a table is another sheet, or a block beyond a blank row or column of the main table.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise, product

from exactauction.base.errors import InputError, quote
from exactauction.reading.amounts import Numerals, interleaved
from exactauction.reading.layouts.draft import AuctionDraft
from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import is_number, is_word
from exactauction.reading.options import GIVES
from exactauction.reading.sheet import (
    SAMPLE,
    Line,
    Page,
    Row,
    Sheet,
    page_of,
    plain_name,
    used_columns,
)
from exactauction.reading.summary import listed
from exactauction.words.labels import Unit, meaning, unit
from exactauction.words.vocabulary import Level, Meaning

_HEAD = 20
_NAMING = ("bidder", "item")


def side_roles(title: str, head: list[Row]) -> list[str]:
    """What a table gives beside an auction. One with amounts of its own is no side table."""
    if not head:
        return []
    start = _under_titles(head)
    header, *body = head[start:]
    headed = [] if any(map(is_number, header.cells)) else list(map(_role_of, header.cells))
    if not any(headed):
        titles = (row.cells[row.filled()[0]] for row in head[:start])
        return list(filter(None, map(_role_of, (title, *titles))))[:1]
    for column in header.filled()[1:]:
        own_amounts = meaning(header.cells[column]).role in ("", "item", "value", "value_per_click")
        if own_amounts and any(is_number(row.cell(column)) for row in body):
            return []
    return list(filter(None, headed))


def blocks(sheet: Sheet) -> list[Page]:
    """A sheet's tables. After a blank row or column, a label such as "Budget" may begin another."""
    beside = []
    for before, edge in reversed(list(pairwise(used_columns(sheet.head(_HEAD))[1:]))):
        if edge > before + 1 and _is_headed_list(_between(sheet[:_HEAD], edge).head(_HEAD)):
            beside.append(page_of(_between(sheet, edge), f"column {edge + 1}"))
            sheet = _between(sheet, 0, edge)
    numbers, starts = sheet.numbers, [0]
    for at in range(2, len(sheet) - 1) if numbers[-1] - numbers[0] >= len(sheet) else ():
        if numbers[at] > numbers[at - 1] + 1 and at > starts[-1] + 1 and _begins_block(sheet, at):
            starts.append(at)
    parts = [sheet[a:b] for a, b in pairwise([*starts, len(sheet)])] if starts[1:] else [sheet]
    return [page_of(part, f"row {part.numbers[0]}") for part in parts] + beside


def add_side(sheet: Sheet, title: str, role: str, draft: AuctionDraft, ledger: Ledger) -> str:
    """Give the draft what a table has for a role. Return the role that it turns out to have.

    It is a list, down or across, of bidders, items or pairs, or else a matrix of maximum prices.
    """
    per_item, table = GIVES[role].axis == "item", sheet[_under_titles(sheet.head(_HEAD)) :]
    names = draft.items if per_item else draft.bidders
    keys, lines, entries, items = _parts(table, role, set(names or ()))
    top = sheet.row(0)
    titles = [Line(sheet, 0, True, x, top.number, 0) for x in (top.cell(top.filled()[0]), title)]
    heading = max([*lines, *titles], key=lambda x: is_word(x.label) and unit(x.label) != Unit())
    heading.meaning, numerals = Meaning(role), Numerals(table, ledger, lines, entries)
    amounts = interleaved([numerals.read(role, line, entries) for line in lines])
    amounts = amounts.times(ledger.factor(heading))
    labels = keys.cells(entries) if keys else ()
    if role == "clicks" and draft.has_rates:
        draft.give_slots(names := list(map(plain_name, labels)) or None, len(entries))
    owners: Iterable[object] = _owners(labels, len(entries), names, draft.shape[per_item], ledger)
    if items is not None:
        others = _owners(items, len(lines), draft.items, draft.shape[1], ledger)
        owners = product(owners, others) if len(lines) > 1 else zip(owners, others, strict=True)
    index: dict[object, int] = {}
    for at, owner in enumerate(owners):
        if amounts.units[index.setdefault(owner, at)] != amounts.units[at]:
            raise entries[at // len(lines)].doubt("stands there twice")
    if items is not None:
        draft.max_prices = amounts.picked(map(index.get, draft.each_pair()))
        return "max_price"
    draft.parts[role] = amounts.picked(map(index.get, range(draft.shape[per_item])))
    return role


def _parts(
    table: Sheet, role: str, known: set[str]
) -> tuple[Line | None, list[Line], list[Line], Sequence[str] | None]:
    """The line of names, the lines of amounts, the entries across them, and any items of pairs."""
    first, used = table.row(0), table.used()
    width = len(first.cells if table.delimiter else table.columns)
    table.check_lengths(width, lambda _: first.filled()[-1])
    lines, entries = [table.column_line(first, at) for at in used], table.row_lines(used[0])
    headed = [line for line in lines if _role_of(line.label) == role][:1]
    named = len(known.intersection(first.cells))
    is_bare_row = len(table) == 1 and not named and not any(map(is_word, first.cells))
    if not headed and (is_bare_row or (len(table) == 2 and named >= min(2, len(known) or 2))):
        lines, entries = entries, [line for line in lines if line.label or line is lines[0]]

    def merit(line: Line) -> tuple[int, bool]:
        return len(known.intersection(cells := line.cells(entries)[:SAMPLE])), is_word(cells[-1])

    naming = [line for line in lines if len(lines) > 1 and line not in headed and any(merit(line))]
    keys = max(naming, key=merit, default=None)
    amounts = headed or [x for x in lines if not (keys and x.at <= keys.at) and x not in naming]
    is_limit = role in ("budget", "max_price")
    amounts = amounts if is_limit and len(amounts) > 1 else (amounts or lines)[-1:]
    has_header = is_word(amounts[0].label)
    if keys and keys.label not in known:
        has_header |= len(amounts) > 1 or not keys.label or meaning(keys.label).role in _NAMING
    entries = entries[has_header:]
    if len(amounts) > 1:
        return keys, amounts, entries, [line.label for line in amounts if has_header]
    items = [x for x in lines if is_limit and x is not keys and meaning(x.label).means("item")]
    return keys, amounts, entries, items[0].cells(entries) if headed and keys and items else None


def _owners(
    labels: Sequence[str], given: int, names: list[str] | None, count: int, ledger: Ledger
) -> Sequence[int | str]:
    """Each entry's bidder or item, by name or by position. A stranger keeps its name."""
    if not labels or names is None:
        if given != count:
            raise InputError(f"has {given} entries for {count}, and no names to match them by")
        return range(count)
    index, labels = {name: at for at, name in enumerate(names)}, list(map(plain_name, labels))
    if strangers := [label for label in labels if label not in index]:
        missing = sorted(index.keys() - labels, key=index.__getitem__)
        if missing and (misspelt := [x for x in strangers if not meaning(x).means("total")]):
            cause = f"{quote(misspelt[0])} is not in the main table"
            raise InputError(f"{cause}, and {quote(missing[0])} is not here")
        ledger.leave_out(listed(list(map(quote, strangers))), "is not in the main table")
    return [index.get(label, label) for label in labels]


def _role_of(label: str) -> str:
    role, level = meaning(label)
    role = role.removesuffix("_per_click")
    return role if role in GIVES and level >= Level.SURE else ""


def _under_titles(rows: list[Row]) -> int:
    """The index of a side table's first row, under the lone words above it."""
    lone = ([*map(is_word, filter(None, row.cells))] == [True] for row in rows[:-1])
    return next((at for at, is_title in enumerate(lone) if not is_title), max(len(rows) - 1, 0))


def _between(sheet: Sheet, left: int, right: int | None = None) -> Sheet:
    """Some columns in their places, without the rows that are empty there."""
    rows = (Row(n, [*[""] * left, *cells[left:right]]) for n, cells in sheet.head(len(sheet)))
    return Sheet.of_rows([row for row in rows if any(row.cells)], None if left else sheet.delimiter)


def _is_headed_list(rows: list[Row]) -> bool:
    """Whether it has a header such as "bidder, budget"."""
    labels = [cell for row in rows[_under_titles(rows) :][:1] for cell in row.cells if cell]
    named = len(labels) > 1 and meaning(labels[0]).means(*_NAMING, level=Level.LIKELY)
    return named and bool(side_roles("", rows))


def _begins_block(sheet: Sheet, at: int) -> bool:
    row, following = sheet.row(at), sheet.row(at + 1)
    if any(cell[:1].isdecimal() for cell in row.cells):
        return False
    column, *others = row.filled()
    if others:
        begins = _is_headed_list(sheet[at : at + _HEAD].head(_HEAD))
    else:
        # A blank row of reserves is followed by new bidders, a title by a header or by known names.
        name, title = following.cell(column), row.cells[column]
        begins = bool(_role_of(title) or meaning(title).means("value")) and (
            not any(map(is_number, following.cells)) or any(name in x[:at] for x in sheet.columns)
        )
    # Titles are no table, so a block needs amounts above it.
    return begins and any(is_number(cell) for x in sheet.columns[1:] for cell in x[:at])
