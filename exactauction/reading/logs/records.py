"""JSON records of bids, flat or nested, as the rows of a table."""

import codecs
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, Final, Literal, TypeAlias

from exactauction.base.errors import InputError, quote
from exactauction.formats.jsontext import NumberText, parse_json
from exactauction.reading.sheet import Typed
from exactauction.words.labels import concepts, roles
from exactauction.words.vocabulary import Level

#: Lines in our own format, other JSON Lines, one JSON document, or any other table.
Form: TypeAlias = Literal["entries", "records", "json", "table"]
Path: TypeAlias = tuple[str, ...]
Cells: TypeAlias = dict[Path, str]

#: Where a row says why its line could not be read, and which record it is of if that has a list.
FLAW: Final[Path] = ("", "flaw")
RECORD: Final[Path] = ("", "record")

_OWN_KEYS = frozenset(("values", "value_per_click", "shape"))
_AMOUNTS = ("value", "value_per_click", "max_price", "max_price_per_click", "price", "payment")
_HEAD_LINES = 20
_OPENINGS = (b"{", b"[{", b"[\n", b"[\r", b"[ ", b"[[")
_WHOLE_OBJECT = re.compile(rb"\{.*\}\s*")
_PREFIXED = re.compile(rb'[^{"]+\{".*\}\s*')
_PREFIXED_WAY_OUT = (
    "each line has text before its JSON; cut that off, as `sed 's/^[^{]*//' LOG | exactauction "
    "audit -` does"
)
_OPEN_RTB = re.compile(rb'"(seatbid|imp)"\s*:\s*\[')
_OPEN_RTB_WAY_OUT = (
    "this is OpenRTB, which keeps floors, bids and wins in separate messages; write a row per bid, "
    "as jq -c '.id as $id | .seatbid[] | .seat as $seat | .bid[] | "
    '{auction: ($id + "/" + .impid), '
    "bidder: $seat, bid: .price}' does for bid responses, and give the win notices as --outcomes"
)
_VAGUE = frozenset(("id", "name", "price"))
_DEEPEST = 8


class NoLog(InputError):
    """A file is no log of any kind."""


def is_entry(record: object) -> bool:
    """Whether a record has an auction in our own JSON form."""
    if not isinstance(record, dict):
        return False
    inner = record.get("auction")
    return (
        not _OWN_KEYS.isdisjoint(record)
        or (isinstance(inner, dict) and not _OWN_KEYS.isdisjoint(inner))
        or (isinstance(inner, str) and inner.lstrip().startswith("{"))
    )


def form_of(head: bytes) -> Form:
    """What a log that begins so consists of.

    Raises:
        NoLog: It is of a kind that we know and do not read.
    """
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        head = head.decode("utf-16", "replace").encode()
    head = head.removeprefix(codecs.BOM_UTF8).lstrip()
    lines = head.split(b"\n", _HEAD_LINES)[:_HEAD_LINES]
    records = [parsed(line) for line in lines if _WHOLE_OBJECT.fullmatch(line)]
    if any(map(is_entry, records)) or not head:
        return "entries"
    if (match := _OPEN_RTB.search(head)) and (match[1] == b"seatbid" or b'"bids"' not in head):
        raise NoLog(_OPEN_RTB_WAY_OUT)
    if records and not head.startswith(b"[\n"):
        lone = len(records) == 1 and any(isinstance(x, dict) and "data" in x for x in records)
        return "json" if lone else "records" if any(map(_has_amounts, records)) else "entries"
    if _PREFIXED.fullmatch(lines[0]) and not head.startswith(_OPENINGS):
        raise NoLog(_PREFIXED_WAY_OUT)
    if head.startswith(b"{") and len(lines) == 1:  # a line that is cut off, or very long
        return "records" if b'"values"' not in head and b'"bid' in head else "entries"
    return "json" if head.startswith(_OPENINGS) else "table"


def parsed(line: bytes) -> object:
    """A line's JSON, or else the reason why it has none as an `InputError`."""
    try:
        return parse_json(line.decode().lstrip("\ufeff").rstrip())
    except UnicodeError:
        return InputError("not valid UTF-8")
    except InputError as error:
        return InputError(str(error).removeprefix("line 1, "))


def rows_of(record: object, number: int = 0) -> list[Cells]:
    """A row for each entry of a record's lists, with the fields around it. Or the record alone."""
    if not isinstance(record, dict):
        other = f"expected a JSON object, got {quote(record)}"
        return [{FLAW: str(record) if isinstance(record, InputError) else other}]
    fields, rows = _flat(record, ())
    return [{RECORD: str(number), **fields, **row} for row in rows] or [fields]


def labels(paths: Iterable[Path]) -> list[str]:
    """A header for each path: its last key, or two where one would be vague or is taken."""
    paths = list(paths)
    parents = {path[:-1] for path in paths if _may_be(path[-1], "value", level=Level.SURE)}
    short = [_label(path, has_bid=path[:-1] in parents) for path in paths]
    chosen: dict[str, Path] = {}
    for path, label in zip(paths, short, strict=True):  # a bid's own key goes first
        if label not in chosen or (len(path) > 1 and _may_be(path[-2], "value")):
            chosen[label] = path
    return [
        x if chosen[x] == path or not x else ".".join(path)
        for path, x in zip(paths, short, strict=True)
    ]


def _has_amounts(record: object) -> bool:
    """Whether a record seems to be a bid or a sale, or to hold some."""
    found = labels({path for row in rows_of(record) for path in row})
    return any(_may_be(label, *_AMOUNTS) for label in found)


def _label(path: Path, *, has_bid: bool) -> str:
    if len(path) > 1 and path[0]:
        both, leaf = ".".join(path[-2:]), path[-1]
        names_a_winner = _may_be(path[-2], "winner") and _may_be(both, "winner")
        is_vague = _VAGUE.issuperset(concepts(leaf)) and not (has_bid and _may_be(both, "value"))
        if names_a_winner or (is_vague and _may_be(both)):
            return both
    return path[-1] if path[0] else ""


@lru_cache(1024)
def _may_be(label: str, *wanted: str, level: Level = Level.LIKELY) -> bool:
    """Whether a label is likely to have one of those roles, or any if none is named."""
    found = roles(label)
    return any(found.get(role, 0) >= level for role in wanted or found)


def _flat(record: dict[str, Any], path: Path) -> tuple[Cells, list[Cells]]:
    fields: Cells = {}
    rows: list[Cells] = []
    side_by_side: list[Cells] = []
    for key, entry in record.items():
        here = (*path, key)
        if not isinstance(entry, dict | list):
            fields[here] = _cell(entry)
        elif len(path) > _DEEPEST:
            continue
        elif isinstance(entry, dict) and not _is_by_bidder(key, entry):
            inner, below = _flat(entry, here)
            fields |= inner
            rows += below
        elif isinstance(entry, dict) or not entry or isinstance(entry[0], dict):
            rows += _entries(entry, here)
        elif _may_be(key, "bidder", "value", "budget", "quality"):
            side_by_side += ({} for _ in entry[len(side_by_side) :])
            for row, cell in zip(side_by_side, entry, strict=False):
                row[here] = _cell(cell)
    return fields, rows + side_by_side


def _entries(entries: dict[str, Any] | list[Any], path: Path) -> Iterator[Cells]:
    if isinstance(entries, dict):
        entries = [
            {"bidder": name, **(bid if isinstance(bid, dict) else {"bid": bid})}
            for name, bid in entries.items()
        ]
    for entry in entries or [{}]:
        if isinstance(entry, dict):
            fields, rows = _flat(entry, path)
            yield from [fields | row for row in rows] or [fields]
        else:
            yield {FLAW: f"{path[-1]}: expected a JSON object, got {quote(entry)}"}


def _is_by_bidder(key: str, entries: dict[str, Any]) -> bool:
    """Whether an object is like {"bids": {"Ann": 5}}, and not the fields of one bid."""
    return key.endswith("s") and _may_be(key, "value", "bidder") and bool(entries)


def _cell(entry: object) -> str:
    if type(entry) is int or type(entry) is NumberText:
        return Typed(entry)
    return "" if entry is None else str(entry).strip()
