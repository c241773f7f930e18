"""Which rows and columns of a wide table are bidders or items, and what the others are.

A label suggests a role at some level, and the cells may raise or lower that. A role that is sure
is taken, with a note. One that is likely is asked about. One that only may be gets a warning.
"""

from dataclasses import dataclass, field

from exactauction.formats.options import note
from exactauction.formats.tables.ledger import Ledger
from exactauction.formats.tables.lines import LONG_HINT, Line, are_whole, is_run
from exactauction.formats.tables.wide.oddities import suspect_last, suspect_shares
from exactauction.words.labels import concepts
from exactauction.words.vocabulary import Level, Meaning

# The roles that may stand among the items, with an amount for each bidder, and the other way round.
FACTS = {"item": ("budget", "max_price", "value"), "bidder": ("reserve", "clicks")}
_HOLDS = {
    "budget": "budgets",
    "max_price": "maximum prices",
    "reserve": "reserves",
    "clicks": "clicks or click rates",
    "value": "one value for each bidder",
    "quantity": "quantities, where each item is sold once to a bidder who wants one,",
    "item": "the item of each bid",
    "id": "ids",
    "index": "an index",
    "margin": "totals",
    "footer": "a note, since it is set apart,",
}
_MOST_WARNINGS = 5
_SAMPLE = 200


@dataclass
class Side:
    """The lines that are bidders, or items, and those among them that have a role."""

    noun: str
    lines: list[Line]
    facts: dict[str, list[Line]] = field(default_factory=dict)

    @property
    def one(self) -> str:
        """ "a bidder" or "an item"."""
        return "an item" if self.noun == "item" else "a bidder"


def settle_roles(side: Side, crossing: list[Line], ledger: Ledger) -> None:
    """Move the lines that have a role to `side.facts`, and ask or warn about the doubtful."""
    across = [line for line in crossing[:_SAMPLE] if line.meaning.level < Level.LIKELY]
    suspect_shares(side.lines, across)
    suspect_last(side.lines, crossing, FACTS[side.noun])
    claimed = {line.meaning.role for line in side.lines if line.given}
    plain = [at for at, line in enumerate(side.lines) if not line.meaning.role] or [0]
    names, warnings = [], 0
    for at, line in enumerate(side.lines):
        role, level = line.meaning
        if not line.given:
            role, level = _weighed(line, side, across, amid_names=plain[0] < at < plain[-1])
            if role in claimed or (level == Level.LIKELY and ledger.options.layout == "wide"):
                level = min(level, Level.MAYBE)
        if level >= Level.SURE:
            _take(line, role, side)
            continue
        if level == Level.LIKELY:
            raise line.doubt(_question(line, role, side))
        if level == Level.MAYBE and (warnings := warnings + 1) <= _MOST_WARNINGS:
            note(line.said(f"was read as {side.one}; if it is none, say {_ways(line, role, side)}"))
        names.append(line)
    side.lines = names


def _weighed(line: Line, side: Side, across: list[Line], *, amid_names: bool) -> Meaning:
    """A line's role and level, given its side, its place and its cells."""
    role, level = line.meaning
    role = role.removesuffix("_per_click")
    if not role:
        long = bool(line.label) and not line.is_row and len(across) > 3
        counts = long and is_run(line.cells(across[:2])) and is_run(line.cells(across))
        return Meaning("index", Level.MAYBE) if counts else line.meaning
    if role in ("bidder", "item"):
        return _naming(line, side, across)
    if role == "value":  # had it stood alone, it would have been taken already
        is_name = side.noun == "bidder" and level < Level.EXACT and _is_proper(line.label)  # Price
        level = min(level, Level.MAYBE if is_name else Level.LIKELY)
        role = role if side.noun == "item" else "reserve"
    if role in FACTS[side.noun]:
        surname = amid_names and side.noun == "bidder" and _is_proper(line.label)
        return Meaning(role, Level.MAYBE if surname and level == Level.LIKELY else level)
    if role in ("budget", "max_price", "reserve"):  # on the wrong side
        return Meaning(role, Level(min(level, Level.SURE) - 1))
    if role == "clicks":
        return Meaning(role, Level.LIKELY)
    return Meaning(role, min(level, Level.LIKELY if _cells_agree(line, across) else Level.MAYBE))


def _is_proper(label: str) -> bool:
    return label.istitle() and " " not in label


def _cells_agree(line: Line, across: list[Line]) -> bool:
    """Whether the cells fit the label's role. "Stock" and "Time" are names too."""
    role, cells = line.meaning.role, list(filter(None, line.cells(across)))
    if role == "time":
        return min(map(len, cells), default=0) > 4
    if role == "quantity":
        sure = line.meaning.level >= Level.SURE
        return are_whole(cells) and sure + line.is_row + ("1" in cells) > 1
    return role not in ("margin", "remark", "currency")


def _naming(line: Line, side: Side, across: list[Line]) -> Meaning:
    """A column "Lot" may be an item, or hold the item of each bid."""
    role, level = line.meaning
    numbered = len(concepts(line.label)) > 1
    if role != "item" or not (numbered or level >= Level.SURE):
        return Meaning()
    if side.noun == "bidder":
        return Meaning("id", Level.LIKELY if numbered else Level.MAYBE)
    cells = line.cells(across)
    repeats = are_whole(cells) and len(set(cells)) < len(cells) and len(side.lines) > 1
    return Meaning(
        role, Level.LIKELY if level == Level.EXACT or numbered or repeats else Level.MAYBE
    )


def _take(line: Line, role: str, side: Side) -> None:
    if role not in FACTS[side.noun]:
        raise line.doubt(
            f"stands among the {side.noun}s, so it cannot be the {role}; see --transpose"
        )
    taken = side.facts.setdefault(role, [])
    if taken and not (line.given and role == "max_price"):
        raise line.doubt(
            f"holds {_HOLDS[role]}, as {taken[0]} does; leave one out with "
            f"{line.option('ignore')} or {taken[0].option('ignore')}"
        )
    taken.append(line)


def _question(line: Line, role: str, side: Side) -> str:
    holds = _HOLDS.get(role, "something other than bids")
    ask = f"may hold {holds} and not be {side.one}; say {_ways(line, role, side)}"
    ask += f", or {line.option('keep')} if it is {side.one}"
    if side.noun == "item" and role in ("item", "value", "reserve"):
        ask += f"; {LONG_HINT}"
    if role in ("budget", "max_price", "reserve") and role not in FACTS[side.noun]:
        ask += (
            f"; if the {'rows' if line.is_row else 'columns'} are not {side.noun}s, see --transpose"
        )
    return ask


def _ways(line: Line, role: str, side: Side) -> str:
    """The options that would take a line out of the bidders or the items."""
    if role not in FACTS[side.noun]:
        return line.option("ignore")
    use = line.option("budget" if role == "max_price" else role)
    return f"{use}{' with --clicks' * (role == 'value')} or {line.option('ignore')}"
