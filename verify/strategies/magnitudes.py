"""Move a draft of small whole amounts to a grid and a range where machine numbers go wrong.

Real code takes its fast path only if all amounts fit it, so most auctions move as a whole.
"""

from fractions import Fraction
from math import ceil

from exactauction.base.amounts import Exact
from verify.strategies.choices import Pick, one_of
from verify.strategies.domain import Domain
from verify.strategies.editable import EditableAuction

_DECIMALS = tuple(Fraction(1, 10**places) for places in range(1, 7))
_GRIDS: tuple[Exact, ...] = (
    *(1,) * 19,
    *(Fraction(1, 100),) * 6,
    *_DECIMALS,
    *_DECIMALS[2:],
    *(Fraction(1, denominator) for denominator in (3, 42, 8, 10**9)),
)
# Where float32, int32, uint32, float64 and int64 end.
_ENDS = (2**24, 2**31, 2**32, 2**53, 2**63)
_FLOAT_TRIES = 300
_ROOM = 12  # the ticks that a small draft needs below the largest amount


def choose_grid(domain: Domain, pick: Pick) -> Exact:
    """The tick of one input: any if the domain has none, else its own or a coarser one."""
    top, tick = domain.max_amount, domain.grid
    if tick is None:
        grid = one_of(_GRIDS, pick)
        if domain.increment and pick(4):  # so that a gap of one increment can be hit
            grid = Fraction(domain.increment, one_of((1, 1, 2, 10), pick))
        while top is not None and top < _ROOM * grid:
            grid = Fraction(grid, 10)
        return grid
    coarser = [grid for grid in (1, *_DECIMALS, 5 * tick, 100 * tick) if grid % tick == 0]
    grid = one_of(coarser, pick) if pick(4) == 3 else tick
    return tick if top is not None and top < _ROOM * grid else grid


def magnified(draft: EditableAuction, grid: Exact, most: int | None, pick: Pick) -> EditableAuction:
    """The draft, which counts in ticks of `grid`, with other amounts up to about `most` ticks.

    Mostly each amount x becomes x * unit + shift, which keeps the ties.
    """
    top = max(int(max(draft.amounts(), default=0)), 1)
    weight = ceil(max(draft.weights(), default=1) * max([1, *(draft.quality or ())]))
    if most is not None and top * weight > most:
        return draft.mapped(lambda amount: amount * most // (top * weight))
    if pick(8) == 0 or not (draft.bidders and draft.items):
        return draft
    everyday = pick(10) < (1 if grid == 1 else 5)
    end = _everyday_end(grid, pick) if everyday else _machine_end(grid, pick)
    at_most = most is not None and (end > most or pick(8) == 0)
    end = (most + 1 if most is not None and at_most else end) // weight
    if end <= 2 * top:
        return draft
    if everyday and grid.denominator > 1 and pick(4):
        shift = _shift_to_a_float_error(draft, grid, end - top, pick)
        return draft.mapped(lambda amount: amount + shift)
    if pick(10) == 0:
        return _with_outlier(draft, end - top - 1 if at_most else end, pick)
    return _around(draft, top, end, at_most or pick(5) < 2, pick)


def _everyday_end(grid: Exact, pick: Pick) -> int:
    return int(10 ** (2 + pick(8)) if pick(2) else ceil(Fraction(10 ** pick(5), grid)))


def _machine_end(grid: Exact, pick: Pick) -> int:
    """The end of a range in ticks. Code may count in ticks, or in the amounts themselves."""
    if pick(4) == 0:
        powers = 2**16, 2**64, 2 ** (8 + pick(24)), 2 ** (33 + pick(20)), 10 ** (6 + pick(25))
        return int(one_of(powers, pick))
    end = one_of(_ENDS, pick)
    return end if pick(3) else ceil(Fraction(end, grid))


def _around(draft: EditableAuction, top: int, end: int, below: bool, pick: Pick) -> EditableAuction:
    """All amounts below the end, or some above it and all below twice the end."""
    unit, half = 1 + pick(end // (2 * top)), end // 2
    price = _some_price(draft, pick)
    if below:
        ceiling = end - 1
        placements = [
            (1, ceiling - top),  # close together, just below the end
            *[(1, ceiling - price)] * 2,  # a price is the last amount that fits
            (unit, ceiling - top * unit),  # far apart, in the upper half
            (ceiling // top, 0),  # from the bottom up
        ]
    else:
        ceiling = 2 * end - 1 if pick(4) else end
        placements = [
            (1, end - price + pick(3) - 1),  # a price is at the end, or beside it
            (1, end + pick(top)),  # just above it
            (1, end + pick(half)),  # close together, well above it
            ((2 * end - 1) // top, 0),  # from the bottom up
        ]
    unit, shift = one_of(placements, pick)
    moved = draft.mapped(lambda amount: min(amount * unit + shift, ceiling))
    if pick(3) == 0:
        moved.reserves = [
            old and new for old, new in zip(draft.reserves, moved.reserves, strict=True)
        ]
    return moved


def _some_price(draft: EditableAuction, pick: Pick) -> int:
    """It is counted as the winner's own amounts are, and is never above the largest amount."""
    item, outcome = pick(draft.items), draft.outcome()
    winner = outcome.assignment.index(item) if item in outcome.assignment else None
    return min(outcome.prices[item] // draft.weights(winner)[item], int(max(draft.amounts())))


def _shift_to_a_float_error(draft: EditableAuction, grid: Exact, room: int, pick: Pick) -> int:
    """A shift that makes a price lose a tick on its way through a float, as 0.29 * 100 does.

    Floats only suggest an input here. They judge nothing.
    """
    price = _some_price(draft, pick)
    for _ in range(_FLOAT_TRIES):
        steps = (price + (shift := pick(room))) * grid.numerator
        if int(steps / grid.denominator * grid.denominator) != steps:
            break
    return shift


def _with_outlier(draft: EditableAuction, lift: int, pick: Pick) -> EditableAuction:
    """One amount, or one bidder, is far above all else. Wrapped around, it would be among them."""
    bidder, item = draft.pair(pick)
    value, kind = draft.values[bidder][item], pick(5)
    if kind == 0:
        draft.set_value(bidder, item, value + lift)
    elif kind == 1:
        draft.values[bidder] = [other + lift for other in draft.values[bidder]]
    elif kind == 2:
        draft.set_limit(bidder, item, lift + pick(2))
    elif kind == 3:
        draft.budgets[bidder] = lift + pick(2)
    else:
        draft.reserves[item] += lift
    return draft
