"""A book in whole numbers of one unit, and its auctions as the fast check takes them."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from exactauction.model.tables import MAX_PACKED
from exactauction.reading.logs.book import NONE, UNIT, Amounts, Book, Indices, amounts, simplest
from verify.logs.fast_check import Markets

_MONEY = ("budget", "reserve", "price", "value", "limit", "floor")
_FINEST = 10**40  # past this, whole numbers would cost more than fractions do


class Whole(NamedTuple):
    """A book in which no product of an amount, a quality and clicks overflows."""

    book: Book
    #: How many of the book's units make 1, and how many make 1 once quality and clicks are in.
    rate_scale: int
    scale: int
    #: Per bidder and per item. Both are 1 where the log has none.
    quality: Amounts
    clicks: Amounts
    #: More than any such product.
    never: int

    def rate(self, amount: Fraction) -> int:
        """An option's amount in the book's unit."""
        return int(amount * self.rate_scale)


def whole(book: Book, options: Sequence[Fraction]) -> Whole:
    """Choose the units. The amounts of `options` will be whole in them too."""
    columns: list[Amounts] = [getattr(book, name) for name in _MONEY]
    weighted = book.clicks is not None
    money, rate_scale = _rescaled(columns, options, shrink=weighted)
    [quality], quality_scale = (
        ([np.ones(len(book.item_of), np.int64)], 1)
        if book.quality is None
        else _rescaled([book.quality], (), shrink=True)
    )
    counts = book.clicks or (1,)
    click_scale = math.lcm(*(count.denominator for count in counts))
    clicks = [int(count * click_scale) for count in counts]
    most = max(*(math.ceil(option * rate_scale) for option in options), *map(_most, money))
    never = 2 * most * max(_most(quality), quality_scale) * max(*clicks, click_scale) + 1
    wide = never > MAX_PACKED or any(column.dtype == object for column in (*money, quality))
    kind = object if wide else np.int64
    rescaled: dict[str, Any] = {
        name: column.astype(kind, copy=False) for name, column in zip(_MONEY, money, strict=True)
    }
    return Whole(
        book._replace(**rescaled),
        rate_scale,
        rate_scale * quality_scale * click_scale,
        quality.astype(kind, copy=False),
        np.tile(np.array(clicks, kind), len(book.reserve) // len(clicks)),
        never,
    )


def markets_of(units: Whole, tick: Fraction | None) -> tuple[Markets, Indices]:
    """The auctions with a bid per slot, and those that the certificate does not take.

    Those have a reserve beside a quality, or an amount off the `tick` of inclusive budgets.
    """
    book, never = units.book, units.never
    bidder, item, value, limit = book.bidder, book.item, book.value, book.limit
    budget, reserve = book.budget, book.reserve
    if book.clicks is not None:
        slots = len(book.clicks)
        bidder, item = bidder.repeat(slots), (item[:, None] + np.arange(slots)).ravel()
        weight = units.quality[bidder] * units.clicks[item]
        value, limit = value.repeat(slots) * weight, limit.repeat(slots)
        limit = np.where(limit < 0, NONE, limit * weight)
        budget = np.where(budget < 0, NONE, budget * (units.scale // units.rate_scale))
        reserve = reserve * units.clicks
    limit, budget = (np.where(column < 0, never, column) for column in (limit, budget))
    unfit = [book.item_auction[(reserve > 0) & (book.quality is not None)]]
    if tick is not None:
        step = int(tick * units.scale)
        odd = (value % step != 0) | ((limit < never) & (limit % step != 0))
        unfit.append(book.bidder_auction[bidder[odd]])
        unfit.append(book.bidder_auction[(budget < never) & (budget % step != 0)])
        unfit.append(book.item_auction[reserve % step != 0])
        limit = np.where((limit < never) & ((value > 0) | (limit > 0)), limit + step, limit)
        budget = np.where(budget < never, budget + step, never)
    limit = np.minimum(limit, budget[bidder])
    auctions = book.bidder_auction, book.item_auction
    return Markets(*auctions, reserve, bidder, item, value, limit, never), np.concatenate(unfit)


def _rescaled(
    columns: list[Amounts], options: Sequence[Fraction], *, shrink: bool
) -> tuple[list[Amounts], int]:
    """Columns of `UNIT`s in another unit, and how many of it make 1. `shrink` makes it large."""
    factor = math.lcm(*((option * UNIT).denominator for option in options))
    wide = [column for column in columns if column.dtype == object]
    finest = math.lcm(factor, *{x.denominator for column in wide for x in column.tolist()})
    if wide or factor > 1:
        factor = finest if finest < _FINEST else factor
        columns = [
            amounts([NONE if x < 0 else simplest(x * factor) for x in column.tolist()])
            for column in columns
        ]
        return columns, UNIT * factor
    if not shrink:
        return columns, UNIT
    divisors = (int(np.gcd.reduce(column[column > 0], initial=0)) for column in columns)
    divisor = math.gcd(UNIT, *divisors, *(int(option * UNIT) for option in options))
    return [column // divisor for column in columns], UNIT // divisor  # which keeps NONE


def _most(column: Amounts) -> int:
    return (
        math.ceil(column.max(initial=1)) if column.dtype == object else int(column.max(initial=1))
    )
