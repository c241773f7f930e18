"""Read the rows of a long table a column at a time, without ever making it dense."""

import unicodedata
from collections.abc import Sequence
from itertools import compress, count, repeat
from operator import add, is_not, mul

from exactauction.base.amounts import NO_LIMIT, format_amount
from exactauction.base.errors import InputError, quote
from exactauction.reading.amounts import Amounts, Numerals
from exactauction.reading.edges import (
    kept_rows,
    pass_titles,
    set_apart,
    without_notes,
    without_units,
)
from exactauction.reading.layouts.draft import AuctionDraft
from exactauction.reading.layouts.long.columns import settle_columns, warn_of_times
from exactauction.reading.layouts.totals import drops_total
from exactauction.reading.ledger import Ledger
from exactauction.reading.options import GIVES, Unsettled
from exactauction.reading.roles import Records
from exactauction.reading.sheet import Line, Sheet, Uncalculated, name_in, plain_name
from exactauction.words.axes import meanings
from exactauction.words.labels import concepts, mark, meaning
from exactauction.words.vocabulary import Level, Meaning

_NAMES = ("bidder", "item")
# When a wide table is melted, its budgets become an item, and its reserves a bidder.
_MELTED = {"budget": ("item", ("budget", "max_price")), "reserve": ("bidder", ("reserve",))}


def read_long(records: Records, ledger: Ledger) -> AuctionDraft:
    """Read the table. Names keep their first order."""
    pass_titles(records.titles, ledger)
    body, units = records.body, None
    if body and not records.lines["item"].cells()[0]:
        units, body = without_units(records.header, body, ledger)
    _rebind(records, without_notes(records.header, body, ledger))
    settle_columns(records, ledger)
    for line in records.lines.values():
        line.unit = units.cell(line.at) if units else ""
    last = max(line.at for line in records.lines.values())
    width = len(records.header.cells) or max(len(body.row(0).cells), last + 1)
    records.body.check_lengths(width, lambda _: last)
    return _Bids(records, ledger).draft()


def _rebind(records: Records, body: Sheet) -> None:
    records.body = body
    for line in (*records.lines.values(), *records.rest):
        line.sheet = body


class _Bids:
    """The columns of a long table, with an entry for each row."""

    def __init__(self, records: Records, ledger: Ledger) -> None:
        self._records, self._lines, self._ledger = records, records.lines, ledger
        self._look_at_names()
        if totals := self._totals():
            _rebind(records, records.body.without(totals))
            self._look_at_names()
        self._doubt_last_rows()
        lines = {role: line for role, line in self._lines.items() if role not in _NAMES}
        numerals = Numerals(records.body, ledger, lines.values())
        self._amounts = {role: numerals.read(role, line) for role, line in lines.items()}
        for role, line in lines.items():
            if role == "value" or not GIVES[role].descriptive:
                self._amounts[role] = self._amounts[role].times(ledger.factor(line))
        melted = {side: self._unmelt(role) for role, (side, _) in _MELTED.items()}
        self._names: dict[str, list[str]] = {}
        self._owners = {role: self._indices(role, melted[role]) for role in _NAMES}

    def draft(self) -> AuctionDraft:
        bidders, items = self._names["bidder"], self._names["item"]
        counts = self._counting()

        def bids(role: str) -> Amounts:
            return Amounts(
                list(compress(self._amounts[role].units, counts)), self._amounts[role].scale
            )

        rows, columns = (list(compress(self._owners[role], counts)) for role in _NAMES)
        shape = len(bidders), len(items)
        draft = AuctionDraft(
            "long table with a row per bid", bidders, items, shape, bids("value"), (rows, columns)
        )
        for role in filter(self._amounts.__contains__, GIVES):
            if role == "max_price":
                draft.max_prices = bids(role)
            else:
                draft.parts[role] = self._once_each(role)
        return draft

    def _look_at_names(self) -> None:
        self._distinct = {role: list(dict.fromkeys(self._lines[role].cells())) for role in _NAMES}
        self._meanings = {role: meanings(self._distinct[role], role) for role in _NAMES}

    def _row(self, at: int, role: str) -> Line:
        body, column = self._records.body, self._lines[role].at
        return Line(body, at, True, body.columns[column][at], body.numbers[at], column)

    def _totals(self) -> list[int]:
        """The rows that hold totals. Such a row mostly lacks its bidder or its item."""
        labels = {
            name
            for found in self._meanings.values()
            for name in found
            if found[name].role == "total"
        }
        if not labels and not all("" in names for names in self._distinct.values()):
            return []
        dropped = []
        for at, names in enumerate(
            zip(*(self._lines[role].cells() for role in _NAMES), strict=True)
        ):
            if any(names) and labels.isdisjoint(names):
                continue
            line, lone = self._row(at, _NAMES[names[1] in labels]), not all(names)
            says_so = "total" in concepts(line.label) and (lone or self._ledger.options.totals)
            is_doubtful = says_so or not any(names) or meaning(line.label).level >= Level.LIKELY
            if is_doubtful and drops_total(
                line, "totals", "a bid", self._ledger, evident=lone and any(names)
            ):
                dropped.append(at)
        return dropped

    def _doubt_last_rows(self) -> None:
        """Under a blank row, a bid by a new bidder on a new item may be a note with a number."""
        body, ledger = self._records.body, self._ledger
        start = set_apart(body, ledger) if ledger.options.layout is None else len(body)
        columns = [self._lines[role].cells() for role in _NAMES]
        for at in range(start, len(body)):
            if all(x.index(x[at]) >= start for x in columns) and body.numbers[at] not in kept_rows(
                ledger
            ):
                line = self._row(at, min(_NAMES, key=lambda role: self._lines[role].at))
                ledger.doubt(
                    Level.LIKELY
                    if meaning(line.label).means("figure", level=Level.LIKELY)
                    else Level.MAYBE,
                    line.said("is set apart, and may be no bid"),
                    f"say {line.option('ignore')} if it is a note, or {line.option('keep')}",
                )

    def _unmelt(self, role: str) -> str | None:
        """Take the values of an item "budget", or of a bidder "reserve", and return that name."""
        (side, roles), ledger, field = _MELTED[role], self._ledger, GIVES[role].name
        if ledger.options.layout is not None or role in ledger.options.denied:
            return None
        found = {name: one for name, one in self._meanings[side].items() if one.role in roles}
        sure = [name for name in found if found[name].level >= Level.SURE]
        advice = f"if it is the name of one {side}, say --layout long"
        if len(sure) + (role in self._lines) > 1:
            cause = f"{quote(sure[-1])} may give the {field} a second time"
            raise Unsettled(f"{self._lines[side]}: {cause}", advice)
        if not sure:
            if role not in self._lines and (
                likely := [x for x in found if _may_be_limit(x, found[x])]
            ):
                cause = f"{quote(likely[0])} was read as one {side}, but may give the {field}"
                ledger.doubt(
                    Level.MAYBE, f"{self._lines[side]}: {cause}", f"then call it {role!r}; {advice}"
                )
            return None
        ledger.take(role, f"the rows of the {side} {quote(sure[0])}", evident=False)
        values, moved = self._amounts["value"], [x == sure[0] for x in self._lines[side].cells()]
        for key, wanted in ((role, True), ("value", False)):
            self._amounts[key] = values.picked(
                at if x is wanted else None for at, x in enumerate(moved)
            )
        return sure[0]

    def _indices(self, role: str, melted: str | None) -> list[int]:
        """The index of each row's bidder or item, or -1 if it names none and need not."""
        line, distinct = self._lines[role], self._distinct[role]
        cells = line.cells()
        if Uncalculated in set(map(type, distinct)):
            for cell, number in zip(cells, line.sheet.numbers, strict=True):
                name_in(cell, number, line.at)
        blanks = {"", *self._marks(role), *filter(None, [melted])}.intersection(distinct)
        for at in compress(count(), map(blanks.__contains__, cells)) if blanks else ():
            if self._needs(role, at):
                raise InputError(
                    f"{line.place(at)}: the {role} has no name; a blank does not repeat the name "
                    "above it, so write that in each row"
                )
        distinct = [cell for cell in distinct if cell not in blanks] if blanks else distinct
        names = distinct if "".join(distinct).isascii() else list(map(plain_name, distinct))
        self._names[role] = list(map(str, dict.fromkeys(names)))
        if self._ledger.options.layout is None:
            self._check_spellings(role)
        index = dict(zip(self._names[role], count()))
        if names is not distinct:
            index = dict(zip(distinct, map(index.__getitem__, names), strict=True))
        return list(map(index.get, cells, repeat(-1)))

    def _marks(self, role: str) -> set[str]:
        """NA may be a name. But where it stands for each of its values too, it is a blank."""
        if None not in self._amounts["value"].units:
            return set()
        rows = list(zip(self._lines[role].cells(), self._lines["value"].cells(), strict=True))
        marks = {name for name, value in rows if name == value and mark(name)}
        return marks - {
            x for at, (x, y) in enumerate(rows) if x in marks and (x != y or self._needs(role, at))
        }

    def _needs(self, role: str, at: int) -> bool:
        """Whether a row has an amount that belongs to a bidder, or to an item."""
        return any(
            amounts.units[at] is not None and (key == "value" or GIVES[key].axis == role)
            for key, amounts in self._amounts.items()
        )

    def _check_spellings(self, role: str) -> None:
        line, names = self._lines[role], self._names[role]
        folded = [unicodedata.normalize("NFKC", name).casefold() for name in names]
        keys = list(map(str.rstrip, map(" ".join, map(str.split, folded)), repeat(".")))
        first: dict[str, str] = {}
        for key, name in zip(keys, names, strict=True) if len(set(keys)) < len(keys) else ():
            if (other := first.setdefault(key, name)) != name:
                where = line.place(list(map(plain_name, line.cells())).index(name))
                raise Unsettled(
                    f"{where}: {quote(name)} may be the same {role} as {quote(other)}",
                    "spell them alike, or keep them apart with --layout long",
                )

    def _once_each(self, role: str) -> Amounts:
        """An amount per bidder or item, which may stand in any of its rows."""
        side, amounts = GIVES[role].axis, self._amounts[role]
        owners, units = self._owners[side], amounts.units
        if None in units:
            filled = list(map(is_not, units, repeat(None)))
            owners, units = list(compress(owners, filled)), list(compress(units, filled))
        own = dict(zip(owners, units, strict=True))
        if list(map(own.__getitem__, owners)) != units:
            raise self._conflict(role)
        return Amounts(list(map(own.get, range(len(self._names[side])))), amounts.scale)

    def _conflict(self, role: str) -> InputError:
        line, amounts = self._lines.get(role, self._lines["value"]), self._amounts[role].exact()
        first: dict[int, int] = {}
        at, earlier = next(
            (at, first[owner])
            for at, owner in enumerate(self._owners[GIVES[role].axis])
            if amounts[at] is not None and amounts[first.setdefault(owner, at)] != amounts[at]
        )
        return InputError(
            f"{line.place(at)}: the {role} {format_amount(amounts[at] or 0)} conflicts with "
            f"{format_amount(amounts[earlier] or 0)} in row {line.sheet.numbers[earlier]}; if "
            f"{quote(line.label)} is no {role}, say {line.option('ignore')}"
        )

    def _counting(self) -> Sequence[bool]:
        """Whether each row is the bid that counts for its pair."""
        counts = list(map(is_not, self._amounts["value"].units, repeat(None)))
        # A "Max offer" may well be repeated in each of a bidder's rows, with or without a bid.
        if "max_price" in self._lines and self._lines["max_price"].meaning.level == Level.EXACT:
            for at, limit in enumerate(self._amounts["max_price"].units):
                if not counts[at] and limit not in (None, 0, NO_LIMIT):
                    cause = "the row has a maximum price but no value"
                    raise InputError(f"{self._lines['value'].place(at)}: {cause}")
        starts = map(mul, self._owners["bidder"], repeat(len(self._names["item"])))
        pairs = list(compress(map(add, starts, self._owners["item"]), counts))
        if len(set(pairs)) < len(pairs):
            best: dict[int, int] = {}
            for pair, at in zip(pairs, list(compress(count(), counts)), strict=True):
                if (earlier := best.setdefault(pair, at)) != at:
                    best[pair] = self._preferred(earlier, at)
                    counts[earlier + at - best[pair]] = False
            if self._ledger.options.repeated == "last":
                warn_of_times(self._records.rest)
        return counts

    def _preferred(self, earlier: int, later: int) -> int:
        if (choice := self._ledger.options.repeated) is None:
            bidder, item = (quote(self._row(later, role).label) for role in _NAMES)
            raise Unsettled(
                f"{self._lines['value'].place(later)}: {bidder} already bid on {item} in row "
                f"{self._records.body.numbers[earlier]}",
                "choose with --repeated highest or --repeated last",
            )
        columns = [
            self._amounts[key].units for key in ("value", "max_price") if key in self._amounts
        ]
        one, other = (
            [NO_LIMIT if (amount := column[at]) is None else amount for column in columns]
            for at in (earlier, later)
        )
        return later if choice == "last" or other >= one else earlier


def _may_be_limit(name: str, found: Meaning) -> bool:
    """Among the many names of a long table, a word within one is no evidence."""
    return found.level >= Level.LIKELY or "" not in concepts(name)
