"""Sort a wide table's rows and columns, step by step, and read their amounts."""

from itertools import chain

from exactauction.base.errors import InputError, quote
from exactauction.model.arguments import check_size
from exactauction.reading.amounts import Amounts, NotANumber, Numerals, interleaved, times
from exactauction.reading.layouts.draft import AuctionDraft
from exactauction.reading.layouts.long.columns import refuse_log
from exactauction.reading.layouts.totals import without_totals
from exactauction.reading.layouts.wide.evidence import (
    LONG_HINT,
    Side,
    settle_roles,
    take_rate,
    without_descriptions,
)
from exactauction.reading.layouts.wide.grid import Grid, find_grid, is_transposed
from exactauction.reading.layouts.wide.pairs import pair_up
from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import is_number
from exactauction.reading.options import ROLES, TableOptions, references
from exactauction.reading.roles import find_column, find_rows
from exactauction.reading.sheet import Line, Sheet, place
from exactauction.words.axes import meanings
from exactauction.words.labels import LIMITS, concepts, mark
from exactauction.words.vocabulary import Level, Meaning


def read_wide(sheet: Sheet, ledger: Ledger) -> AuctionDraft:
    """Read the table. A blank is no bid, and rows and columns may hold budgets or reserves."""
    grid = find_grid(sheet, ledger)
    check_size(len(grid.rows), len(grid.columns))
    transposed = is_transposed(grid, ledger)
    rows = Side("item" if transposed else "bidder", grid.rows)
    columns = Side("bidder" if transposed else "item", grid.columns)
    bidders, items = (columns, rows) if transposed else (rows, columns)
    for side in (rows, columns):
        found = meanings([line.label for line in side.lines], side.noun)
        for line in side.lines if found else ():
            line.meaning = found.get(line.label, line.meaning)
    _apply_options(grid, ledger.options, transposed=transposed)
    if not transposed and (corner := grid.names):  # after the names, "Auction" may be an item
        ids = [x for x in (corner, *grid.columns) if x.at < corner.at or "id" in concepts(x.label)]
        refuse_log(ids, ledger.options)
    _check_lengths(grid)
    columns.lines = without_descriptions(columns, grid.rows, grid, ledger)
    rows.lines = without_descriptions(rows, columns.lines, grid, ledger)
    numerals = Numerals(sheet, ledger, columns.lines, rows.lines)
    names = pair_up(items, ledger)
    for side, other in ((rows, columns), (columns, rows)):
        side.lines = without_totals(side.lines, other.lines, side.one, numerals, ledger)
    rate = take_rate(items, grid, ledger)
    ledger.expects_clicks |= any(line.meaning.means("clicks") for line in bidders.lines)
    settle_roles(items, bidders.lines, ledger)
    settle_roles(bidders, [*items.lines, *chain(*items.fields.values())], ledger)
    for line in items.lines if rate else ():
        if line is not rate:
            ledger.leave_out(line, "has no role in sponsored search")
    items.lines = [rate] if rate else items.lines
    named = bool(grid.header.cells), grid.names is not None
    kind = "wide table" if any(named) else "grid"
    draft = AuctionDraft(
        f"{kind} with a {'column' if transposed else 'row'} per bidder",
        _distinct(bidders, {}) if named[not transposed] else None,
        _distinct(items, names) if named[transposed] else None,
        (len(bidders.lines), len(items.lines)),
        Amounts([]),
        has_rates=rate is not None,
    )
    try:
        _fill(draft, bidders, items, numerals, ledger)
    except NotANumber as error:
        raise InputError(f"{error}{_advice(rows.lines, columns.lines)}") from None
    return draft


def _apply_options(grid: Grid, options: TableOptions, *, transposed: bool) -> None:
    """Give the lines the roles that options name, and take away those that options deny."""
    columns, rows = dict(options.columns), dict(options.rows)
    if not transposed and "reserve" in columns:  # reserves are a row, whichever option names it
        rows.setdefault("reserve", columns.pop("reserve"))
    rows.pop("ignore", None)  # those are gone already
    denied = options.denied | ({"max_price"} if "budget" in options.denied else set())
    for line in (*grid.rows, *grid.columns) if denied else ():
        if line.meaning.role.removesuffix("_per_click") in denied:
            line.meaning = Meaning()
    by_column = {line.at: line for line in grid.columns}
    for role in ROLES["rows"]:
        names = grid.names.at if grid.names else None
        found = [
            grid.rows[at]
            for one in references(rows, role)
            for at in find_rows(grid.body, one, role, names)
        ]
        for wanted in references(columns, role):
            at = find_column(grid.header, wanted, role, len(grid.body.columns), "--columns")
            if at not in by_column and role != "ignore":
                raise grid.header.error(at, f"holds names or nothing, so it cannot be the {role}")
            found += [by_column[at]] if at in by_column else []
        for line in found:
            line.meaning = Meaning() if role == "keep" else Meaning(role, Level.EXACT)
            line.given = True


def _check_lengths(grid: Grid) -> None:
    body, last = grid.body, grid.columns[-1].at if grid.columns else 0
    width = len(grid.header.cells or body.row(0).cells) if body.delimiter else len(body.columns)
    # A row of reserves may end before a column of budgets.
    plain = max((line.at for line in grid.columns if line.meaning.level < Level.SURE), default=0)

    def needed(at: int) -> int:
        per_item = grid.rows[at].meaning.means("reserve", "clicks", "total", level=Level.LIKELY)
        return plain if per_item else last

    body.check_lengths(width, needed)


def _fill(
    draft: AuctionDraft, bidders: Side, items: Side, numerals: Numerals, ledger: Ledger
) -> None:
    """Read the values, and whatever the other lines give."""
    fields = items.fields | bidders.fields
    gives = list(chain(*fields.values()))
    factors = {line: ledger.factor(line) for line in chain(items.lines, *items.fields.values())}
    with_units = [line for line in bidders.lines if line.label.endswith((")", "]"))]
    for line in chain(*bidders.fields.values(), with_units):
        factors[line] = ledger.factor(line, inherits=True)
    factors = {line: factor for line, factor in factors.items() if factor != 1}

    def read(role: str, line: Line, crossing: list[Line]) -> Amounts:
        amounts = numerals.read(role, line, crossing)
        if not factors or role in ("clicks", "quality"):
            return amounts
        # A unit beside a bidder, or beside the reserves, counts before one beside an item.
        pairs = ((line, to) if role == "reserve" else (to, line) for to in crossing)
        each = (factors.get(one) or factors.get(other, 1) for one, other in pairs)
        return Amounts(list(map(times, amounts.exact(), each)))

    draft.values = interleaved([read("value", line, bidders.lines) for line in items.lines])
    for role, lines in fields.items():
        ledger.take_lines(role, lines)
        if role in bidders.fields:
            draft.parts[role] = read(role, lines[0], items.lines)
            budgets = items.fields.get("budget", [])
            if any(map(is_number, lines[0].cells(budgets))):
                raise InputError(
                    f"{lines[0].place(0, budgets)}: {quote(lines[0].label)} cannot have a budget"
                )
        elif len(lines) == 1:
            draft.parts[role] = read(role, lines[0], bidders.lines)
        elif len(lines) == len(items.lines):
            draft.max_prices = interleaved([read(role, line, bidders.lines) for line in lines])
        else:
            raise InputError(
                f"max_price: expected one, or one for each of {len(items.lines)} items"
            )
    for line in fields.get("clicks", ()):
        if not line.given and not any(one.meaning.role.endswith("_click") for one in gives):
            draft.unless_per_click = line.doubt(
                f"gives clicks, so the amounts may be per click; say {line.option('clicks')} "
                f"if they are, or {line.option('ignore')} if they are per slot"
            )


def _advice(rows: list[Line], columns: list[Line]) -> str:
    """Words among the amounts may fill a whole column, which then has another role."""
    for line in (line for line in columns if line.label and line.meaning.role not in LIMITS):
        if any(mark(cell) == "no_limit" for cell in line.cells(rows)):
            return f"; if {line} holds budgets, say {line.option('budget')}"
        if not any(map(is_number, cells := line.cells(rows))) and any(
            x[:1].isalpha() for x in cells
        ):
            return f"; leave {line} out with {line.option('ignore')}, or, {LONG_HINT}"
    return "; to leave a row out, see --rows"


def _distinct(side: Side, own_names: dict[Line, str]) -> list[str]:
    seen: dict[str, Line] = {}
    for line in side.lines:
        name = own_names.get(line, line.label)
        if not name:
            cause = f"the {side.noun} has no name; leave it out with {line.option('ignore')}"
            raise InputError(f"{place(line.number, line.column)}: {cause}")
        if (earlier := seen.setdefault(name, line)) is not line:
            raise InputError(
                f"{place(line.number, line.column)}: the name {quote(name)} repeats "
                f"{place(earlier.number, earlier.column)}" + f"; {LONG_HINT}" * line.is_row
            )
    return list(seen)
