"""The rows of some auctions to a book. A row may give a bid, a floor, a sale, or all of them."""

from typing import NamedTuple

import numpy as np

from exactauction.base.errors import quote
from exactauction.reading.logs.book import NONE, Amounts, Book, Flags, Indices
from exactauction.reading.logs.cells import Cells, Layout, Rows
from exactauction.reading.logs.sales import Bids, read_sales
from exactauction.words.labels import is_nothing

OUTCOME_ROLES = frozenset(("won", "winner", "position", "price"))


class Read(NamedTuple):
    """A book, and what became of its rows."""

    book: Book
    cells: Cells
    #: Per auction, whether the best bidder was taken to be the winner.
    guessed: Flags


class _Numbered(NamedTuple):
    """Bidders or items."""

    #: Per row, the one that it names.
    of_row: Indices
    #: Per bidder or item.
    auction: Indices
    name: Indices


def read_rows(rows: Rows, layout: Layout) -> Read:
    """Read them. An auction with a bad row is in `cells.spoilt`, and nonsense in the book."""
    cells = Cells(rows, layout)
    cells.spoil(cells.meanings("flaw", bool) > 0, lambda row: cells.word("flaw", row))
    if None in rows.ids:
        nameless = np.array([one is None for one in rows.ids]).repeat(rows.sizes)
        cells.spoil(nameless, lambda _: "the auction's id is blank")
    value, limit, floor = map(cells.amounts, ("value", "max_price", "reserve"))
    price, has_bid = cells.amounts("price"), value != NONE
    bidders, winner = _bidders(cells, has_bid)
    items = _items(cells, has_bid | (winner >= 0) | (price > 0) | (floor != NONE))
    bids = _one_per_pair(cells, bidders.of_row, items.of_row, value, limit, has_bid)
    bidder, item = bidders.of_row[bids], items.of_row[bids]
    budget = _shared(cells, "budget", cells.amounts("budget"), bidders)
    quality = _quality(cells, bidders, bidder, bids) if "quality" in layout.roles else None
    reserve, own = _floors(cells, floor, items)
    book = Book(
        stated=np.full(cells.count, not OUTCOME_ROLES.isdisjoint(layout.roles)),
        bidder_auction=bidders.auction,
        bidder_name=bidders.name,
        budget=budget,
        item_of=np.full(len(budget), NONE),
        item_auction=items.auction,
        item_name=items.name,
        reserve=reserve,
        price=np.full(len(reserve), NONE, price.dtype),
        bidder=bidder,
        item=item,
        value=value[bids],
        limit=limit[bids],
        floor=reserve[item] if own is None else own[bids],
        names=cells.names,
        clicks=layout.clicks,
        quality=quality,
    )
    guessed = read_sales(cells, book, Bids(bidders.of_row, items.of_row, winner, price))
    return Read(book, cells, guessed)


def _numbered(auction: Indices, key: Indices) -> tuple[Indices, Indices]:
    """Number the keys of each auction as they first occur. Also returns where they do."""
    keys = auction * (key.max(initial=0) + 1) + key
    order = keys.argsort(kind="stable")
    is_first = np.diff(keys[order], prepend=-1) != 0
    first = order[is_first]
    ranking = (auction[first] * len(key) + first).argsort(kind="stable")
    rank, numbers = np.empty_like(ranking), np.empty_like(order)
    rank[ranking] = np.arange(len(ranking))
    numbers[order] = rank[np.cumsum(is_first) - 1]
    return numbers, first[ranking]


def _bidders(cells: Cells, has_bid: Flags) -> tuple[_Numbered, Indices]:
    """The bidders, and the one that each row names as the winner, who may have made no bid."""
    auction, of_row = cells.auction, np.full(len(has_bid), NONE)
    if "bidder" not in cells.layout.roles:
        of_row[has_bid] = np.arange(has_bid.sum())
        nobody = np.full(len(has_bid), NONE)
        return _Numbered(of_row, auction[has_bid], nobody[has_bid]), nobody
    name = cells.named("bidder")
    cells.spoil(has_bid & (name == NONE), lambda _: "the bidder is blank")
    rows, known = np.flatnonzero(name >= 0), len(cells.names)

    def winner_number(word: str) -> int:
        # pandas writes 7 as 7.0 in a column that has blanks.
        plain = cells.number_of(word.removesuffix(".0"))
        return plain if plain < known else cells.number_of(word)

    winner = cells.meanings("winner", winner_number)
    # "NA" or "none" stands for nobody, unless it is a bidder's name.
    if len(doubtful := np.flatnonzero((cells.meanings("winner", is_nothing) > 0) & (winner >= 0))):
        keys = auction * len(cells.names)
        winner[doubtful[~np.isin((keys + winner)[doubtful], (keys + name)[rows])]] = NONE
    sales = np.flatnonzero(winner >= 0)
    owners, keys = auction[np.append(rows, sales)], np.append(name[rows], winner[sales])
    numbers, first = _numbered(owners, keys)
    of_row[rows], winner[sales] = numbers[: len(rows)], numbers[len(rows) :]
    return _Numbered(of_row, owners[first], keys[first]), winner


def _items(cells: Cells, needs_item: Flags) -> _Numbered:
    """The items. With clicks, each row names the first slot."""
    layout, auctions = cells.layout, np.arange(cells.count)
    if "item" in layout.roles:
        named = _named_items(cells, needs_item)  # which asks if there are clicks and several
        if layout.clicks is None:
            return named
    slots = len(layout.clicks or (1,))
    names = list(map(cells.number_of, layout.slots or [""] * slots))
    return _Numbered(cells.auction * slots, auctions.repeat(slots), np.tile(names, cells.count))


def _named_items(cells: Cells, needs_item: Flags) -> _Numbered:
    auction, name = cells.auction, cells.named("item")
    rows = np.flatnonzero(name >= 0)
    bare = np.flatnonzero(np.bincount(auction[rows], minlength=cells.count) == 0)
    owners, keys = np.append(auction[rows], bare), np.append(name[rows], np.full(len(bare), NONE))
    numbers, first = _numbered(owners, keys + 1)
    of_row = owners[first].searchsorted(np.arange(cells.count))[auction]
    later = rows[numbers[: len(rows)] != of_row[rows]]
    of_row[rows] = numbers[: len(rows)]
    if advice := cells.layout.item_doubt:
        cells.ask(later, lambda row: f"{quote(cells.word('item', row))} is a second item", advice)
    several = np.bincount(auction[later], minlength=cells.count) > 0
    blank = several[auction] & needs_item & (name == NONE)
    cells.spoil(blank, lambda _: "the item is blank, and the auction has several")
    return _Numbered(of_row, owners[first], keys[first])


def _one_per_pair(
    cells: Cells, bidder: Indices, item: Indices, value: Amounts, limit: Amounts, has_bid: Flags
) -> Indices:
    """The rows of the bids that count, by bidder and item."""
    rows, repeated = np.flatnonzero(has_bid & (bidder >= 0)), cells.layout.repeated
    keys = bidder[rows] * (item.max(initial=0) + 1) + item[rows]
    if (np.diff(keys) > 0).all():
        return rows
    order = np.lexsort((value[rows], keys) if repeated == "highest" else (keys,))
    rows, again = rows[order], np.diff(keys[order]) == 0
    if repeated is None:
        before, after = rows[:-1][again], rows[1:][again]
        cells.ask(
            after[(value[before] != value[after]) | (limit[before] != limit[after])],
            lambda row: f"{quote(cells.word('bidder', row))} has bid before in this auction",
            "choose with --repeated highest or --repeated last",
        )
    return rows.compress(np.append(~again, True))


def _shared(cells: Cells, noun: str, column: Amounts, owners: _Numbered) -> Amounts:
    """Each bidder's or item's amount. Rows may leave it blank, but must not differ."""
    shared, differing = _first_stated(column, owners)
    cells.spoil(differing, lambda _: f"an earlier row of this auction states another {noun}")
    return shared


def _first_stated(column: Amounts, owners: _Numbered) -> tuple[Amounts, Indices]:
    """Each owner's first amount, and the rows that state another."""
    rows = np.flatnonzero((column != NONE) & (owners.of_row >= 0))
    first, owner = np.full(len(owners.auction), len(column)), owners.of_row[rows]
    np.minimum.at(first, owner, rows)
    shared = np.append(column, NONE)[first]
    return shared, rows[shared[owner] != column[rows]]


def _quality(cells: Cells, bidders: _Numbered, bidder: Indices, bids: Indices) -> Amounts:
    quality = _shared(cells, "quality for this bidder", cells.amounts("quality"), bidders)
    cells.spoil(bids[quality[bidder] <= 0], lambda _: "the quality must be above 0")
    return np.where(quality > 0, quality, quality.max(initial=1))


def _floors(cells: Cells, floor: Amounts, items: _Numbered) -> tuple[Amounts, Amounts | None]:
    """Each item's reserve, and each row's own floor if some differ from it."""
    own = None
    if cells.layout.own_floors:
        reserve, differing = _first_stated(floor, items)
        if len(differing):
            reserve[items.of_row[differing]] = 0
            own = np.maximum(np.where(floor == NONE, reserve[items.of_row], floor), 0)
    else:
        reserve = _shared(cells, "floor; only --rule gsp takes a floor per row", floor, items)
    slots = len(cells.layout.clicks or (1,))
    return np.maximum(reserve[::slots].repeat(slots), 0), own
