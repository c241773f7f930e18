"""Load the tables of a log, ask what they leave open, and hand out their auctions in batches."""

import csv
import os
import shlex
import tempfile
import warnings
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from typing import Self

from exactauction.base.amounts import parse_amount
from exactauction.base.errors import InputError, InputWarning, counted, quote
from exactauction.formats.files import file_name, naming
from exactauction.reading.amounts import Numerals
from exactauction.reading.edges import pass_titles, without_notes
from exactauction.reading.ledger import Ledger
from exactauction.reading.logs.book import UNIT
from exactauction.reading.logs.cells import Dialect, Layout, Rows
from exactauction.reading.logs.database import Database, Picks, Unreadable
from exactauction.reading.logs.feeds import Feed, LogSource
from exactauction.reading.logs.options import LogOptions
from exactauction.reading.logs.records import NoLog, form_of
from exactauction.reading.logs.roles import (
    AMOUNT_ROLES,
    Columns,
    Context,
    bid_columns,
    describe,
    is_payment,
    item_doubt,
    outcome_columns,
)
from exactauction.reading.logs.rows import OUTCOME_ROLES
from exactauction.reading.logs.tables import Opener, Table, csv_scan
from exactauction.reading.options import Unsettled, read_clicks
from exactauction.reading.roles import find_columns, find_records
from exactauction.reading.sheet import Line, Row, Sheet, Typed
from exactauction.words.labels import meaning, says
from exactauction.words.vocabulary import Level

_MOST_DESCRIBED = 3
_PER_CLICK = "bids and prices are per click; totals are those times the clicks and any quality"
_PLACES = {Fraction(10**places, UNIT): places for places in range(15)}


@dataclass
class _Part:
    """One table, and what is loaded of it."""

    table: Table
    columns: Columns
    dialect: Dialect
    picks: Picks
    #: The columns that may show that the bids are not what they seem, by their names in `picks`.
    watched: dict[str, Line]


class TableLog:
    """All the tables of one log. Use it in a `with` block."""

    def __init__(self, options: LogOptions) -> None:
        self._options, self._parts, self._stack = options, list[_Part](), ExitStack()
        self._ledger = Ledger(options.table)
        #: What was read, and what was assumed, a sentence each.
        self.reading: list[str] = []
        self.notes: list[str] = []
        #: The files that hold no log, each with the reason.
        self.refused: list[tuple[str, str]] = []
        self.auctions = self.rows_left_out = 0

    def __enter__(self) -> Self:
        folder = self._stack.enter_context(tempfile.TemporaryDirectory(prefix="exactauction-"))
        self._database = Database(folder)
        self._stack.callback(self._database.close)
        self._opener = Opener(self._database, folder, self._options.table)
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def has_auction_ids(self, source: LogSource) -> bool:
        """Whether a file is a table in which a header surely names the auction."""
        with suppress(InputError), self._about(source.name):
            head = self._open(source).head
            found = find_records(head, {"auction": ["auction"], "value": ["value"]}, {}).lines
            return "auction" in found and found["auction"].meaning.level >= Level.SURE
        return False

    def load(self, bids: Sequence[LogSource], outcomes: Sequence[LogSource]) -> None:
        """Read them all. An auction's rows may be in any of them."""
        options = self._options
        names, clicks = read_clicks(options.table.clicks or ())
        if options.table.clicks is not None and not clicks:
            raise InputError("clicks: expected a number for each slot, got none")
        context = Context(len(clicks) or None, tuple(names or ()) or None, bool(outcomes))
        for source in bids:
            with self._about(source.name):
                try:
                    table = self._open(source)
                    self._plan(source.name, table, bid_columns(table, options.columns, context))
                except NoLog as error:
                    self.refused.append((source.name, str(error)))
        if not self._parts:
            return
        self._check_alike()
        headers = [line.label for line in self._parts[0].columns.ids]
        for source in outcomes:
            with self._about(source.name):
                table = self._open(source)
                columns = outcome_columns(table, options.outcome_columns, context, headers)
                if len(columns.ids) != len(headers):
                    raise InputError(f"the bids' id has {counted(len(headers), 'column')}")
                self._plan(source.name, table, columns)
        self._fill()
        self.auctions, self.rows_left_out = self._database.group(), self._database.count("NOT kept")
        roles = frozenset(role for part in self._parts for role in part.columns.lines)
        lines = {role: x for part in self._parts for role, x in part.columns.lines.items()}
        clicks = clicks or [1] * ("quality" in roles)
        self.notes += [_PER_CLICK] * bool(clicks)
        self.layout = Layout(
            [part.dialect for part in self._parts],
            roles,
            tuple(clicks) or None,
            context.names,
            options.table.repeated,
            options.own_floors,
            "price" in lines and is_payment(lines["price"]),
            item_doubt(lines.get("item"), has_clicks=bool(clicks)),
        )

    @property
    def has_outcomes(self) -> bool:
        """Whether any column tells them."""
        return not OUTCOME_ROLES.isdisjoint(self.layout.roles)

    @property
    def has_losers(self) -> bool:
        """Whether any losing bid is logged, as far as the rows show."""
        database, has_flags = self._database, "won" in self.layout.roles
        rivals = database.count("bids > 1", "auctions")
        if rivals and not (has_flags and self.layout.clicks):
            return True
        # Several slots have several winners.
        return has_flags and (
            not all(says(cell, "yes", "won") for cell in database.cells("won"))
            or database.count("kept AND won_word IS NULL") > 0
        )

    def batches(self, start: int) -> Iterator[Rows]:
        """The auctions from the one at `start` on. It can be called once."""
        if self.auctions:
            yield from self._database.batches(sorted(self.layout.roles), start)

    @contextmanager
    def _about(self, name: str) -> Iterator[None]:
        """Put a table's name before its errors, and keep its notes."""
        with naming(name), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            yield
        notes = (f"{file_name(name)}: {x.message}" for x in caught if x.category is InputWarning)
        self.notes += [x for x in dict.fromkeys(notes) if x not in self.notes]

    def _open(self, source: LogSource) -> Table:
        try:
            if isinstance(source.content, Feed):
                form = form_of(source.content.head())
                return self._opener.file(source.content, form, source.partitions)
            return self._opener.frame(source.content)
        except InputError as error:
            # What an option settles is asked. Any other file that cannot be opened is no log.
            raise (error if " --" in str(error) else NoLog(str(error))) from None

    def _plan(self, name: str, table: Table, columns: Columns) -> None:
        records, ledger = columns.records, self._ledger
        pass_titles(records.titles, ledger)
        amounts = {role: x for role, x in columns.lines.items() if role in AMOUNT_ROLES}
        money = [line for role, line in amounts.items() if role != "quality"]
        numerals = Numerals(records.body, ledger, amounts.values())
        numerals.point = numerals.point or ("." if table.is_typed else None)
        for role, line in amounts.items():
            with suppress(InputError):  # a bad cell spoils its auction, later
                numerals.read(role, line)  # which notes marks such as NA
        point = (numerals.point or "." * (table.head.delimiter == ",")) == "."
        factors = {x: ledger.factor(x) if x in money else Fraction(1) for x in amounts.values()}
        keep = self._kept(records.header, len(table.head.columns))
        suspects = [*records.rest, *filter(None, [columns.lines.get("won")])]
        watched = {
            f"watched{line.at}": line
            for line in suspects
            if line.at not in keep and not line.given and _may_change_bids(line)
        }
        words = {x: line for x, line in (columns.lines | watched).items() if x not in amounts}
        picks = Picks(
            [line.at for line in columns.ids],
            columns.ids[0].label or None,
            {role: line.at for role, line in words.items()},
            {role: (x.at, _PLACES.get(factors[x], -1), point) for role, x in amounts.items()},
            keep,
        )
        labels = {role: (line.label or str(line), factors[line]) for role, line in amounts.items()}
        self._parts.append(_Part(table, columns, Dialect(name, numerals, labels), picks, watched))
        if len(self.reading) < _MOST_DESCRIBED or "value" not in columns.lines:
            self.reading.append(f"{file_name(name)}: {describe(columns)}")

    def _kept(self, header: Row, width: int) -> dict[int, list[str]]:
        keep = {}
        for label, given in self._options.keep.items():
            cells = given if isinstance(given, list | tuple) else [given]
            if found := find_columns(header, label, width):
                texts = [str(cell).strip() for cell in cells]
                # Python writes True where DuckDB writes true.
                keep[found[0]] = texts + [x.lower() for x in texts if x in ("True", "False")]
        return keep

    def _check_alike(self) -> None:
        first, *others = self._parts
        for part in others:
            if differing := first.columns.lines.keys() ^ part.columns.lines.keys():
                raise InputError(
                    f"{part.dialect.name}: only one of it and {first.dialect.name} has a column "
                    f"for the {min(differing)}; audit them apart, or give outcomes as --outcomes"
                )

    def _fill(self) -> None:
        parts, database = self._parts, self._database
        for label in self._options.keep:
            records = [part.columns.records for part in parts]
            if not any(find_columns(x.header, label, len(x.body.columns)) for x in records):
                headers = quote(list(records[0].header.cells))
                raise InputError(f"--keep: no column is {quote(label)}; the headers are {headers}")
        database.begin(
            sorted({name for part in parts for name in part.picks.words}),
            sorted({name for part in parts for name in part.picks.amounts}),
        )
        for number, part in enumerate(parts):
            with self._about(part.dialect.name):
                start = self._add(number, part)
                for name, line in part.watched.items():
                    self._watch(line, database.cells(name, start))

    def _add(self, number: int, part: _Part) -> int:
        if part.table.scan is not None:
            try:
                scan = part.table.scan(part.columns.records.header)
                return self._database.add(number, scan, part.picks)
            except Unreadable:
                if part.table.pieces is None:
                    raise
        path = self._opener.new_path()
        used = sorted({*part.picks.columns, *part.picks.keep})
        with open(path, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(_regular_rows(part, used, self._ledger))
        columns = {"skipped": "BIGINT", "flaw": "VARCHAR", **{f"c{at}": "VARCHAR" for at in used}}
        scan = csv_scan(path, columns)._replace(shift="skipped", flaw="flaw")
        start = self._database.add(number, scan, part.picks)
        os.unlink(path)
        return start

    def _watch(self, line: Line, cells: list[str]) -> None:
        is_void = len(cells) == 1 and says(cells[0], "void")  # beside blanks, then
        try:
            self._ledger.check_unused(line, cells + [""] * is_void)
        except Unsettled as doubt:
            if meaning(line.label).role != "status":
                raise
            counting = [cell for cell in cells if not says(cell, "void")] or ["CELL"]
            keep = ",".join(f"{line.label}={cell}" for cell in counting[:3])
            advice = (
                f"choose the rows that count, as with --keep {shlex.quote(keep)}, "
                f"or take all with {line.option('ignore')}"
            )
            raise Unsettled(doubt.cause, advice) from None


def _may_change_bids(line: Line) -> bool:
    return meaning(line.label).means("status", "currency", "quantity", level=Level.LIKELY)


def _regular_rows(part: _Part, used: list[int], ledger: Ledger) -> Iterator[Sequence[object]]:
    """The rows that DuckDB cannot read as they stand: their numbers, their flaws, their cells."""
    header, count = part.columns.records.header, 0
    width = max(header.filled(), default=len(part.table.head.columns) - 1) + 1
    strict = {at for at, _, point in part.picks.amounts.values() if not point}
    for sheet in part.table.pieces() if part.table.pieces else ():
        body = sheet[bisect_right(sheet.numbers, header.number - (not header.cells)) :]
        if len(body.columns) >= width and not part.table.is_typed:
            body = without_notes(header, body, ledger)
        blank = [""] * len(body)
        columns = [body.columns[at] if at < len(body.columns) else blank for at in used]
        yield from zip(
            (number - at for at, number in enumerate(body.numbers, start=count)),
            body.columns[part.table.flaws]
            if part.table.flaws is not None
            else _ragged(body, width),
            *(
                map(_unambiguous, x) if at in strict else x
                for at, x in zip(used, columns, strict=True)
            ),
            strict=True,
        )
        count += len(body)


def _ragged(body: Sheet, width: int) -> list[str]:
    """Per row, what is wrong with its length. Its cells may then have moved."""
    flaws = [""] * len(body)
    if body.delimiter is not None and (body.lengths or len(body.columns) != width):
        for at, number in enumerate(body.numbers):
            if (length := body.lengths.get(number, len(body.columns))) < width:
                flaws[at] = f"the row has {counted(length, 'cell')}, but the header has {width}"
    for column in body.columns[width:]:
        for at in compress(range(len(body)), column):
            flaws[at] = "the row has more cells than the header, or leaves a quote open"
    return flaws


def _unambiguous(cell: str) -> str:
    """A stored number, written so that no decimal mark matters."""
    if type(cell) is Typed and not cell.isdecimal():
        with suppress(InputError):
            return str(parse_amount(cell, ""))
    return cell
