"""JSON that holds an outcome's table, as pandas, polars and R write a frame."""

from typing import Any

from exactauction.formats.jsontext import NumberText
from exactauction.reading.layouts.outcome.columns import PRICE_ROLES, parts
from exactauction.reading.layouts.outcome.keys import KEYS
from exactauction.reading.options import TableOptions
from exactauction.reading.sheet import Row, Sheet
from exactauction.reading.sources.json_tables import json_table
from exactauction.words.labels import roles

_AS_IT_STANDS = TableOptions(layout="wide")


def unwrapped(document: object, shape: tuple[int, int]) -> object:
    """The outcome in a verdict or a log line, or in a pair of an assignment and prices."""
    if isinstance(document, dict) and isinstance(inner := document.get("outcome"), dict):
        return inner if "assignment" in inner and "assignment" not in document else document
    if isinstance(document, list) and all(isinstance(part, list) for part in document):
        is_pair = tuple(map(len, document)) == shape and str not in map(type, document[0])
        return {"assignment": document[0], "prices": document[1]} if is_pair else document
    return document


def outcome_sheet(document: object) -> Sheet | None:
    """The table in a parsed document, or `None` if it has an assignment and prices instead."""
    if not isinstance(document, dict):
        return _table(document)
    if "assignment" in document and "prices" in document:
        return None
    sales = [part for part in document.values() if _are_sales(part)]
    if len(sales) == 1 and not _having(document, *PRICE_ROLES, "utility"):
        totals = _having(document, "revenue", "welfare")
        sheet = _table(sales[0])
        stated = [Row(0, [key, str(document[key])]) for key in totals]
        return sheet and Sheet.of_rows([*stated, *sheet.head(len(sheet))])
    others = [key for key in document if key not in KEYS]
    found = set().union(*(parts(key) for key in others))
    found -= {"item"} if any("assignment" in roles(key) for key in others) else set()
    if found & {"bidder", "item"}:
        return _table(_by_row(document))
    return _table(document) if KEYS.isdisjoint(document) and not found else None


def _are_sales(part: object) -> bool:
    part = list(part.values()) if isinstance(part, dict) else part
    if not isinstance(part, list) or not part or not isinstance(part[0], dict):
        return False
    return bool(_having(part[0], *PRICE_ROLES))


def _having(record: dict[str, object], *wanted: str) -> list[str]:
    return [key for key in record if not parts(key).isdisjoint(wanted)]


def _by_row(columns: dict[str, Any]) -> object:
    """Columns that are all lists or all objects, turned into rows."""
    cells = list(columns.values())
    if all(isinstance(part, dict) for part in cells):
        labels = dict.fromkeys(label for part in cells for label in part)
        return {label: {key: columns[key].get(label) for key in columns} for label in labels}
    if all(isinstance(part, list) and len(part) == len(cells[0]) for part in cells):
        return [dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)]
    return [columns] if not any(isinstance(part, list | dict) for part in cells) else None


def _table(document: object) -> Sheet | None:
    return json_table(_as_text(document, 3), _AS_IT_STANDS)


def _as_text(part: object, depth: int) -> object:
    """With true, false and NaN as text. An auction's table may not have them, and a status may."""
    if isinstance(part, dict) and depth:
        return {key: _as_text(entry, depth - 1) for key, entry in part.items()}
    if isinstance(part, list) and depth:
        return [_as_text(entry, depth - 1) for entry in part]
    is_word = isinstance(part, bool) or (isinstance(part, NumberText) and not part[-1].isdigit())
    return str(part).lower() if is_word else part
