"""vocabulary.toml, in the form in which words are looked up."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from enum import IntEnum
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import NamedTuple

_ACCENTS = re.compile("[\u0300-\u036f]")


class Level(IntEnum):
    """How strong the evidence for a role is, and so what a reader may do about it."""

    NONE = 0
    #: It may well be a name. It is read as one, with one warning at most.
    MAYBE = 1
    #: It usually has the role. The user is asked.
    LIKELY = 2
    #: It has one meaning. It gets the role, with a note.
    SURE = 3
    #: Our own spelling, or an option. It gets the role.
    EXACT = 4


class Meaning(NamedTuple):
    """What a label seems to stand for. The roles are those of vocabulary.toml."""

    role: str = ""
    level: Level = Level.NONE

    def means(self, *roles: str, level: Level = Level.SURE) -> bool:
        """Whether it is one of the roles, at least that strongly."""
        return self.role in roles and self.level >= level


class Pattern(NamedTuple):
    """A label fits if it has a concept of each of the `needed` sets, and only `allowed` ones."""

    meaning: Meaning
    needed: list[set[str]]
    allowed: set[str]


class Vocabulary(NamedTuple):
    """Each table is keyed by folded text."""

    concepts: dict[str, str]
    exact: dict[str, str]
    patterns: list[Pattern]
    hints: list[Pattern]
    endings: list[Pattern]
    #: The roles that an auction's table can have.
    of_auctions: frozenset[str]
    cells: dict[str, set[str]]
    currencies: dict[str, str]
    beside_numbers: frozenset[str]
    scales: dict[str, Fraction]
    names: dict[str, str]
    people: list[str]


def folded(text: str) -> str:
    """Text without case and accents."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold()))
    return unicodedata.normalize("NFC", bare)


@cache
def vocabulary() -> Vocabulary:
    """Load it, once."""
    data = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    roles, units = data["roles"] | data["results"], data["units"]

    def patterns(**levels: Level) -> list[Pattern]:
        return [
            _pattern(text, Meaning(role, level))
            for role in roles
            for key, level in levels.items()
            for text in roles[role].get(key, [])
        ]

    codes = units["currencies"].split()
    return Vocabulary(
        concepts=_by_word(data["concepts"]),
        exact={label: role for role in roles for label in roles[role].get("exact", [])},
        patterns=patterns(sure=Level.SURE, likely=Level.LIKELY, maybe=Level.MAYBE),
        hints=patterns(hints=Level.MAYBE),
        endings=patterns(endings=Level.MAYBE),
        of_auctions=frozenset(data["roles"]),
        cells={kind: set(map(folded, cells)) for kind, cells in data["cells"].items()},
        currencies={code: code for code in codes} | _by_word(units["signs"]),
        beside_numbers=frozenset(codes + units["beside_numbers"].split()),
        scales={word: Fraction(scale) for word, scale in _by_word(units["scales"]).items()},
        names=_by_word(data["names"]),
        people=data["homonyms"]["people"],
    )


def _by_word(groups: Mapping[str, str]) -> dict[str, str]:
    return {word: key for key, words in groups.items() for word in folded(words).split()}


def _pattern(text: str, meaning: Meaning) -> Pattern:
    needed = [set(part.split("|")) for part in text.split() if part[0] != "?"]
    return Pattern(meaning, needed, {"period", *re.findall(r"\w+", text)})
