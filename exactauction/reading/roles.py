"""Which column of a table of records plays which role. Bids, outcomes and logs share this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from exactauction.base.errors import InputError, quote
from exactauction.reading.edges import TITLE_ROWS, after_titles
from exactauction.reading.numerals import is_number, is_word
from exactauction.reading.options import Reference, Roles, Unsettled, position, references
from exactauction.reading.sheet import SAMPLE, Line, Row, Sheet, place
from exactauction.words.labels import keyword, roles
from exactauction.words.vocabulary import Level, Meaning

#: The roles to fill, the most important first, each with the vocabulary's roles that serve for it.
Wanted: TypeAlias = Mapping[str, Sequence[str]]
#: How well a column fits a role, given its label's level for that and its first cells; 0 if not.
Rank: TypeAlias = Callable[[Line, str, Level, Sequence[str]], int]

_NAMING = ("bidder", "item", "auction", "winner")


@dataclass
class Records:
    """A table cut into titles, a header, which has no cells if there is none, and a body."""

    titles: list[Row]
    header: Row
    body: Sheet
    #: The option that gives a column its role.
    flag: str
    lines: dict[str, Line]
    #: The columns that have no role, and are not empty.
    rest: list[Line]
    #: For some roles, a second column that fits as well as the first.
    ties: dict[str, Line]

    def take(self, role: str, line: Line) -> None:
        """Give one of the rest a role."""
        self.lines[role] = line
        self.rest.remove(line)

    def narrow(self, body: Sheet) -> None:
        """Go on with fewer rows."""
        self.body = body
        for line in (*self.lines.values(), *self.rest):
            line.sheet = body

    def require(self, role: str) -> Line:
        """The column of a role. Ask if there is none, or if two fit."""
        if role not in self.lines:
            among = (
                f"the headers {quote(list(self.header.cells))}"
                if self.header.cells
                else "the columns"
            )
            raise Unsettled(
                f"row {self.header.number}: none of {among} is the {role.replace('_', ' ')}",
                f"name it with {self.flag} {role}=HEADER or {role}=POSITION",
            )
        line = self.lines[role]
        if other := self.ties.get(role):
            raise both(line, other, role, self.flag)
        return line


def by_label(line: Line, role: str, level: Level, cells: Sequence[str]) -> int:
    """The usual rank: a label that is at least likely. Of a name and an id, the name is better."""
    return 0 if level < Level.LIKELY else 2 * level + (role in _NAMING and any(map(is_word, cells)))


def find_records(
    sheet: Sheet,
    wanted: Wanted,
    given: Roles,
    *,
    flag: str = "--columns",
    rank: Rank | None = None,
    strict: bool = True,
) -> Records:
    """Find the header, and give each column at most one role: by option, then by the best fit.

    Unless it is `strict`, an option may name a column that is not there.
    """
    head = sheet.head(TITLE_ROWS)
    scores = [_score(row, wanted, given) for row in head]
    start = scores.index(max(scores))
    if max(scores) < 2:
        start = after_titles(sheet.head(TITLE_ROWS + SAMPLE))
    header = sheet.row(start)
    is_data = any(map(is_number, header.cells)) and not _score(header, wanted, given)
    if is_data and not sheet.has_header:
        header = Row(header.number, [])
    body = sheet[start + bool(header.cells) :]
    lines = [body.column_line(header, at) for at in range(len(sheet.columns))]
    rest = [line for line in lines if line.label or any(line.cells())]
    records = Records(sheet.head(start), header, body, flag, {}, rest, {})
    for role in given:
        if strict and role not in ("ignore", "keep") and len(references(given, role)) > 1:
            raise InputError(f"{flag}: a row has only one {role}")
        for reference in references(given, role):
            if strict or find_columns(header, reference, len(lines)):
                _give(records, role, lines[find_column(header, reference, role, len(lines), flag)])
    _match(records, {role: wanted[role] for role in wanted if role not in given}, rank or by_label)
    return records


def find_columns(header: Row, wanted: Reference, width: int) -> list[int]:
    """The columns with that header, or else the one at that position."""
    for key in (str.strip, keyword) if isinstance(wanted, str) else ():
        text = key(str(wanted))
        if found := [at for at, cell in enumerate(header.cells) if key(cell) == text != ""]:
            return found
    at = position(wanted)
    return [at - 1] if at and at <= width else []


def find_column(header: Row, wanted: Reference, role: str, width: int, flag: str) -> int:
    """The one column that an option means."""
    found = find_columns(header, wanted, width)
    if not found:
        raise InputError(
            f"row {header.number}: {flag} gives {quote(wanted)} as the {role}, "
            f"but the headers are {quote(list(header.cells))}"
        )
    if len(found) > 1:
        cause = f"{quote(wanted)} heads column {found[0] + 1} too; give {flag} {role}=POSITION"
        raise header.error(found[1], cause)
    return found[0]


def find_rows(sheet: Sheet, wanted: Reference, role: str, names: int | None) -> list[int]:
    """The row with that number, or those with that label under `names` or in their first cell."""
    if (number := position(wanted)) is not None:
        found = [sheet.numbers.index(number)] if number in sheet.numbers else []
    else:
        firsts = (next(filter(None, row)) for row in zip(*sheet.columns, strict=True))
        labels, key = firsts if names is None else sheet.columns[names], keyword(str(wanted))
        found = [at for at, label in enumerate(labels) if keyword(label) == key != ""]
    if not found:
        raise InputError(f"{role}={wanted}: no row has that {'number' if number else 'name'}")
    return found


def both(one: Line, other: Line, role: str, flag: str) -> Unsettled:
    """The doubt between two columns that fit one role."""
    names = (quote(line.label) if line.label else str(line) for line in (one, other))
    return Unsettled(
        f"{place(other.number, other.at)}: {' and '.join(names)} may both be the {role}",
        f"choose with {flag} {role}={one.at + 1} or {flag} {role}={other.at + 1}",
    )


def _level(label: str, serving: Sequence[str]) -> Level:
    found = roles(label)
    return max(found.get(role, Level.NONE) for role in serving)


def _score(row: Row, wanted: Wanted, given: Roles) -> int:
    """How many roles a row names, up to three."""
    named = {
        keyword(one) for role in given for one in references(given, role) if isinstance(one, str)
    }
    serving = [role for roles in wanted.values() for role in roles]
    labels = [cell for cell in row.cells[:SAMPLE] if cell and not cell[0].isdecimal()]
    fitting = [x for x in labels if _level(x, serving) >= Level.LIKELY or keyword(x) in named]
    return min(len(set(fitting)), 3)


def _give(records: Records, role: str, line: Line) -> None:
    if line.given and line.meaning.role != role:
        raise line.doubt(f"is both the {line.meaning.role} and the {role}; see {records.flag}")
    line.meaning, line.given = Meaning(role, Level.EXACT), True
    if role not in ("ignore", "keep"):
        records.lines[role] = line
        records.rest = [other for other in records.rest if other is not line]


def _match(records: Records, wanted: Wanted, rank: Rank) -> None:
    fits = [
        (score, role, line, level)
        for role, serving in wanted.items()
        for line in records.rest
        if not line.given
        and (score := rank(line, role, level := _level(line.label, serving), line.cells()[:SAMPLE]))
    ]
    best: dict[str, int] = {}
    for score, role, line, level in sorted(fits, key=lambda fit: -fit[0]):
        if line in records.rest and role not in best:
            best[role], line.meaning = score, Meaning(role, level)
            records.take(role, line)
    for score, role, line, _ in fits:
        if line in records.rest and score == best[role]:
            records.ties.setdefault(role, line)
