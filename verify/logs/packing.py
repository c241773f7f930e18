"""Lines in our own format to a book, where they are as plain as most are."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple, cast

import numpy as np

from exactauction.base.amounts import Exact, parse_amount
from exactauction.base.errors import InputError
from exactauction.reading.logs.book import NONE, UNIT, Amounts, Book, Flags, amounts, simplest
from verify.logs.entries import Entry

_AUCTION_KEYS = frozenset(("values", "max_prices", "budgets", "reserves", "bidders", "items"))
_OUTCOME_KEYS = frozenset(("assignment", "prices"))
_MOST_PAIRS = 10_000
_MOST_KNOWN = 2**18


class _Plain(NamedTuple):
    """An auction and its outcome in `UNIT`s. The pairs lie row after row."""

    values: Sequence[Exact] = ()
    limits: Sequence[Exact] = ()
    budgets: Sequence[Exact] = ()
    reserves: Sequence[Exact] = ()
    assignment: Sequence[int] = ()
    prices: Sequence[Exact] = ()
    bidders: Sequence[str] = ()
    items: Sequence[str] = ()


class _Units(dict[object, Exact]):
    """Amounts in `UNIT`s by how JSON has them. In a log in cents, nearly all have been seen."""

    def __missing__(self, raw: object) -> Exact:
        whole, _, part = raw.partition(".") if isinstance(raw, str) else ("", "", "")
        digits = whole + part.ljust(6, "0")
        if whole and len(part) <= 6 and len(digits) < 19 and digits.isascii() and digits.isdigit():
            units: Exact = int(digits)
        else:
            units = NONE if raw is None else simplest(parse_amount(raw, "") * UNIT)
        if len(self) < _MOST_KNOWN:
            self[raw] = units
        return units


_known = _Units()


def pack(entries: Sequence[Entry | None], has_truths: Sequence[bool]) -> tuple[Book, Flags]:
    """The book, and which entries are not in it. `has_truths`: may a line have true or false?"""
    found = [entry and _plain(entry, flag) for entry, flag in zip(entries, has_truths, strict=True)]
    plains = [plain or _Plain() for plain in found]
    values, limits, budgets, reserves, assignment, prices = (
        [getattr(plain, name) for plain in plains] for name in _Plain._fields[:-2]
    )
    heights, widths = (np.fromiter(map(len, side), np.int64) for side in (budgets, reserves))
    bidder_auction, item_auction = (np.arange(len(plains)).repeat(n) for n in (heights, widths))
    lengths, first_item = widths[bidder_auction], (np.cumsum(widths) - widths)[bidder_auction]
    bidder = np.arange(len(lengths)).repeat(lengths)
    item = np.arange(len(bidder)) + (first_item - np.cumsum(lengths) + lengths)[bidder]
    value, reserve, won = _joined(values), _joined(reserves), _joined(assignment)
    limit = np.full(len(value), NONE)
    if len(own := _joined(limits)):
        limit = limit.astype(own.dtype)
        limit[np.array(list(map(bool, limits)), bool).repeat(heights * widths)] = own
    names = list(chain(*(x.bidders for x in plains), *(x.items for x in plains)))
    named = np.array([bool(x.bidders) for x in plains] + [bool(x.items) for x in plains], bool)
    named = named.repeat(np.append(heights, widths))
    places = np.where(named, np.cumsum(named) - 1, NONE)
    bids = np.flatnonzero(value != NONE)
    book = Book(
        stated=np.array(
            [entry is not None and entry.outcome is not None for entry in entries], bool
        ),
        bidder_auction=bidder_auction,
        bidder_name=places[: len(lengths)],
        budget=_joined(budgets),
        item_of=np.where(won == NONE, NONE, won + first_item),
        item_auction=item_auction,
        item_name=places[len(lengths) :],
        reserve=reserve,
        price=_joined(prices),
        bidder=bidder[bids],
        item=item[bids],
        value=value[bids],
        limit=limit[bids],
        floor=reserve[item[bids]],
        names=names,
    )
    return book, np.array([plain is None for plain in found], bool)


def _joined(parts: Sequence[Sequence[Exact]]) -> Amounts:
    return amounts(list(chain.from_iterable(parts)))


def _plain(entry: Entry, has_truths: bool) -> _Plain | None:
    """`None` for whatever the full reader has to look at, and so for all that is malformed."""
    auction, outcome = entry.auction, entry.outcome
    if not auction.keys() <= _AUCTION_KEYS:
        return None

    def read(raw: Any, length: int) -> list[Exact]:
        # As keys, true and false would pass for 1 and 0.
        if type(raw) is not list or len(raw) != length or (has_truths and bool in map(type, raw)):
            raise InputError("not plain")
        return list(map(_known.__getitem__, raw))

    def table(rows: Any) -> list[Exact]:
        if len(rows) != height or set(map(type, rows)) != {list} or set(map(len, rows)) != {width}:
            raise InputError("not plain")
        return read(list(chain.from_iterable(rows)), height * width)

    try:
        height, width = len(auction["values"]), len(auction["values"][0])
        plain = _Plain(
            table(auction["values"]),
            table(auction["max_prices"]) if "max_prices" in auction else (),
            read(auction["budgets"], height) if "budgets" in auction else [NONE] * height,
            read(auction["reserves"], width) if "reserves" in auction else [0] * width,
            [NONE] * height,
            [NONE] * width,
            _names(auction["bidders"], height) if "bidders" in auction else (),
            _names(auction["items"], width) if "items" in auction else (),
        )
        if isinstance(outcome, dict) and outcome.keys() == _OUTCOME_KEYS:
            assignment = _assignment(outcome["assignment"], height, width)
            plain = plain._replace(assignment=assignment, prices=read(outcome["prices"], width))
    except (InputError, LookupError, TypeError):
        return None
    is_priced = outcome is None or NONE not in plain.prices
    return (
        plain
        if is_priced and 0 < height * width <= _MOST_PAIRS and NONE not in plain.reserves
        else None
    )


def _assignment(raw: object, height: int, width: int) -> list[int]:
    items = (
        [x for x in raw if x is not None] if type(raw) is list and len(raw) == height else [NONE]
    )
    if not all(type(item) is int and 0 <= item < width for item in items):
        raise InputError("not plain")
    return [NONE if item is None else item for item in cast("list[int | None]", raw)]


def _names(raw: Any, count: int) -> list[str]:
    """Names that no reader would change, or could take for a number."""
    if type(raw) is not list or len(raw) != count or len(set(raw)) != count:
        raise InputError("not plain")
    if not all(type(x) is str and x[:1].isalpha() and x.isascii() and x == x.strip() for x in raw):
        raise InputError("not plain")
    return raw
