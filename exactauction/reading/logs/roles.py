"""Which column of a log's table plays which role, and what has to be asked about the others."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

from exactauction.base.errors import quote
from exactauction.reading.logs.options import BID_ROLES, RESULT_ROLES
from exactauction.reading.logs.records import NoLog
from exactauction.reading.logs.rows import OUTCOME_ROLES
from exactauction.reading.logs.sales import UNKNOWN, says_won, slot_of
from exactauction.reading.logs.tables import Table
from exactauction.reading.numerals import is_number
from exactauction.reading.options import Roles, Unsettled, note, references
from exactauction.reading.roles import Records, by_label, find_column, find_records
from exactauction.reading.sheet import Line
from exactauction.words.labels import concepts, is_nothing, roles, says
from exactauction.words.vocabulary import Level

#: The vocabulary's roles that serve for each of ours.
_SERVING = {
    "auction": ["auction"],
    "bidder": ["bidder"],
    "price": ["price", "payment", "price_per_click"],
    "value": ["value", "value_per_click"],
    "won": ["won", "status"],
    "winner": ["winner"],
    "position": ["position"],
    "item": ["item", "assignment"],
    "reserve": ["reserve", "reserve_per_click"],
    "budget": ["budget"],
    "max_price": ["max_price", "max_price_per_click"],
    "quality": ["quality"],
}
AMOUNT_ROLES: Final = ("value", "max_price", "budget", "reserve", "quality", "price")

#: The concepts in a header that hint at a role.
_WEIGHTY = {
    "reserve": ("floor", "reserve"),
    "budget": ("budget",),
    "max_price": (),
    "quality": ("quality",),
    "price": ("price", "paid", "won", "winner", "final"),
    "winner": ("won", "winner"),
}


@dataclass
class Columns:
    """A table's roles. The auction's id may be made of several columns."""

    records: Records
    ids: list[Line]

    @property
    def lines(self) -> dict[str, Line]:
        """The columns of the other roles."""
        return self.records.lines


@dataclass(frozen=True)
class Context:
    """What the options say about the log as a whole."""

    #: The number of slots, if clicks were given, and their names if they have any.
    slots: int | None
    names: tuple[str, ...] | None
    has_outcome_table: bool


def bid_columns(table: Table, given: Roles, context: Context) -> Columns:
    """The roles in a table of bids."""
    wanted = [x for x in BID_ROLES if not (context.has_outcome_table and x in OUTCOME_ROLES)]
    columns = _find(table, wanted, given, "--columns", context)
    records, lines = columns.records, columns.lines
    if "value" not in lines and "value" not in given:
        _find_value(records)
    if not columns.ids:
        has_outcome = context.has_outcome_table or not OUTCOME_ROLES.isdisjoint(lines)
        columns.ids = [_other_id(table, records, has_outcome)]
    records.require("value")
    if "won" in lines and "bidder" in lines and _names_the_winner(lines["won"], columns):
        lines["winner"] = lines.pop("won")
    is_market = "item" in lines and lines["item"].meaning.level >= Level.SURE
    if "winner" in lines or is_market or context.has_outcome_table:
        records.require("bidder")
    if "bidder" not in lines and "bidder" not in given and (records.rest or "item" in lines):
        note("no header names the bidder, so each row is another's; see --columns bidder=HEADER")
    _settle_slots(columns, context)
    if not context.has_outcome_table:
        _require_price(records, given, context)
    _ask_about_the_rest(records, given, wanted)
    return columns


def outcome_columns(table: Table, given: Roles, context: Context, id_headers: list[str]) -> Columns:
    """The roles in a table of outcomes. Its id may have the header that it has among the bids."""
    headers = {cell for row in table.head.head(50) for cell in row.cells}
    if "auction" not in given and headers.issuperset(id_headers) and all(id_headers):
        given = {**given, "auction": id_headers}
    columns = _find(table, RESULT_ROLES, given, "--outcome-columns", context)
    records, lines = columns.records, columns.lines
    if not columns.ids:
        columns.ids = [_bare_id(records) or records.require("auction")]
    if "bidder" in lines and lines.keys().isdisjoint(("winner", "won")):
        lines["winner"] = lines.pop("bidder")
    if "bidder" not in lines and "won" in lines:
        records.rest.append(lines.pop("won"))
    _settle_slots(columns, context)
    records.require("price")
    _require_price(records, given, context)
    return columns


def _find(
    table: Table, wanted: Sequence[str], given: Roles, flag: str, context: Context
) -> Columns:
    parts = references(given, "auction")
    first = {**given, "auction": parts[0]} if parts else given
    serving = {role: _SERVING[role] for role in wanted}
    records = find_records(table.head, serving, first, flag=flag, rank=_rank)
    lines = records.lines
    records.rest = [x for x in records.rest if x.at not in (table.flaws, table.records)]
    if "won" in lines and not lines["won"].given:
        is_status = "won" not in roles(lines["won"].label)
        if "winner" in lines or (is_status and "position" in lines):
            records.rest.append(lines.pop("won"))
    ids = [records.require("auction")] if "auction" in lines else []
    lines.pop("auction", None)
    for part in parts[1:]:
        at = find_column(records.header, part, "auction", len(table.head.columns), flag)
        ids.append(records.body.column_line(records.header, at))
        records.rest = [line for line in records.rest if line.at != at]
        records.lines = {
            role: line for role, line in records.lines.items() if line.at != at or line.given
        }
    for role in records.lines:
        if role != "item" or (
            context.slots is None and records.lines[role].meaning.level >= Level.SURE
        ):
            records.require(role)
    return Columns(records, ids)


def _rank(line: Line, role: str, level: Level, cells: Sequence[str]) -> int:
    """As for an auction's table, but the cells tell a yes or no from a winner or an amount."""
    rank, filled = by_label(line, role, level, cells), [x for x in cells if not is_nothing(x)]
    if not rank or (role == "item" and "bidder" in roles(line.label)):
        return int(role == "bidder" and level == Level.MAYBE)  # here, a seat is a bidder
    if role == "auction":
        return 2 * level + ("auction" in concepts(line.label))
    if role in AMOUNT_ROLES:
        return 0 if filled and not any(map(is_number, filled)) else rank
    is_flag = 10 * sum(says_won(cell) == UNKNOWN for cell in filled) <= len(filled)
    if role == "winner" and "won" in roles(line.label) and is_flag and filled:
        return 0
    if role == "won" and "won" not in roles(line.label):  # a status
        return int(any(says(cell, "won") for cell in line.cells()))
    if role == "won" and "winner" in roles(line.label):
        return rank * (is_flag and bool(filled))
    return rank * (role != "won" or 2 * sum(says_won(x) == UNKNOWN for x in filled) <= len(filled))


def _find_value(records: Records) -> None:
    """A lone maximum bid is the bid, and so is a plain "price" beside a clearing price."""
    lines = records.lines
    prices = [line for line in records.rest if _level(line, "price") >= Level.SURE]
    limit, price = lines.get("max_price"), lines.get("price")
    if limit and not limit.given:
        lines["value"] = lines.pop("max_price")
    elif price and not price.given and _level(price, "value") and len(prices) == 1:
        lines["value"] = price
        records.take("price", prices[0])


def _other_id(table: Table, records: Records, has_outcome: bool) -> Line:
    """What tells the auctions apart where no header says so."""
    if table.records is not None:
        return _bare_id(records) or records.body.column_line(records.header, table.records)
    item = records.lines.get("item")
    if item and not item.given and (has_outcome or {"id", "number"} & {*concepts(item.label)}):
        note(f"no header names the auction, so each item in {item} is an auction of its own")
        return records.lines.pop("item")
    raise NoLog(
        "this is a table with no auction id: name that column with --columns auction=HEADER, "
        "or use `certify` if it is one auction"
    )


def _names_the_winner(line: Line, columns: Columns) -> bool:
    """Whether "winner: 1" means the bidder 1: it stands on every row of its auction."""
    pairs = Counter(zip(columns.ids[0].cells(), line.cells(), strict=True))
    is_constant = len(pairs) == len(set(columns.ids[0].cells()))
    twice = any(count > 1 and says_won(cell) == 1 for (_, cell), count in pairs.items())
    return "winner" in roles(line.label) and not line.given and is_constant and twice


def _bare_id(records: Records) -> Line | None:
    found = next((line for line in records.rest if concepts(line.label) == ["id"]), None)
    records.rest = [line for line in records.rest if line is not found]
    return found


def _settle_slots(columns: Columns, context: Context) -> None:
    """Tell the slot that a bid won from the item that it was for."""
    lines, rest = columns.lines, columns.records.rest
    item, position = lines.get("item"), lines.get("position")
    if context.slots is not None and item is not None:
        slots = [slot_of(context.names, context.slots, cell) for cell in item.cells()]
        if position is None and any(slot >= 0 for slot in slots):
            lines["position"] = lines.pop("item")
    elif context.slots is None and position is not None and not position.given:
        pairs = Counter(zip(columns.ids[0].cells(), position.cells(), strict=True))
        shared = any(
            count > 1 and not is_nothing(cell) and cell != "0" for (_, cell), count in pairs.items()
        )
        is_rank = position.meaning.level < Level.SURE and not lines.keys().isdisjoint(
            ("won", "winner")
        )
        if is_rank or (shared and item is not None):
            rest.append(lines.pop("position"))
        elif shared:
            lines["item"] = lines.pop("position")


def _require_price(records: Records, given: Roles, context: Context) -> None:
    lines = records.lines
    if "price" not in lines and (
        named := [x for role, x in lines.items() if role in OUTCOME_ROLES]
    ):
        raise Unsettled(
            named[0].said("tells who won, but no header names the price"),
            f"name it with {records.flag} price=HEADER, "
            f"or have the outcomes computed with {named[0].option('ignore')}",
        )
    if "price" in lines and (context.slots or 0) > 1:
        records.require("position")


def _ask_about_the_rest(records: Records, given: Roles, wanted: Sequence[str]) -> None:
    """To leave out such a column may be to judge another auction, or another outcome."""
    absent = {role for role in wanted if role not in records.lines}
    if not absent.issuperset(("won", "position")):
        absent.discard("winner")
    for line in records.rest:
        is_amount, words = any(map(is_number, line.cells())), set(concepts(line.label))
        for role in (
            () if line.given or "time" in words else (x for x in _WEIGHTY if x not in given)
        ):
            hinted = role in absent and not words.isdisjoint(_WEIGHTY[role])
            second = role not in OUTCOME_ROLES and _level(line, role) >= Level.LIKELY
            if (hinted or second) and (is_amount or role == "winner"):
                is_flag = role == "winner" and UNKNOWN not in map(says_won, line.cells())
                raise Unsettled(
                    line.said(f"may tell the {role.replace('_', ' ')}"),
                    f"say {line.option('won' if is_flag else role)} or {line.option('ignore')}",
                )


def _level(line: Line, role: str) -> Level:
    found = roles(line.label)
    return max(found.get(serving, Level.NONE) for serving in _SERVING[role])


def is_payment(price: Line) -> bool:
    """Whether a column says what each row's bidder paid, as "paid" does and "price" need not."""
    return "payment" in roles(price.label)


def item_doubt(item: Line | None, *, has_clicks: bool) -> str | None:
    """What to advise if the items of one auction differ, unless that makes it a market."""
    if item is None or (item.meaning.level >= Level.SURE and not has_clicks):
        return None
    market = "" if has_clicks else f"if each bidder wants one of them, say {item.option('item')}; "
    return (
        f"{market}if they are sold apart, say --columns auction=ID,auction={item.at + 1}; "
        f"if {item} does not matter, say {item.option('ignore')}"
    )


def describe(columns: Columns) -> str:
    """What was read from where, in one line."""
    parts = [("auction", line) for line in columns.ids] + list(columns.lines.items())
    parts.sort(key=lambda part: part[1].at)
    nouns = {"value": "bid", "reserve": "floor", "max_price": "maximum price"}
    used = ", ".join(
        noun if noun == line.label else f"{noun} = {quote(line.label) if line.label else line}"
        for noun, line in ((nouns.get(role, role), line) for role, line in parts)
        if line.label or line.number
    )
    rest = ", ".join(quote(line.label) for line in columns.records.rest if line.label)
    return f"{used}; not used: {rest}" if rest else used
