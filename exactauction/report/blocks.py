"""The pieces of a report. They hold plain text, which each renderer escapes in its own way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Final, Self, TypeAlias

MAX_ROWS: Final = 200
MAX_LINES: Final = 20


@dataclass(frozen=True)
class Headline:
    """A verdict in one word, such as "certified", and a sentence."""

    word: str
    sentence: str

    @property
    def tone(self) -> str:
        """One of "good", "bad" and "open". It only ever adds to the word."""
        if self.word in ("certified", "within", "truthful", "passed", "proved"):
            return "good"
        return "bad" if self.word in ("refuted", "gameable") else "open"


@dataclass(frozen=True)
class Lines:
    """Sentences, under a title if there is one."""

    lines: Sequence[str]
    title: str = ""

    @classmethod
    def of(cls, lines: Sequence[str], title: str = "", most: int = MAX_LINES) -> Self:
        """The first few of the lines, and how many were left out."""
        rest = [f"{len(lines) - most:,} more are left out."] if len(lines) > most else []
        return cls([*lines[:most], *rest], title)


class Caution(Lines):
    """Sentences that a page sets off, since they qualify a good headline."""

    is_caution = True


@dataclass(frozen=True)
class Table:
    """A table whose first `text_columns` hold words, and whose others hold amounts."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    note: str = ""


Block: TypeAlias = Headline | Lines | Table


def first_rows(rows: Iterable[Sequence[str]], total: int) -> tuple[list[Sequence[str]], str]:
    """At most `MAX_ROWS` of `total` rows, and a note on the rest."""
    rest = total - MAX_ROWS
    note = f"{rest:,} more rows are left out; the JSON output has them all." if rest > 0 else ""
    return list(islice(rows, MAX_ROWS)), note
