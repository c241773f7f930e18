"""The small whole amounts that an input starts from."""

from collections.abc import Callable
from typing import Final

from verify.strategies import twists
from verify.strategies.draft import Draft, Pick, one_of, shuffled


def contested(bidders: int, items: int, pick: Pick) -> Draft:
    """Values on which all agree roughly, so that they compete. No limits, and no reserves."""
    style = pick(4)
    if style == 3:  # as in sponsored search
        clicks = [1 + pick(4) for _ in range(items)]
        rates = [1 + pick(4) for _ in range(bidders)]
        return Draft.plain([[rate * count for count in clicks] for rate in rates], items)
    spread, noise = ((8, 2), (6, 4), (1, 10))[style]
    quality = [1 + pick(spread) for _ in range(items)]
    return Draft.plain([[base + pick(noise) for base in quality] for _ in range(bidders)], items)


def twisted(bidders: int, items: int, pick: Pick) -> Draft:
    """A contested auction, made degenerate."""
    draft = contested(bidders, items, pick)
    if bidders and items:
        twists.degenerate(draft, pick)
    return draft


def sponsored(bidders: int, items: int, pick: Pick) -> Draft:
    """Amounts per click, for slots in the order of their clicks."""
    rates = [pick(max(7, bidders)) for _ in range(bidders)]
    if min(bidders, items) > 8:  # in any other order, a plain mechanism takes seconds
        rates.sort(reverse=True)
    draft = Draft.plain([[rate] * items for rate in rates], items)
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


# The large auctions below take few raises, so that a plain, slow mechanism can answer them.


def crowd(bidders: int, items: int, pick: Pick) -> Draft:
    """All bid on everything, and each has one or two favourites."""
    draft = Draft.plain([[3 + pick(20) for _ in range(items)] for _ in range(bidders)], items)
    for bidder in range(bidders):
        for _ in range(1 + pick(2)):
            draft.values[bidder][pick(items)] = 25 + pick(3 * bidders)
    return draft


def unanimous(bidders: int, items: int, pick: Pick) -> Draft:
    """All rank the items alike, so that somebody ends with her last choice."""
    quality = [2 * rank for rank in shuffled(items, pick)]
    keenness = sorted((3 + pick(bidders) for _ in range(bidders)), reverse=True)
    return Draft.plain([[base + keen for base in quality] for keen in keenness], items)


def ladder(bidders: int, items: int, pick: Pick) -> Draft:
    """Each bidder likes two neighbouring items, and a latecomer moves them all along."""
    draft = Draft.plain([[pick(3) for _ in range(items)] for _ in range(bidders)], items)
    for link in range(min(bidders - 1, items - 2)):
        draft.values[link][link : link + 2] = [50, 50 - pick(2)]
    draft.values[-1][0] = 60 + items
    return draft


def tiled(bidders: int, items: int, pick: Pick) -> Draft:
    """Small degenerate auctions side by side."""
    draft = Draft.plain([[0] * items] * bidders, items)
    draft.blanks = [[True] * items for _ in range(bidders)]
    for first in range(0, bidders, 4):
        tile = twisted(min(4, bidders - first), min(3, items), pick)
        left = pick(items - tile.items + 1)
        for row in range(tile.bidders):
            draft.values[first + row][left : left + tile.items] = tile.values[row]
            draft.limits[first + row][left : left + tile.items] = tile.limits[row]
            draft.blanks[first + row][left : left + tile.items] = tile.blanks[row]
    return draft


def outbidding(bidders: int, items: int, pick: Pick) -> Draft:
    """Each bidder outbids the one before, so that prices rise again and again."""
    draft = Draft.plain([[pick(3) for _ in range(items)] for _ in range(bidders)], items)
    for bidder in range(bidders):
        for item in (bidder % items, pick(items)):
            draft.values[bidder][item] = 5 + 2 * bidder + pick(2)
    return draft


def add_weak_winner(draft: Draft, pick: Pick) -> None:
    """Let the bidder with the lowest values win: nobody else wants her item, or can pay for it."""
    bidder = max(draft.bidders - 2 - pick(3), 0)
    item = draft.items - 1 if pick(3) else pick(draft.items)
    priced_out = pick(3) == 0
    for values, limits in zip(draft.values, draft.limits, strict=True):
        values[item], limits[item] = (values[item], 1) if priced_out else (pick(2), None)
    draft.values[bidder], draft.limits[bidder] = [0] * draft.items, [None] * draft.items
    draft.values[bidder][item], draft.reserves[item] = 2, 0


LARGE: Final[tuple[Callable[[int, int, Pick], Draft], ...]] = (
    crowd,
    unanimous,
    ladder,
    tiled,
    outbidding,
)
