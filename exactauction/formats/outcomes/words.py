"""What a header, a key or a cell of an outcome means, by words.toml."""

import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from exactauction.words import labels
from exactauction.words.vocabulary import Level, folded


class _Role(NamedTuple):
    needs: set[str]
    weak: set[str]
    allows: set[str]


class _Words(NamedTuple):
    concepts: dict[str, str]
    roles: dict[str, _Role]
    cells: dict[str, set[str]]


@lru_cache(maxsize=1024)
def roles(label: str) -> dict[str, Level]:
    """The roles that a label may have, and how strongly. "Winner" has two."""
    found = set(_concepts(label))
    levels = {
        name: Level.SURE if found & role.needs else Level.LIKELY
        for name, role in _words().roles.items()
        if found & (role.needs | role.weak) and found <= role.needs | role.weak | role.allows
    }
    if found == {"click"}:  # a count of clicks, and no price
        return {}
    shared = labels.meaning(label)
    if shared.means("bidder", "item", level=Level.EXACT):
        levels[shared.role] = Level.EXACT
    if labels.words(label.partition("(")[0].partition("[")[0]) in (["price"], ["prices"]):
        levels["price"] = Level.EXACT
    return levels


def says(cell: str, kind: str) -> bool:
    """Whether a cell says "won", "lost", "yes", "no" or "nothing"."""
    return folded(cell[:40]).strip("'()<> ").replace("_", " ") in _words().cells[kind]


def is_loss(cell: str) -> bool:
    """Whether a status says that there was no sale, as "outbid" and "did not win" do."""
    return says(cell, "lost") or {"not", "won"} <= {*map(_words().concepts.get, labels.words(cell))}


def is_nothing(cell: str) -> bool:
    """Whether a cell stands for no bidder or no item."""
    return not cell or labels.mark(cell) in ("missing", "no_bid") or says(cell, "nothing")


def _concepts(label: str) -> list[str]:
    own = _words().concepts
    parts = labels.words(label.partition("(")[0].partition("[")[0] or label)
    found = [
        concept
        for word in parts
        if not labels.is_unit(word)
        for concept in ([own[word]] if word in own else labels.concepts(word))
    ]
    return [concept for concept in found if concept != "filler"]


@cache
def _words() -> _Words:
    data = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return _Words(
        {word: key for key, words in data["concepts"].items() for word in folded(words).split()},
        {
            name: _Role(*(set(role.get(field, "").split()) for field in _Role._fields))
            for name, role in data["roles"].items()
        },
        {key: set(map(str.strip, folded(text).split(","))) for key, text in data["cells"].items()},
    )
