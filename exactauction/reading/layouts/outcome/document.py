"""Read an outcome from a JSON object whose parts are lists in order, or objects by name."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from exactauction.base.amounts import MAX_PRICE_DIGITS, Exact, parse_amount
from exactauction.base.errors import InputError, quote
from exactauction.formats.jsontext import NumberText
from exactauction.model.arguments import as_list
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome, under_rule
from exactauction.reading.layouts.outcome.draft import Claimed, OutcomeDraft, OutcomeOptions
from exactauction.reading.layouts.outcome.keys import (
    SALE_KEYS,
    outcome_fields,
    sale_pairs,
    whole_number,
)
from exactauction.reading.layouts.outcome.names import Names, whole
from exactauction.reading.options import placed
from exactauction.words import labels
from exactauction.words.labels import is_nothing

#: The keys that may give the prices. The first one present does.
_PRICE_KEYS = ("prices", "payments", "prices_per_click")
#: The stated figures: their kind, and whether there is one per bidder or per item.
_FIGURES = {
    "revenue": ("revenue", None),
    "welfare": ("welfare", None),
    "utilities": ("utility", "bidder"),
    "payments": ("payment", "bidder"),
    "prices_per_click": ("price_per_click", "item"),
}
_BARE = {"assignment", "prices"}
_A = {"bidder": "a bidder", "item": "an item"}


def read_document(auction: Auction, document: object, options: OutcomeOptions) -> Claimed:
    """The outcome. A certificate serves too."""
    # Most lines of a log are in our own bare form, and take this shorter way.
    if isinstance(document, dict) and document.keys() == _BARE and options.count_from is None:
        with suppress(InputError):
            outcome = Outcome(auction, document["assignment"], document["prices"])
            is_priced = None not in document["prices"]
            if is_priced and not any(name[0].isdecimal() for name in auction.items):
                return Claimed(under_rule(outcome, options.rule), (), ())
    return _Document(auction, document, options).read()


class _Document:
    def __init__(self, auction: Auction, document: object, options: OutcomeOptions) -> None:
        self._draft = OutcomeDraft(auction, options.rule)
        self._fields = fields = outcome_fields(document, self._draft.note)
        self._count_from = options.count_from
        #: For a side that the outcome lists itself: the auction's index of each of its own.
        self._orders: dict[str, list[int]] = {}
        self._sides = {"bidder": self._draft.bidders, "item": self._draft.items}
        for side in (self._draft.bidders, self._draft.items):
            if fields.get(key := f"{side.noun}s") is not None:
                self._adopt_order(side, key)

    def read(self) -> Claimed:
        sale_key, price_key = self._first_of(SALE_KEYS), self._first_of(_PRICE_KEYS)
        for place, bidder, item in self._sales(sale_key):
            if bidder is not None and item is not None:
                if self._draft.assignment[bidder] is not None:
                    name = quote(self._draft.bidders.names[bidder])
                    raise InputError(f"{place}: {name} has an item already, and can win only one")
                self._draft.assignment[bidder] = item
        self._read_prices(price_key)
        for key in _FIGURES:
            if key != price_key and self._fields.get(key) is not None:
                self._read_figures(key)
        return self._draft.finish()

    def _first_of(self, keys: tuple[str, ...]) -> str:
        for key in keys:
            if key in self._fields:
                return key
        raise InputError(f"{keys[0]}: missing from an outcome")

    def _adopt_order(self, side: Names, key: str) -> None:
        """Lists and indices follow the outcome's own list of names."""
        if (given := as_list(self._fields[key], key)) == list(side.names):
            return
        order = []
        for position, name in enumerate(given):
            with placed(f"{key}: differs from the auction's {key}"):
                index = side.named(str(name), verbatim=True)
            if index is None:
                raise InputError(f"{key}[{position}]: expected a name, got {quote(name)}")
            order.append(index)
        if len(set(order)) < len(order):
            raise InputError(f"{key}: differs from the auction's {key}: a name repeats")
        if order != list(range(len(side.names))):
            self._draft.note(f"the outcome has its own list of {key}, and was matched by name")
            self._orders[side.noun] = order
            names = [side.names[at] for at in order]
            self._sides[side.noun] = Names(names, side.noun, self._draft.notes)

    def _sales(self, key: str) -> Iterator[tuple[str, int | None, int | None]]:
        raw = self._fields[key]
        height, width = (len(side.names) for side in self._sides.values())
        if (pairs := sale_pairs(key, raw, (height, width), self._count_from or 0)) is not None:
            for place, bidder, item in pairs:
                yield place, self._find("bidder", bidder, place), self._find("item", item, place)
        elif self._is_by_item(key, raw):
            for place, item, bidder in self._entries(key, "item"):
                yield place, self._find("bidder", bidder, place), item
        else:
            for place, bidder, item in self._entries(key, "bidder"):
                yield place, bidder, self._find("item", item, place)

    def _is_by_item(self, key: str, raw: object) -> bool:
        """Whether the sales give each item's winner. Names tell, and failing that the key."""
        if not isinstance(raw, dict | list):
            return False
        bidders, items = self._draft.bidders, self._draft.items
        if isinstance(raw, list):
            bidders, items = items, bidders  # a list holds names as values, an object as keys
        names = [name for name in raw if type(name) is str and not is_nothing(name)]
        by_bidder, by_item = all(map(bidders.has, names)), all(map(items.has, names))
        return by_item if names and by_bidder != by_item else key == "winners"

    def _read_prices(self, key: str) -> None:
        draft, given = self._draft, self._fields[key]
        names = list(given) if isinstance(given, dict) and key == "prices" else []
        by_name = any(map(draft.bidders.has, names)) and not any(map(draft.items.has, names))
        by_bidder = key == "payments" or (by_name and whole(names[0]) is None)
        if key == "prices_per_click":
            draft.take_per_click()
        for place, index, raw in self._entries(key, "bidder" if by_bidder else "item"):
            if raw is None or (isinstance(raw, str) and labels.mark(raw) == "missing"):
                continue
            amount = parse_amount(raw, place, digits=MAX_PRICE_DIGITS)
            item = draft.assignment[index] if by_bidder else index
            if item is None and amount:
                raise InputError(f"{place}: the bidder pays, but has no item")
            if item is not None:
                draft.prices[item] = amount

    def _read_figures(self, key: str) -> None:
        (kind, noun), raw = _FIGURES[key], self._fields[key]
        if noun is None:
            only = raw[0] if isinstance(raw, list) and len(raw) == 1 else raw  # as R writes it
            self._draft.state(kind, str(only), _amount)
            return
        try:
            entries = list(self._entries(key, noun))
        except InputError as error:
            self._draft.skip(kind, f"it does not fit: {error}")
            return
        for _, index, entry in entries:
            self._draft.state(kind, str(entry), _amount, **{noun: index})

    def _entries(self, key: str, noun: str) -> Iterable[tuple[str, int, Any]]:
        """The place, index and content of each entry of a list in order, or of an object."""
        raw = self._fields[key]
        if not isinstance(raw, dict):
            count = len(self._sides[noun].names)
            order = self._orders.get(noun, range(count))
            entries = enumerate(as_list(raw, key, count, noun))
            return ((f"{key}[{at}]", order[at], entry) for at, entry in entries)
        found: dict[int, tuple[str, int, Any]] = {}
        for name, entry in raw.items():
            place = f"{key}[{quote(name)}]"
            index = self._find(noun, name, place)
            if index is None or index in found:
                cause = f"names no {noun}" if index is None else f"repeats {found[index][0]}"
                raise InputError(f"{place}: {cause}")
            found[index] = place, index, entry
        return found.values()

    def _find(self, noun: str, raw: object, place: str) -> int | None:
        """The auction's index for a name or an index of the outcome, or `None` for nothing."""
        if isinstance(raw, list) and len(raw) < 2:  # a bundle of at most one
            raw = raw[0] if raw else None
        if raw is None:
            return None
        with placed(place):
            index = self._own_index(self._sides[noun], raw)
        return self._orders[noun][index] if index is not None and noun in self._orders else index

    def _own_index(self, side: Names, raw: object) -> int | None:
        first, number = self._count_from, whole_number(raw)
        if type(raw) is str:
            number = whole(raw)
            if number is None or (first is None and side.are_numbers):
                return side.named(raw, verbatim=True)
            self._draft.note(f"the {side.noun}s are numbers, and were counted from {first or 0}")
        elif number is None:
            if isinstance(raw, NumberText) and is_nothing(raw):
                return side.nothing(raw)
            raise InputError(
                f"expected {_A[side.noun]}'s index, its name or null, got {quote(raw)}"
            )
        elif number == -1:
            return side.nothing("-1")
        elif first is None and side.are_numbers and side.has(str(number)):
            return self._name_or_index(side, number)
        return side.numbered(number, first or 0)

    def _name_or_index(self, side: Names, number: int) -> int | None:
        """A number that is also a name. It is an index, unless no name could be one."""
        if side.are_no_indices:
            return side.named(str(number))
        if (
            self._fields.keys().isdisjoint(("items", "stages"))
            and side.named(str(number)) != number
        ):
            self._draft.notes.setdefault(
                f"{side.noun} numbers",
                f"{number} was read as an index from 0; for the {side.noun} of that name, "
                f'write "{number}"',
            )
        return side.numbered(number, 0)


def _amount(text: str) -> Exact:
    return parse_amount(text, "", digits=MAX_PRICE_DIGITS)
