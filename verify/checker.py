"""Check a certificate that an outcome is bidder-optimal.

    python checker.py AUCTION.json CERTIFICATE.json

This file needs only the standard library, and is all that a sceptic has to trust. The numbers in
its messages and headings are those of docs/certificate.md.
Exit codes: 0 holds, 1 rejected, 2 bad input, 3 out of memory, 4 a fault of the checker.
"""

import decimal
import json
import os
import re
import sys
import traceback
from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import NamedTuple, cast

MAX_BYTES = 2**30
MAX_BIDS = 50_000_000  # and the most bidders, and the most items
MAX_LISTINGS = 2_000_000
MAX_DIGITS = 2_000  # of an auction's amount, and the largest exponent
MAX_PRICE_DIGITS = 100_000

Amount = int | Fraction  # if no amount is a ratio, the faster Decimal stands in for Fraction
Limit = Amount | float  # the only float is `inf`, and it is only ever compared

RATIO = re.compile(r"([-+]?[0-9]+)/([0-9]+)")
DECIMAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([-+]?0*[0-9]{1,9}))?")
SHORT_DECIMAL = re.compile(r"[0-9]{1,99}\.[0-9]{1,99}")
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


class Bids(NamedTuple):
    """One bidder's bids, in the order of their items."""

    items: Sequence[int]
    values: Sequence[Amount]
    max_prices: Sequence[Limit]

    def on(self, item: int) -> tuple[Amount, Limit]:
        at = bisect_left(self.items, item)
        return (self.values[at], self.max_prices[at]) if item in self.items[at : at + 1] else (0, 0)

    def best(self, prices: list[Amount]) -> Amount:
        """1.4: the highest utility that she can have at these prices."""
        most: Amount = 0
        for item, value, max_price in zip(self.items, self.values, self.max_prices, strict=True):
            if value - prices[item] > most and prices[item] < max_price:
                most = value - prices[item]
        return most


class Auction(NamedTuple):
    bids: list[Bids]
    reserves: list[Amount]


class Listing(NamedTuple):
    item: int
    price: Amount
    rivals: list[int]


class Certificate(NamedTuple):
    assignment: list[int | None]
    prices: list[Amount]
    stages: list[list[Listing]]


def check(auction_document: object, certificate_document: object) -> None:
    """Return if the certificate holds. Otherwise raise `Rejected` or `Malformed`."""
    reader = Reader()
    auction, certificate = reader.read(auction_document, certificate_document)
    if len(reader.kinds) > 1:  # a Decimal cannot be subtracted from a Fraction
        auction, certificate = reader.read(auction_document, certificate_document)
    with decimal.localcontext(EXACT):
        check_feasible(auction, certificate)
        check_no_envy(auction, certificate)
        check_minimum_prices(auction, certificate)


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
        price, (value, limit) = certificate.prices[won], auction.bids[bidder].on(won)
        if price >= limit:
            raise Rejected("3.3", f"bidder {bidder} pays {show(price)}, not below {show(limit)}")
        if price > value:
            raise Rejected("3.4", f"bidder {bidder} pays {show(price)} for {show(value)} of value")


def check_no_envy(auction: Auction, certificate: Certificate) -> None:
    """Section 4."""
    for bidder, won in enumerate(certificate.assignment):
        has = 0 if won is None else auction.bids[bidder].on(won)[0] - certificate.prices[won]
        if has != (most := auction.bids[bidder].best(certificate.prices)):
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
    most = {rival: auction.bids[rival].best(prices) for rival in rivals}
    for item, price, pair in stage:
        for rival in pair:
            value, limit = auction.bids[rival].on(item)
            if price > limit:
                reason = f"stops at {show(limit)}, below {show(price)}"
                raise Rejected("5.3", f"rival {rival} for item {item} {where} {reason}")
            if (gain := value - price) < most[rival]:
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


def show(amount: Limit) -> str:
    top, bottom = amount.as_integer_ratio()
    text = f"{Decimal(top)}" if bottom == 1 else f"{Decimal(top)}/{Decimal(bottom)}"
    return text if len(text) <= 80 else f"{text[:77]}..."


class Reader:
    """Sections 1 and 2. Once it has met a ratio, it reads decimals as fractions too."""

    def __init__(self) -> None:
        self.kinds: set[type] = set()

    def read(self, auction_document: object, document: object) -> tuple[Auction, Certificate]:
        auction = self.auction(auction_document)
        return auction, self.certificate(document, auction)

    def auction(self, raw: object) -> Auction:
        if isinstance(raw, dict) and any("_per_click" in str(key) for key in raw):
            raise Malformed("auction: has amounts per click; run `exactauction convert` first")
        sparse = isinstance(raw, dict) and "bids" in raw
        required, optional = ("shape bids", "") if sparse else ("values", "max_prices")
        given = fields(
            raw, "auction", required, f"{optional} budgets reserves bidders items clicks"
        )
        bidders, items = shape(given)
        for key, count in (("bidders", bidders), ("items", items)):
            if key in given:
                check_names(sized(given[key], key, count), key)
        if "clicks" in given:
            Reader().amounts(given["clicks"], "clicks[{}]", items)
        budgets = self.row(given.get("budgets", [None] * bidders), "budgets[{}]", bidders, inf)
        bids = (self.sparse if sparse else self.dense)(given, budgets, items)
        return Auction(
            bids, self.amounts(given.get("reserves", [0] * items), "reserves[{}]", items)
        )

    def dense(self, given: dict[str, object], budgets: list[Limit], items: int) -> list[Bids]:
        rows, columns, bids = sized(given["values"], "values"), list(range(items)), []
        limit_rows = sized(given.get("max_prices", rows), "max_prices", len(rows))
        for bidder, budget in enumerate(budgets):
            row, limits = sized(rows[bidder], f"values[{bidder}]", items), [budget] * items
            if "max_prices" in given:
                limits = self.row(limit_rows[bidder], f"max_prices[{bidder}][{{}}]", items, inf)
                limits = limits if budget is inf else [min(budget, limit) for limit in limits]
            if None in row:
                limits = [0 if value is None else limits[at] for at, value in enumerate(row)]
            values = self.row(row, f"values[{bidder}][{{}}]", null=0)
            bids.append(Bids(columns, cast(list[Amount], values), limits))
        return bids

    def sparse(self, given: dict[str, object], budgets: list[Limit], items: int) -> list[Bids]:
        rows = [sized(bid, f"bids[{at}]") for at, bid in enumerate(sized(given["bids"], "bids"))]
        found: dict[int, dict[int, int]] = {}  # where each bidder's bid on each item stands
        for at, row in enumerate(rows):
            if len(row) not in (3, 4):
                raise Malformed(f"bids[{at}]: expected bidder, item, value and perhaps max_price")
            own = found.setdefault(index(row[0], f"bids[{at}][0]", len(budgets)), {})
            if (first := own.setdefault(index(row[1], f"bids[{at}][1]", items), at)) != at:
                raise Malformed(f"bids[{at}]: has the bidder and the item of bids[{first}]")
        values = self.amounts([row[2] for row in rows], "bids[{}][2]")
        limits = self.row([row[3] if row[3:] else None for row in rows], "bids[{}][3]", null=inf)
        bids = [Bids((), (), ())] * len(budgets)
        for bidder, own in found.items():
            hers, places = zip(*sorted(own.items()), strict=True)
            max_prices = [min(budgets[bidder], limits[at]) for at in places]
            bids[bidder] = Bids(hers, [values[at] for at in places], max_prices)
        return bids

    def certificate(self, raw: object, auction: Auction) -> Certificate:
        given = fields(raw, "certificate", "format version assignment prices stages")
        if given["format"] != "exactauction-certificate":
            raise Malformed('format: expected "exactauction-certificate"')
        if type(given["version"]) is not int or given["version"] != 1:
            raise Malformed("version: this checker reads version 1 only")
        bidders, items = len(auction.bids), len(auction.reserves)
        assignment = [
            None if item is None else index(item, f"assignment[{bidder}]", items)
            for bidder, item in enumerate(sized(given["assignment"], "assignment", bidders))
        ]
        prices = self.prices(given["prices"], "prices[{}]", items)
        stages = [
            [
                self.listing(entry, f"stages[{number}][{position}]", bidders, items)
                for position, entry in enumerate(sized(stage, f"stages[{number}]"))
            ]
            for number, stage in enumerate(sized(given["stages"], "stages"))
        ]
        return Certificate(assignment, prices, stages)

    def listing(self, raw: object, place: str, bidders: int, items: int) -> Listing:
        given = fields(raw, place, "item price rivals")
        rivals = sized(given["rivals"], f"{place}.rivals", 2)
        return Listing(
            index(given["item"], f"{place}.item", items),
            self.prices([given["price"]], f"{place}.price", 1)[0],
            [index(rival, f"{place}.rivals", bidders) for rival in rivals],
        )

    def amounts(self, raw: object, place: str, length: int | None = None) -> list[Amount]:
        return cast(list[Amount], self.row(raw, place, length))

    def prices(self, raw: object, place: str, length: int) -> list[Amount]:
        return cast(list[Amount], self.row(raw, place, length, digits=MAX_PRICE_DIGITS))

    def row(
        self,
        raw: object,
        place: str,
        length: int | None = None,
        null: Limit | None = None,
        digits: int = MAX_DIGITS,
    ) -> list[Limit]:
        """A list of amounts. `null` is what null means there. An index goes in `place`'s braces."""
        entries = sized(raw, place.removesuffix("[{}]"), length)
        row = cast(list[Limit], entries)
        if set(map(type, row)) == {int} and 0 <= min(row) <= max(row) < TOO_LARGE:
            return row
        row = []
        for entry in entries:
            if type(entry) is int and 0 <= entry < TOO_LARGE:
                row.append(entry)
            elif type(entry) is str and len(entry) < 99 and entry.isascii() and entry.isdigit():
                row.append(int(entry))
            elif type(entry) is str and SHORT_DECIMAL.fullmatch(entry):
                row.append(self.decimal(entry))
            elif entry is None and null is not None:
                row.append(null)
            else:
                try:
                    row.append(self.amount(entry, digits, unlimited=null is inf))
                except Malformed as error:
                    shown = Decimal(entry) if type(entry) is int else ascii(entry)
                    raise Malformed(f"{place.format(len(row))}: {shown!s:.40} {error}") from None
        return row

    def amount(self, entry: object, digits: int, *, unlimited: bool) -> Limit:
        text = str(Decimal(entry)) if type(entry) is int else entry
        text = text.strip() if isinstance(text, str) else ""
        if len(text) > 2 * digits + 40:
            raise Malformed(f"has more than the limit of {digits:,} digits")
        if match := DECIMAL.fullmatch(text):
            if match[1] and abs(Decimal(match[1])) > MAX_DIGITS:
                raise Malformed(f"has more than the limit of {MAX_DIGITS:,} digits")
            amount = self.decimal(text)
        elif (match := RATIO.fullmatch(text)) and Decimal(match[2]) != 0:
            self.kinds.add(Fraction)
            amount = Fraction(int(Decimal(match[1])), int(Decimal(match[2])))
        elif unlimited and text.lower() in ("inf", "+inf", "infinity", "+infinity"):
            return inf
        else:
            raise Malformed("is not an amount")
        if amount < 0:
            raise Malformed("is negative")
        if (size := max(amount.as_integer_ratio())) >= TOO_LARGE and size >= 10**digits:
            raise Malformed(f"has more than the limit of {digits:,} digits")
        return amount

    def decimal(self, text: str) -> Amount:
        self.kinds.add(Decimal)
        return Fraction(Decimal(text)) if Fraction in self.kinds else cast(Amount, Decimal(text))


def shape(given: dict[str, object]) -> tuple[int, int]:
    """The number of bidders and of items, if the auction is within the limits."""
    if "bids" in given:
        bidders, items = (
            index(n, "shape", MAX_BIDS + 1) for n in sized(given["shape"], "shape", 2)
        )
        bids = len(sized(given["bids"], "bids"))
    else:
        rows = sized(given["values"], "values")
        no_rows = given.get("items", given.get("clicks", given.get("reserves", [])))
        bidders, items = len(rows), len(sized(rows[0] if rows else no_rows, "values[0]"))
        bids = bidders * items
    if max(bidders, items, bids) > MAX_BIDS:
        raise Malformed(f"auction: more than the limit of {MAX_BIDS:,} bids")
    return bidders, items


def check_names(names: list[object], place: str) -> None:
    for at, name in enumerate(names):
        if not isinstance(name, str) or not name.strip() or re.search("[\ud800-\udfff]", name):
            raise Malformed(f"{place}[{at}]: expected a name as text, got {name!a:.40}")
    if len(set(names)) != len(names):
        raise Malformed(f"{place}: a name repeats")


def fields(raw: object, place: str, required: str, optional: str = "") -> dict[str, object]:
    """An object with these keys, less the optional ones that are null."""
    if type(raw) is not dict:
        raise Malformed(f"{place}: expected an object")
    if unknown := raw.keys() - f"{required} {optional}".split():
        raise Malformed(f"{place}: unknown key {min(unknown, key=str)!a:.40}")
    if missing := required.split() - raw.keys():
        raise Malformed(f"{place}: the key {min(missing)!a} is missing")
    return {key: x for key, x in raw.items() if x is not None or key in required.split()}


def sized(raw: object, place: str, length: int | None = None) -> list[object]:
    if type(raw) is not list:
        raise Malformed(f"{place}: expected a list")
    if length is not None and len(raw) != length:
        raise Malformed(f"{place}: has length {len(raw)}, expected {length}")
    return raw


def index(raw: object, place: str, count: int) -> int:
    if type(raw) is not int or not 0 <= raw < count:
        raise Malformed(f"{place}: expected a whole number below {count:,}, got {raw!a:.40}")
    return raw


def parse(data: bytes | bytearray | str) -> object:
    """Parse JSON with no float in it: a number with a point or an exponent stays text."""
    try:
        text = data if isinstance(data, str) else decode(data)
        if text.count('"rivals"') > MAX_LISTINGS:
            raise Malformed(f"more than the limit of {MAX_LISTINGS:,} listings")
        for key, mark in (("values", ","), ("bids", "]")):  # a mark follows all bids but the last
            start = len(text) > 2 * MAX_BIDS and re.search(rf'"{key}"\s*:', text)
            end = start and re.compile(r"]\s*]").search(text, start.end())
            if start and end and text.count(mark, start.end(), end.start()) >= MAX_BIDS:
                raise Malformed(f"{key}: more than the limit of {MAX_BIDS:,} bids")
        return json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=unique)
    except RecursionError:
        raise Malformed("is nested too deeply") from None
    except UnicodeError:
        raise Malformed("is not UTF-8; for an auction, run `exactauction convert` first") from None
    except ValueError as error:
        raise Malformed(f"is not valid JSON: {error}") from None


def decode(data: bytes | bytearray) -> str:
    """UTF-8, or what a byte-order mark declares. Nothing is guessed."""
    encoding = json.detect_encoding(data)
    return data.decode("utf-8" if encoding.endswith(("-le", "-be")) else encoding)


def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    document = {}
    for key, entry in pairs:
        if key in document:
            raise Malformed(f"the key {key!a:.40} repeats")
        document[key] = entry
    return document


def load(path: str) -> object:
    try:
        with open(0 if path == "-" else path, "rb") as file:
            data, size = bytearray(), os.fstat(file.fileno()).st_size
            while max(size, len(data)) <= MAX_BYTES and (piece := file.read(2**20)):
                data += piece
        if max(size, len(data)) > MAX_BYTES:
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
    except MemoryError:
        print("out of memory: no verdict", file=sys.stderr)
        return 3
    except Exception:  # Python would exit with 1, which means "rejected"
        traceback.print_exc()
        return 4
    print("certified: the outcome is bidder-optimal")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
