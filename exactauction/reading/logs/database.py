"""A log's rows in DuckDB, which brings each auction's rows together, on disk if need be.

No text of the user's enters a statement: columns go by number, and all else is a parameter. Nor
does DuckDB interpret a cell. It turns plain digits into whole `UNIT`s, where that is exact, and
every other cell into the number of a word, which Python reads.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import duckdb
import numpy as np

from exactauction.base.errors import InputError, InternalError, quote
from exactauction.reading.logs.book import Indices
from exactauction.reading.logs.cells import JOINT, ROWS_PER_TABLE, Rows, distinct

_BATCH_ROWS = 2**17
_MEMORY = "1500MB"


class Scan(NamedTuple):
    """A table as DuckDB reads it."""

    #: What follows FROM, and its parameters. It yields the columns c0, c1 and so on.
    source: str
    parameters: Mapping[str, object]
    #: What to add to a row's position from 0 to get its number in the file.
    shift: str
    #: The columns that hold doubles.
    doubles: frozenset[int] = frozenset()
    #: What is wrong with a row as a whole.
    flaw: str = "NULL::VARCHAR"
    #: How many rows there must be, for their numbers to be right.
    rows: int | None = None


class Picks(NamedTuple):
    """Which of a table's columns are loaded, by the names that they get."""

    ids: Sequence[int]
    #: The header of the first id. A row that repeats it is none, as where files were joined.
    header: str | None
    words: Mapping[str, int]
    #: With each column, how many decimal places make a `UNIT`, and whether a point sets them off.
    amounts: Mapping[str, tuple[int, int, bool]]
    #: The cells of the rows that are kept.
    keep: Mapping[int, Sequence[str]]

    @property
    def columns(self) -> set[int]:
        """All that are loaded."""
        return {*self.ids, *self.words.values(), *(at for at, _, _ in self.amounts.values())}


class Unreadable(InputError):
    """DuckDB cannot read a table."""


class Database:
    """Tables are added, then the whole is sorted, and then it is read in batches."""

    def __init__(self, folder: str) -> None:
        self._connection = duckdb.connect(
            config={
                "autoinstall_known_extensions": False,
                "autoload_known_extensions": False,
                "python_enable_replacements": False,
                "memory_limit": _MEMORY,
                "temp_directory": os.path.join(folder, "spill"),
            }
        )
        self._words: list[str] = []
        self._amounts: list[str] = []
        self.ask("SET enable_progress_bar = false")

    def close(self) -> None:
        """Free its memory and its files."""
        self._connection.close()

    def ask(self, statement: str, parameters: object = None) -> list[tuple[Any, ...]]:
        """Run a statement."""
        with _translated():
            return self._connection.execute(statement, parameters).fetchall()

    def register(self, name: str, frame: Any) -> None:
        """Make a frame of pandas a table."""
        with _translated():
            self._connection.register(name, frame)

    def begin(self, words: Sequence[str], amounts: Sequence[str]) -> None:
        """Name the columns that any table will have."""
        self._words, self._amounts = ["flaw", *words], list(amounts)
        texts = [f"{name}_word VARCHAR" for name in (*self._words, *amounts)]
        columns = ", ".join([*texts, *(f"{name}_units BIGINT" for name in amounts)])
        self.ask(f"CREATE TABLE raw (id VARCHAR, shift BIGINT, kept BOOLEAN, {columns})")

    def add(self, number: int, scan: Scan, picks: Picks) -> int:
        """Load a table and return where it starts, or raise `Unreadable` and load none of it."""
        [(before,)] = self.ask("SELECT coalesce(max(rowid) + 1, 0) FROM raw")
        parts = [_trimmed(at) for at in picks.ids]
        joined = f" || '{JOINT}' || ".join(f"coalesce({part}, '')" for part in parts)
        blank = " AND ".join(f"c{at} IS NULL" for at in picks.columns)
        kept = [f"list_contains($keep{at}, coalesce({_trimmed(at)}, ''))" for at in picks.keep]
        columns = {
            "id": parts[0] if len(parts) == 1 else f"nullif({joined}, '{JOINT * len(parts[1:])}')",
            "shift": f"{number * ROWS_PER_TABLE - before} + {scan.shift}",
            "kept": f"CASE WHEN {scan.flaw} IS NOT NULL THEN true WHEN ({blank}) OR "
            f"c{picks.ids[0]}::VARCHAR = $header THEN NULL ELSE {' AND '.join(kept) or 'true'} END",
            "flaw_word": scan.flaw,
            **{f"{name}_word": f"c{at}::VARCHAR" for name, at in picks.words.items()},
        }
        units = ["*"]
        for name, (at, places, point) in picks.amounts.items():
            units.append(f"{_units(f'c{at}', places, point, at in scan.doubles)} AS {name}_found")
            columns[f"{name}_units"] = f"{name}_found"
            columns[f"{name}_word"] = (
                f"CASE WHEN {name}_found IS NULL AND c{at} IS NOT NULL "
                f"THEN '{number}:' || c{at}::VARCHAR END"
            )
        source = f"(SELECT {', '.join(units)} FROM {scan.source})"
        selected = ", ".join(f"{expression} AS {name}" for name, expression in columns.items())
        parameters = {f"keep{at}": list(cells) for at, cells in picks.keep.items()}
        self.ask("BEGIN")
        try:
            [(added,)] = self.ask(
                f"INSERT INTO raw BY NAME SELECT {selected} FROM {source}",
                {**scan.parameters, **parameters, "header": picks.header},
            )
            if scan.rows not in (None, added):
                raise Unreadable("has blank lines, or cells of several lines")
        except Unreadable:
            self.ask("ROLLBACK")
            raise
        self.ask("COMMIT")
        return int(before)

    def cells(self, name: str, start: int = 0) -> list[str]:
        """Some different cells of a column of words, in the rows that are kept from `start` on."""
        found = self.ask(
            f"SELECT DISTINCT trim(cell) FROM (SELECT DISTINCT {name}_word AS cell FROM raw "
            f"WHERE kept AND rowid >= {start}) WHERE cell IS NOT NULL ORDER BY 1 LIMIT 50"
        )
        return [cell for (cell,) in found]

    def count(self, condition: str, table: str = "raw") -> int:
        """The number of rows that meet a condition of ours."""
        return int(self.ask(f"SELECT count(*) FROM {table} WHERE {condition}")[0][0])

    def group(self) -> int:
        """Find the auctions, and return their number. A row without an id is one of its own."""
        [(count,)] = self.ask(
            "CREATE TABLE auctions AS SELECT id, min(rowid) AS head, count(*) AS size, "
            "count(value_units) + count(value_word) AS bids FROM raw "
            "WHERE kept AND id IS NOT NULL GROUP BY id "
            "UNION ALL SELECT id, rowid, 1, 0 FROM raw WHERE kept AND id IS NULL ORDER BY head"
        )
        return int(count)

    def batches(self, names: Sequence[str], start: int) -> Iterator[Rows]:
        """The auctions from the one at `start` on, with those of the columns."""
        coded = self._sort(names)
        [(offset,)] = self.ask("SELECT sum(size) FROM auctions WHERE rowid < ?", [start])
        offset, ahead = offset or 0, _BATCH_ROWS
        while len(sizes := self._slice("auctions", "size", start, ahead)["size"]):
            sizes = sizes[: np.cumsum(sizes).searchsorted(_BATCH_ROWS) + 1]
            auctions = self._slice("auctions", "id, head", start, len(sizes))
            columns = self._slice("sorted", "*", offset, int(sizes.sum()))
            if not np.array_equal(columns.pop("head"), auctions["head"].repeat(sizes)):
                raise InternalError("DuckDB returned the rows of a log out of order")
            ids: list[Any] = auctions["id"].tolist()
            yield Rows(start, ids, sizes, columns, self._lookup(columns, coded))
            start, offset = start + len(sizes), offset + len(columns["place"])
            ahead = 2 * len(sizes)

    def _sort(self, names: Sequence[str]) -> list[str]:
        """Returns the columns that have any word."""
        wanted = [name for name in ("flaw", *names) if name in (*self._words, *self._amounts)]
        [counts] = self.ask(f"SELECT {', '.join(f'count({x}_word)' for x in wanted)} FROM raw")
        coded = [name for name, count in zip(wanted, counts, strict=True) if count]
        parts = (f"SELECT DISTINCT {x}_word FROM raw WHERE {x}_word IS NOT NULL" for x in coded)
        words = " UNION ".join(["SELECT '' AS word", *parts])
        self.ask(f"CREATE TABLE words AS {words}")
        columns = ["coalesce(head, raw.rowid) AS head", "raw.rowid + shift AS place"]
        for name in wanted:
            word = f"{name}_words.rowid" if name in coded else "NULL"
            if name in self._amounts:
                columns.append(f'coalesce({name}_units, -2 - {word}, -1) AS "{name}"')
            elif name in coded:
                columns.append(f'coalesce({word}, -1)::INTEGER AS "{name}"')
        joins = (f"LEFT JOIN words {x}_words ON {x}_word = {x}_words.word" for x in coded)
        self.ask(
            f"CREATE TABLE sorted AS SELECT {', '.join(columns)} FROM raw "
            f"LEFT JOIN auctions USING (id) {' '.join(joins)} WHERE kept ORDER BY 1, 2"
        )
        self.ask("DROP TABLE raw")
        return coded

    def _slice(self, table: str, columns: str, start: int, count: int) -> dict[str, Indices]:
        statement = (
            f"SELECT {columns} FROM {table} WHERE rowid >= {start} AND rowid < {start + count}"
        )
        with _translated():
            found: dict[str, Any] = self._connection.execute(statement).fetchnumpy()
        return found

    def _lookup(self, columns: Mapping[str, Indices], coded: Sequence[str]) -> dict[int, str]:
        codes = [-2 - columns[x] if x in self._amounts else columns[x] for x in coded]
        used = [distinct(column[column >= 0])[0] for column in codes]
        self.register("used", {"code": np.concatenate([[0], *used])})
        return dict(
            self.ask("SELECT rowid, word FROM words WHERE rowid IN (SELECT code FROM used)")
        )


def _trimmed(at: int) -> str:
    text = f"c{at}::VARCHAR"
    padded = f"{text} LIKE ' %' OR {text} LIKE '% ' OR {text} = ''"  # to trim all is slow
    return f"CASE WHEN {padded} THEN nullif(trim({text}), '') ELSE {text} END"


def _units(cell: str, places: int, point: bool, is_double: bool) -> str:
    """A cell times 10 ** places, or null unless that is plainly a whole number below 10 ** 18."""
    if not 0 <= places < 15:
        return "NULL::BIGINT"
    if is_double:  # if a decimal of 15 digits gives this double, it is its shortest decimal
        units = f"round({cell} * {10**places})"
        exact = f"{cell} >= 0 AND {units} < 1e15 AND {units} / {10**places} = {cell}"
        return f"CASE WHEN {exact} THEN {units}::BIGINT END"
    fraction = rf"(\.[0-9]{{1,{places}}})?" if point and places else ""
    plain = f"regexp_full_match({cell}::VARCHAR, '[0-9]{{1,{18 - places}}}{fraction}')"
    return f"CASE WHEN {plain} THEN ({cell}::VARCHAR || 'e{places}')::BIGINT END"


@contextmanager
def _translated() -> Iterator[None]:
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise MemoryError(str(error)) from None
    except (duckdb.Error, RuntimeError) as error:
        if "interrupted" in str(error).lower():
            raise KeyboardInterrupt from None
        if isinstance(error, duckdb.ProgrammingError) and not isinstance(
            error, duckdb.InvalidInputException
        ):
            raise
        raise Unreadable(f"cannot be read ({quote(str(error).partition(': ')[2])})") from None
