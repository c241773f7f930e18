"""Which column of an outcome's table plays which role: by option, by header and by its cells."""

from collections.abc import Sequence
from functools import partial

from exactauction.base.errors import InputError, quote
from exactauction.reading.layouts.outcome.draft import OutcomeDraft
from exactauction.reading.layouts.outcome.names import whole
from exactauction.reading.numerals import is_number
from exactauction.reading.options import Roles
from exactauction.reading.roles import Records, find_records
from exactauction.reading.sheet import Line, Sheet
from exactauction.words.labels import is_loss, is_nothing, roles
from exactauction.words.vocabulary import Level

#: Each can give the price. The others are then stated figures.
PRICE_ROLES = ("price", "payment", "price_per_click")
FIGURE_ROLES = ("payment", "price_per_click", "utility", "revenue", "welfare")
_WANTED = {
    "bidder": ["bidder", "winner"],
    "item": ["item", "assignment", "position"],
    **{role: [role] for role in ("price", *FIGURE_ROLES)},
    "status": ["status", "won", "lost"],
}


def parts(label: str) -> set[str]:
    """The parts of an outcome that a label may head."""
    found = {role for role, level in roles(label).items() if level >= Level.LIKELY}
    return {part for part, serving in _WANTED.items() if found.intersection(serving)}


def find_sales(sheet: Sheet, draft: OutcomeDraft, given: Roles) -> tuple[Records, str]:
    """The table with its bidder, item and price, and the role that gives the price."""
    records = find_records(
        sheet, _WANTED, given, flag="--outcome-columns", rank=partial(_rank, draft)
    )
    labels = [cell for cell in records.header.cells[1:] if cell]
    if not given and len(labels) > 1 and all(draft.items.has(x) and not parts(x) for x in labels):
        raise InputError(
            f"row {records.header.number}: the items head the columns, but an outcome's table "
            "has a row per sale, with the columns bidder, item and price"
        )
    found = sorted(filter(records.lines.__contains__, PRICE_ROLES), key=lambda x: x not in given)
    if not found and not records.header.cells and len(records.rest) == 1:
        records.take("price", records.rest[0])
    price_role = [*found, "price"][0]
    for role in ("bidder", "item", price_role):
        if (line := records.require(role)).meaning.level < Level.EXACT:
            noun = "price" if role == "payment" else role.replace("_", " ")
            draft.note(f"{shown(line)} was read as the {noun}")
    if price_role != "price" and "price" in records.lines:
        records.rest.append(records.lines.pop("price"))
    return records, price_role


def shown(line: Line) -> str:
    """A column as the user knows it."""
    return quote(line.label) if line.label else str(line)


def _rank(draft: OutcomeDraft, line: Line, role: str, level: Level, sample: Sequence[str]) -> int:
    """Names come before amounts, and amounts before a status."""
    cells, level = list(filter(None, sample)), level if level >= Level.LIKELY else Level.NONE
    if role == "status":
        return 2 * any(is_loss(cell) and len(cell) > 1 for cell in set(cells)) + bool(level)
    if role not in ("bidder", "item"):  # "Paid" may as well hold yes and no
        is_flag = role == "payment" and cells and not any(map(is_number, cells))
        return 0 if is_flag or not level else 3 + level
    # The auction's names count, but a number may equal one by chance.
    names = draft.bidders if role == "bidder" else draft.items
    filled = [cell for cell in cells if not is_nothing(cell)]
    known = sum(names.has(cell) for cell in filled if level or whole(cell) is None)
    has_names = 2 * known >= len(filled) > 0
    return 80 * (has_names and level > 0) + 40 * (level >= Level.SURE) + 20 * has_names + 4 * level
