"""A log's files and frames as tables: the first rows to look at, and a way to load all.

DuckDB reads Parquet, frames and large regular CSV files itself. All else is read by the sources
that an auction's table has, a piece at a time.
"""

import os
import pickle
import re
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from exactauction.base.errors import InputError
from exactauction.formats.files import read_bytes
from exactauction.formats.jsontext import parse_json
from exactauction.model.intake.foreign import are_positions
from exactauction.reading.logs.database import Database, Scan
from exactauction.reading.logs.feeds import HEAD_BYTES, Feed
from exactauction.reading.logs.records import (
    FLAW,
    RECORD,
    Form,
    NoLog,
    Path,
    is_entry,
    labels,
    parsed,
    rows_of,
)
from exactauction.reading.options import TableOptions
from exactauction.reading.sheet import SAMPLE, Row, Sheet, Typed
from exactauction.reading.sources.decoding import decode
from exactauction.reading.sources.delimited import read_delimited
from exactauction.reading.sources.opening import read_sheet
from exactauction.reading.sources.unsupported import refuse_unsupported

_HEAD_ROWS = 10 * SAMPLE
_PIECE_RECORDS = 10_000
_PIECE_BYTES = 2**21
# DuckDB takes * ? [ in a path for wildcards.
_PLAIN_PATH = re.compile(r"[^*?\[\\]*" if os.sep == "/" else r"[^*?\[]*")
_NUMBER_TYPES = re.compile("U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|FLOAT|DOUBLE|DECIMAL.*")
_CSV = (
    "read_csv($path, auto_detect = false, header = false, skip = $skip, delim = $delimiter, "
    "columns = $columns, quote = '\"', escape = '\"', comment = '', compression = 'none', "
    "hive_partitioning = false, max_line_size = 8000000)"
)


class Table(NamedTuple):
    """One table of a log."""

    head: Sheet
    #: Given the header, how DuckDB reads it, if it can.
    scan: Callable[[Row], Scan] | None = None
    #: All of it as sheets, the header included.
    pieces: Callable[[], Iterable[Sheet]] | None = None
    #: Whether a program wrote it, so that a point is a decimal mark.
    is_typed: bool = False
    #: The columns that say what is wrong with a row, and which nested record it is of.
    flaws: int | None = None
    records: int | None = None


class Opener:
    """Opens tables. What it has to write goes into `folder`."""

    def __init__(self, database: Database, folder: str, options: TableOptions) -> None:
        self._database, self._folder, self._options = database, folder, options

    def new_path(self, ending: str = "") -> str:
        """Where a file may be written."""
        return os.path.join(tempfile.mkdtemp(dir=self._folder), f"log{ending}")

    def file(self, feed: Feed, form: Form, partitions: dict[str, str]) -> Table:
        """The table in a file. `partitions` are further columns, which its folders name."""
        head = feed.head()
        if form in ("records", "entries"):
            with feed.open() as stream:
                lines = enumerate(stream, start=1)
                return self._records((at, parsed(line)) for at, line in lines if not line.isspace())
        path = self._plain_file(feed)
        if form == "json" and (records := _records_in(read_bytes(path), self._options)):
            return self._records(enumerate(records, start=1))
        if head.startswith(b"PAR1"):
            return self._parquet(path, partitions)
        refuse_unsupported(head)
        if form == "json" or len(head) < HEAD_BYTES or head.startswith(b"PK") or b"\0" in head:
            sheet = _whole(path, self._options)
            return Table(sheet[:_HEAD_ROWS], pieces=lambda: [sheet], is_typed=form == "json")
        text = decode(head[: max(head.rfind(b"\n"), head.rfind(b"\r")) + 1], self._options.encoding)
        sheet = _sheet(text, self._options, 0)
        options = replace(self._options, delimiter=sheet.delimiter)
        is_utf8 = text.encode() in head and options.encoding is None
        scan = partial(_csv_scan, path, sheet.delimiter) if is_utf8 else None
        return Table(sheet[:_HEAD_ROWS], scan, partial(_csv_pieces, path, options))

    def frame(self, frame: Any) -> Table:
        """A frame of pandas or polars."""
        if not hasattr(frame, "iloc"):
            frame.lazy().sink_parquet(path := self.new_path())
            return self._parquet(path, {})
        if any(frame.index.names) or not are_positions(frame.index):
            frame = frame.reset_index(allow_duplicates=True)
        names = list(map(str, frame.columns))
        frame = frame.set_axis([f"c{at}" for at in range(len(names))], axis=1)
        for name, column in frame.items():
            if column.dtype.kind not in "iufbMm":  # DuckDB would guess one type for mixed objects
                frame[name] = column.astype("string")
        self._database.register(table := f"frame{id(frame)}", frame)
        return self._typed(table, {}, names)

    def _plain_file(self, feed: Feed) -> str:
        """The path of an unpacked file, which DuckDB takes as it stands."""
        path = os.path.abspath(feed.name)
        as_it_is = feed.is_file and not feed.is_packed
        if as_it_is and _PLAIN_PATH.fullmatch(path) and path.isprintable():
            return path
        copy = self.new_path()
        if as_it_is:
            with suppress(OSError):
                os.symlink(path, copy)
                return copy
        with feed.open() as stream, open(copy, "wb") as file:
            shutil.copyfileobj(stream, file, 2**20)
        return copy

    def _parquet(self, path: str, partitions: dict[str, str]) -> Table:
        source, parameters = "read_parquet($path, hive_partitioning = false)", {"path": path}
        columns = self._database.ask(f"DESCRIBE SELECT * FROM {source}", parameters)
        if any("STRUCT" in kind or kind.endswith("]") for _, kind, *_ in columns):
            lines = self.new_path()
            self._database.ask(
                f"COPY (SELECT * FROM {source}) TO $lines (FORMAT json)",
                {**parameters, "lines": lines},
            )
            return self.file(Feed(lines), "records", {})
        names = [name for name, *_ in columns]
        extra = {name: cell for name, cell in partitions.items() if name not in names}
        parameters |= {f"part{at}": cell for at, cell in enumerate(extra.values())}
        cells = "".join(f", $part{at}" for at in range(len(extra)))
        return self._typed(f"(SELECT *{cells} FROM {source})", parameters, [*names, *extra])

    def _typed(self, source: str, parameters: dict[str, str], names: list[str]) -> Table:
        source += f" AS stored({', '.join(f'c{at}' for at in range(len(names)))})"
        ask = partial(self._database.ask, parameters=parameters)
        kinds = [kind for _, kind, *_ in ask(f"DESCRIBE SELECT * FROM {source}")]
        makers = [Typed if _NUMBER_TYPES.fullmatch(kind) else str.strip for kind in kinds]
        rows = [
            Row(at, [make(x) if x else "" for make, x in zip(makers, cells, strict=True)])
            for at, cells in enumerate(
                ask(f"SELECT COLUMNS(*)::VARCHAR FROM {source} LIMIT {_HEAD_ROWS}"), start=1
            )
        ]
        doubles = frozenset(at for at, kind in enumerate(kinds) if kind == "DOUBLE")
        head = Sheet.of_rows([Row(0, names), *rows], has_header=True)
        return Table(head, lambda _: Scan(source, parameters, "1", doubles), is_typed=True)

    def _records(self, records: Iterator[tuple[int, object]]) -> Table:
        """A key may first occur in the last record, so the rows wait on disk for their header."""
        paths: dict[Path, None] = dict.fromkeys((FLAW, RECORD))
        store, count = self.new_path(), 0
        with open(store, "wb") as file:
            while piece := list(islice(records, _PIECE_RECORDS)):
                rows = [(at, row) for at, record in piece for row in rows_of(record, at)]
                paths |= {path: None for _, row in rows for path in row}
                columns = [[row.get(path, "") for _, row in rows] for path in paths]
                pickle.dump((columns, [at for at, _ in rows]), file)
                count += 1
        header = labels(paths)

        def pieces() -> Iterator[Sheet]:
            with open(store, "rb") as file:
                for columns, numbers in (pickle.load(file) for _ in range(count)):
                    columns += [[""] * len(numbers)] * (len(header) - len(columns))
                    cells = [[x, *column] for x, column in zip(header, columns, strict=True)]
                    yield Sheet(cells, [0, *numbers], has_header=True)

        head = next(pieces())[:_HEAD_ROWS]
        return Table(head, None, pieces, True, 0, 1 if any(head.columns[1]) else None)


def csv_scan(
    path: str, columns: dict[str, str], delimiter: str | None = ",", skip: int = 0
) -> Scan:
    """A regular CSV file, of which `skip` lines are passed over. Nothing is guessed."""
    parameters = {"path": path, "skip": skip, "delimiter": delimiter, "columns": columns}
    return Scan(_CSV, parameters, str(skip + 1))


def _csv_scan(path: str, delimiter: str | None, header: Row) -> Scan:
    lines, last = 0, b""
    with open(path, "rb") as file:
        while block := file.read(2**20):
            lines, last = lines + block.count(b"\n"), last[-100:] + block
    lines += 1 - last[len(last.rstrip(b"\r\n")) :].count(b"\n")
    columns = {f"c{at}": "VARCHAR" for at in range(len(header.cells))}
    return csv_scan(path, columns, delimiter, header.number)._replace(rows=lines - header.number)


def _csv_pieces(path: str, options: TableOptions) -> Iterator[Sheet]:
    before = 0
    with open(path, "rb") as file:
        while data := file.read(_PIECE_BYTES) + file.readline():
            for _ in range(100):  # a quoted cell may go on in the next lines
                data += file.readline() if data.count(b'"') % 2 else b""
            with warnings.catch_warnings(action="ignore"):  # the head has told the encoding
                text = decode(data, options.encoding)
            yield _sheet(text, options, before)
            before += data.count(b"\n")


def _whole(path: str, options: TableOptions) -> Sheet:
    try:
        return read_sheet(path, options)
    except InputError as error:
        if "not valid CSV" not in str(error):
            raise
        return _sheet(decode(read_bytes(path), options.encoding), options, 0)


def _sheet(text: str, options: TableOptions, before: int) -> Sheet:
    """Text that follows so many lines. Where a quote is left open, that row is made ragged."""
    try:
        sheet = read_delimited(text, options)
    except InputError:
        lines = text.split("\n")
        delimiter = options.delimiter or read_delimited(lines[0], options).delimiter or ","
        ragged = f"{delimiter}?" * (1 + max(line.count(delimiter) for line in lines))
        mended = (
            line if _is_regular(line, options) else line.replace('"', "").rstrip() + ragged
            for line in lines
        )
        sheet = read_delimited("\n".join(mended), options)
    lengths = {number + before: length for number, length in sheet.lengths.items()}
    return replace(sheet, numbers=[number + before for number in sheet.numbers], lengths=lengths)


def _is_regular(line: str, options: TableOptions) -> bool:
    try:
        return '"' not in line or bool(read_delimited(line, options))
    except InputError:
        return False


def _records_in(data: bytes, options: TableOptions) -> list[object]:
    """The records of one JSON document, unless it is a table in a form of pandas."""
    document = parse_json(decode(data, options.encoding))
    lists = (
        [x for x in document.values() if isinstance(x, list)] if isinstance(document, dict) else []
    )
    records = document if isinstance(document, list) else [document]
    if any(map(is_entry, records[:1])):
        raise NoLog(
            "this is one JSON array: split it, as `jq -c '.[]'` does"
            if isinstance(document, list)
            else "this JSON is spread over several lines: join them, as `jq -c .` does"
        )
    if isinstance(document, list):
        return records if records and isinstance(records[0], dict) else []
    if "schema" in document:
        return []
    if len(document) == len(lists) == 1 and all(isinstance(x, dict) for x in lists[0]):
        return list(lists[0])
    return records if any(x and isinstance(x[0], dict) for x in lists) else []
