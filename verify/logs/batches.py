"""Some auctions of a log, whether lines or rows: as a book, and one at a time."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np

from exactauction.base.errors import InputError
from exactauction.formats.documents import Document, auction_from_document, is_canonical
from exactauction.model.auction import Auction
from exactauction.model.inclusive import with_inclusive_budgets
from exactauction.model.outcome import Outcome
from exactauction.reading.logs.book import Book, Case, Flags, case_of
from exactauction.reading.logs.cells import JOINT, Layout, Rows
from exactauction.reading.logs.rows import read_rows
from exactauction.reading.outcome import outcome_from_document
from verify.logs.chunks import Chunk
from verify.logs.entries import Entry, identifier, parse_line, read_entry
from verify.logs.packing import pack
from verify.logs.terms import Terms
from verify.rules.rule import Rule

_GUESSED = "no winner is named, so the price was judged as the best bidder's"


class Slice(NamedTuple):
    """Some auctions of a log's tables, which together have the position `file` among the logs."""

    file: int
    rows: Rows
    layout: Layout


#: What a worker is sent.
Task: TypeAlias = Chunk | Slice


class Claim(NamedTuple):
    """An auction and its stated outcome, ready for the slow way."""

    rule: Rule
    auction: Auction
    outcome: Outcome | None
    #: The auction as the user wrote it, if the checker can read that.
    source: object = None
    #: What was assumed, and which stated figures the prices contradict.
    notes: Sequence[str] = ()
    contradictions: Sequence[str] = ()


class Batch(ABC):
    """Auctions that are numbered from 0."""

    book: Book
    #: Those that are not in the book.
    aside: Flags
    #: What was assumed about some of them.
    notes: dict[int, str]
    #: Whether they come from a table.
    is_table: ClassVar[bool]
    #: The log's position, the place in it at which the batch starts, and the one after it.
    file: int
    start: int
    end: int

    @abstractmethod
    def head(self, number: int) -> Document:
        """The keys that every result begins with."""

    @abstractmethod
    def step(self, number: int) -> int:
        """An auction's place in its log, from 1."""

    @abstractmethod
    def auction(self, number: int) -> Auction:
        """One auction. Raises `InputError` if it is invalid."""

    @abstractmethod
    def claim(self, number: int, terms: Terms) -> Claim:
        """The same with its outcome."""

    def place(self, number: int) -> str:
        """Where an auction begins, or its bad row."""
        head = self.head(number)
        return f"{head['file']}, {'row' if self.is_table else 'line'} {head['line']}"


def opened(task: Task) -> Batch:
    """Read a task."""
    return _Lines(task) if isinstance(task, Chunk) else _Rows(task)


class _Lines(Batch):
    is_table = False

    def __init__(self, chunk: Chunk) -> None:
        self.file, self.start, self._name = chunk.file, chunk.start - 1, chunk.name
        self.end = self.start + len(chunk.lines)
        filled = [(at, x) for at, x in enumerate(chunk.lines, chunk.start) if not x.isspace()]
        self._numbers = [at for at, _ in filled]
        self._ids: list[object] = [None] * len(filled)
        self._entries = [self._read(at, line) for at, (_, line) in enumerate(filled)]
        entries = [entry if isinstance(entry, Entry) else None for entry in self._entries]
        truths = [isinstance(x, bytes) and (b"true" in x or b"false" in x) for _, x in filled]
        self.book, self.aside = pack(entries, truths)
        self.notes = {at: "; ".join(x.notes) for at, x in enumerate(entries) if x and x.notes}

    def _read(self, number: int, line: bytes | str) -> Entry | str:
        try:
            fields = parse_line(line)
            self._ids[number] = identifier(fields)
            return read_entry(fields)
        except InputError as error:
            return str(error)

    def head(self, number: int) -> Document:
        line = self._numbers[number]
        return {"id": self._ids[number], "verdict": "invalid", "file": self._name, "line": line}

    def step(self, number: int) -> int:
        return self._numbers[number]

    def _entry(self, number: int) -> Entry:
        if isinstance(entry := self._entries[number], str):
            raise InputError(entry)
        return entry

    def auction(self, number: int) -> Auction:
        return auction_from_document(self._entry(number).auction)

    def claim(self, number: int, terms: Terms) -> Claim:
        entry, auction = self._entry(number), self.auction(number)
        source = entry.auction if is_canonical(entry.auction) else None
        if terms.tick is not None:
            auction, source = with_inclusive_budgets(auction, terms.tick), None
        if entry.outcome is None:
            return Claim(terms.rule, auction, None, source)
        claimed = outcome_from_document(auction, entry.outcome, terms.rule.name)
        return Claim(
            terms.rule, auction, claimed.outcome, source, claimed.notes, claimed.contradictions
        )


class _Rows(Batch):
    is_table = True

    def __init__(self, task: Slice) -> None:
        self.file, rows, layout = task
        self.start, self.end, self._ids = rows.start, rows.start + len(rows.ids), rows.ids
        self._first_rows = np.cumsum(rows.sizes) - rows.sizes
        self.book, self._cells, guessed = read_rows(rows, layout)
        self.aside = np.zeros(len(rows.ids), bool)
        self.aside[list(self._cells.spoilt)] = True
        self.notes = dict.fromkeys(np.flatnonzero(guessed).tolist(), _GUESSED)

    def head(self, number: int) -> Document:
        row, _ = self._cells.spoilt.get(number) or (self._first_rows[number], "")
        name, line = self._cells.place(row)
        own = self._ids[number]
        return {
            "id": own and own.replace(JOINT, "/"),
            "verdict": "invalid",
            "file": name,
            "line": line,
        }

    def step(self, number: int) -> int:
        return self.start + number + 1

    def _case(self, number: int) -> Case:
        if number in self._cells.spoilt:
            raise InputError(self._cells.spoilt[number][1])
        return case_of(self.book, number)

    def auction(self, number: int) -> Auction:
        return self._case(number).auction

    def claim(self, number: int, terms: Terms) -> Claim:
        auction, assignment, prices, floors = self._case(number)
        rule = replace(terms.rule, floors=tuple(map(Fraction, floors)) if floors else None)
        if terms.tick is not None:
            auction = with_inclusive_budgets(auction, terms.tick)
        if assignment is None:
            return Claim(rule, auction, None)
        # A table gives no price for an unsold item, so it has the least that the rule allows.
        if None in prices and not rule.inclusive:
            least = rule.solve(auction).prices
            prices = [least[item] if price is None else price for item, price in enumerate(prices)]
        return Claim(rule, auction, Outcome(auction, assignment, prices))
