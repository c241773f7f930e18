"""Sort a wide table's rows and columns, step by step, and read their amounts."""

from itertools import chain

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Sheet
from exactauction.formats.numerals import NotANumber, Numerals, is_number
from exactauction.formats.tables.draft import Cell, Draft, times
from exactauction.formats.tables.ledger import Ledger
from exactauction.formats.tables.lines import LONG_HINT, Line
from exactauction.formats.tables.margins import without_margins
from exactauction.formats.tables.wide.descriptions import (
    clear_names,
    suspect_footers,
    without_descriptions,
)
from exactauction.formats.tables.wide.framing import Frame, frame_of
from exactauction.formats.tables.wide.given import apply_options
from exactauction.formats.tables.wide.orientation import is_transposed
from exactauction.formats.tables.wide.pairs import pair_up, suspect_pairs
from exactauction.formats.tables.wide.rates import take_rate
from exactauction.formats.tables.wide.roles import Side, settle_roles
from exactauction.model.arguments import check_size
from exactauction.words.labels import mark
from exactauction.words.vocabulary import Level


def read_wide(sheet: Sheet, ledger: Ledger) -> Draft:
    """Read the table. A blank is no bid, and rows and columns may hold budgets or reserves."""
    frame = frame_of(sheet, ledger)
    check_size(len(frame.rows), len(frame.columns))
    transposed = is_transposed(frame, ledger.options)
    apply_options(frame, ledger.options, transposed=transposed)
    clear_names(frame.rows)
    clear_names(frame.columns)
    if ledger.options.layout is None:
        suspect_footers(frame, ledger)
    _check_lengths(sheet, frame)
    across = without_descriptions(frame.columns, frame.rows, frame, ledger)
    down = without_descriptions(frame.rows, across, frame, ledger)
    rows = Side("item" if transposed else "bidder", down)
    columns = Side("bidder" if transposed else "item", across)
    bidders, items = (columns, rows) if transposed else (rows, columns)
    numerals = Numerals(
        sheet,
        ledger.options.decimal,
        [line.row for line in rows.lines],
        [line.column for line in columns.lines],
    )
    names = pair_up(items)
    suspect_pairs(bidders)
    for side, other in ((rows, columns), (columns, rows)):
        side.lines = without_margins(side.lines, other.lines, side.one, numerals, ledger)
    rate = take_rate(items, frame, ledger)
    settle_roles(items, bidders.lines, ledger)
    settle_roles(bidders, [*items.lines, *chain(*items.facts.values())], ledger)
    if rate is not None:
        for line in items.lines:
            if line is not rate:
                ledger.leave_out(line, "has no role in sponsored search")
        items.lines = [rate]
    named = frame.header is not None, frame.names is not None
    draft = Draft(
        _layout(frame, transposed=transposed),
        _distinct(bidders, {}) if named[not transposed] else None,
        _distinct(items, names) if named[transposed] else None,
        (len(bidders.lines), len(items.lines)),
        [],
        has_rates=rate is not None,
    )
    try:
        _fill(draft, bidders, items, numerals, ledger)
    except NotANumber as error:
        raise _with_advice(error, frame) from None
    return draft


def _layout(frame: Frame, *, transposed: bool) -> str:
    kind = "grid" if frame.header is None and frame.names is None else "wide table"
    return f"{kind} with a {'column' if transposed else 'row'} per bidder"


def _check_lengths(sheet: Sheet, frame: Frame) -> None:
    rows = [line.row for line in frame.rows]
    first = [frame.header] if frame.header else rows[:1]
    width = max(len(row.cells) for row in (first if sheet.delimiter else first + rows))
    columns = [line.column for line in frame.columns]
    # A row of reserves may end before a column of budgets.
    plain = [line.column for line in frame.columns if line.meaning.level < Level.SURE]
    for line in frame.rows:
        if len(line.row.cells) != width:
            per_item = line.meaning.means("reserve", "clicks", "margin", level=Level.LIKELY)
            sheet.check_length(line.row, plain if per_item else columns, width)


def _fill(draft: Draft, bidders: Side, items: Side, numerals: Numerals, ledger: Ledger) -> None:
    """Read the values, and whatever the other lines give."""
    with_units = [line for line in bidders.lines if line.label.endswith((")", "]"))]
    factors = {line: ledger.factor(line) for line in chain(items.lines, *items.facts.values())}
    for line in chain(with_units, *bidders.facts.values()):
        factors[line] = ledger.factor(line, inherits=True)
    ledger.check_currency(numerals)
    factors = {line: factor for line, factor in factors.items() if factor != 1}

    def read(role: str, outer: list[Line], inner: list[Line]) -> list[list[Cell]]:
        matrix = _matrix(role, outer, inner, numerals)
        if not factors:
            return matrix
        return [
            [
                times(x, factors.get(line) or factors.get(to, 1))
                for x, to in zip(row, inner, strict=True)
            ]
            for line, row in zip(outer, matrix, strict=True)
        ]

    draft.values = read("value", bidders.lines, items.lines)
    for role, lines in (items.facts | bidders.facts).items():
        ledger.take(lines, role)
        if role in bidders.facts:
            _check_corner(lines[0], items)
            draft.give(role, read(role, lines, items.lines)[0])
        elif len(lines) == 1:
            draft.give(role, [row[0] for row in read(role, bidders.lines, lines)])
        elif len(lines) == len(items.lines):
            draft.max_prices = read(role, bidders.lines, lines)
        else:
            raise InputError(
                f"max_price: expected one, or one for each of {len(items.lines)} items"
            )
    for line in bidders.facts.get("clicks", ()):
        facts = chain(*items.facts.values(), *bidders.facts.values())
        if not line.given and not any(fact.meaning.role.endswith("_click") for fact in facts):
            draft.unless_per_click = line.doubt(
                f"gives clicks, so the amounts may be per click; say {line.option('clicks')} "
                f"if they are, or {line.option('ignore')} if they are per slot"
            )


def _matrix(
    role: str, outer: list[Line], inner: list[Line], numerals: Numerals
) -> list[list[Cell]]:
    """The amounts of each outer line, where the inner ones cross it."""
    by_rows = not outer or outer[0].is_row
    rows, columns = (outer, inner) if by_rows else (inner, outer)
    flat = numerals.of_role(role, [line.row for line in rows], [line.column for line in columns])
    width = len(columns)
    return [
        flat[at * width : (at + 1) * width] if by_rows else flat[at::width]
        for at in range(len(outer))
    ]


def _check_corner(line: Line, items: Side) -> None:
    for budgets in items.facts.get("budget", ()):
        row, column = line.spot(budgets)
        if is_number(row.cell(column)):
            raise row.error(column, f"{quote(line.label)} cannot have a budget")


def _with_advice(error: NotANumber, frame: Frame) -> InputError:
    """Words among the amounts may fill a whole column, which then has another role."""
    line = next(line for line in frame.columns if line.column == error.column)
    advice = ""
    if mark(error.row.cell(error.column)) == "no_limit":
        advice = f"; if {line} holds budgets, say {line.option('budget')}"
    elif frame.header and not any(map(is_number, line.cells(frame.rows))):
        advice = f"; leave {line} out with {line.option('ignore')}, or, {LONG_HINT}"
    elif not any(map(is_number, error.row.cells)):
        advice = f"; if the row is a note, say --rows ignore={error.row.number}"
    return InputError(f"{error}{advice}")


def _distinct(side: Side, own_names: dict[Line, str]) -> list[str]:
    seen: dict[str, Line] = {}
    for line in side.lines:
        name = own_names.get(line, line.label)
        if not name:
            cause = f"the {side.noun} has no name; leave it out with {line.option('ignore')}"
            raise line.row.error(line.column, cause)
        if (earlier := seen.setdefault(name, line)) is not line:
            place = earlier.row.place(earlier.column)
            hint = f"; {LONG_HINT}" if line.is_row else ""
            raise line.row.error(line.column, f"the name {quote(name)} repeats {place}{hint}")
    return list(seen)
