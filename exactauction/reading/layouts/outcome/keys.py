"""The other keys and shapes under which programs write a JSON outcome."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any, TypeAlias

from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import Document
from exactauction.formats.jsontext import NumberText
from exactauction.reading.layouts.outcome.columns import parts
from exactauction.reading.layouts.outcome.names import whole
from exactauction.reading.summary import listed
from exactauction.words.labels import roles
from exactauction.words.vocabulary import Level

#: A sale's place in the document, its bidder and its item, as they are written.
Pair: TypeAlias = tuple[str, object, object]

#: By bidder, and by item.
SALE_KEYS = ("assignment", "winners")

#: Our key for each role of the vocabulary.
_KEY_OF = {
    "assignment": "assignment",
    "winner": "winners",
    "price": "prices",
    "payment": "payments",
    "price_per_click": "prices_per_click",
    "utility": "utilities",
    "revenue": "revenue",
    "welfare": "welfare",
}
_OF_CERTIFICATES = ("format", "version", "stages", "regrets", "lies", "branches")
KEYS = frozenset((*_KEY_OF.values(), "bidders", "items", "rule", "increment", *_OF_CERTIFICATES))


def outcome_fields(document: object, note: Callable[[str], None]) -> Document:
    """An outcome's parts under our keys. Any other is left out, unless it is misspelt."""
    if not isinstance(document, dict):
        raise InputError(f"expected an outcome as a JSON object, got {quote(document)}")
    fields = {key: part for key, part in document.items() if key in KEYS}
    left_out = []
    for key in (key for key in document if key not in KEYS):
        ours = next(
            (_KEY_OF[role] for role in _KEY_OF if roles(key).get(role, 0) >= Level.SURE), None
        )
        if ours is not None and ours not in fields:
            fields[ours] = document[key]
            note(f"the key {quote(key)} was read as {ours}")
        elif ours is not None:
            raise InputError(f"the key {quote(key)} gives the {ours} a second time")
        elif close := get_close_matches(key[:100], KEYS, n=1, cutoff=0.8):
            raise InputError(f"unknown key {quote(key)} in an outcome; did you mean {close[0]!r}?")
        else:
            left_out.append(quote(key))
    if left_out:
        note(f"no part of an outcome, and left out: {listed(left_out)}")
    if all(key in fields for key in SALE_KEYS):
        raise InputError("winners: give this or assignment, not both")
    return fields


def sale_pairs(key: str, raw: object, shape: tuple[int, int], first: int) -> Sequence[Pair] | None:
    """The sales, if they come as a list of records, of pairs, or of rows with a 1 for each."""
    if not isinstance(raw, list) or not raw:
        return None
    if all(isinstance(entry, dict) for entry in raw):
        return [_record(f"{key}[{at}]", record) for at, record in enumerate(raw)]
    if not all(isinstance(entry, list) for entry in raw):
        return None
    pairs = [(f"{key}[{at}]", row[0], row[1]) for at, row in enumerate(raw) if len(row) == 2]
    cells = [[int(c) if type(c) is bool else whole_number(c) for c in row] for row in raw]
    if len(raw) == shape[0] and all(len(row) == shape[1] and {*row} <= {0, 1} for row in cells):
        ones = [(i, j) for i, row in enumerate(cells) for j, cell in enumerate(row) if cell]
        may_be_pairs = pairs and not first and len({row[0] for row in cells}) == len(cells)
        if may_be_pairs and {*ones} != {*map(tuple, cells)}:
            raise InputError(f"{key}: may be pairs or a matrix; give each bidder's item instead")
        return [(f"{key}[{i}][{j}]", i + first, j + first) for i, j in ones]
    return pairs if len(pairs) == len(raw) else None


def whole_number(raw: object) -> int | None:
    """A JSON number that is whole, however it is written."""
    if type(raw) is int:
        return raw
    return whole(raw) if isinstance(raw, NumberText) else None


def _record(place: str, record: dict[str, Any]) -> Pair:
    keys = [[key for key in record if role in parts(key)] for role in ("bidder", "item")]
    if list(map(len, keys)) != [1, 1] or len(record) != 2:
        raise InputError(f"{place}: expected a bidder and an item alone, got {quote(record)}")
    return place, record[keys[0][0]], record[keys[1][0]]
