"""Which rows and columns of a wide table are bidders or items, and what the others are.

A label suggests a role at some level. Its side, its place and its cells raise or lower that, and
the ledger's policy then takes the role, asks, or warns.
"""

from dataclasses import dataclass, field
from itertools import chain

from exactauction.reading.layouts.wide.grid import Grid
from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import are_keys, are_whole, is_number, is_run, is_word
from exactauction.reading.options import GIVES, note
from exactauction.reading.sheet import SAMPLE, Line
from exactauction.words.labels import LIMITS, concepts, keyword
from exactauction.words.vocabulary import Level, Meaning

LONG_HINT = "for a row per bid, name the columns with --columns bidder=...,item=...,value=..."
_RATES = ("value_per_click", "value", "max_price_per_click", "max_price")
_SPONSORED = frozenset({"advertiser", "click", "cpc", "ctr", "quality"})
_DESCRIBING = ("remark", "detail", "figure", "status", "time", "currency", "id", "index", "bidder")
_HOLDS = {role: one.name.replace("_", " ") for role, one in GIVES.items()} | {
    "value": "one value for each bidder",
    "quantity": "quantities",
    "item": "the item of each bid",
    "id": "ids",
}


@dataclass
class Side:
    """The lines that are bidders, or items, and by role those among them that give a field."""

    noun: str
    lines: list[Line]
    fields: dict[str, list[Line]] = field(default_factory=dict)

    @property
    def one(self) -> str:
        """ "a bidder" or "an item"."""
        return "an item" if self.noun == "item" else "a bidder"

    def may_give(self, role: str) -> bool:
        """A field per item stands among the bidders, and any other among the items."""
        return role in GIVES and (GIVES[role].axis == "item") == (self.noun == "bidder")


def without_descriptions(
    side: Side, crossing: list[Line], grid: Grid, ledger: Ledger
) -> list[Line]:
    """The lines that may hold amounts, and not text, ids or an index."""
    named = [line for line in crossing if line.meaning.level < Level.LIKELY] or crossing
    lines, kept = side.lines, []
    for line in lines:
        leads = grid.names is not None and line.column < grid.names.at < lines[-1].column
        why = ""
        if not line.given and (line.meaning.role or leads):
            why = _description(line, side, list(line.cells(named)), ledger, leads=leads)
        if why or line.meaning.role == "ignore":
            ledger.leave_out(line, why)
        else:
            kept.append(line)
    return kept


def take_rate(items: Side, grid: Grid, ledger: Ledger) -> Line | None:
    """Where each bidder has just one value, return its line if that is per click."""
    names = {x.meaning.role for x in items.lines if not _is_field(x)} - {"figure", "detail"}
    # Beside other items, only a value per click will do, and only if there are clicks.
    roles = _RATES if not names else _RATES[:1] if ledger.expects_clicks else ()
    found = [x for x in items.lines if x.given and x.meaning.role == "value"]
    for role in () if items.fields else roles:
        found += [x for x in items.lines if not x.given and x.meaning.role == role and _is_field(x)]
    if not found:
        return None
    rate, hint = found[0], "give each slot's clicks, as in --clicks top=200,side=100"
    if not ledger.expects_clicks:
        labels = [line.label for line in (grid.names, *items.lines) if line]
        is_sponsored = _SPONSORED.intersection(chain(*map(concepts, labels)))
        if rate.given:
            raise rate.doubt(f"is the value of no item; {hint}, or, {LONG_HINT}")
        if is_sponsored and ledger.options.layout is None:
            keep = f"or say {rate.option('keep')} if it is an item"
            raise rate.doubt(f"may be an amount per click; {hint}, {keep}")
        note(rate.said(f"was read as the only item; for sponsored search, {hint}"))
    rate.meaning, rate.given = Meaning(), True
    return rate if ledger.expects_clicks else None


def settle_roles(side: Side, crossing: list[Line], ledger: Ledger) -> None:
    """Move the lines that give a field to `side.fields`, and ask or warn about the doubtful."""
    across = [line for line in crossing[:SAMPLE] if line.meaning.level < Level.LIKELY]
    given = {line.meaning.role for line in side.lines if line.given}
    found = {line.meaning.role for line in side.lines if line.meaning.level >= Level.SURE}
    plain = [line.at for line in side.lines if not line.meaning.role] or [-1]
    for line in [line for line in side.lines if line.meaning.role]:
        role, level = line.meaning if line.given else _weighed(line, side, across, ledger)
        # A budget is the first or the last column, and reserves are mostly the last row.
        is_amid = (line.is_row or plain[0] < line.at) and line.at < plain[-1]
        if not line.given and role in given:
            level = min(level, Level.MAYBE)
        elif level == Level.MAYBE and role != "figure":
            is_needless = is_amid or ("budget" if role == "max_price" else role) in found
            level = Level.NONE if is_needless else level
        if level >= Level.SURE:
            _take(line, role, side)
        elif level:
            cause = f"may hold {_HOLDS.get(role, 'something other than bids')}"
            ledger.doubt(
                level, line.said(f"{cause}, and not be {side.one}"), _ways(line, role, side)
            )
    taken = set(chain(*side.fields.values()))
    side.lines = [line for line in side.lines if line not in taken]


def _is_field(line: Line) -> bool:
    return line.meaning.level >= Level.LIKELY and line.meaning.role not in ("bidder", "item")


def _may_count_units(line: Line, side: Side) -> bool:
    """Whether "Stock" there is likelier a quantity than a name. In a column of items it is not."""
    return line.is_row or side.noun == "bidder"


def _description(line: Line, side: Side, cells: list[str], ledger: Ledger, *, leads: bool) -> str:
    """Why a line holds no amounts, if that is evident. One that `leads` stands before the names."""
    role, level = line.meaning
    if (leads or role in _DESCRIBING) and not any(map(is_number, cells)):
        may_be_blank = not line.is_row and line.meaning.means("remark", "index")
        if may_be_blank or any(map(is_word, cells)):
            ledger.check_unused(line, cells)
            return "holds remarks" if role == "remark" else "holds no amounts"
    may_be_stock = _may_count_units(line, side) and len(cells) > 1 and ledger.options.layout is None
    if role == "quantity" and (level >= Level.SURE or may_be_stock) and set(cells) == {"1"}:
        return "says that there is one of each"
    numbers = not {"id", "number"}.isdisjoint(concepts(line.label))
    if role == "bidder" and not line.is_row and (numbers or level >= Level.SURE):
        line.meaning = Meaning("id", Level.SURE)
    if line.meaning.means("id") and are_keys(cells):
        return "holds ids"
    if leads and (role == "index" or not line.label) and are_whole(cells):
        return "is an index"
    if leads:
        may_count = role in ("", "index", "detail", "figure") and len(cells) > 1
    else:
        may_count = role == "index" and len(cells) > 2 and ledger.options.layout is None
    if (may_count or line.meaning.means("index")) and is_run(cells, "0", "1"):
        return "is an index"
    if leads and role in ("", "bidder", "detail") and are_keys(cells):
        line.meaning = Meaning("figure", Level.MAYBE)
    return ""


def _weighed(line: Line, side: Side, across: list[Line], ledger: Ledger) -> Meaning:
    """A line's role and level, given its side and its cells."""
    (role, level), cells = line.meaning, list(filter(None, line.cells(across)))
    plain, said = role.removesuffix("_per_click"), concepts(line.label)
    weaker = Level(min(level, Level.SURE) - 1)
    if role == "quality":
        level = Level.SURE if ledger.expects_clicks and side.may_give(role) else weaker
    elif plain in GIVES:  # on the wrong side, it shows that the table may be the wrong way round
        level = level if side.may_give(plain) else Level.LIKELY if role == "clicks" else weaker
    elif role == "value" and side.noun == "bidder":
        return Meaning("reserve", Level.MAYBE if said[0] in ("price", "value") else Level.NONE)
    elif role == "value":
        level = Level.MAYBE if keyword(line.label) in ("value", "bid", "amount") else Level.NONE
    elif role == "quantity" and are_whole(cells) and _may_count_units(line, side):
        level = min(level, Level.LIKELY)
    elif role == "quantity" and are_whole(cells) and "1" in cells:
        level = min(level if len(cells) > 1 and set(cells) == {"1"} else weaker, Level.MAYBE)
    elif role in ("id", "index") or (role == "figure" and line.is_row and level == Level.MAYBE):
        level = weaker
    elif role != "figure":
        is_key = role == "item" and (level == Level.EXACT or {"id", "number"} & {*said})
        is_time = role == "time" and min(map(len, cells), default=0) > 7
        level = Level.LIKELY if is_key or is_time or role == "value_per_click" else Level.NONE
    return Meaning(plain, level)


def _take(line: Line, role: str, side: Side) -> None:
    if not side.may_give(role):
        raise line.doubt(
            f"stands among the {side.noun}s, so it cannot be the {role}; see --transpose"
        )
    taken = side.fields.setdefault(role, [])
    if taken and not (line.given and role == "max_price"):
        raise line.doubt(
            f"holds {_HOLDS[role]}, as {taken[0]} does; leave one out with "
            f"{line.option('ignore')} or {taken[0].option('ignore')}"
        )
    taken.append(line)


def _ways(line: Line, role: str, side: Side) -> str:
    """The options that settle a doubt about a line."""
    advice = f"{line.option('ignore')}, or {line.option('keep')} if it is {side.one}"
    if side.may_give(role) or role == "value":
        use = line.option("budget" if role == "max_price" else role)
        return f"say {use}{' with --clicks' * (role in ('value', 'quality'))}, {advice}"
    turn = "; if the table is the wrong way round, see --transpose" * (role in LIMITS)
    return f"say {advice}{turn}" + f"; {LONG_HINT}" * (role in ("item", "reserve"))
