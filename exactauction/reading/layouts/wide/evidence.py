"""Which rows and columns of a wide table are bidders or items, and what the others are.

A label suggests a role at some level. Its side, its place and its cells raise or lower that, and
the ledger's policy then takes the role, asks, or warns.
"""

from dataclasses import dataclass, field

from exactauction.reading.edges import set_apart
from exactauction.reading.layouts.wide.grid import Grid
from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import are_keys, are_whole, is_number, is_run, is_word
from exactauction.reading.options import GIVES, note
from exactauction.reading.sheet import SAMPLE, Line, Percent
from exactauction.words.labels import LIMITS, concepts, keyword
from exactauction.words.vocabulary import Level, Meaning

LONG_HINT = "for a row per bid, name the columns with --columns bidder=...,item=...,value=..."
_CLICKS_HINT = "give each slot's clicks, as in --clicks top=200,side=100"
_DESCRIBING = ("remark", "detail", "figure", "status", "time", "currency", "id", "index", "bidder")
_HOLDS = {
    "budget": "budgets",
    "max_price": "maximum prices",
    "reserve": "reserves",
    "clicks": "clicks or click rates",
    "quality": "quality scores",
    "value": "one value for each bidder",
    "quantity": "quantities",
    "item": "the item of each bid",
    "id": "ids",
    "note": "a note, since it is set apart",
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
    lines: list[Line], crossing: list[Line], grid: Grid, ledger: Ledger
) -> list[Line]:
    """The lines that may hold amounts, and not text, ids or an index."""
    named = [line for line in crossing if line.meaning.level < Level.LIKELY] or crossing
    kept = []
    for line in lines:
        leads = grid.names is not None and line.column < grid.names.at < lines[-1].column
        why = ""
        if not line.given and (line.meaning.role or leads):
            why = _description(line, list(line.cells(named)), ledger, leads=leads)
        if why or line.meaning.role == "ignore":
            ledger.leave_out(line, why)
        else:
            kept.append(line)
    return kept


def take_rate(items: Side, grid: Grid, ledger: Ledger) -> Line | None:
    """Where each bidder has just one value, return its line if that is per click."""
    given = [line for line in items.lines if line.given and line.meaning.role == "value"]
    has_names = any(x.meaning.role in ("", "bidder", "item") for x in items.lines)
    roles = ["value_per_click", "value", "max_price_per_click", "max_price"]
    if has_names or items.fields:
        roles = roles[: ledger.expects_clicks and not items.fields]
    elif any(x.meaning.level < Level.LIKELY for x in items.lines):
        roles = roles[::2]
    found = (
        x
        for role in roles
        for x in items.lines
        if not x.given and x.meaning.means(role, level=Level.LIKELY)
    )
    if (rate := given[0] if given else next(found, None)) is None:
        return None
    if not ledger.expects_clicks:
        if given:
            raise rate.doubt(f"is the value of no item; {_CLICKS_HINT}, or, {LONG_HINT}")
        sponsored = "advertiser" in concepts(grid.names.label if grid.names else "") or any(
            "click" in line.meaning.role or line.meaning.role == "quality" for line in items.lines
        )
        if sponsored and ledger.options.layout is None:
            keep = f"or say {rate.option('keep')} if it is an item"
            raise rate.doubt(f"may be an amount per click; {_CLICKS_HINT}, {keep}")
        note(rate.said(f"was read as the only item; for sponsored search, {_CLICKS_HINT}"))
    rate.meaning, rate.given = Meaning(), True
    return rate if ledger.expects_clicks else None


def doubt_last_rows(grid: Grid, ledger: Ledger) -> None:
    """Under a blank row, a label with a single number may be a note."""
    for line in grid.rows[max(set_apart(grid.body, ledger), 2) :] if grid.names else ():
        first, *rest = line.cells(grid.columns)
        if (
            first
            and rest
            and not any(rest)
            and not line.given
            and line.meaning.role in ("", "item")
        ):
            line.meaning = Meaning("note", Level.MAYBE)


def settle_roles(side: Side, crossing: list[Line], ledger: Ledger) -> None:
    """Move the lines that give a field to `side.fields`, and ask or warn about the doubtful."""
    across = [line for line in crossing[:SAMPLE] if line.meaning.level < Level.LIKELY]
    _doubt_shares(side.lines, across[:5])
    claimed = {line.meaning.role for line in side.lines if line.given}
    plain = [line.at for line in side.lines if not line.meaning.role] or [0]
    for line in [line for line in side.lines if line.meaning.role]:
        role, level = line.meaning
        if not line.given:
            role, level = _weighed(line, side, list(filter(None, line.cells(across))), ledger)
            if role in claimed or (
                plain[0] < line.at < plain[-1] and (line.is_row or level < Level.LIKELY)
            ):
                # Such lines stand at a table's edge, and an option has the last word.
                level = (
                    level
                    if level >= Level.SURE and role not in claimed
                    else Level(max(min(level, Level.LIKELY) - 1, 0))
                )
        if level >= Level.SURE:
            _take(line, role, side)
        elif level:
            holds = _HOLDS.get(role, "something other than bids")
            cause = line.said(f"may hold {holds}, and not be {side.one}")
            ledger.doubt(level, cause, _ways(line, role, level, side))
    taken = {line for lines in side.fields.values() for line in lines}
    side.lines = [line for line in side.lines if line not in taken]


def _description(line: Line, cells: list[str], ledger: Ledger, *, leads: bool) -> str:
    """Why a line holds no amounts, if that is evident. One that `leads` stands before the names."""
    role, level = line.meaning
    if (leads or role in _DESCRIBING) and not any(map(is_number, cells)):
        may_be_blank = not line.is_row and line.meaning.means("remark", "index")
        if may_be_blank or any(map(is_word, cells)):
            ledger.check_unused(line, cells)
            return "holds remarks" if role == "remark" else "holds no amounts"
    if role == "quantity" and set(cells) == {"1"}:
        return "says that there is one of each"
    numbers = not {"id", "number"}.isdisjoint(concepts(line.label))
    if role == "bidder" and not line.is_row and (numbers or level >= Level.SURE):
        line.meaning = Meaning("id", Level.SURE)
    if line.meaning.means("id") and are_keys(cells):
        return "holds ids"
    if leads and (role == "index" or not line.label) and are_whole(cells):
        return "is an index"
    may_count = role == "index" or (leads and role in ("", "detail", "figure"))
    is_weak = level < Level.SURE and ledger.options.layout == "wide" and not leads
    if may_count and not is_weak and len(cells) > 2 - leads and is_run(cells, "0", "1"):
        return "is an index"
    if leads and not role and are_keys(cells):
        line.meaning = Meaning("figure", Level.MAYBE)
    return ""


def _doubt_shares(lines: list[Line], across: list[Line]) -> None:
    """A column that is shown in per cent is no item, unless all are."""
    columns = [x for x in lines if not (x.is_row or x.given) and x.meaning.level < Level.LIKELY]
    shares = [line for line in columns if Percent in map(type, line.cells(across))]
    for line in shares if len(shares) < len(columns) else ():
        line.meaning = Meaning("figure", Level.LIKELY)


def _weighed(line: Line, side: Side, cells: list[str], ledger: Ledger) -> Meaning:
    """A line's role and level, given its side and its cells."""
    role, level = line.meaning
    plain, said = role.removesuffix("_per_click"), concepts(line.label)
    weaker = Level(min(level, Level.SURE) - 1)
    if role == "quality":
        return Meaning(
            role, Level.SURE if ledger.expects_clicks and side.may_give(role) else weaker
        )
    if side.may_give(plain):
        return Meaning(plain, level)
    if plain in (*LIMITS, "clicks"):  # on the wrong side, so the table may be the wrong way round
        return Meaning(plain, weaker if plain in LIMITS else level and Level.LIKELY)
    if side.noun == "bidder":
        agrees = {
            "value": said[:1] in (["price"], ["value"], ["amount"]) and Level.MAYBE,
            "quantity": are_whole(cells) and Level.LIKELY,
            "figure": level > Level.MAYBE and Level.LIKELY,
            "id": level > Level.MAYBE and Level.LIKELY,
            "note": Level.MAYBE,
        }
        return Meaning("reserve" if role == "value" else role, agrees.get(role) or Level.NONE)
    agrees = {
        "value_per_click": Level.LIKELY,
        "value": keyword(line.label) in ("value", "values", "bid", "amount") and Level.MAYBE,
        "quantity": are_whole(cells) and "1" in cells and weaker,
        "item": (level == Level.EXACT or not {"id", "number"}.isdisjoint(said)) and Level.LIKELY,
        "time": min(map(len, cells), default=0) > 7 and Level.LIKELY,
        "figure": level,
        "id": weaker,
        "index": weaker,
    }
    return Meaning(plain, agrees.get(role) or Level.NONE)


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


def _ways(line: Line, role: str, level: Level, side: Side) -> str:
    """The options that settle a doubt about a line."""
    ways = [line.option("ignore"), f"{line.option('keep')} if it is {side.one}"]
    if side.may_give(role) or role == "value":
        use = line.option("budget" if role == "max_price" else role)
        ways.insert(0, use + " with --clicks" * (role in ("value", "quality")))
    advice = f"say {', '.join(ways[:-1])}, or {ways[-1]}"
    if level > Level.MAYBE and side.noun == "item" and role in ("item", "value", "reserve"):
        advice += f"; {LONG_HINT}"
    if role in LIMITS and not side.may_give(role):
        advice += (
            f"; if the {'rows' if line.is_row else 'columns'} are not {side.noun}s, see --transpose"
        )
    return advice
