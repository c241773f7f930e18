"""JSON that holds a table, as pandas' `to_json` writes it in any orientation, to a sheet."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from exactauction.base.errors import InputError, quote
from exactauction.formats.jsontext import NumberText, parse_json
from exactauction.reading.options import TableOptions, note
from exactauction.reading.sheet import Sheet, Typed, check_cell_count, place
from exactauction.reading.sources.frames import cell_of, stored_sheet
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
            return _sheet(document, None if str in map(type, document[0][1:]) else False)
        return _from_records(document) if _all(document, dict) else None
    if not isinstance(document, dict) or not _OWN_KEYS.isdisjoint(document):
        return None
    if _all(document.values(), dict):
        return _from_nested(document, options)
    if document.keys() == {"schema", "data"} and _all(document["data"], dict):
        return _from_records(document["data"], _primary_keys(document["schema"]))
    if {"columns", "data"} <= document.keys() <= {"columns", "index", "data"}:
        return _from_split(document)
    return by_columns(document) if any(map(_names_bidders, document)) else None


def by_columns(document: dict[str, Any]) -> Sheet | None:
    """The table of an object whose parts are columns: all lists of one length, or all objects."""
    parts = document.values()
    if _all(parts, dict):
        return _sheet(zip(*_nested_rows(document), strict=True), True, True)
    if _all(parts, list) and len(set(map(len, parts))) == 1:
        return _sheet([document, *zip(*parts, strict=True)], True)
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


def _nested_rows(document: dict[str, dict[str, object]]) -> list[list[object]]:
    inner = list(dict.fromkeys(chain(*document.values())))
    check_cell_count(len(document) * len(inner))
    return [[None, *inner], *([key, *map(part.get, inner)] for key, part in document.items())]


def _from_nested(document: dict[str, dict[str, object]], options: TableOptions) -> Sheet | None:
    """pandas has the columns outside by default, and the rows with orient="index"."""
    rows, lead = _nested_rows(document), 1
    if options.layout is None and not options.transpose:
        lead = _like_rows(list(document), options) - _like_rows(
            list(map(str, rows[0][1:])), options
        )
        if not lead:
            raise InputError(
                f"the outer keys, such as {quote(rows[1][0])}, may be bidders or items; "
                "say --layout wide if they are bidders, or --transpose if they are items"
            )
        keys, other = ("outer", "--transpose") if lead > 0 else ("inner", "--layout wide")
        note(f"the {keys} keys were read as the table's rows; if they are its columns, say {other}")
    return _sheet(rows, True, True) if lead > 0 else by_columns(document)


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
    for number, raw in enumerate(map(list, rows), start=1):
        if table and len(raw) != len(table[0]):
            raise InputError(f"row {number}: has another length than row 1; write null for no bid")
        for column, entry in enumerate(raw):
            if isinstance(entry, list | dict):
                cause = f"expected an amount or a name, got {quote(entry)}"
                raise InputError(f"{place(number, column)}: {cause}")
        table.append([Typed(x) if type(x) is NumberText else cell_of(x) for x in raw])
    return stored_sheet(list(zip(*table, strict=True)), header, names)


def _all(parts: object, kind: type) -> bool:
    return isinstance(parts, Iterable) and set(map(type, parts)) == {kind}


def _names_bidders(key: str) -> bool:
    return key != "bidders" and meaning(key).means("bidder", level=Level.LIKELY)
