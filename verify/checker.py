"""Check a certificate that an outcome is bidder-optimal.

    python checker.py AUCTION.json CERTIFICATE.json

This file needs only the standard library, and is all that a sceptic has to trust. The numbers in
its messages and headings are those of docs/certificate.md.
Exit codes: 0 holds, 1 rejected, 2 bad input, 4 a fault of the checker.
"""

import decimal
import json
import os
import re
import sys
import traceback
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

MAX_BYTES = 2**30
MAX_PAIRS = 50_000_000
MAX_LISTINGS = 2_000_000
MAX_DIGITS = 2_000  # of an auction's amount, and the largest exponent
MAX_PRICE_DIGITS = 100_000

# An int, Decimal or Fraction, or `inf` for no maximum price. Infinity is only ever compared.
Amount = Any

AUCTION_KEYS = {"values", "max_prices", "budgets", "reserves", "bidders", "items", "clicks"}
CERTIFICATE_KEYS = {"format", "version", "assignment", "prices", "stages"}
RATIO = re.compile(r"([-+]?[0-9]+)/([0-9]+)")
DECIMAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([-+]?0*[0-9]{1,9}))?")
TOO_LARGE = 10**MAX_DIGITS
# Decimals never round: the precision is the largest there is, and rounding would raise.
EXACT = decimal.Context(decimal.MAX_PREC, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
EXACT.traps[decimal.Inexact] = True


class Malformed(Exception):
    """A file is not what sections 1 and 2 describe."""


class Rejected(Exception):
    """A rule of sections 3 to 5 fails."""

    def __init__(self, rule: str, reason: str) -> None:
        super().__init__(f"rule {rule}: {reason}")
        self.rule = rule


class Auction(NamedTuple):
    values: list[list[Amount]]
    max_prices: list[list[Amount]]
    reserves: list[Amount]


class Listing(NamedTuple):
    item: int
    price: Amount
    rivals: list[int]


class Certificate(NamedTuple):
    assignment: list[int | None]
    prices: list[Amount]
    stages: list[list[Listing]]


def check(auction_document: Any, certificate_document: Any) -> None:
    """Return if the certificate holds. Otherwise raise `Rejected` or `Malformed`."""
    reader = Reader()
    auction, certificate = reader.read(auction_document, certificate_document)
    if len(reader.kinds) > 1:  # a Decimal cannot be subtracted from a Fraction
        auction, certificate = Reader(Fraction).read(auction_document, certificate_document)
    with decimal.localcontext(EXACT):
        check_feasible(auction, certificate)
        check_no_envy(auction, certificate)
        check_minimum_prices(auction, certificate)


def best(auction: Auction, bidder: int, prices: list[Amount]) -> Amount:
    """1.4: the highest utility that a bidder can have at these prices."""
    most = 0
    offers = zip(auction.values[bidder], auction.max_prices[bidder], prices, strict=True)
    for value, max_price, price in offers:
        if value - price > most and price < max_price:
            most = value - price
    return most


def check_feasible(auction: Auction, certificate: Certificate) -> None:
    """Section 3."""
    for item, reserve in enumerate(auction.reserves):
        if (price := certificate.prices[item]) < reserve:
            raise Rejected("3.2", f"item {item} costs {show(price)}, below {show(reserve)}")
    winners: dict[int, int] = {}
    for bidder, won in enumerate(certificate.assignment):
        if won is None:
            continue
        if winners.setdefault(won, bidder) != bidder:
            raise Rejected("3.1", f"item {won} goes to bidders {winners[won]} and {bidder}")
        price = certificate.prices[won]
        if price >= (limit := auction.max_prices[bidder][won]):
            raise Rejected("3.3", f"bidder {bidder} pays {show(price)}, not below {show(limit)}")
        if price > (value := auction.values[bidder][won]):
            raise Rejected("3.4", f"bidder {bidder} pays {show(price)} for {show(value)} of value")


def check_no_envy(auction: Auction, certificate: Certificate) -> None:
    """Section 4."""
    for bidder, won in enumerate(certificate.assignment):
        has = 0 if won is None else auction.values[bidder][won] - certificate.prices[won]
        if has != (most := best(auction, bidder, certificate.prices)):
            raise Rejected("4.1", f"bidder {bidder} has {show(has)}, but could have {show(most)}")


def check_minimum_prices(auction: Auction, certificate: Certificate) -> None:
    """Section 5."""
    floor = list(auction.reserves)
    for number, stage in enumerate(certificate.stages):
        where = f"in stage {number}"
        if len({listing.item for listing in stage}) != len(stage):
            raise Rejected("5.1", f"an item is listed twice {where}")
        for item, price, _ in stage:
            if price <= floor[item]:
                old = show(floor[item])
                raise Rejected("5.2", f"item {item} is at {show(price)} {where}, not above {old}")
            floor[item] = price
        check_rivals(auction, stage, floor, where)
        check_no_cycle(stage, where)
    for item, price in enumerate(certificate.prices):
        if price != floor[item]:
            proved = show(floor[item])
            raise Rejected("5.6", f"item {item} costs {show(price)}, but the floor is {proved}")


def check_rivals(auction: Auction, stage: list[Listing], prices: list[Amount], where: str) -> None:
    """5.3 and 5.4."""
    rivals = {rival for listing in stage for rival in listing.rivals}
    most = {rival: best(auction, rival, prices) for rival in rivals}
    for item, price, pair in stage:
        for rival in pair:
            if price > (limit := auction.max_prices[rival][item]):
                reason = f"stops at {show(limit)}, below {show(price)}"
                raise Rejected("5.3", f"rival {rival} for item {item} {where} {reason}")
            if (gain := auction.values[rival][item] - price) < most[rival]:
                reason = f"would get {show(gain)}, but could have {show(most[rival])}"
                raise Rejected("5.4", f"rival {rival} for item {item} {where} {reason}")


def check_no_cycle(stage: list[Listing], where: str) -> None:
    """5.5. Each bidder points to the list of all bidders that she is connected with."""
    group: dict[int, list[int]] = {}
    for item, _, (one, other) in stage:
        small, large = group.setdefault(one, [one]), group.setdefault(other, [other])
        if small is large:
            raise Rejected("5.5", f"the rivals for item {item} {where} close a cycle")
        if len(small) > len(large):
            small, large = large, small
        large.extend(small)
        for bidder in small:
            group[bidder] = large


def show(amount: Amount) -> str:
    top, bottom = amount.as_integer_ratio()
    text = f"{Decimal(top)}" if bottom == 1 else f"{Decimal(top)}/{Decimal(bottom)}"
    return text if len(text) <= 80 else f"{text[:77]}..."


class Reader:
    """Sections 1 and 2. It reads decimals as `as_decimal`, and notes which kinds it has met."""

    def __init__(self, as_decimal: Callable[[Decimal], Amount] = Decimal) -> None:
        self.as_decimal = as_decimal
        self.kinds: set[type] = set()

    def read(self, auction_document: Any, certificate_document: Any) -> tuple[Auction, Certificate]:
        auction = self.auction(auction_document)
        return auction, self.certificate(certificate_document, auction)

    def auction(self, document: Any) -> Auction:
        if isinstance(document, dict) and any("_per_click" in key for key in document):
            raise Malformed("auction: has amounts per click; run `exactauction convert` first")
        fields(document, "auction", AUCTION_KEYS, {"values"})
        given = {key: entry for key, entry in document.items() if entry is not None}
        rows = sized(document["values"], "values")
        no_rows = given.get("items", given.get("clicks", given.get("reserves", [])))
        bidders, items = len(rows), len(sized(rows[0] if rows else no_rows, "values[0]"))
        if bidders * items > MAX_PAIRS:
            raise Malformed(f"values: more than the limit of {MAX_PAIRS:,} pairs")
        for key, count in (("bidders", bidders), ("items", items)):
            if key in given and len(set(map(str, sized(given[key], key, count)))) != count:
                raise Malformed(f"{key}: a name repeats")
        budgets = self.row(given.get("budgets", [None] * bidders), "budgets", bidders, inf)
        limit_rows = sized(given.get("max_prices", rows), "max_prices", bidders)
        values, max_prices = [], []
        for bidder, (raw, budget) in enumerate(zip(rows, budgets, strict=True)):
            values.append(self.row(raw, f"values[{bidder}]", items, 0))
            limits = [budget] * items
            if "max_prices" in given:
                limits = self.row(limit_rows[bidder], f"max_prices[{bidder}]", items, inf)
                limits = limits if budget is inf else [min(budget, limit) for limit in limits]
            if None in raw:
                limits = [
                    0 if bid is None else limit for bid, limit in zip(raw, limits, strict=True)
                ]
            max_prices.append(limits)
        reserves = self.row(given.get("reserves", [0] * items), "reserves", items)
        return Auction(values, max_prices, reserves)

    def certificate(self, document: Any, auction: Auction) -> Certificate:
        fields(document, "certificate", CERTIFICATE_KEYS, CERTIFICATE_KEYS)
        if document["format"] != "exactauction-certificate":
            raise Malformed('format: expected "exactauction-certificate"')
        if type(document["version"]) is not int or document["version"] != 1:
            raise Malformed("version: this checker reads version 1 only")
        bidders, items = len(auction.values), len(auction.reserves)
        assignment = [
            None if item is None else index(item, f"assignment[{bidder}]", items)
            for bidder, item in enumerate(sized(document["assignment"], "assignment", bidders))
        ]
        prices = self.row(document["prices"], "prices", items, digits=MAX_PRICE_DIGITS)
        stages = [
            [
                self.listing(entry, f"stages[{number}][{position}]", bidders, items)
                for position, entry in enumerate(sized(stage, f"stages[{number}]"))
            ]
            for number, stage in enumerate(sized(document["stages"], "stages"))
        ]
        return Certificate(assignment, prices, stages)

    def listing(self, entry: Any, place: str, bidders: int, items: int) -> Listing:
        keys = {"item", "price", "rivals"}
        fields(entry, place, keys, keys)
        rivals = sized(entry["rivals"], f"{place}.rivals", 2)
        return Listing(
            index(entry["item"], f"{place}.item", items),
            self.row([entry["price"]], f"{place}.price", 1, digits=MAX_PRICE_DIGITS)[0],
            [index(rival, f"{place}.rivals", bidders) for rival in rivals],
        )

    def row(
        self, raw: Any, place: str, length: int, null: Amount = None, digits: int = MAX_DIGITS
    ) -> list[Amount]:
        """A list of amounts. `null` is what null means there, if it is allowed."""
        row: list[Amount] = []
        for entry in sized(raw, place, length):
            if type(entry) is int and 0 <= entry < TOO_LARGE:
                row.append(entry)
            elif type(entry) is str and len(entry) < 99 and entry.isascii() and entry.isdigit():
                row.append(int(entry))
            elif entry is None and null is not None:
                row.append(null)
            else:
                try:
                    row.append(self.amount(entry, digits, unlimited=null is inf))
                except Malformed as error:
                    raise Malformed(f"{place}[{len(row)}]: {entry!a:.40} {error}") from None
        return row

    def amount(self, entry: Any, digits: int, *, unlimited: bool) -> Amount:
        text = entry.strip() if isinstance(entry, str) else str(entry) if type(entry) is int else ""
        if len(text) > 2 * digits + 40:
            raise Malformed(f"has more than the limit of {digits:,} digits")
        if match := DECIMAL.fullmatch(text):
            if match[1] and abs(Decimal(match[1])) > MAX_DIGITS:
                raise Malformed(f"has more than the limit of {MAX_DIGITS:,} digits")
            self.kinds.add(Decimal)
            amount = self.as_decimal(Decimal(text))
        elif (match := RATIO.fullmatch(text)) and Decimal(match[2]) != 0:
            self.kinds.add(Fraction)
            amount = Fraction(int(Decimal(match[1])), int(Decimal(match[2])))
        elif unlimited and text.lower() in ("inf", "+inf", "infinity", "+infinity"):
            return inf
        else:
            raise Malformed("is not an amount")
        if amount < 0:
            raise Malformed("is negative")
        return amount


def fields(raw: Any, place: str, allowed: set[str], required: set[str]) -> None:
    if type(raw) is not dict:
        raise Malformed(f"{place}: expected an object")
    if unknown := raw.keys() - allowed:
        raise Malformed(f"{place}: unknown key {min(unknown)!a:.40}")
    if missing := required - raw.keys():
        raise Malformed(f"{place}: the key {min(missing)!a} is missing")


def sized(raw: Any, place: str, length: int | None = None) -> list[Any]:
    if type(raw) is not list:
        raise Malformed(f"{place}: expected a list")
    if length is not None and len(raw) != length:
        raise Malformed(f"{place}: has length {len(raw)}, expected {length}")
    return raw


def index(raw: Any, place: str, count: int) -> int:
    if type(raw) is not int or not 0 <= raw < count:
        raise Malformed(f"{place}: expected an index below {count}, got {raw!a:.40}")
    return raw


def parse(data: bytes | str) -> Any:
    """Parse JSON with no float in it: a number with a point or an exponent stays text."""
    try:
        text = data if isinstance(data, str) else data.decode(json.detect_encoding(data))
        if text.count('"rivals"') > MAX_LISTINGS:
            raise Malformed(f"more than the limit of {MAX_LISTINGS:,} listings")
        start = len(text) > 2 * MAX_PAIRS and re.search(r'"values"\s*:', text)
        end = start and re.compile(r"]\s*]").search(text, start.end())
        if start and end and text.count(",", start.end(), end.start()) >= MAX_PAIRS:
            raise Malformed(f"values: more than the limit of {MAX_PAIRS:,} pairs")
        return json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=unique)
    except RecursionError:
        raise Malformed("is nested too deeply") from None
    except ValueError as error:
        raise Malformed(f"is not valid JSON: {error}") from None


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document = {}
    for key, entry in pairs:
        if key in document:
            raise Malformed(f"the key {key!a:.40} repeats")
        document[key] = entry
    return document


def load(path: str) -> Any:
    try:
        with open(0 if path == "-" else path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_BYTES
            if too_large or len(data := file.read(MAX_BYTES + 1)) > MAX_BYTES:
                raise Malformed(f"is larger than the limit of {MAX_BYTES:,} bytes")
        return parse(data)
    except (OSError, Malformed) as error:
        raise Malformed(f"{path!a}: {getattr(error, 'strerror', error)}") from None


def main(arguments: Sequence[str]) -> int:
    try:
        if len(arguments) != 2:
            raise Malformed("usage: python checker.py AUCTION.json CERTIFICATE.json")
        check(load(arguments[0]), load(arguments[1]))
    except Rejected as error:
        print(f"rejected: {error}")
        return 1
    except Malformed as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except Exception:  # Python would exit with 1, which means "rejected"
        traceback.print_exc()
        return 4
    print("certified: the outcome is bidder-optimal")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
