"""The families of auctions that an input starts from, all in small whole amounts."""

from collections.abc import Callable
from fractions import Fraction
from typing import Final

from verify.strategies import degeneracies
from verify.strategies.choices import Pick, one_of, shuffled
from verify.strategies.editable import EditableAuction, exact


def contested(bidders: int, items: int, pick: Pick) -> EditableAuction:
    """Values on which all agree roughly, so that they compete. No limits, and no reserves."""
    style = pick(4)
    if style == 3:  # as in sponsored search
        clicks = [1 + pick(4) for _ in range(items)]
        rates = [1 + pick(4) for _ in range(bidders)]
        return EditableAuction.plain([[rate * count for count in clicks] for rate in rates], items)
    spread, noise = ((8, 2), (6, 4), (1, 10))[style]
    quality = [1 + pick(spread) for _ in range(items)]
    return EditableAuction.plain(
        [[base + pick(noise) for base in quality] for _ in range(bidders)], items
    )


def degenerate(bidders: int, items: int, pick: Pick) -> EditableAuction:
    """A contested auction, made degenerate."""
    draft = contested(bidders, items, pick)
    if bidders and items:
        degeneracies.degenerate(draft, pick)
    return draft


def scattered(bidders: int, items: int, pick: Pick) -> EditableAuction:
    """Values, reserves and limits of one size, with nothing else in common. Bids may be few."""
    top = one_of((4, 10, 30), pick)
    values = [[pick(top) + pick(top) for _ in range(items)] for _ in range(bidders)]
    draft = EditableAuction.plain(values, items)
    draft.reserves = [pick(top) + one_of((0, 0, top, 2 * top), pick) for _ in range(items)]
    for _ in range(pick(bidders * items + 1)):
        draft.set_limit(*draft.pair(pick), pick(2 * top))
    if pick(3) == 0:
        draft.blanks = [[pick(2) == 0 for _ in row] for row in values]
    return draft


def sponsored(bidders: int, items: int, pick: Pick) -> EditableAuction:
    """Amounts per click, for slots in the order of their clicks."""
    rates = [pick(max(7, bidders)) for _ in range(bidders)]
    if min(bidders, items) > 8:  # in any other order, a plain mechanism takes seconds
        rates.sort(reverse=True)
    draft = EditableAuction.plain([[rate] * items for rate in rates], items)
    unit, spread = one_of((1, 1, 1, 3, 10, 100), pick), one_of((3, 9), pick) + items
    draft.clicks = [unit * (1 + pick(spread)) for _ in range(items)]
    draft.clicks.sort(reverse=True)
    draft.per_click = True
    draft.reserves = [1 + pick(3)] * items if pick(2) else [pick(4) for _ in range(items)]
    for _ in range(pick(4) if bidders and items else 0):
        bidder, item = draft.pair(pick)
        if pick(3):
            draft.set_limit(bidder, item, 1 + pick(max(rates) + 1))
        else:
            draft.blanks[bidder][item] = True
    return draft


def add_quality(draft: EditableAuction, pick: Pick) -> None:
    """Scores as platforms give them: small whole numbers, tenths, or hundredths around 1."""
    count, unit = one_of(((3, 1), (10, 1), (4, 2), (10, 10), (10, 10), (200, 100)), pick)
    draft.quality = [exact(Fraction(1 + pick(count), unit)) for _ in range(draft.bidders)]


# The large auctions below take few raises, so that a plain, slow mechanism can answer them.


def crowd(bidders: int, items: int, pick: Pick) -> EditableAuction:
    """All bid on everything, and each has one or two favourites."""
    draft = EditableAuction.plain(
        [[3 + pick(20) for _ in range(items)] for _ in range(bidders)], items
    )
    for bidder in range(bidders):
        for _ in range(1 + pick(2)):
            draft.values[bidder][pick(items)] = 25 + pick(3 * bidders)
    return draft


def favourites(bidders: int, items: int, pick: Pick, *, sparse: bool) -> EditableAuction:
    """Most bidders have an item to themselves. Some meet a rival, a limit or a reserve."""
    values = [[0 if sparse else pick(8) for _ in range(items)] for _ in range(bidders)]
    draft = EditableAuction.plain(values, items)
    draft.blanks = [[sparse] * items for _ in range(bidders)]
    draft.reserves = [pick(2) * pick(12) for _ in range(items)]
    order = shuffled(items, pick)
    for bidder in range(bidders):
        first = order[bidder % items]
        # One in eight is a weak rival, who raises a few prices and gives up.
        highest = 30 if bidder < items and pick(8) else 5
        for item, least in ((pick(items), 1), (pick(items), highest // 3), (first, highest)):
            draft.values[bidder][item], draft.blanks[bidder][item] = least + pick(20), False
        if (kind := pick(8)) == 0:
            draft.budgets[bidder] = 1 + pick(8)
        elif kind == 1:
            draft.limits[bidder][first] = 1 + pick(8)
    return draft


def unanimous(bidders: int, items: int, pick: Pick) -> EditableAuction:
    """All rank the items alike, so that somebody ends with a last choice."""
    quality = [2 * rank for rank in shuffled(items, pick)]
    keenness = sorted((3 + pick(bidders) for _ in range(bidders)), reverse=True)
    return EditableAuction.plain([[base + keen for base in quality] for keen in keenness], items)


def ladder(bidders: int, items: int, pick: Pick) -> EditableAuction:
    """Each bidder likes two neighbouring items, and a latecomer moves them all along."""
    draft = EditableAuction.plain([[pick(3) for _ in range(items)] for _ in range(bidders)], items)
    for link in range(min(bidders - 1, items - 2)):
        draft.values[link][link : link + 2] = [50, 50 - pick(2)]
    draft.values[-1][0] = 60 + items
    return draft


def tiled(bidders: int, items: int, pick: Pick) -> EditableAuction:
    """Small degenerate auctions side by side."""
    draft = EditableAuction.plain([[0] * items] * bidders, items)
    draft.blanks = [[True] * items for _ in range(bidders)]
    for first in range(0, bidders, 4):
        tile = degenerate(min(4, bidders - first), min(3, items), pick)
        left = pick(items - tile.items + 1)
        for row in range(tile.bidders):
            draft.values[first + row][left : left + tile.items] = tile.values[row]
            draft.limits[first + row][left : left + tile.items] = tile.limits[row]
            draft.blanks[first + row][left : left + tile.items] = tile.blanks[row]
    return draft


def outbidding(bidders: int, items: int, pick: Pick) -> EditableAuction:
    """Each bidder outbids the one before, so that prices rise again and again."""
    draft = EditableAuction.plain([[pick(3) for _ in range(items)] for _ in range(bidders)], items)
    for bidder in range(bidders):
        for item in (bidder % items, pick(items)):
            draft.values[bidder][item] = 5 + 2 * bidder + pick(2)
    return draft


def add_weak_winner(draft: EditableAuction, pick: Pick) -> None:
    """Let the bidder with the lowest values win: nobody else wants the item, or can pay for it."""
    bidder = max(draft.bidders - 2 - pick(3), 0)
    item = draft.items - 1 if pick(3) else pick(draft.items)
    priced_out = pick(3) == 0
    for values, limits in zip(draft.values, draft.limits, strict=True):
        values[item], limits[item] = (values[item], 1) if priced_out else (pick(2), None)
    draft.values[bidder], draft.limits[bidder] = [0] * draft.items, [None] * draft.items
    draft.values[bidder][item], draft.reserves[item] = 2, 0


LARGE: Final[tuple[Callable[[int, int, Pick], EditableAuction], ...]] = (
    crowd,
    unanimous,
    ladder,
    tiled,
    outbidding,
)
