"""JSON text in and out, with no float on the way."""

import json
import re
from typing import Any

from exactauction.base.amounts import MAX_DIGITS
from exactauction.base.errors import InputError, quote
from exactauction.model.arguments import MAX_PAIRS

_VALUES = re.compile(r'"values"\s*:')
_END_OF_TABLE = re.compile(r"]\s*]")


class NumberText(str):
    """A JSON number that is no integer, exactly as it was written."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document = dict(pairs)
    if len(document) != len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"the key {quote(key)} repeats")
            seen.add(key)
    return document


_DECODER = json.JSONDecoder(
    parse_float=NumberText, parse_constant=NumberText, object_pairs_hook=_unique
)


def parse_json(text: str) -> Any:
    """Parse JSON. A number with a point or an exponent stays text, and no key may repeat."""
    if len(text) > 2 * MAX_PAIRS and (start := _VALUES.search(text)):
        end = _END_OF_TABLE.search(text, start.end())
        if end and text.count(",", start.end(), end.start()) >= MAX_PAIRS:
            raise InputError(f"values: more than the limit of {MAX_PAIRS:,} pairs")
    try:
        return _DECODER.decode(text)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON ({cause})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except ValueError:
        raise InputError(f"a number has more than the limit of {MAX_DIGITS:,} digits") from None


def json_text(document: object) -> str:
    """Readable JSON in plain ASCII: a line per key and per row, and a final newline."""
    return _layout(document, "") + "\n"


def _layout(part: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(part, dict) and part and not _is_short(part):
        lines = [
            f"{inner}{json.dumps(key)}: {_layout(entry, inner)}" for key, entry in part.items()
        ]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(part, list) and part and isinstance(part[0], list | dict):
        return "[\n" + ",\n".join(inner + _layout(entry, inner) for entry in part) + f"\n{indent}]"
    return json.dumps(part, allow_nan=False)


def _is_short(part: dict[str, Any]) -> bool:
    """Whether an object is a small record, such as a listing, that reads best on one line."""
    flat = all(not isinstance(entry, dict) for entry in part.values())
    return (
        flat
        and "values" not in part
        and "bids" not in part
        and len(part) <= 3
        and len(json.dumps(part)) < 72
    )
