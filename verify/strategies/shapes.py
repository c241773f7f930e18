"""How many bidders and items an input has."""

from typing import Final, TypeAlias

from verify.strategies.draft import Pick

Shape: TypeAlias = tuple[int, int]

#: Up to this bound, all inputs range up to it. Above it, only a few large inputs do.
SMALL: Final = 20
#: The bidders and items of most inputs, if the bounds are above `SMALL`.
USUAL_SHAPE: Final = (8, 6)
#: The default bounds of the claims that take large inputs. Higher bounds add larger inputs.
LARGE_SHAPE: Final = (260, 260)

_MAX_PAIRS = 150_000


def small_shape(max_bidders: int, max_items: int, pick: Pick) -> Shape:
    """A side of under two is rare: it has few ties to offer."""
    if pick(16) == 9:
        return pick(max_bidders + 1), pick(max_items + 1)
    items = min(2, max_items) + pick(max_items - 1)
    # Lies pay most often where bidders and items are about as many.
    crowd = max_bidders if pick(3) == 2 else min(items + 2, max_bidders)
    return min(2, crowd) + pick(crowd - 1), items


def usual_shape(least: Shape, bounds: Shape, pick: Pick) -> Shape:
    """A small shape, or else one a little above the least."""
    most = (
        bound if bound <= SMALL else own for bound, own in zip(bounds, USUAL_SHAPE, strict=True)
    )
    sides = zip(small_shape(next(most), next(most), pick), least, strict=True)
    bidders, items = (size if size >= low else low + pick(3) for size, low in sides)
    return bidders, items


def large_shape(number: int, bounds: Shape, pick: Pick) -> Shape | None:
    """The shape of this input, if it is a large one. Thin shapes are cheap, so there are more."""
    bidders, items = bounds
    if max(bounds) <= SMALL:
        return None
    if number % 300 == 103 and (bidders > LARGE_SHAPE[0] or items > LARGE_SHAPE[1]):
        full = bidders, min(items, _MAX_PAIRS // max(bidders, 1))
        shapes = (bidders, 3), (3, items), (bidders // 3, items // 3), (bidders, 20), full
        return shapes[number // 300 % len(shapes)]
    if number % 300 == 253:
        return (2, LARGE_SHAPE[1]) if number % 600 == 553 else (LARGE_SHAPE[0], 1 + pick(2))
    if number % 600 == 343:
        return 35 + pick(4), 33 + pick(3)
    if number % 150 == 43:
        return 70 + pick(8), 20 + pick(4)
    if number % 90 == 13:
        return 15 + pick(10), 13 + pick(7)
    if number % 30 == 11:
        return 9 + pick(14), 1 + pick(11)
    if number % 90 == 51:
        return 2 + pick(3), 66 + pick(8)
    if number % 30 == 21:
        return (130 if number % 180 == 111 else 70) + pick(5), 1 + pick(3)
    return None


def clamped(shape: Shape, least: Shape, most: Shape) -> Shape:
    """The nearest shape between two others."""
    bidders, items = map(min, map(max, shape, least), most)
    return bidders, items
