"""Read the rows of a long table a column at a time, without ever making it dense."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from itertools import compress, count, repeat
from operator import is_not

from exactauction.base.amounts import NO_LIMIT, format_amount
from exactauction.base.errors import InputError, quote
from exactauction.reading.amounts import Amounts, Cell, Numerals
from exactauction.reading.edges import pass_titles, without_notes, without_units
from exactauction.reading.layouts.draft import AuctionDraft
from exactauction.reading.layouts.long.columns import settle_columns
from exactauction.reading.layouts.totals import drops_total
from exactauction.reading.ledger import Ledger
from exactauction.reading.options import GIVES, Unsettled, note
from exactauction.reading.roles import Records
from exactauction.reading.sheet import Line, Uncalculated, is_packed, name_in, plain_name
from exactauction.words.axes import meanings
from exactauction.words.labels import concepts, mark
from exactauction.words.vocabulary import Level

_SIDES = ("bidder", "item")
# When a wide table is melted, its budgets become an item, and its reserves a bidder.
_MELTED = {"item": ("budget", "max_price"), "bidder": ("reserve",)}
_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}|[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{1,4}")
_SORTABLE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}[T 0-9:.]*Z?|[0-9]{2}:[0-9:]+|[0-9]{10,}")


class _NameColumn:
    """A column of bidders or items: the distinct `names`, and each row's index among them."""

    def __init__(self, line: Line, side: str) -> None:
        self.line, self.side, cells = line, side, line.cells()
        self.names, self.indices = (cells.indexed() if is_packed(cells) else None) or _indexed(
            cells
        )
        self.meanings = meanings(self.names, side)

    def settle(self, blanks: set[str]) -> None:
        """Make the names plain. A row with one of the `blanks` gets the index -1."""
        if Uncalculated in set(map(type, self.names)):
            for cell, number in zip(self.line.cells(), self.line.sheet.numbers, strict=True):
                name_in(cell, number, self.line.at)
        if not blanks.isdisjoint(self.names) or not "".join(self.names).isascii():
            index: dict[str, int] = defaultdict(count().__next__)
            moved = [-1 if name in blanks else index[plain_name(name)] for name in self.names]
            self.names, self.indices = list(index), list(map(moved.__getitem__, self.indices))

    def check_spellings(self) -> None:
        """Ask about two names that differ only in case, spaces or a last full stop."""
        joined = "\0".join(name.replace("\0", " ") for name in self.names)
        text = unicodedata.normalize("NFKC", joined).casefold()
        keys = " ".join(text.split()).replace(".\0", "\0").removesuffix(".").split("\0")
        first: dict[str, str] = {}
        for at, name in enumerate(self.names if len(set(keys)) < len(keys) else ()):
            if (other := first.setdefault(keys[at], name)) != name:
                where = self.line.place(list(self.indices).index(at))
                raise Unsettled(
                    f"{where}: {quote(name)} may be the same {self.side} as {quote(other)}",
                    "spell them alike, or keep them apart with --layout long",
                )


def _indexed(cells: Sequence[str]) -> tuple[list[str], Sequence[int]]:
    index: dict[str, int] = defaultdict(count().__next__)
    indices = list(map(index.__getitem__, cells))
    return list(index), indices


def read_long(records: Records, ledger: Ledger) -> AuctionDraft:
    """Read the table. Names keep their first order."""
    pass_titles(records.titles, ledger)
    lines, header, body, units = records.lines, records.header, records.body, None
    if body and not lines["item"].cells()[0]:
        units, body = without_units(header, body, ledger)
    records.narrow(without_notes(header, body, ledger))
    settle_columns(records, ledger)
    last = max(line.at for line in lines.values())
    records.body.check_lengths(len(header.cells or body.columns), lambda _: last)
    sides = {side: _NameColumn(lines[side], side) for side in _SIDES}
    if totals := _totals(sides["bidder"], sides["item"], ledger):
        records.narrow(records.body.without(totals))
        sides = {side: _NameColumn(lines[side], side) for side in _SIDES}
    numerals = Numerals(body, ledger, [lines[role] for role in lines if role not in sides])
    amounts = {role: numerals.read(role, lines[role]) for role in lines if role not in sides}
    for role in amounts:
        lines[role].unit = units.cell(lines[role].at) if units else ""
        amounts[role] = amounts[role].times(ledger.factor(lines[role]))
    blanks = {side: _blanks(sides[side], lines["value"], amounts, ledger) for side in sides}
    for names in sides.values():
        _settle(names, blanks[names.side], amounts, ledger)
    bidders, items = sides.values()
    counts = _counting(records, bidders, items, amounts, ledger)
    rows = None if all(counts) else list(compress(count(), counts))
    bids = {role: amounts[role] for role in ("value", "max_price") if role in amounts}
    pairs = bidders.indices, items.indices
    if rows is not None:
        bids = {role: bids[role].picked(rows) for role in bids}
        pairs = list(compress(pairs[0], counts)), list(compress(pairs[1], counts))
    layout, shape = "long table with a row per bid", (len(bidders.names), len(items.names))
    draft = AuctionDraft(layout, bidders.names, items.names, shape, bids["value"], pairs)
    draft.max_prices = bids.get("max_price")
    for role in (role for role in amounts if role not in bids):
        line = lines.get(role, lines["value"])
        draft.parts[role] = _once_each(role, line, amounts[role], sides[GIVES[role].axis])
    return draft


def _totals(bidders: _NameColumn, items: _NameColumn, ledger: Ledger) -> list[int]:
    """The rows that hold totals. Such a row mostly lacks its bidder or its item."""
    found = {
        x: one.level
        for x, one in (bidders.meanings | items.meanings).items()
        if one.role == "total"
    }
    if not found and not ("" in bidders.names and "" in items.names):
        return []
    dropped, sheet = [], bidders.line.sheet
    for at, cells in enumerate(zip(bidders.line.cells(), items.line.cells(), strict=True)):
        if not any(cells) or not found.keys().isdisjoint(cells):
            label, column = (
                (cells[1], items.line.at) if cells[1] in found else (cells[0], bidders.line.at)
            )
            says_so = not label or found[label] > Level.MAYBE
            says_so |= "total" in concepts(label) and (
                not all(cells) or bool(ledger.options.totals)
            )
            level = Level.SURE if label and not all(cells) else Level.LIKELY
            line = Line(sheet, at, True, label, sheet.numbers[at], column)
            if says_so and drops_total(line, level, "totals", "a bid", ledger):
                dropped.append(at)
    return dropped


def _blanks(
    names: _NameColumn, values: Line, amounts: dict[str, Amounts], ledger: Ledger
) -> set[str]:
    """The cells that name nobody. The values of an item "budget" become budgets, and so on."""
    side, cells, blanks, given = names.side, names.line.cells(), {""}, amounts["value"]
    if None in given.units:  # NA may be a name, but hardly where each of its values is NA too
        rows = set(zip(cells, values.cells(), strict=True))
        blanks |= {x for x, y in rows if x == y and mark(x)} - {x for x, y in rows if x != y}
    role, advice = _MELTED[side][0], f"if it is the name of one {side}, say --layout long"
    if ledger.options.layout is not None or role in ledger.options.denied:
        return blanks
    for name, (found, level) in names.meanings.items():
        cause = f"{names.line}: {quote(name)} may give the {GIVES[role].name}"
        if found not in _MELTED[side]:
            continue
        if level >= Level.SURE and role in amounts:
            raise Unsettled(f"{cause} a second time", advice)
        if level >= Level.SURE:
            ledger.take(role, f"the rows of the {side} {quote(name)}", evident=False)
            amounts[role] = given.picked(at if x == name else None for at, x in enumerate(cells))
            amounts["value"] = given.picked(None if x == name else at for at, x in enumerate(cells))
            blanks.add(name)
        elif role not in amounts and (level > Level.MAYBE or name == names.names[-1]):
            ledger.doubt(Level.MAYBE, cause, f"if it does, call it {role!r}, and {advice}")
    return blanks


def _settle(
    names: _NameColumn, blanks: set[str], amounts: dict[str, Amounts], ledger: Ledger
) -> None:
    distinct = len(names.names)
    names.settle(blanks)
    owned = [amounts[x].units for x in amounts if x == "value" or GIVES[x].axis == names.side]
    for at, index in enumerate(names.indices if len(names.names) < distinct else ()):
        if index < 0 and any(units[at] is not None for units in owned):
            raise InputError(
                f"{names.line.place(at)}: the {names.side} has no name; a blank does not repeat "
                "the name above it, so write that in each row"
            )
    if ledger.options.layout is None:
        names.check_spellings()


def _once_each(role: str, line: Line, amounts: Amounts, names: _NameColumn) -> Amounts:
    """An amount per bidder or item, which may stand in any of its rows."""
    own: list[Cell] = [None] * len(names.names)
    for owner, unit in zip(names.indices, amounts.units, strict=True):
        if unit is None or own[owner] == unit:
            continue
        if own[owner] is not None:
            rows = list(zip(names.indices, amounts.units, strict=True))
            at, earlier = rows.index((owner, unit)), rows.index((owner, own[owner]))
            one, other = (format_amount(x or 0) for x in amounts.picked([at, earlier]).exact())
            raise InputError(
                f"{line.place(at)}: the {role} {one} conflicts with {other} in row "
                f"{line.sheet.numbers[earlier]}; if {quote(line.label)} is no {role}, "
                f"say {line.option('ignore')}"
            )
        own[owner] = unit
    return Amounts(own, amounts.scale)


def _counting(
    records: Records,
    bidders: _NameColumn,
    items: _NameColumn,
    amounts: dict[str, Amounts],
    ledger: Ledger,
) -> list[bool]:
    """Whether each row is the bid that counts for its pair."""
    line, values, choice = records.lines["value"], amounts["value"].units, ledger.options.repeated
    counts = list(map(is_not, values, repeat(None)))
    limits = amounts["max_price"].units if "max_price" in amounts else []
    # A "Max offer" may well be repeated in each of a bidder's rows, with or without a bid.
    for at, limit in enumerate(
        limits if limits and records.lines["max_price"].meaning.level == Level.EXACT else ()
    ):
        if not counts[at] and limit not in (None, 0, NO_LIMIT):
            raise InputError(f"{line.place(at)}: the row has a maximum price but no value")
    if is_packed(line.cells()):
        from exactauction.reading.packed import are_distinct

        if are_distinct(bidders.indices, items.indices):
            return counts
    pairs = list(zip(bidders.indices, items.indices, strict=True))

    def height(at: int) -> tuple[object, ...]:
        return values[at], NO_LIMIT if not limits or limits[at] is None else limits[at]

    best: dict[tuple[int, int], int] = {}
    total = sum(counts)
    for at in list(compress(count(), counts)):
        if (earlier := best.setdefault(pairs[at], at)) != at:
            if choice is None:
                raise Unsettled(
                    f"{line.place(at)}: {quote(bidders.line.cells()[at])} already bid on "
                    f"{quote(items.line.cells()[at])} in row {line.sheet.numbers[earlier]}",
                    "choose with --repeated highest or --repeated last",
                )
            best[pairs[at]] = at if choice == "last" or height(at) >= height(earlier) else earlier
            counts[earlier + at - best[pairs[at]]] = False
    if choice == "last" and len(best) < total:
        _warn_of_times(records.rest)
    return counts


def _warn_of_times(unused: list[Line]) -> None:
    """`--repeated last` goes by rows. Say so if a column of times may be in another order."""
    for line in unused:
        times = list(line.cells())
        in_order = times == sorted(times) and _SORTABLE.fullmatch(times[0])
        if not in_order and ("time" in concepts(line.label) or _TIME.search(times[0])):
            cause = "was not consulted: of repeated bids the last row counts, not the latest time"
            note(line.said(f"{cause}, so sort the rows from oldest to newest"))
