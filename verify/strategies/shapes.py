"""How many bidders and items an input has."""

from itertools import product
from typing import Final, Literal, NamedTuple, TypeAlias

from verify.strategies.choices import Pick

Shape: TypeAlias = tuple[int, int]
#: What fills a large shape: any family of auctions, or one that stays quick at any size.
Filling: TypeAlias = Literal["any", "plain", "dense", "sparse", "ladder"]

#: Up to this bound, all inputs range up to it. Above it, only a few large inputs do.
SMALL: Final = 20
#: The bidders and items of most inputs, if the bounds are above `SMALL`.
USUAL_SHAPE: Final = (8, 6)
#: The default bounds of the claims that take large inputs. Higher bounds add larger inputs.
LARGE_SHAPE: Final = (260, 260)

_MAX_PAIRS = 150_000


class _Large(NamedTuple):
    """Input `first`, and every `period`th from there, has a shape in these ranges."""

    first: int
    period: int
    bidders: tuple[int, int]
    items: tuple[int, int]
    filling: Filling = "any"


# The first row that fits counts. Thin shapes are cheap, so there are more of them.
_SCHEDULE: Final = (
    _Large(73, 1500, (66, 72), (66, 72), "dense"),
    _Large(133, 750, (18, 22), (23, 26), "ladder"),
    _Large(223, 750, (100, 110), (70, 80), "sparse"),
    _Large(523, 1500, (66, 72), (66, 72), "plain"),
    _Large(673, 1500, (130, 135), (130, 135), "dense"),
    _Large(1123, 1500, (20, 30), (66, 72), "dense"),
    _Large(1423, 1500, (260, 260), (260, 260), "sparse"),
    _Large(553, 600, (2, 2), (260, 260)),
    _Large(253, 300, (260, 260), (1, 2)),
    _Large(343, 600, (35, 38), (33, 35)),
    _Large(43, 150, (70, 77), (20, 23)),
    _Large(13, 90, (15, 24), (13, 19)),
    _Large(13, 30, (1, 8), (7, 20)),
    _Large(11, 30, (9, 22), (1, 11)),
    _Large(51, 90, (2, 4), (66, 73)),
    _Large(111, 180, (130, 134), (1, 3)),
    _Large(21, 30, (70, 74), (1, 3)),
)


def contested_shape(max_bidders: int, max_items: int, pick: Pick) -> Shape:
    """A shape in which a side of under two is rare: it has few ties to offer."""
    if pick(16) == 9:
        return pick(max_bidders + 1), pick(max_items + 1)
    items = min(2, max_items) + pick(max_items - 1)
    # Lies pay most often where bidders and items are about as many.
    crowd = max_bidders if pick(3) == 2 else min(items + 2, max_bidders)
    return min(2, crowd) + pick(crowd - 1), items


def small_shapes(least: Shape, bounds: Shape, *, square: bool) -> list[Shape]:
    """One round of the small inputs: every shape with a bid twice, and those without one once."""
    sides = (
        range(low, 1 + (bound if bound <= SMALL else min(max(usual, low + 2), bound)))
        for low, bound, usual in zip(least, bounds, USUAL_SHAPE, strict=True)
    )
    shapes = [(n, k) for n, k in product(*sides) if n == k or not square]
    return shapes + list(filter(all, shapes))


def large_shape(number: int, bounds: Shape, pick: Pick) -> tuple[Shape, Filling] | None:
    """The shape of this input, if it is a large one. It may exceed the bounds."""
    bidders, items = bounds
    if max(bounds) <= SMALL:
        return None
    if number % 300 == 103 and (bidders > LARGE_SHAPE[0] or items > LARGE_SHAPE[1]):
        full = bidders, min(items, _MAX_PAIRS // max(bidders, 1))
        shapes = (bidders, 3), (3, items), (bidders // 3, items // 3), (bidders, 20), full
        return shapes[number // 300 % len(shapes)], "any"
    for row in _SCHEDULE:
        if number % row.period == row.first:
            bidders, items = (low + pick(high - low + 1) for low, high in (row.bidders, row.items))
            return (bidders, items), row.filling
    return None
