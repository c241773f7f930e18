"""Where a wide table has its header and its names, if it has them."""

from dataclasses import dataclass

from exactauction.formats.cells import Row, Sheet, used_columns
from exactauction.formats.options import references
from exactauction.formats.tables.footers import without_footers
from exactauction.formats.tables.headings import find_top
from exactauction.formats.tables.ledger import Ledger
from exactauction.formats.tables.lines import Line, find_column, find_columns
from exactauction.formats.tables.wide.layouts import evident_layout, labelled_names

# Whether each layout has a header, and a column of names.
_LAYOUTS = {
    "wide": (True, True),
    "no-names": (True, False),
    "no-header": (False, True),
    "grid": (False, False),
}


@dataclass(frozen=True)
class Frame:
    """A wide table's rows and columns, other than its header and its column of names."""

    header: Row | None
    names: int | None
    rows: list[Line]
    columns: list[Line]

    @property
    def corner(self) -> Line | None:
        """The column of names, if it has a header."""
        if self.header is None or self.names is None:
            return None
        return Line(self.header, self.names, False, self.header.cell(self.names))


def frame_of(sheet: Sheet, ledger: Ledger) -> Frame:
    """Find the parts of a wide table, or ask for the layout."""
    options = ledger.options
    top = find_top(sheet.rows, ledger)
    first = top.rows[0]
    body = without_footers(sheet, first, top.rows[1:], ledger)
    columns = used_columns([first, *body])
    ignored = {
        at for one in references(options.columns, "ignore") for at in find_columns(first, one)
    }
    shown = [column for column in columns if column not in ignored] or columns
    names = None
    if options.layout in (None, "wide"):
        role = "item" if options.transpose and "item" in options.columns else "bidder"
        wanted = references(options.columns, role)
        names = (
            find_column(first, wanted[0], role) if wanted else labelled_names(first, body, shown)
        )
    if options.layout or names is not None:
        has_header, has_names = _LAYOUTS[options.layout or "wide"]
    else:
        told = top.stacked or sheet.has_header
        has_header, has_names = evident_layout(first, body, shown, told, sheet.has_names)
    if has_names and names is None:
        names = shown[0]
    if has_names and len(columns) == 1:
        raise first.error(shown[0], "the table has one column only; see --delimiter and --layout")
    width = max(columns[-1] + 1, len(first.cells))
    above = Row(first.number, [first.cell(at) if has_header else "" for at in range(width)])
    units = top.units or Row(0, [])
    return Frame(
        first if has_header else None,
        names,
        [
            Line(row, names or 0, True, row.name(names))
            for row in (body if has_header else [first, *body])
        ],
        [Line(above, at, False, above.name(at), units.cell(at)) for at in columns if at != names],
    )
