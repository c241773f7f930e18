"""The fast way: settle as many auctions of a book as its columns can. The rest go the slow way."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from exactauction.base.amounts import Exact
from exactauction.formats.documents import Document
from exactauction.reading.logs.book import NONE, Amounts, Book, Flags, Indices, span
from verify.logs import fast_check, proposals
from verify.logs.fast_check import Markets
from verify.logs.result_lines import amount_text
from verify.logs.terms import Finding, Sale, Terms, fault_of
from verify.logs.units import markets_of, whole

_INFEASIBLE = ("", "above-bid", "below-floor")
_BLOCK = 128  # auctions, since NumPy is slow on one and few of a batch are ever looked at


class _Right(NamedTuple):
    """A right outcome of each `known` auction: with the stated assignment, if that `fits`."""

    known: Flags
    fits: Flags
    item_of: Indices
    price: Amounts


class _Block(NamedTuple):
    """Some auctions in Python's own numbers. Each has the `sales` from its start on."""

    starts: list[int]
    sales: list[tuple[object, ...]]
    infeasible: list[int]
    refuted: list[bool]
    fits: list[bool]


class Settlement:
    """The verdicts on a book's auctions, but for those that are `aside` or left open."""

    def __init__(self, book: Book, terms: Terms, aside: Flags) -> None:
        rule, self._terms = terms.rule, terms
        options = [amount or Fraction(0) for amount in (rule.tolerance, rule.increment, terms.tick)]
        self._units = units = whole(book, options)
        self._book = book = units.book
        #: How many of the units in a `Sale` make 1.
        self.scale = units.scale
        self._sizes = np.bincount(book.item_auction, minlength=len(aside))
        self._open = aside | (0 in (book.clicks or ()))
        self._open[book.item_auction[_winners(book.item_of, len(book.price)) > 1]] = True
        self._take(book.item_of)
        stated = np.where(book.price < 0, book.reserve * units.clicks, book.price * self._weight)
        if terms.require != "rule":
            right = self._as_required(stated)
        else:
            right = self._by_gsp() if rule.name == "gsp" else self._by_certificate(stated)
        if not book.stated.all():
            self._take(np.where(book.stated[book.bidder_auction], book.item_of, right.item_of))
            stated = np.where(book.stated[book.item_auction], stated, right.price)
        self._right, self._sold = right, self._holder >= 0
        self._paid = np.where(self._sold, stated, 0)
        self._gap = gap = abs(stated - right.price)
        self._open[book.item_auction[~self._sold & (book.price >= 0) & (gap != 0)]] = True
        self._blocks: dict[int, _Block] = {}
        #: Per auction.
        self.settled: Flags = right.known & ~self._open
        self.refuted = self.settled & (~right.fits | self._any(self._sold & (gap > self._slack)))

    def totals(self) -> tuple[Exact, Exact]:
        """What the sold items of the settled auctions cost, and what is due for them."""
        counted = self._sold & self.settled[self._book.item_auction]
        return sum(self._paid[counted].tolist()), sum(self._right.price[counted].tolist())

    def tolerated(self) -> tuple[int, Fraction]:
        """How many auctions pass only by the tolerance, and their largest gap."""
        passing = (self.settled & ~self.refuted)[self._book.item_auction]
        off = passing & self._sold & (self._gap != 0)
        pairs = set(zip(self._gap[off].tolist(), self._weight[off].tolist(), strict=True))
        largest, weight = 0, 1
        for gap, per in pairs:
            largest, weight = (gap, per) if gap * weight > largest * per else (largest, weight)
        return int(self._any(off).sum()), Fraction(largest, weight * self._units.rate_scale)

    def finding(self, number: int) -> Finding:
        """All about a settled auction."""
        block, at = divmod(number, _BLOCK)
        if block not in self._blocks:
            self._blocks[block] = self._listed(slice(block * _BLOCK, (block + 1) * _BLOCK))
        starts, sales, infeasible, refuted, fits = self._blocks[block]
        items = slice(starts[at], starts[at + 1])
        own = [Sale._make(sale) for sale in sales[items] if sale[1] or sale[2]]
        if not refuted[at]:
            return Finding("", own, False, {})
        fault = fault_of(_INFEASIBLE[max(infeasible[items])], not fits[at], own)
        return Finding(fault, own, not fits[at], {})

    def outcome(self, number: int, *, named: bool) -> Document:
        """The outcome that was computed for an auction."""
        book = self._book
        bidders, items = span(book.bidder_auction, number), span(book.item_auction, number)
        won, prices = self._item_of[bidders].tolist(), self._right.price[items].tolist()
        outcome = {
            "assignment": [None if item < 0 else item - items.start for item in won],
            "prices": [amount_text(price, self.scale) for price in prices],
        }
        if not named:
            return outcome
        everybody, everything = (np.arange(some.start, some.stop) for some in (bidders, items))
        return {"bidders": book.bidders(everybody), "items": book.items(everything), **outcome}

    def _take(self, item_of: Indices) -> None:
        """Find, per item, its winner and the bounds that the winner's bid sets on its price."""
        book, units = self._book, self._units
        self._item_of, self._holder = item_of, proposals.holders(item_of, len(book.price))
        self._weight = np.append(units.quality, 1)[self._holder] * units.clicks
        self._slack = self._weight * units.rate(self._terms.rule.tolerance or Fraction(0))

    @cached_property
    def _void(self) -> Flags:
        """Per bid, whether it is none: a value and a limit of 0. A tick lifts a budget of 0."""
        book = self._book
        penniless = (book.budget == 0) & (self._terms.tick is None)
        void: Flags = (book.value == 0) & ((book.limit == 0) | penniless[book.bidder])
        return void

    @cached_property
    def _bounds(self) -> tuple[Amounts, Amounts, Amounts]:
        """Per item: its winner's floor, value and limit. No bid has a limit below 0."""
        book, units, item_of = self._book, self._units, self._item_of[self._book.bidder]
        held = np.flatnonzero(item_of == book.item if book.clicks is None else item_of >= 0)
        held = held[~self._void[held]]
        item, never = item_of[held], np.full(len(held), units.never, book.value.dtype)
        weight, budget = self._weight[item], book.budget[book.bidder[held]]
        limit = np.minimum(
            np.where(book.limit[held] < 0, never, book.limit[held] * weight),
            np.where(budget < 0, never, budget * (units.scale // units.rate_scale)),
        )
        bounds = (
            book.reserve * self._weight,
            np.zeros_like(book.price),
            np.full_like(book.price, -1),
        )
        tick = int((self._terms.tick or 0) * units.scale)
        found = book.floor[held] * weight, book.value[held] * weight, limit + tick
        for bound, amounts in zip(bounds, found, strict=True):
            bound[item] = amounts
        return bounds

    def _infeasible(self, paid: Amounts) -> Indices:
        """Per item, the place in `_INFEASIBLE` of what is wrong with its price."""
        floor, value, limit = self._bounds
        rule, least = self._terms.rule, np.maximum(paid - self._slack, floor)
        above = (least > value) | (least > limit if rule.inclusive else least >= limit)
        below = paid + self._slack < floor
        if rule.name == "gsp":
            below = (limit >= 0) & (below | (np.minimum(value, limit) < floor))
        return np.where(self._holder < 0, 0, np.where(below, 2, above))

    def _any(self, items: Flags) -> Flags:
        """Per auction, whether any of its items is flagged."""
        return np.bincount(self._book.item_auction[items], minlength=len(self._open)) > 0

    def _holds(self, *checks: Iterable[tuple[str, Indices]]) -> Flags:
        holds = np.ones(len(self._open), bool)
        for _, auctions in chain(*checks):
            holds[auctions] = False
        return holds

    def _markets(self) -> Markets:
        markets, unfit = markets_of(self._units, self._terms.tick)
        self._open[unfit] = True
        return markets

    def _passes(
        self, markets: Markets, item_of: Indices, price: Amounts, *, minimal: bool = True
    ) -> Flags:
        """Per auction, whether an outcome is envy-free, and if `minimal` has a stage too."""
        checks = []
        if self._terms.rule.inclusive:
            checks.append(fast_check.check_tie_break(markets, item_of, price))
            markets = fast_check.lifted(markets, item_of)
        checks.append(fast_check.check_envy_free(markets, item_of, price))
        if minimal:
            stage = proposals.rivals(markets, item_of, price)
            checks.append(fast_check.check_stage(markets, price, stage))
        return self._holds(*checks)

    def _by_certificate(self, stated: Amounts) -> _Right:
        book, markets, ties = self._book, self._markets(), self._terms.rule.inclusive
        exact = book.stated
        if exact.any():
            exact = exact & self._passes(markets, book.item_of, stated)
        if (exact | self._open).all():
            return _Right(exact, exact, book.item_of, stated)
        by_method = ~exact & ~self._open & (self._sizes > 1)
        item_of, price = proposals.outcomes(markets, by_method, strict=not ties)
        proved = self._passes(markets, item_of, price)
        # Under `optimal` the prices alone decide the stage, and ours has been checked.
        fits = exact | ~book.stated | self._passes(markets, book.item_of, price, minimal=ties)
        # With several items, it takes the slow way to say which winner is wrong, and why.
        known = exact | (proved & (fits | (self._sizes == 1)))
        keep = (fits & book.stated)[book.bidder_auction]
        price = np.where(exact[book.item_auction], stated, price)
        return _Right(known, fits, np.where(keep, book.item_of, item_of), price)

    def _gsp_bids(self) -> Amounts:
        """Per bid, the lower of the value and the limit, or less than 0 if it is no bid."""
        book = self._book
        bid, budget = book.value, book.budget[book.bidder]
        for limit in (book.limit, budget):
            bid = np.where((limit >= 0) & (limit < bid), limit, bid)
        if book.clicks is None:
            self._open |= self._sizes != 1
        else:
            # For slots, no bid counts as a bid of 0, which may win or add an increment to a price.
            absent = np.bincount(book.bidder[~self._void], minlength=len(book.budget)) == 0
            may_follow = self._any(book.reserve == 0) & bool(self._terms.rule.increment)
            matters = absent & ((book.item_of >= 0) | may_follow[book.bidder_auction])
            self._open[book.bidder_auction[matters | (book.budget >= 0)]] = True
        return np.where(self._void, NONE, bid)

    def _by_gsp(self) -> _Right:
        book, units, bid = self._book, self._units, self._gsp_bids()
        clicks, increment = (
            book.clicks or (1,),
            units.rate(self._terms.rule.increment or Fraction(0)),
        )
        slots = np.array(sorted(range(len(clicks)), key=lambda slot: -clicks[slot]))
        auction, quality = book.bidder_auction[book.bidder], units.quality[book.bidder]
        won = book.item_of[book.bidder]
        claim = np.where(won < 0, len(slots), slots.argsort()[(won - book.item) % len(slots)])
        # A losing bid of 0 may be left out, which changes a price only if there is an increment.
        left_out = (bid == 0) & (book.floor == 0) & (won < 0) & book.stated[auction]
        self._open[auction[left_out & bool(increment)]] = True
        score = np.where(left_out, NONE, bid) * quality
        winners, places, charge = fast_check.gsp(
            auction, score, book.floor * quality, increment * quality, claim, len(slots)
        )
        item = book.item[winners] + slots[places]
        item_of = np.full(len(book.item_of), NONE)
        price = book.reserve * units.clicks * (book.quality is None)
        item_of[book.bidder[winners]], price[item] = item, charge * units.clicks[item]
        fits = self._holds([("gsp", book.bidder_auction[item_of != book.item_of])]) | ~book.stated
        return _Right(np.ones_like(fits), fits, item_of, price)

    def _as_required(self, stated: Amounts) -> _Right:
        """The nearest feasible prices stand in for those that are due."""
        book, rule = self._book, self._terms.rule
        if rule.name == "gsp":
            self._gsp_bids()
            known = book.stated & (self._terms.require == "feasible")
        else:
            markets, known = self._markets(), book.stated
            if self._terms.require == "envy-free":
                known = known & self._passes(markets, book.item_of, stated, minimal=False)
        floor, value, limit = self._bounds
        due = np.maximum(np.minimum(stated, np.minimum(value, limit)), floor)
        fits = ~self._any(self._infeasible(stated) > 0)
        due = np.where(self._holder < 0, np.maximum(stated, book.reserve), due)
        return _Right(known, fits, book.item_of, due)

    @cached_property
    def _sales(self) -> tuple[Indices, Amounts, Amounts, Indices]:
        """Per item: who should win it, the most that its winner may pay, its weight, its flaw."""
        units, (_, value, limit) = self._units, self._bounds
        rightful = proposals.holders(self._right.item_of, len(value))
        weight = np.where(
            self._sold, self._weight, np.append(units.quality, 1)[rightful] * units.clicks
        )
        return rightful, np.minimum(value, limit), weight, self._infeasible(self._paid)

    def _listed(self, auctions: slice) -> _Block:
        book = self._book
        items = np.arange(*book.item_auction.searchsorted((auctions.start, auctions.stop)))
        rightful, most, weight, infeasible = (column[items] for column in self._sales)
        sales = zip(
            book.items(items),
            book.bidders(self._holder[items]),
            book.bidders(rightful),
            self._paid[items].tolist(),
            self._right.price[items].tolist(),
            most.tolist(),
            [self._units.rate_scale * each for each in weight.tolist()],
            strict=True,
        )
        return _Block(
            [0, *np.cumsum(self._sizes[auctions]).tolist()],
            list(sales),
            infeasible.tolist(),
            self.refuted[auctions].tolist(),
            self._right.fits[auctions].tolist(),
        )


def _winners(item_of: Indices, items: int) -> Indices:
    return np.bincount(item_of[item_of >= 0], minlength=items)
