"""Where a wide table has its header and its names, and which way round it is."""

import re
from dataclasses import dataclass
from itertools import pairwise

from exactauction.base.errors import counted, quote
from exactauction.reading.edges import find_top, without_notes, without_units
from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import are_keys, are_whole, is_number, is_run, is_word
from exactauction.reading.options import Unsettled, note, references
from exactauction.reading.roles import both, find_column, find_columns
from exactauction.reading.sheet import SAMPLE, Line, Row, Sheet, place
from exactauction.words.axes import familiar_kind, kind, series_kind
from exactauction.words.labels import concepts, meaning, stem
from exactauction.words.vocabulary import Level

# Whether each layout has a header, and a column of names.
_LAYOUTS = {
    "wide": (True, True),
    "no-names": (True, False),
    "no-header": (False, True),
    "grid": (False, False),
}
_NAMING = frozenset({"bidder", "advertiser", "person", "name", "id"})
_NO_CHANCE = 8  # so many numbers do not count upwards by accident


@dataclass(frozen=True)
class Grid:
    """A wide table's rows and columns, other than its header and its column of names."""

    body: Sheet
    #: It has no cells if there is none.
    header: Row
    names: Line | None
    rows: list[Line]
    columns: list[Line]


def find_grid(sheet: Sheet, ledger: Ledger) -> Grid:
    """Find the parts of a wide table, or ask for the layout."""
    options, width = ledger.options, len(sheet.columns)
    first, start, stacked = find_top(sheet, ledger)
    units, body = without_units(first, sheet[start:], ledger)
    body = without_notes(first, body, ledger)
    used = sorted({*first.filled(), *body.used()})
    ignored = {
        x for one in references(options.columns, "ignore") for x in find_columns(first, one, width)
    }
    shown = [body.column_line(first, at) for at in [x for x in used if x not in ignored] or used]
    names = None
    if options.layout in (None, "wide"):
        role = "item" if options.transpose and "item" in options.columns else "bidder"
        wanted = references(options.columns, role)
        names = find_column(first, wanted[0], role, width, "--columns") if wanted else _names(shown)
    if options.layout or names is not None:
        has_header, has_names = _LAYOUTS[options.layout or "wide"]
    else:
        told = stacked or bool(units) or sheet.has_header
        has_header, has_names = _evident_layout(shown, told, sheet.has_names)
    if has_names and len(used) == 1:
        raise first.error(used[0], "the table has one column only; see --delimiter and --layout")
    if has_names and names is None:
        names = shown[0].at
    if not has_header:
        gone = set(sheet.numbers[start:]).difference(body.numbers)
        body = sheet.without([at for at, n in enumerate(sheet.numbers) if n in gone])[start - 1 :]
    header = first if has_header else Row(first.number, [])
    columns = [body.column_line(header, at) for at in used if at != names]
    for line in columns:
        line.unit = units.cell(line.at) if units else ""
    corner = None if names is None else body.column_line(header, names)
    return Grid(body, header, corner, body.row_lines(names), columns)


def is_transposed(grid: Grid, ledger: Ledger) -> bool:
    """Weigh the labels. Several must agree before a table is turned without being asked."""
    options, corner = ledger.options, grid.names
    if options.transpose or options.layout is not None or "bidder" in options.columns:
        return options.transpose
    if corner is None or not grid.header.cells or not grid.rows:
        return False
    heading = re.split(r"[\\/|]| x | by ", corner.label)[0]  # "bidder \ item" names the rows first
    rows, columns = ([line.label for line in lines[:SAMPLE]] for lines in (grid.rows, grid.columns))
    # Each vote is positive if it speaks for bidders in the rows.
    labelled = [kind(heading), series_kind(rows), -series_kind(columns)]
    limits = [_limits(grid.columns), -_limits(grid.rows)]
    if labelled[0] > 0 or max(limits) > 0 or sum(labelled + limits) > 0:
        return False
    if sum(labelled + limits) <= -4 and max(labelled) <= 0:
        note("the rows were read as items and the columns as bidders; if not, say --layout wide")
        return True
    lead = sum(labelled) + familiar_kind(rows) - familiar_kind(columns)
    is_likely = sum(labelled) < 0 and min(labelled) < -1
    if lead < 0 or is_likely:
        label = (corner.label or columns[0], rows[0], columns[0])[labelled.index(min(labelled))]
        ledger.doubt(
            Level.LIKELY if is_likely else Level.MAYBE,
            f"{place(corner.number, corner.at)}: {quote(label)} suggests that the rows are items",
            "say --transpose if they are, or --layout wide if they are bidders",
        )
    return False


def _limits(lines: list[Line]) -> int:
    """Above 0 if the lines include budgets, so that those across them are bidders."""
    ends = [meaning(line.label) for line in (*lines[:3], *lines[-3:])]
    budgets = any(found.means("budget") for found in ends)
    return 2 * (budgets - any(found.means("reserve", "clicks") for found in ends))


def _names(columns: list[Line]) -> int | None:
    """The column of names, if a header shows which it is."""

    def labelled(level: Level) -> list[Line]:
        return [line for line in columns if meaning(line.label).means("bidder", level=level)]

    def texts(lines: list[Line]) -> list[Line]:
        return [line for line in lines if any(map(is_word, line.cells()[:SAMPLE]))]

    if exact := labelled(Level.EXACT):
        if len(found := texts(exact) or exact) > 1:
            raise both(found[0], found[1], "bidder", "--columns")
        return found[0].at
    # A first column of text holds the names, unless it is called something like "email".
    yields = meaning(columns[0].label).role not in ("", "item") or not texts(columns[:1])
    if yields and (found := texts(labelled(Level.LIKELY)) or texts(labelled(Level.MAYBE))):
        return found[0].at
    # Indices and ids may stand before the names, as pandas and R write them.
    for index, after in pairwise(columns[:-1]):
        keys, names = index.cells()[:SAMPLE], after.cells()[:SAMPLE]
        is_index = not index.label or meaning(index.label).role in ("index", "id")
        if not (are_whole(keys) if is_index else is_word(index.label) and is_run(keys)):
            break
        if is_word(after.label) and texts([after]) and not any(map(is_number, names)):
            return None if meaning(after.label).means("remark", "time") else after.at
        if (
            is_index
            and "id" not in concepts(index.label)
            and _identifies(after)
            and are_keys(names)
        ):
            return after.at
    return None


def _identifies(line: Line) -> bool:
    """Whether a header says that the numbers under it stand for bidders or items."""
    found = meaning(line.label)
    return found.means("bidder", "id", level=Level.LIKELY) or (
        found.role == "item" and (found.level >= Level.SURE or len(concepts(line.label)) > 1)
    )


def _evident_layout(
    columns: list[Line], has_header: bool | None, has_names: bool | None
) -> tuple[bool, bool]:
    """Whether there is a header row and a column of names. Numbers in either leave it open."""
    corner, top, side = columns[0].label, [line.label for line in columns[1:]], columns[0].cells()
    top_is_words, side_is_words = any(map(is_word, top)), any(map(is_word, side))
    if has_header is False:
        return False, bool(has_names) or is_word(corner)
    if has_names or _heads_names(columns[0], top_is_words):
        return True, True
    if has_header or top_is_words or (not top and is_word(corner) and not side_is_words):
        if top and (side_is_words or not corner or not side):
            return True, True
        in_series = bool(top) and stem(corner) == stem(top[0]) != corner and not is_run(side)
        whole = (cell.removesuffix(".0").isdecimal() for cell in side[:SAMPLE] if is_number(cell))
        if has_names is False or in_series or not all(whole):
            note(f"no names of bidders found: {quote(corner)} was read as an item")
            return True, False
        raise _doubt(columns[0], "that column may hold names or values", "wide", "no-names")
    if not corner and (side_is_words or (is_run(top, "0") and is_run(side, "0"))):
        return True, True
    if side_is_words or is_word(corner):
        raise _doubt(columns[0], "that row may be a header or a bidder", "wide", "no-header")
    if not corner and all(edge and all(edge) and len({*edge}) == len(edge) for edge in (top, side)):
        raise _doubt(columns[0], "the first row and column may be labels", "wide", "grid")
    if len(top) >= _NO_CHANCE and is_run([corner, *top], "0") and any(side):
        raise _doubt(columns[0], "that row counts upwards, as a header does", "no-names", "grid")
    size = f"{counted(len(side) + 1, 'row')} by {counted(len(columns), 'column')}"
    edges = {"row": [corner, *top], "column": [corner, *side]}
    counting = [noun for noun, cells in edges.items() if cells[1:] and is_run(cells, "0", "1")]
    other = "each row is one bid" if len(columns) == 3 else "some are labels"
    other = f"the first {counting[0]}, which counts upwards, holds labels" if counting else other
    note(f"no names found: read as {size} of values; if {other}, see --layout")
    return False, False


def _heads_names(corner: Line, top_is_words: bool) -> bool:
    found, said = meaning(corner.label), concepts(corner.label)
    if found.means("bidder", level=Level.LIKELY) or found.means("item", "id", "index"):
        return True
    if found.role == "index":
        return is_run(corner.cells()) or "labels" in said
    return top_is_words and not _NAMING.isdisjoint(said) and "0" not in said


def _doubt(corner: Line, cause: str, *layouts: str) -> Unsettled:
    label = quote(corner.label) if corner.label else "a blank"
    return Unsettled(
        f"{place(corner.number, corner.at)}: the table begins with {label}, and {cause}",
        "say " + " or ".join(f"--layout {layout}" for layout in layouts),
    )
