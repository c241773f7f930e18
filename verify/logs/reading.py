"""The logs of one run, of whatever form, as tasks for the workers or as auctions."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Self

from exactauction.base.errors import InputError
from exactauction.formats.files import PathLike, naming
from exactauction.model.auction import Auction
from exactauction.reading.logs.feeds import Feed, LogSource, sources_of
from exactauction.reading.logs.options import LogOptions
from exactauction.reading.logs.records import NoLog, form_of, parsed
from verify.logs.batches import Slice, Task, opened
from verify.logs.chunks import Chunk, chunks_of

if TYPE_CHECKING:
    from exactauction.reading.logs.log import TableLog

_LOG_SUFFIXES = {".jsonl", ".ndjson"}


class Logs:
    """Logs in our own format come first, in their order. All tables together come last.

    Use it in a `with` block, which loads the tables.
    """

    def __init__(self, logs: object, outcomes: object, options: LogOptions) -> None:
        self.sources = sources_of(logs, "logs")
        self.outcomes = [] if outcomes is None else sources_of(outcomes, "outcomes")
        self._options, self._stack = options, ExitStack()
        self._lines: dict[int, Feed] = {}
        self._refused: dict[str, str] = {}
        self.table: TableLog | None = None
        contents = [source.content for source in (*self.sources, *self.outcomes)]
        #: Whether some cannot be read again, and whether all are files.
        self.has_pipes = any(isinstance(x, Feed) and not x.is_file for x in contents)
        self.is_repeatable = all(isinstance(x, Feed) and x.is_file for x in contents)

    def __enter__(self) -> Self:
        tables = [x for at, x in enumerate(self.sources) if self._is_table(at, x)]
        if self._lines and (self.outcomes or self._options.for_tables_only()):
            flag = "--outcomes" if self.outcomes else self._options.for_tables_only()[0]
            name = next(iter(self._lines.values())).name
            raise InputError(f"{name}: {flag} is for logs with a row per bid, and this has none")
        if tables:
            from exactauction.reading.logs.log import TableLog  # which loads DuckDB

            with ExitStack() as stack:
                table = stack.enter_context(TableLog(self._options))
                table.load(tables, self.outcomes)
                self._stack = stack.pop_all()
            self._refused.update(table.refused)
            self.table = table if len(table.refused) < len(tables) else None
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def tasks(self, file: int = 0, done: int = 0) -> Iterator[Task]:
        """The logs from one on, of which `done` lines or auctions have been dealt with."""
        for at, source in enumerate(self.sources[file:], start=file):
            if at in self._lines:
                yield from chunks_of(self._lines[at], at, done if at == file else 0)
            elif source.name in self._refused and (at, 1) > (file, done):
                yield Chunk(at, 1, [self._refused[source.name]], source.name)
        last = len(self.sources)
        if (table := self.table) is not None:
            for rows in table.batches(done if file == last else 0):
                yield Slice(last, rows, table.layout)

    def _is_table(self, at: int, source: LogSource) -> bool:
        if not isinstance(feed := source.content, Feed):
            return True
        with naming(source.name):
            try:
                form = form_of(feed.head())
            except NoLog as error:
                self._refused[source.name] = str(error)
                return False
        if form != "entries" or "value" in self._options.columns:
            return True
        self._lines[at] = feed
        return False


def is_log(path: PathLike) -> bool:
    """Whether a path holds many auctions and not one, by its name or else by its first rows."""
    if _LOG_SUFFIXES.intersection(map(str.lower, Path(path).suffixes)) or os.path.isdir(path):
        return True
    if os.fspath(path) == "-" or not os.path.isfile(path):
        return False
    [source] = sources_of(path, "log")
    head = Feed(source.name).head()
    try:
        if form_of(head) == "entries":
            first, _, rest = head.strip().partition(b"\n")
            return isinstance(fields := parsed(first), dict) and (bool(rest) or "auction" in fields)
    except NoLog:
        return True  # and reading it gives the way out
    from exactauction.reading.logs.log import TableLog

    with TableLog(LogOptions()) as table:
        return table.has_auction_ids(source)


def auctions_in(log: PathLike, options: LogOptions | None = None) -> Iterator[Auction]:
    """The auctions of a log of any form, as `audit` reads them.

    Raises:
        InputError: An auction is invalid, the log leaves a doubt, or the file is no log.
    """
    with Logs(log, None, options or LogOptions()) as logs:
        for batch in map(opened, logs.tasks()):
            for number in range(len(batch.aside)):
                try:
                    yield batch.auction(number)
                except InputError as error:
                    raise InputError(f"{batch.place(number)}: {error}") from None


def digest(path: PathLike) -> str:
    """A fingerprint of a file's bytes."""
    with naming(path), open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
