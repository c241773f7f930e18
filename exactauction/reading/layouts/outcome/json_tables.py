"""JSON that holds an outcome's table, as pandas, polars and R write a frame."""

from exactauction.reading.layouts.outcome.columns import PRICE_ROLES, parts
from exactauction.reading.layouts.outcome.keys import KEYS
from exactauction.reading.options import TableOptions
from exactauction.reading.sheet import Row, Sheet
from exactauction.reading.sources.json_tables import by_columns, json_table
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
        return json_table(document, _AS_IT_STANDS)
    if "assignment" in document and "prices" in document:
        return None
    sales = [part for part in document.values() if _are_sales(part)]
    if len(sales) == 1 and not _having(document, *PRICE_ROLES, "utility"):
        totals = _having(document, "revenue", "welfare")
        sheet = json_table(sales[0], _AS_IT_STANDS)
        stated = [Row(0, [key, str(document[key])]) for key in totals]
        return sheet and Sheet.of_rows([*stated, *sheet.head(len(sheet))])
    others = [key for key in document if key not in KEYS]
    found = set().union(*(parts(key) for key in others))
    found -= {"item"} if any("assignment" in roles(key) for key in others) else set()
    if found & {"bidder", "item"}:
        is_row = not any(isinstance(part, list | dict) for part in document.values())
        return json_table([document], _AS_IT_STANDS) if is_row else by_columns(document)
    return json_table(document, _AS_IT_STANDS) if KEYS.isdisjoint(document) and not found else None


def _are_sales(part: object) -> bool:
    part = list(part.values()) if isinstance(part, dict) else part
    if not isinstance(part, list) or not part or not isinstance(part[0], dict):
        return False
    return bool(_having(part[0], *PRICE_ROLES))


def _having(record: dict[str, object], *wanted: str) -> list[str]:
    return [key for key in record if not parts(key).isdisjoint(wanted)]
