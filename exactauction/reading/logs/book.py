"""Many auctions and their stated outcomes, side by side in columns."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactauction.base.amounts import Exact
from exactauction.model.auction import Auction

Indices: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
#: Whole numbers in int64. Where one does not fit, the array holds Python's exact numbers instead.
Amounts: TypeAlias = NDArray[np.int64]

#: Amounts are read in millionths, which nearly all logs are whole in.
UNIT: Final = 10**6
#: No amount, no limit, nobody or nothing.
NONE: Final = -1


class Book(NamedTuple):
    """Bidders, items and bids are each numbered through all auctions, auction by auction.

    With `clicks`, the items are the slots. A bidder then has one bid, which names the first slot,
    and all amounts but the budgets are per click.
    """

    #: Per auction: whether it has an outcome.
    stated: Flags
    #: Per bidder: the auction, the name's place in `names`, the budget, and the item won.
    bidder_auction: Indices
    bidder_name: Indices
    budget: Amounts
    item_of: Indices
    #: Per item: the auction, the name, the reserve and the stated price.
    item_auction: Indices
    item_name: Indices
    reserve: Amounts
    price: Amounts
    #: Per bid, in the order of bidders and then of items. `floor` is the reserve for this bid.
    bidder: Indices
    item: Indices
    value: Amounts
    limit: Amounts
    floor: Amounts
    names: Sequence[str] = ()
    clicks: tuple[Exact, ...] | None = None
    #: Per bidder.
    quality: Amounts | None = None

    def bidders(self, which: Indices) -> list[str | None]:
        """The names of some bidders, and `None` for nobody."""
        return self._called(self.bidder_auction, self.bidder_name, which, "bidder")

    def items(self, which: Indices) -> list[str | None]:
        """The same for items."""
        noun = "item" if self.clicks is None else "slot"
        return self._called(self.item_auction, self.item_name, which, noun)

    def _called(
        self, owners: Indices, names: Indices, which: Indices, noun: str
    ) -> list[str | None]:
        """Those that have no name go by their places from 1, as in an `Auction`."""
        if not len(owners):
            return [None] * len(which)
        places = which - owners.searchsorted(owners[which]) + 1
        return [
            None if at < 0 else f"{noun} {place}" if own < 0 else self.names[own]
            for at, own, place in zip(
                which.tolist(), names[which].tolist(), places.tolist(), strict=True
            )
        ]


class Case(NamedTuple):
    """One auction of a book. Prices are per item, so no longer per click."""

    auction: Auction
    assignment: list[int | None] | None
    prices: list[Exact | None]
    #: Each bidder's floor per click, if they are not all the auction's.
    floors: list[Exact] | None


def amounts(units: Sequence[Exact]) -> Amounts:
    """An array of numbers of `UNIT`s."""
    narrow = set(map(type, units)) <= {int} and max(units, default=0) < 2**62
    return np.array(units, np.int64 if narrow else object)


def simplest(number: Exact) -> Exact:
    """The number as an `int`, if it is whole."""
    return number.numerator if number.denominator == 1 else number


def span(owners: Indices, owner: int) -> slice:
    """Where an auction's bidders or items stand."""
    return slice(*owners.searchsorted((owner, owner + 1)).tolist())


def case_of(book: Book, number: int) -> Case:
    """An auction of a book as the rest of the project takes it."""
    bidders, items = span(book.bidder_auction, number), span(book.item_auction, number)
    bids = slice(*book.bidder.searchsorted((bidders.start, bidders.stop)).tolist())
    who = (book.bidder[bids] - bidders.start).tolist()
    values, limits = _exact(book.value[bids]), _exact(book.limit[bids])
    reserves, prices = _exact(book.reserve[items]), _exact(book.price[items])
    height = bidders.stop - bidders.start
    won = [None if item == NONE else item - items.start for item in book.item_of[bidders].tolist()]
    names, things = _names(book, book.bidder_name[bidders]), _names(book, book.item_name[items])
    budgets = _exact(book.budget[bidders])
    if book.clicks is None:
        auction = Auction(
            shape=(height, len(reserves)),
            bids=list(
                zip(who, (book.item[bids] - items.start).tolist(), values, limits, strict=True)
            ),
            budgets=budgets,
            reserves=reserves,
            bidders=names,
            items=things,
        )
    else:
        quality = None if book.quality is None else _exact(book.quality[bidders])
        auction = Auction(
            value_per_click=_spread(values, who, height),
            max_price_per_click=_spread(limits, who, height),
            reserve_per_click=reserves,
            clicks=book.clicks,
            quality=quality,
            budgets=budgets,
            bidders=names,
            items=things,
        )
        winners = {slot: bidder for bidder, slot in enumerate(won) if slot is not None}
        for slot, bidder in winners.items():
            weight = book.clicks[slot] * ((quality and quality[bidder]) or 1)
            prices[slot] = (prices[slot] or 0) * weight
    floors = _exact(book.floor[bids])
    own = (book.floor[bids] != book.reserve[book.item[bids]]).any()
    return Case(
        auction,
        won if book.stated[number] else None,
        prices,
        [floor or 0 for floor in _spread(floors, who, height)] if own else None,
    )


def _exact(units: Amounts) -> list[Exact | None]:
    return [None if count == NONE else Fraction(count, UNIT) for count in units.tolist()]


def _names(book: Book, places: Indices) -> list[str] | None:
    return None if NONE in places else [book.names[place] for place in places.tolist()]


def _spread(entries: list[Exact | None], who: list[int], height: int) -> list[Exact | None]:
    """One entry per bidder, which is 0 for whoever has no bid."""
    own = dict(zip(who, entries, strict=True))
    return [own.get(bidder, 0) for bidder in range(height)]
