"""The rows of a long table that are no bids: totals, footers, and melted budgets or reserves."""

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Row, cells_of
from exactauction.formats.options import note, position, references
from exactauction.formats.tables.footers import set_apart
from exactauction.formats.tables.ledger import GIVES, Ledger
from exactauction.formats.tables.lines import Line
from exactauction.formats.tables.margins import drops_margin
from exactauction.words.labels import concepts, meaning
from exactauction.words.vocabulary import Level

#: When a wide table is melted, its budgets become an item, and its reserves a bidder.
BESIDE = {"budget": "item", "reserve": "bidder"}
_NAMES = ("bidder", "item")


def suspect_names(body: list[Row], lines: dict[str, Line]) -> dict[str, list[str]]:
    """The names of bidders, and of items, that are blank or may have a role."""
    names = {role: dict.fromkeys(cells_of(body, [lines[role].column])) for role in _NAMES}
    return {
        role: [name for name in names[role] if not name or meaning(name).role] for role in names
    }


def without_totals(
    body: list[Row], lines: dict[str, Line], suspects: dict[str, list[str]], ledger: Ledger
) -> list[Row]:
    """The rows that hold no totals."""
    one, other = columns = [lines[role].column for role in _NAMES]
    names = [*suspects["bidder"], *suspects["item"]]
    totals = {name for name in names if not name or meaning(name).role == "margin"}

    def is_total(row: Row) -> bool:
        cells = [row.cell(column) for column in columns]
        at = max(columns, key=lambda column: (row.cell(column) in totals, bool(row.cell(column))))
        line = Line(row, at, True, row.cell(at))
        lone = not all(cells)
        says_so = "total" in concepts(line.label) and (lone or bool(ledger.options.totals))
        if any(cells) and line.meaning.level < Level.LIKELY and not says_so:
            return False
        return drops_margin(line, "totals", "a bid", ledger, evident=lone and any(cells))

    if not totals:
        return body
    return [
        row
        for row in body
        if not ((row.cell(one) in totals or row.cell(other) in totals) and is_total(row))
    ]


def check_tail(body: list[Row], lines: dict[str, Line], ledger: Ledger) -> None:
    """Under a blank row, a bid by a new bidder on a new item may be a note with a number."""
    tail = set_apart(body, ledger) if ledger.options.layout is None else []
    columns = [lines[role].column for role in _NAMES]
    known = set(cells_of(body[: len(body) - len(tail)], columns)) if tail else set()
    kept = set(map(position, references(ledger.options.rows, "keep")))
    for row in tail:
        if known.isdisjoint(cells_of([row], columns)) and row.number not in kept:
            line = Line(row, row.filled()[0], True, row.cell(row.filled()[0]))
            ways = f"say {line.option('ignore')} if it is a note"
            if line.meaning.means("detail", "time", "remark", level=Level.MAYBE):
                raise line.doubt(f"is set apart; {ways}, or {line.option('keep')} if it is a bid")
            note(line.said(f"is set apart, but was read as a bid; {ways}"))


def fact_names(
    lines: dict[str, Line], suspects: dict[str, list[str]], ledger: Ledger
) -> dict[str, str]:
    """The item that stands for the budgets, and the bidder that stands for the reserves."""
    facts: dict[str, str] = {}
    for role, side in BESIDE.items():
        if ledger.options.layout is not None or role in ledger.options.denied:
            continue
        roles = ("budget", "max_price") if role == "budget" else (role,)
        for name in (name for name in suspects[side] if meaning(name).means(*roles)):
            if role in facts or role in lines:
                raise InputError(
                    f"{lines[side]}: {quote(name)} may give the {GIVES[role]} a second time; "
                    f"if it is the name of one {side}, say --layout long"
                )
            facts[role] = name
            where = ledger.origins[GIVES[role]] = f"the rows of the {side} {quote(name)}"
            note(f"the {GIVES[role]} were read from {where}; if that is a name, say --layout long")
        vague = [name for name in suspects[side] if meaning(name).role in roles]
        if vague and role not in facts and role not in lines:
            note(
                f"{lines[side]}: {quote(vague[0])} was read as one {side}; if it gives the "
                f"{GIVES[role]}, call it {role!r}, and if not, --layout long ends this warning"
            )
    return facts
