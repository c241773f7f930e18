"""JSON that holds a table, as pandas' `to_json` writes it in any orientation, to a sheet."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from exactauction.base.errors import InputError, quote
from exactauction.formats.jsontext import NumberText, parse_json
from exactauction.reading.options import TableOptions, note
from exactauction.reading.sheet import Row, Sheet, Typed, check_cell_count
from exactauction.reading.sources.frames import stored_sheet
from exactauction.words.axes import familiar_kind, series_kind
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level

_OWN_KEYS = frozenset({"values", "bids", "shape", "value_per_click"})
_RECORD_LINES = re.compile(r"\s*\{[^\n]*\}[ \t\r]*\n\s*\{")
_PER_BIDDER = ("budget", "max_price", "value", "value_per_click", "max_price_per_click")


def parse_document(text: str) -> Any:
    """Parse JSON, which may also be a record on each line."""
    if not _RECORD_LINES.match(text):
        return parse_json(text)
    records = []
    for number, line in enumerate(text.split("\n"), start=1):
        try:
            records += [parse_json(line)] if line.strip() else []
        except InputError as error:
            raise InputError(f"line {number}: {str(error).removeprefix('line 1, ')}") from None
    return records


def json_table(document: Any, options: TableOptions) -> Sheet | None:
    """The table in a parsed document, or `None` if it is to be read as our own form."""
    if isinstance(document, list):
        if _all(document, list):
            return _sheet(document, None if _has_text(document[0][1:]) else False)
        return _from_records(document) if _all(document, dict) else None
    if not isinstance(document, dict) or not _OWN_KEYS.isdisjoint(document):
        return None
    if _all(document.values(), dict):
        return _from_nested(document, options)
    if document.keys() == {"schema", "data"} and _all(document["data"], dict):
        return _from_records(document["data"], _primary_keys(document["schema"]))
    if {"columns", "data"} <= document.keys() <= {"columns", "index", "data"}:
        return _from_split(document)
    lists = _all(document.values(), list) and len(set(map(len, document.values()))) == 1
    if lists and any(map(_names_bidders, document)):
        return _sheet([list(document), *zip(*document.values(), strict=True)], True)
    return None


def _primary_keys(schema: object) -> list[str]:
    keys = schema.get("primaryKey") if isinstance(schema, dict) else None
    return keys if isinstance(keys, list) and _all(keys, str) else []


def _from_records(records: Sequence[Mapping[str, object]], index: Sequence[str] = ()) -> Sheet:
    keys = list(dict.fromkeys(chain(index, *records)))
    check_cell_count(len(keys) * len(records))
    return _sheet([keys, *(map(record.get, keys) for record in records)], True, bool(index) or None)


def _from_split(document: dict[str, Any]) -> Sheet:
    header, data = document["columns"], document["data"]
    if not isinstance(header, list) or not _all(data, list):
        raise InputError("expected a list as 'columns', and a list of rows as 'data'")
    if "index" not in document:
        return _sheet([header, *data], True)
    if not isinstance(index := document["index"], list) or len(index) != len(data):
        raise InputError("index: expected a label for each row of 'data'")
    rows = ([name, *row] for name, row in zip(index, data, strict=True))
    return _sheet([[None, *header], *rows], True, True)


def _from_nested(document: dict[str, dict[str, object]], options: TableOptions) -> Sheet:
    """pandas has the columns outside by default, and the rows with orient="index"."""
    outer = list(document)
    inner = list(dict.fromkeys(key for part in document.values() for key in part))
    check_cell_count(len(outer) * len(inner))
    rows: list[Sequence[object]] = [[None, *inner]]
    rows += ([key, *map(part.get, inner)] for key, part in document.items())
    if options.layout is None and not options.transpose:
        lead = _like_rows(outer, options) - _like_rows(inner, options)
        if not lead:
            raise InputError(
                f"the outer keys, such as {quote(outer[0])}, may be bidders or items; "
                "say --layout wide if they are bidders, or --transpose if they are items"
            )
        if lead < 0:
            rows = list(zip(*rows, strict=True))
        other = "--transpose" if lead > 0 else "--layout wide"
        note(
            f"the {'outer' if lead > 0 else 'inner'} keys were read as the table's rows; "
            f"if they are its columns, say {other}"
        )
    return _sheet(rows, True, True)


def _like_rows(keys: list[str], options: TableOptions) -> int:
    """How much keys look like a frame's rows, which are bidders or bids, and not its columns."""
    headers = {str(label) for label in options.columns.values()}
    roles = [meaning(key) for key in keys[:200]]
    if headers.intersection(keys) or any(m.means("bidder", "item", *_PER_BIDDER) for m in roles):
        return -100
    score = 10 * any(role.means("reserve") for role in roles)
    score += 2 * all(map(str.isdecimal, keys))
    return score + 4 * series_kind(keys) + 3 * familiar_kind(keys)


def _sheet(
    rows: Iterable[Iterable[object]], header: bool | None, names: bool | None = None
) -> Sheet:
    table: list[list[str]] = []
    for number, raw in enumerate(rows, start=1):
        table.append([_cell(entry, number, column) for column, entry in enumerate(raw)])
        if len(table[-1]) != len(table[0]):
            raise InputError(f"row {number}: has another length than row 1; write null for no bid")
    return stored_sheet(list(zip(*table, strict=True)), header, names)


def _cell(entry: object, number: int, column: int) -> str:
    if entry is None:
        return ""
    if type(entry) is str or type(entry) is bool:
        return str(entry).strip()
    if type(entry) is int or (type(entry) is NumberText and entry != "NaN"):
        return Typed(entry)
    cause = f"expected an amount or a name, got {quote(entry)}; write null for no bid"
    raise Row(number, []).error(column, cause)


def _all(parts: object, kind: type) -> bool:
    return isinstance(parts, Iterable) and set(map(type, parts)) == {kind}


def _has_text(entries: Iterable[object]) -> bool:
    return any(type(entry) is str for entry in entries)


def _names_bidders(key: str) -> bool:
    return key != "bidders" and meaning(key).means("bidder", level=Level.LIKELY)
