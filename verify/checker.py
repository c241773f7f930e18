"""Check a certificate of a bidder-optimal outcome, of what lies gain, or of a valid tie-break.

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
from collections import Counter
from collections.abc import Sequence, Set
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import inf
from operator import lt
from typing import NamedTuple, cast

MAX_BYTES = 2**30
MAX_BIDS = 50_000_000  # and the most bidders, and the most items
MAX_LISTINGS = 2_000_000
MAX_DEPTH = 64  # of branches
MAX_DIGITS = 2_000  # of an auction's amount, and the largest exponent
MAX_PRICE_DIGITS = 100_000

Amount = int | Fraction  # if no amount is a ratio, the faster Decimal stands in for Fraction
Limit = Amount | float  # the only float is `inf`, and it is only ever compared

AUCTION_KEYS = {"budgets", "reserves", "bidders", "items", "clicks", "quality"}  # all optional
CERTIFICATE_KEYS = {"format", "version", "assignment", "prices", "stages"}
LISTING_KEYS = {"item", "price", "rivals"}
BRANCH_KEYS = {"bidders", "item", "stages", "branches"}
NONE: Set[str] = frozenset()
RATIO = re.compile(r"([-+]?[0-9]+)/([0-9]+)")
DECIMAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([-+]?0*[0-9]{1,9}))?")
SHORT_DECIMAL = re.compile(r"[0-9]{1,99}\.[0-9]{1,99}")
TOO_LARGE = 10**MAX_DIGITS
# Decimals never round: the precision is the largest there is, and rounding would raise.
EXACT = decimal.Context(decimal.MAX_PREC, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
EXACT.traps[decimal.Inexact] = True


class Malformed(Exception):
    """A file is not what sections 1, 2, 8 and 13 describe."""


class Rejected(Exception):
    """A rule of sections 3 to 5, 9, 10 or 13 fails."""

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
        """1.4: the highest utility that this bidder can have at these prices."""
        most: Amount = 0
        for item, value, max_price in zip(*self):  # noqa: B905 (`strict` would slow it)
            if value - prices[item] > most and prices[item] < max_price:
                most = value - prices[item]
        return most


class Auction(NamedTuple):
    bids: list[Bids]
    reserves: list[Amount]

    def with_single_bid(self, bidder: int, item: int) -> "Auction":
        bids, (value, max_price) = list(self.bids), self.bids[bidder].on(item)
        bids[bidder] = Bids([item], [value], [max_price])
        return Auction(bids, self.reserves)

    def lifted(self, assignment: list[int | None]) -> "Auction":
        bids = list(self.bids)
        for bidder, won in enumerate(assignment):
            if won is not None:
                items, values, limits = bids[bidder]
                at = bisect_left(items, won)
                bids[bidder] = Bids(items, values, [*limits[:at], inf, *limits[at + 1 :]])
        return Auction(bids, self.reserves)


class Outcome(NamedTuple):
    assignment: list[int | None]
    prices: list[Amount]


Stage = list[tuple[int, Amount, list[int]]]  # listings: an item, its price, and two rivals


class Branch(NamedTuple):
    place: str
    bidders: list[int]
    item: int | None
    stages: list[Stage]
    branches: list["Branch"]


class Certificate(NamedTuple):
    version: int
    outcome: Outcome
    stages: list[Stage]
    regrets: list[Amount] | None  # only in version 2
    lies: dict[int, Outcome]
    branches: list[Branch]


def check(auction_document: object, certificate_document: object) -> list[Amount] | None:
    """Return the proved regrets, which only version 2 has. Else raise `Rejected` or `Malformed`."""
    reader = Reader()
    auction, certificate = reader.read(auction_document, certificate_document)
    if len(reader.kinds) > 1:  # a Decimal cannot be subtracted from a Fraction
        auction, certificate = reader.read(auction_document, certificate_document)
    version, outcome, stages, regrets, lies, branches = certificate
    with decimal.localcontext(EXACT):
        if version == 3:
            check_tie_break(auction, outcome, stages)
            auction = auction.lifted(outcome.assignment)
        check_feasible(auction, outcome)
        utilities = check_no_envy(auction, outcome)
        for item, bound in enumerate(check_stages(auction, stages, auction.reserves)):
            if (price := outcome.prices[item]) != bound:
                reason = f"costs {show(price)}, but the lower bound is {show(bound)}"
                raise Rejected("5.6", f"item {item} {reason}")
        if regrets is not None:
            targets = [has + regret for has, regret in zip(utilities, regrets, strict=True)]
            for bidder, regret in enumerate(regrets):
                if regret or bidder in lies:
                    check_lie(auction, bidder, lies.get(bidder), targets[bidder])
            check_no_better_lie(auction, stages, branches, targets)
    return regrets


def check_feasible(auction: Auction, outcome: Outcome) -> None:
    """Section 3."""
    for item, reserve in enumerate(auction.reserves):
        if (price := outcome.prices[item]) < reserve:
            raise Rejected("3.2", f"item {item} costs {show(price)}, below {show(reserve)}")
    winners: dict[int, int] = {}
    for bidder, won in enumerate(outcome.assignment):
        if won is None:
            continue
        if winners.setdefault(won, bidder) != bidder:
            raise Rejected("3.1", f"item {won} goes to bidders {winners[won]} and {bidder}")
        price, (value, limit) = outcome.prices[won], auction.bids[bidder].on(won)
        if price >= limit:
            raise Rejected("3.3", f"bidder {bidder} pays {show(price)}, not below {show(limit)}")
        if price > value:
            raise Rejected("3.4", f"bidder {bidder} pays {show(price)} for {show(value)} of value")


def check_no_envy(auction: Auction, outcome: Outcome) -> list[Amount]:
    """Section 4. Returns the utilities."""
    utilities = [bids.best(outcome.prices) for bids in auction.bids]
    for bidder, won in enumerate(outcome.assignment):
        has = 0 if won is None else auction.bids[bidder].on(won)[0] - outcome.prices[won]
        if has != (most := utilities[bidder]):
            raise Rejected("4.1", f"bidder {bidder} has {show(has)}, but could have {show(most)}")
    return utilities


def check_stages(
    auction: Auction, stages: list[Stage], bounds: list[Amount], place: str = ""
) -> list[Amount]:
    """5.1 to 5.5. Returns the new lower bounds."""
    bounds = list(bounds)
    for number, stage in enumerate(stages):
        where = f"in stage {number}{place}"
        if len({item for item, _, _ in stage}) != len(stage):
            raise Rejected("5.1", f"an item is listed twice {where}")
        for item, price, _ in stage:
            if price <= bounds[item]:
                old = show(bounds[item])
                raise Rejected("5.2", f"item {item} is at {show(price)} {where}, not above {old}")
            bounds[item] = price
        check_rivals(auction, stage, bounds, where)
        check_no_cycle(stage, where)
    return bounds


def check_rivals(auction: Auction, stage: Stage, prices: list[Amount], where: str) -> None:
    """5.3 and 5.4."""
    most = {rival: auction.bids[rival].best(prices) for rival in rivals_of([stage])}
    for item, price, pair in stage:
        for rival in pair:
            value, limit = auction.bids[rival].on(item)
            if price > limit:
                reason = f"stops at {show(limit)}, below {show(price)}"
                raise Rejected("5.3", f"rival {rival} for item {item} {where} {reason}")
            if (gain := value - price) < most[rival]:
                reason = f"would get {show(gain)}, but could have {show(most[rival])}"
                raise Rejected("5.4", f"rival {rival} for item {item} {where} {reason}")


def check_no_cycle(stage: Stage, where: str) -> None:
    """5.5. Each bidder points to the list of all who are connected with that one."""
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


def check_lie(auction: Auction, bidder: int, lie: Outcome | None, target: Amount) -> None:
    """Section 9: the regret is no less than is claimed."""
    if lie is None or (item := lie.assignment[bidder]) is None:
        raise Rejected("9.1", f"bidder {bidder} has no lie that wins an item")
    report = auction.with_single_bid(bidder, item)
    try:
        check_feasible(report, lie)
        has = check_no_envy(report, lie)[bidder]
    except Rejected as error:
        raise Rejected("9.2", f"the lie of bidder {bidder} breaks {error}") from None
    if has != target:
        reason = f"gives {show(has)}, but utility and regret make {show(target)}"
        raise Rejected("9.3", f"the lie of bidder {bidder} {reason}")


def check_no_better_lie(
    auction: Auction, stages: list[Stage], branches: list[Branch], targets: list[Amount]
) -> None:
    """Section 10: no regret is more than is claimed."""
    still_open = {bidder: set(auction.bids[bidder].items) for bidder in rivals_of(stages[:-1])}

    def walk(branch: Branch, bounds: list[Amount], above: list[set[int]]) -> None:
        place, bidders, only, own, below = branch
        report = auction if only is None else auction.with_single_bid(bidders[0], only)
        bounds = check_stages(report, own, bounds, f" of {place}")
        barred = [*above, rivals_of(own[:-1])] if only is None else above
        for bidder in bidders:
            if any(bidder in rivals for rivals in barred):
                raise Rejected(
                    "10.2", f"{place} is about bidder {bidder}, and relies on the same bidder"
                )
            for item, value, limit in zip(*report.bids[bidder], strict=True):
                if bounds[item] >= limit or value - bounds[item] <= targets[bidder]:
                    still_open.get(bidder, set()).discard(item)
        above = [*above, rivals_of(own)]
        for child in below:
            walk(child, bounds, above)

    for branch in branches:
        walk(branch, auction.reserves, [])
    for bidder, items in sorted(still_open.items()):
        if items:
            reason = f"more than {show(targets[bidder])} from item {min(items)}"
            raise Rejected("10.4", f"no branch rules out that a lie gets bidder {bidder} {reason}")


def check_tie_break(auction: Auction, outcome: Outcome, stages: list[Stage]) -> None:
    """Section 13."""
    assignment, prices = outcome
    if len(stages) > 1:
        raise Rejected("13.1", f"a tie-break has at most one stage, and this has {len(stages)}")
    has: list[Amount] = [0] * len(assignment)
    for bidder, won in enumerate(assignment):
        if won is None:
            continue
        price, (value, limit) = prices[won], auction.bids[bidder].on(won)
        if value == 0 == limit:
            raise Rejected("13.2", f"bidder {bidder} wins item {won}, and has no bid on it")
        if price > limit:
            raise Rejected("13.2", f"bidder {bidder} pays {show(price)}, above {show(limit)}")
        has[bidder] = value - price
    unsold = set(range(len(prices))).difference(assignment)
    for item in sorted(unsold):
        if prices[item] != auction.reserves[item]:
            reason = f"at {show(prices[item])}, not at {show(auction.reserves[item])}"
            raise Rejected("13.3", f"item {item} is unsold {reason}")
    for bidder, bids in enumerate(auction.bids if unsold else []):
        for item, value, limit in zip(*bids, strict=True):
            in_reach = item in unsold and (value or limit) and prices[item] <= limit
            if in_reach and value - prices[item] > has[bidder]:
                raise Rejected("13.4", f"bidder {bidder} prefers item {item}, which is unsold")


def rivals_of(stages: list[Stage]) -> set[int]:
    return {rival for stage in stages for _, _, pair in stage for rival in pair}


def show(amount: Limit, width: float = 80) -> str:
    top, bottom = amount.as_integer_ratio()
    text = f"{Decimal(top)}" if bottom == 1 else f"{Decimal(top)}/{Decimal(bottom)}"
    return text if len(text) <= width else f"{text[:77]}..."


class Reader:
    """Sections 1, 2 and 8. Once it has met a ratio, it reads decimals as fractions too."""

    def __init__(self) -> None:
        self.kinds: set[type] = set()

    def read(self, auction_document: object, document: object) -> tuple[Auction, Certificate]:
        return self.auction(auction_document), self.certificate(document)

    def auction(self, raw: object) -> Auction:
        if isinstance(raw, dict) and any("_per_click" in str(key) for key in raw):
            raise Malformed("auction: has amounts per click; run `exactauction convert` first")
        if sparse := isinstance(raw, dict) and "bids" in raw:
            given = fields(raw, "auction", {"shape", "bids"}, AUCTION_KEYS)
        else:
            given = fields(raw, "auction", {"values"}, AUCTION_KEYS | {"max_prices"})
        bidders, items = self.bidders, self.items = shape(given)
        for key, count in (("bidders", bidders), ("items", items)):
            if key in given:
                check_names(sized(given[key], key, count), key)
        if "clicks" in given:
            Reader().amounts(given["clicks"], "clicks", items)
        if "quality" in given:
            factors = Reader().amounts(given["quality"], "quality", bidders)
            if 0 in factors or "clicks" not in given:
                raise Malformed("quality: needs clicks, and must be above 0")
        budgets = self.limits(given.get("budgets", [None] * bidders), "budgets", bidders)
        bids = (self.sparse if sparse else self.dense)(given, budgets, items)
        return Auction(bids, self.amounts(given.get("reserves", [0] * items), "reserves", items))

    def dense(self, given: dict[str, object], budgets: list[Limit], items: int) -> list[Bids]:
        rows, columns, bids = sized(given["values"], "values"), list(range(items)), []
        limit_rows = sized(given.get("max_prices", rows), "max_prices", len(rows))
        for bidder, budget in enumerate(budgets):
            row, limits = sized(rows[bidder], place := f"values[{bidder}]", items), [budget] * items
            if "max_prices" in given:
                limits = self.limits(limit_rows[bidder], f"max_prices[{bidder}]", items)
                limits = limits if budget is inf else [min(budget, limit) for limit in limits]
            if None in row:
                limits = [0 if value is None else limits[at] for at, value in enumerate(row)]
            bids.append(Bids(columns, cast("list[Amount]", self.row(row, place, 0)), limits))
        return bids

    def sparse(self, given: dict[str, object], budgets: list[Limit], items: int) -> list[Bids]:
        rows = cast("list[list[object]]", sized(given["bids"], "bids"))
        for at, row in enumerate(rows):
            if type(row) is not list or len(row) not in (3, 4):
                raise Malformed(f"bids[{at}]: expected bidder, item, value and perhaps max_price")
        who = indices([row[0] for row in rows], "bids[{}][0]", len(budgets))
        what = indices([row[1] for row in rows], "bids[{}][1]", items)
        values = self.amounts([row[2] for row in rows], "bids[{}][2]")
        limits = [budgets[bidder] for bidder in who]
        if 4 in map(len, rows):
            own = self.row([row[3] if row[3:] else None for row in rows], "bids[{}][3]", inf)
            limits = list(map(min, limits, own))
        pairs = [bidder * items + item for bidder, item in zip(who, what, strict=True)]
        if not all(map(lt, pairs, pairs[1:])):
            order = sorted(range(len(rows)), key=pairs.__getitem__)
            for first, at in pairwise(order):
                if pairs[first] == pairs[at]:
                    raise Malformed(f"bids[{at}]: has the bidder and the item of bids[{first}]")
            what, values = [what[at] for at in order], [values[at] for at in order]
            limits = [limits[at] for at in order]
        bids, end = [Bids((), (), ())] * len(budgets), 0
        for bidder, count in sorted(Counter(who).items()):
            part = slice(end, end := end + count)
            bids[bidder] = Bids(what[part], values[part], limits[part])
        return bids

    def certificate(self, raw: object) -> Certificate:
        version = raw.get("version") if isinstance(raw, dict) else None
        more = {"regrets", "lies", "branches"} if version == 2 else set()
        given = fields(raw, "certificate", CERTIFICATE_KEYS | more)
        if given["format"] != "exactauction-certificate":
            raise Malformed('format: expected "exactauction-certificate"')
        if type(version) is not int or version not in (1, 2, 3):
            raise Malformed("version: this checker reads versions 1, 2 and 3 only")
        regrets = None
        if more:
            regrets = self.amounts(given["regrets"], "regrets", self.bidders, MAX_PRICE_DIGITS)
        lies = {}
        for at, entry in enumerate(sized(given.get("lies", []), "lies")):
            lie = fields(entry, f"lies[{at}]", {"bidder", "assignment", "prices"})
            if (bidder := index(lie["bidder"], f"lies[{at}].bidder", self.bidders)) in lies:
                raise Malformed(f"lies[{at}]: is a second lie of bidder {bidder}")
            lies[bidder] = self.outcome(lie, f"lies[{at}].")
        outcome, stages = self.outcome(given, ""), self.stages(given["stages"], "stages")
        branches = self.branches(given.get("branches", []), "branches")
        return Certificate(version, outcome, stages, regrets, lies, branches)

    def outcome(self, given: dict[str, object], place: str) -> Outcome:
        won = enumerate(sized(given["assignment"], f"{place}assignment", self.bidders))
        return Outcome(
            [x if x is None else index(x, f"{place}assignment[{at}]", self.items) for at, x in won],
            self.amounts(given["prices"], f"{place}prices", self.items, MAX_PRICE_DIGITS),
        )

    def stages(self, raw: object, place: str) -> list[Stage]:
        stages: list[Stage] = []
        for number, stage in enumerate(sized(raw, place)):
            stages.append([])
            for at, entry in enumerate(sized(stage, f"{place}[{number}]")):
                given = fields(entry, here := f"{place}[{number}][{at}]", LISTING_KEYS)
                item = index(given["item"], f"{here}.item", self.items)
                [price] = self.amounts([given["price"]], f"{here}.price", 1, MAX_PRICE_DIGITS)
                stages[-1].append((item, price, self.who(given["rivals"], f"{here}.rivals", 2)))
        return stages

    def branches(self, raw: object, place: str) -> list[Branch]:
        if place.count(".") > MAX_DEPTH:
            raise Malformed(f"branches: nested deeper than the limit of {MAX_DEPTH}")
        branches = []
        for at, entry in enumerate(sized(raw, place)):
            given = fields(entry, here := f"{place}[{at}]", NONE, BRANCH_KEYS)
            bidders = self.who(given.get("bidders", []), f"{here}.bidders")
            item = index(given["item"], f"{here}.item", self.items) if "item" in given else None
            stages = self.stages(given.get("stages", []), f"{here}.stages")
            below = self.branches(given.get("branches", []), f"{here}.branches")
            if item is not None and (len(bidders) != 1 or below):
                raise Malformed(f"{here}: has an item, so it takes one bidder and no branches")
            branches.append(Branch(here, bidders, item, stages, below))
        return branches

    def who(self, raw: object, place: str, length: int | None = None) -> list[int]:
        return [index(bidder, place, self.bidders) for bidder in sized(raw, place, length)]

    def amounts(
        self, raw: object, place: str, length: int | None = None, digits: int = MAX_DIGITS
    ) -> list[Amount]:
        return cast("list[Amount]", self.row(sized(raw, place, length), place, None, digits))

    def limits(self, raw: object, place: str, length: int) -> list[Limit]:
        return self.row(sized(raw, place, length), place, inf)

    def row(
        self, entries: list[object], place: str, null: Limit | None, digits: int = MAX_DIGITS
    ) -> list[Limit]:
        """Amounts, where null means `null`. If `place` has braces, the index goes there."""
        if len(entries) > 9 and all_whole(entries, TOO_LARGE):
            return cast("list[Limit]", entries)
        row: list[Limit] = []
        for entry in entries:
            if type(entry) is int and 0 <= entry < TOO_LARGE:
                row.append(entry)
            elif entry is None and null is not None:
                row.append(null)
            elif type(entry) is str and len(entry) < 99 and entry.isascii() and entry.isdigit():
                row.append(int(entry))
            elif type(entry) is str and SHORT_DECIMAL.fullmatch(entry):
                row.append(self.decimal(entry))
            else:
                try:
                    row.append(self.amount(entry, digits, unlimited=null is inf))
                except Malformed as error:
                    shown = Decimal(entry) if type(entry) is int else ascii(entry)
                    here = (place if "{}" in place else place + "[{}]").format(len(row))
                    raise Malformed(f"{here}: {shown!s:.40} {error}") from None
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


def fields(
    raw: object, place: str, required: Set[str], optional: Set[str] = NONE
) -> dict[str, object]:
    """An object with these keys, less the optional ones that are null."""
    if type(raw) is not dict:
        raise Malformed(f"{place}: expected an object")
    if raw.keys() == required:
        return raw
    if unknown := raw.keys() - required - optional:
        raise Malformed(f"{place}: unknown key {min(unknown, key=str)!a:.40}")
    if missing := required - raw.keys():
        raise Malformed(f"{place}: the key {min(missing)!a} is missing")
    return {key: x for key, x in raw.items() if x is not None or key in required}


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


def indices(entries: list[object], place: str, count: int) -> list[int]:
    """`index` for many at once. The position of a bad one goes into the braces of `place`."""
    if all_whole(entries, count):
        return cast("list[int]", entries)
    return [index(entry, place.format(at), count) for at, entry in enumerate(entries)]


def all_whole(entries: list[object], count: int) -> bool:
    row = cast("list[int]", entries)
    return set(map(type, row)) == {int} and min(row) >= 0 and max(row) < count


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


def rule_of(certificate: object) -> str:
    """The rule that a well-formed certificate is about."""
    return "tie-break" if cast("dict[str, object]", certificate)["version"] == 3 else "optimal"


def main(arguments: Sequence[str]) -> int:
    try:
        if len(arguments) != 2:
            raise Malformed("usage: python checker.py AUCTION.json CERTIFICATE.json")
        auction, certificate = map(load, arguments)
        regrets = check(auction, certificate)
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
    right = "bidder-optimal" if rule_of(certificate) == "optimal" else "a valid tie-break"
    print(f"certified: the outcome is {right}")
    if regrets is not None:
        for bidder, regret in enumerate(regrets):
            if regret:
                print(f"certified: the regret of bidder {bidder} is exactly {show(regret, inf)}")
        print(f"certified: no {'other ' * any(regrets)}bidder can gain by lying")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
