"""Who won what at which price, from the columns `won`, `winner`, `position` and `price`."""

from functools import partial
from typing import NamedTuple

import numpy as np

from exactauction.base.errors import quote
from exactauction.reading.logs.book import NONE, Amounts, Book, Flags, Indices
from exactauction.reading.logs.cells import Cells
from exactauction.words.labels import is_loss, is_nothing, says

#: A cell that says neither yes nor no, or that names none of the slots.
UNKNOWN = -2


class Bids(NamedTuple):
    """Per row: its bidder, its item, the winner that it names, and its price."""

    bidder: Indices
    item: Indices
    winner: Indices
    price: Amounts


def says_won(cell: str) -> int:
    """1 for a win, 0 for none, or `UNKNOWN`."""
    if says(cell, "yes", "won"):
        return 1
    return 0 if is_nothing(cell) or says(cell, "no") or is_loss(cell) else UNKNOWN


def slot_of(names: tuple[str, ...] | None, count: int, cell: str) -> int:
    """The slot that a cell names, or numbers from 1; `NONE` for none, or `UNKNOWN`."""
    if names and cell in names:
        return names.index(cell)
    number = cell.removesuffix(".0")
    if names and number in names:
        return names.index(number)
    if is_nothing(cell) or number == "0":
        return NONE
    numbered = number.isdecimal() and len(number) < 9 and not any(map(str.isdecimal, names or ()))
    return int(number) - 1 if numbered and int(number) <= count else UNKNOWN


def read_sales(cells: Cells, book: Book, rows: Bids) -> Flags:
    """Fill in `book.item_of` and `book.price`. Returns where the best bidder was taken to win."""
    guessed = np.zeros(cells.count, bool)
    if not book.stated.any():
        return guessed
    bids = np.bincount(book.bidder_auction[book.bidder], minlength=cells.count)
    if cells.layout.roles.isdisjoint(("won", "winner", "position")):
        taker, item = _payers(cells, book, rows, guessed), rows.item
    else:
        taker, item = _winners(cells, book, rows)
    orphans = ((taker >= 0) | (rows.price > 0)) & (bids == 0)[cells.auction]
    cells.spoil(orphans, lambda _: "this is an outcome of an auction that has no bids")
    sales = np.flatnonzero(taker >= 0)
    book.item_of[taker[sales]] = item[sales]
    cells.spoil(
        sales[book.item_of[taker[sales]] != item[sales]],
        lambda _: (
            "the bidder wins another item too, but can take only one; if the items are sold "
            "separately, make the item a part of the auction's id: --columns auction=A,auction=B"
        ),
    )
    _prices(cells, book, rows, taker, item)
    return guessed


def _winners(cells: Cells, book: Book, rows: Bids) -> tuple[Indices, Indices]:
    """Per row, who wins by it, and what."""
    layout, taker = cells.layout, rows.winner
    if "won" in layout.roles:
        won = cells.meanings("won", says_won)
        reason = "says neither that the bid won nor that it lost"
        cells.spoil(won == UNKNOWN, lambda row: f"{quote(cells.word('won', row))} {reason}")
        cells.spoil((won == 1) & (rows.bidder == NONE), lambda _: "the winning row has no bidder")
        taker = np.where(won == 1, rows.bidder, NONE)
    if "position" not in layout.roles:
        return taker, rows.item
    slot = cells.meanings("position", partial(slot_of, layout.slots, len(book.clicks or (1,))))

    def no_slot(row: int) -> str:
        return f"the position {quote(cells.word('position', row))} is none of the slots"

    if "won" not in layout.roles:
        named = np.where(rows.bidder >= 0, rows.bidder, taker)
        taker = np.where((slot >= 0) | (rows.bidder == NONE), named, NONE)
    beyond = (slot < 0) & ((taker >= 0) | (rows.price > 0))
    if layout.slots is None and len(book.clicks or ()) < 2:
        advice = "give each slot's clicks with --clicks, or say --columns item= or ignore= for it"
        cells.ask(np.flatnonzero(beyond & (slot == UNKNOWN)), no_slot, advice)
    elif book.clicks:
        hint = "; to count them from 0, name them, as in --clicks 0=100,1=50"
        cells.spoil(beyond, lambda row: no_slot(row) + hint * (cells.word("position", row) == "0"))
    return taker, rows.item + np.maximum(slot, 0)


def _payers(cells: Cells, book: Book, rows: Bids, guessed: Flags) -> Indices:
    """Per row, who pays its price where no winner is named: its own bidder, or else the best."""
    items = len(book.reserve)
    charged = np.bincount(rows.item[rows.price > 0], minlength=items) > 0
    paying = np.flatnonzero(np.where(charged[rows.item], rows.price > 0, rows.price == 0))
    item, lowest, highest = (
        rows.item[paying],
        np.full(items, len(book.budget)),
        np.full(items, NONE),
    )
    np.minimum.at(lowest, item, rows.bidder[paying])
    np.maximum.at(highest, item, rows.bidder[paying])
    several = (np.bincount(book.item_auction) > 1)[book.item_auction]
    evident = (lowest == highest) & (highest >= 0) & (several | cells.layout.payments)
    cells.spoil(
        paying[(several & charged & ~evident)[item]],
        lambda _: "this price has no winner, and the auction has several items",
    )
    best, takes_part = _best_bidders(book)
    sold = charged | (takes_part & (evident | ~several))
    guessed[book.item_auction[item[(sold & ~evident)[item]]]] = True
    taker = np.full(len(rows.item), NONE)
    taker[paying] = np.where(sold, np.where(evident, highest, best), NONE)[item]
    return taker


def _best_bidders(book: Book) -> tuple[Indices, Flags]:
    """Per item, the first bidder with the highest offer, and whether that reaches the floor."""
    offer, capped = book.value, np.zeros(len(book.value), bool)
    for limit in (book.limit, book.budget[book.bidder]):
        binds = (limit != NONE) & (limit <= offer)
        offer, capped = np.where(binds, limit, offer), capped | binds
    takes_part = offer >= book.floor
    if book.quality is not None:
        offer = offer.astype(object) * book.quality[book.bidder]
    order = np.lexsort((capped, -offer, ~takes_part, book.item))
    first = order[np.diff(book.item[order], prepend=NONE) != 0]
    best, reaches = np.full(len(book.reserve), NONE), np.zeros(len(book.reserve), bool)
    best[book.item[first]], reaches[book.item[first]] = book.bidder[first], takes_part[first]
    return best, reaches


def _prices(cells: Cells, book: Book, rows: Bids, taker: Indices, item: Indices) -> None:
    """The winner's own row says what an item cost. Other rows may repeat that, or have 0."""
    price, wins = rows.price, taker >= 0
    own = wins & ((rows.bidder == taker) | (rows.bidder == NONE))
    others = (price > 0) & (wins | (len(book.clicks or ()) < 2))
    for stating in (wins & (price == 0), others, own & (price != NONE)):
        book.price[item[stating]] = price[stating]
    winners = np.bincount(book.item_of[book.item_of >= 0], minlength=len(book.price))
    cells.spoil(wins & (book.price[item] == NONE), lambda _: "the winner has no price")
    differs = (others | (own & (price == 0))) & (winners == 1)[item] & (price != book.price[item])
    cells.spoil(differs, lambda _: "another row of this auction states another price")
    book.price[winners == 0] = NONE
