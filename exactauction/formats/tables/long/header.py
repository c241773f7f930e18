"""Whether a table has a row per bid, and which of its columns plays which role."""

from typing import NamedTuple

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Row, Sheet, used_columns
from exactauction.formats.numerals import is_number, is_word
from exactauction.formats.options import TableOptions, note, position, references
from exactauction.formats.tables.headings import TITLE_ROWS, after_titles, holds_units
from exactauction.formats.tables.lines import find_column, find_columns, is_run, twice
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level, Meaning

REQUIRED = ("bidder", "item", "value")
_SAMPLE = 200


class LongHeader(NamedTuple):
    """The rows before `start` are titles. If `row` is made up, the bids begin at `start`."""

    start: int
    row: Row
    is_made_up: bool
    columns: dict[str, int]
    units: Row | None = None


def find_long_header(sheet: Sheet, options: TableOptions) -> LongHeader | None:
    """The header, or `None` if the table is to be read as a wide one."""
    named = bool(references(options.columns, "item")) and not options.transpose
    if options.layout not in (None, "long") or options.transpose:
        if named or options.layout == "long":
            raise InputError("--columns item=... and --layout long are for a row per bid only")
        return None
    if header := _without_header(sheet, options):
        return header
    for start, row in enumerate(sheet.rows[:TITLE_ROWS]):
        if sum(map(bool, row.cells[:_SAMPLE])) < 2:
            continue
        below = sheet.rows[start + 1 : start + _SAMPLE]
        columns = _required(row, below, options)
        insists = named or options.layout == "long"
        if len(columns) == len(REQUIRED) and (insists or _is_credible(row, below, columns)):
            has_units = below and not below[0].cell(columns["item"]) and holds_units(below[0])
            return LongHeader(start, row, False, columns, below[0] if has_units else None)
        if not insists and start > 5 and sum(map(is_number, row.cells[:10])) > 2:
            break
    if named or options.layout == "long" or _lacks_only_bidders(sheet.rows[0]):
        raise _missing_columns(sheet, options)
    return None


def _without_header(sheet: Sheet, options: TableOptions) -> LongHeader | None:
    """Columns that are known by position only, where the first row is a bid like the others."""
    given = [references(options.columns, role) for role in REQUIRED]
    if options.layout == "long" and not any(given):
        used = used_columns(sheet.rows[:_SAMPLE])
        found = [column + 1 for column in used] if len(used) == len(REQUIRED) else []
    else:
        found = [at for one in given if one and (at := position(one[0]))]
    if len(found) < len(REQUIRED) or sheet.has_header:
        return None
    start = after_titles(sheet.rows)
    first = sheet.rows[start]
    is_labelled = any(meaning(cell).means(*REQUIRED) for cell in first.cells)
    if is_labelled or not is_number(first.cell(found[2] - 1)):
        return None
    kept = map(position, references(options.rows, "keep"))
    if is_run(first.cells, 0) and first.number not in kept:
        raise InputError(
            f"row {first.number}: {quote(list(first.cells))} may be a header or a bid; "
            f"say which with --rows ignore={first.number} or --rows keep={first.number}"
        )
    note(f"the table has no header: row {first.number} was read as a bid")
    blank = Row(first.number, [""] * max(len(first.cells), *found))
    columns = {role: at - 1 for role, at in zip(REQUIRED, found, strict=True)}
    return LongHeader(start, blank, True, columns)


def _required(header: Row, below: list[Row], options: TableOptions) -> dict[str, int]:
    """The columns of the bidder, the item and the value, as far as this header has them."""
    columns: dict[str, int] = {}
    given: set[int] = set()
    for role in options.columns:
        for wanted in references(options.columns, role):
            given.update(found := find_columns(header, wanted))
            if found and role in REQUIRED:
                columns[role] = find_column(header, wanted, role)
    free = {at: meaning(cell) for at, cell in enumerate(header.cells) if at not in given}
    open_roles = [role for role in REQUIRED if role not in options.columns]
    best = {role: found for role in open_roles if (found := _best(role, free, below))}
    columns |= {role: found[0] for role, found in best.items()}
    missing = [role for role in open_roles if role not in columns]
    sure = all(free[found[0]].level >= Level.SURE for found in best.values())
    if len(columns) == 2 and missing and below:
        rest = {at: found.role for at, found in free.items() if at not in columns.values()}
        rest = {at: role for at, role in rest.items() if sure or not header.cell(at)}
        columns |= _by_elimination(missing[0], header, below, columns, rest)
    if len(columns) == len(REQUIRED) and _is_credible(header, below, columns):
        for role, found in best.items():
            if len(found) > 1:
                raise twice(header, found, role)
    return columns


def _best(role: str, free: dict[int, Meaning], below: list[Row]) -> list[int]:
    """The columns whose labels fit a role best. Of a name and an id, the name is better."""
    ranks = {
        at: (found.level, role != "value" and _has_words(below, at))
        for at, found in free.items()
        if found.role.removesuffix("_per_click") == role
    }
    top = max(ranks.values(), default=None)
    return [at for at, rank in ranks.items() if rank == top]


def _by_elimination(
    role: str, header: Row, below: list[Row], columns: dict[str, int], rest: dict[int, str]
) -> dict[str, int]:
    """The third role, if a name repeats and only one of the other columns can play it."""
    if role == "value":
        free = [at for at in rest if rest[at] in ("", "max_price", "max_price_per_click")]
        fitting = [at for at in free if is_word(header.cell(at)) and is_number(below[0].cell(at))]
        fitting = fitting if _has_words(below, columns["item"]) else []
    else:
        free = [at for at in rest if rest[at] in ("", "index", "id")]
        fitting = [at for at in free if _has_words(below, at)]
        fitting = fitting or [at for at in free if not header.cell(at) and _repeats(below, at)]
    if len(fitting) != 1:
        return {}
    repeats = any(_repeats(below, columns.get(key, fitting[0])) for key in ("bidder", "item"))
    return {role: fitting[0]} if repeats else {}


def _is_credible(header: Row, below: list[Row], columns: dict[str, int]) -> bool:
    """Items may be called "House" and "Rent" too, so loose words need the cells to agree."""
    levels = [meaning(header.cell(at)).level for at in columns.values()]
    if min(levels) == Level.EXACT:
        return True
    between = range(min(columns.values()), max(columns.values()))
    if any(not header.cell(at) and not any(row.cell(at) for row in below) for at in between):
        return False  # two tables side by side
    if _has_words(below, columns["item"]) or _repeats(below, columns["bidder"]):
        return True
    others = [cell for at, cell in enumerate(header.cells) if cell and at not in columns.values()]
    if any(meaning(cell).role in ("", "item") for cell in others):
        return False
    return meaning(header.cell(columns["item"])).level >= Level.SURE or (
        _repeats(below, columns["item"])
        and meaning(header.cell(columns["value"])).level >= Level.SURE
    )


def _has_words(rows: list[Row], column: int) -> bool:
    return any(is_word(row.cell(column)) for row in rows)


def _repeats(rows: list[Row], column: int) -> bool:
    cells = [cell for row in rows if (cell := row.cell(column))]
    return len(set(cells)) < len(cells)


def _lacks_only_bidders(row: Row) -> bool:
    exact = {found.role for found in map(meaning, row.cells) if found.level == Level.EXACT}
    return {"item", "value"} <= exact


def _missing_columns(sheet: Sheet, options: TableOptions) -> InputError:
    found = [(row, _required(row, [], options)) for row in sheet.rows[:TITLE_ROWS]]
    header, columns = max(found, key=lambda pair: len(pair[1]))
    for role in REQUIRED:
        for wanted in references(options.columns, role):
            find_column(header, wanted, role)
    role = next((role for role in REQUIRED if role not in columns), "bidder")
    return InputError(
        f"row {header.number}: none of the headers {quote(list(header.cells))} is the {role}; "
        f"name it with --columns {role}=HEADER or {role}=POSITION"
    )
