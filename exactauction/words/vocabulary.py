"""vocabulary.toml, in the form in which words are looked up."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from enum import IntEnum
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

_ACCENTS = re.compile("[\u0300-\u036f]")


class Level(IntEnum):
    """How strongly a label suggests its role."""

    NONE = 0
    MAYBE = 1
    LIKELY = 2
    SURE = 3
    EXACT = 4


class Meaning(NamedTuple):
    """What a label seems to stand for. The roles are those of vocabulary.toml."""

    role: str = ""
    level: Level = Level.NONE

    def means(self, *roles: str, level: Level = Level.SURE) -> bool:
        """Whether it is one of the roles, at least that strongly."""
        return self.role in roles and self.level >= level


class Vocabulary(NamedTuple):
    """Each table is keyed by folded text, by a set of concepts, or by role."""

    concepts: dict[str, str]
    exact: dict[str, str]
    patterns: dict[frozenset[str], Meaning]
    hints: dict[frozenset[str], str]
    traces: dict[str, list[str]]
    marks: dict[str, str]
    currencies: dict[str, str]
    beside_numbers: frozenset[str]
    scales: dict[str, Fraction]
    names: dict[str, str]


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
    roles, units = data["roles"], data["units"]
    patterns: dict[frozenset[str], Meaning] = {}
    for role, levels in roles.items():
        for level in (Level.SURE, Level.LIKELY, Level.MAYBE):
            for concepts in _expanded(levels.get(level.name.lower(), [])):
                patterns.setdefault(concepts, Meaning(role, level))
    codes = units["currencies"].split()
    return Vocabulary(
        concepts=_by_word(data["concepts"]),
        exact={label: role for role in roles for label in roles[role].get("exact", [])},
        patterns=patterns,
        hints={hint: role for role in roles for hint in _expanded(roles[role].get("hints", []))},
        traces={role: roles[role].get("traces", []) for role in roles},
        marks={folded(mark): kind for kind, marks in data["marks"].items() for mark in marks},
        currencies={code: code for code in codes} | _by_word(units["signs"]),
        beside_numbers=frozenset(codes + units["beside_numbers"].split()),
        scales={word: Fraction(scale) for word, scale in _by_word(units["scales"]).items()},
        names=_by_word(data["names"]),
    )


def _by_word(groups: Mapping[str, str]) -> dict[str, str]:
    return {word: key for key, words in groups.items() for word in folded(words).split()}


def _expanded(patterns: list[str]) -> Iterator[frozenset[str]]:
    for pattern in patterns:
        choices = (part.replace("?", "|").split("|") for part in pattern.split())
        for concepts in product(*choices):
            yield frozenset(filter(None, concepts))
