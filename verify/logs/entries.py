"""One line of a log, as services, pandas and databases write it."""

import inspect
import re
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import Document
from exactauction.formats.jsontext import NumberText, parse_json
from exactauction.model.auction import Auction
from exactauction.reading.layouts.outcome.keys import SALE_KEYS
from exactauction.reading.logs.records import parsed
from exactauction.reading.summary import listed

_ID_KEYS = ("id", "auction_id", "auctionId", "request_id", "requestId")
_OUTCOME_KEYS = (
    *SALE_KEYS,
    "prices",
    "payments",
    "prices_per_click",
    "utilities",
    "revenue",
    "welfare",
)
#: The keys of each part, which a flat line has at its top.
_PARTS = {
    "auction": frozenset(inspect.signature(Auction).parameters),
    "outcome": frozenset(_OUTCOME_KEYS),
}
_PLAIN = frozenset(("id", *_PARTS))
_KNOWN = _PLAIN.union(*_PARTS.values())
# To pass over a part of the auction or of the outcome would be to certify another one.
_WEIGHTY = re.compile(
    "alloc|assign|auction|bid|budget|click|floor|limit|outcome|pay|price|reserve|result|value|winn",
    re.IGNORECASE,
)
_BOOKKEEPING = re.compile("(_(id|at|ms|time|timestamp|date|type|name|version)|Id|At|Time)$")
_RENAME = "it may be a part of the auction or of the outcome, so rename it or remove it"


class Entry(NamedTuple):
    """A line's parts, yet to be read as an auction and an outcome."""

    auction: Document
    outcome: object
    #: What was assumed.
    notes: tuple[str, ...] = ()


def parse_line(line: bytes | str) -> Document:
    """The line's JSON object. A line that is `str` is the reason why it could not be read."""
    fields = InputError(line) if isinstance(line, str) else parsed(line)
    if isinstance(fields, InputError):
        raise fields
    if not isinstance(fields, dict):
        raise InputError(f"expected a log line as a JSON object, got {quote(fields)}")
    return fields


def identifier(fields: Document) -> object:
    """The line's id, or `None`."""
    key = _id_key(fields)
    raw = fields.get(key)
    if isinstance(raw, list | dict) or (isinstance(raw, NumberText) and not raw[-1].isdigit()):
        raise InputError(f"{key}: expected text or a number, got {quote(raw)}")
    return raw


def read_entry(fields: Document) -> Entry:
    """The auction and the outcome. Other keys are left out with a note, if they cannot matter."""
    auction, outcome = _part(fields, "auction"), _part(fields, "outcome")
    others = _other_keys(fields, whole=outcome is not None and "auction" in fields)
    if auction is None:
        raise InputError("auction: missing from a log line")
    if not isinstance(auction, dict):
        raise InputError(f"expected an auction as a JSON object, got {quote(auction)}")
    notes = (f"no part of a log line, and left out: {listed(others)}",) if others else ()
    return Entry(auction, outcome, notes)


def _id_key(fields: Document) -> str:
    return next((key for key in _ID_KEYS if key in fields), "id")


def _part(fields: Document, name: str) -> object:
    """An object, the JSON text of one, or the part's keys at the top. NaN is as good as null."""
    raw = fields.get(name)
    if flat := {key: x for key, x in fields.items() if key in _PARTS[name] and not _is_null(x)}:
        if not _is_null(raw):
            raise InputError(f"{min(flat)}: stands beside the {name}; move it inside")
        return flat
    if type(raw) is str and raw.lstrip().startswith("{"):
        try:
            return parse_json(raw)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return None if _is_null(raw) else raw


def _is_null(raw: object) -> bool:
    return raw is None or (isinstance(raw, NumberText) and raw == "NaN")


def _other_keys(fields: Document, *, whole: bool) -> list[str]:
    """The unknown keys, quoted. Unless the line is `whole`, none may hold a list or an object."""
    others = [key for key in fields if key not in _KNOWN and key != _id_key(fields)]
    for key in others:
        raw = fields[key]
        nested = isinstance(raw, list | dict) or str(raw).lstrip().startswith(("{", "["))
        if doubt := _doubt(key):
            raise InputError(f"unknown key {quote(key)} in a log line; {doubt}")
        if nested and not whole:
            raise InputError(f"unknown key {quote(key)} in a log line; {_RENAME}")
    return list(map(quote, others))


@lru_cache(1024)
def _doubt(key: str) -> str | None:
    if _BOOKKEEPING.search(key) and "winn" not in key.lower():
        return None
    if close := get_close_matches(key[:100].lower(), _KNOWN, n=1, cutoff=0.8):
        return f"did you mean {close[0]!r}?"
    return _RENAME if _WEIGHTY.search(key) else None
