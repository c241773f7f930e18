"""The least prices at which no items are overdemanded, in a market without maximum prices.

They are the least minimiser of `sum(u) + sum(p)` over `u[i] + p[j] >= v[i][j]`, `u >= 0` and
`low <= p <= high`. With k items, the weights k + 1 on `u` and k + 2 on `p` single it out.

HiGHS sees only the leading bits of the amounts. Its dual says which rows are tight, and the prices
follow from those in exact arithmetic, however wide the amounts are.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from heapq import nlargest
from typing import NamedTuple, TypeAlias

from exactauction.base.amounts import Exact
from verify.base.status import Deadline, Undecided
from verify.solvers.highs import Pair, minimise

#: Per bidder, her value for each item that she may take.
Values: TypeAlias = Mapping[int, Mapping[int, Exact]]

_FLOAT_BITS = 38  # floats hold these integers, and long sums of them, exactly
_ROWS_AT_ONCE = 3_000
FAILS_RECHECK = "its answer fails the exact recheck"


class Box(NamedTuple):
    """The range of each price."""

    low: Sequence[Exact]
    high: Sequence[Exact]

    @property
    def widths(self) -> list[Exact]:
        """How far each price can rise."""
        return [high - low for low, high in zip(self.low, self.high, strict=True)]


def least_prices(values: Values, box: Box, deadline: Deadline) -> list[Exact]:
    """Prices in the box, with this fact checked in exact arithmetic.

    Every non-empty set of items above `low` holds a first choice of more bidders than it has items.
    """
    near = box
    while True:
        rows, tops = _relative(values, near, deadline), near.widths
        duals = _duals(*_leading_bits(rows, tops, deadline), deadline)
        rises, excess = _vertex(rows, tops, duals, deadline)
        prices = [low + rise for low, rise in zip(near.low, rises, strict=True)]
        if excess == 0 and _proves(duals, values, box, prices):
            return prices
        # Later bits matter. Each row on a path of the basis moves a price by the excess at most.
        error = (2 * len(prices) + 2) * excess
        if not 0 < 4 * error < max(tops, default=0):
            raise Undecided(FAILS_RECHECK)
        near = Box(
            [max(price - error, low) for price, low in zip(prices, near.low, strict=True)],
            [min(price + error, high) for price, high in zip(prices, near.high, strict=True)],
        )


def matching(choices: Mapping[int, Iterable[int]], deadline: Deadline) -> dict[int, int]:
    """An item of her choice for as many bidders as can have one: the dual of a least cover."""
    rows = {(bidder, item): 1 for bidder, items in choices.items() for item in items}
    return dict(minimise(rows, {item: 2 for _, item in rows}, (1, 1), deadline).duals.keys())


def _relative(values: Values, box: Box, deadline: Deadline) -> Values:
    """The rows that can bind in the box, with each price and utility counted from its least."""
    (low, high), rows = box, {}
    for bidder, bids in values.items():
        deadline.keep()
        least = _utility(bids, high)
        if row := {j: excess for j, v in bids.items() if (excess := v - least - low[j]) > 0}:
            rows[bidder] = row
    return rows


def _leading_bits(
    rows: Values, tops: list[Exact], deadline: Deadline
) -> tuple[dict[int, dict[int, int]], list[int]]:
    """The same LP in integers of `_FLOAT_BITS`, scaled by a power of two and rounded down."""
    largest = max(tops, default=0)
    shift = largest.numerator.bit_length() - largest.denominator.bit_length() - _FLOAT_BITS
    up, down = 1 << max(-shift, 0), 1 << max(shift, 0)
    rounded = {}
    for bidder, row in rows.items():
        deadline.keep()
        rounded[bidder] = {item: value * up // down for item, value in row.items()}
    return rounded, [top * up // down for top in tops]


def _duals(
    values: dict[int, dict[int, int]], tops: list[int], deadline: Deadline
) -> dict[Pair, int]:
    """Start from each bidder's best rows at the bottom, and add those that an answer violates."""
    items, each = len(tops), max(_ROWS_AT_ONCE // max(len(values), 1), 5)
    chosen: defaultdict[int, dict[int, int]] = defaultdict(dict)
    prices = [0] * items
    unhappy = {bidder: _utility(bids, prices) for bidder, bids in values.items()}
    while True:
        for bidder in nlargest(4 * items + 100, unhappy, key=unhappy.__getitem__):
            deadline.keep()
            # The hash spreads bidders over the items that they like equally.
            ranked = [(v - prices[j], hash((bidder, j)), j) for j, v in values[bidder].items()]
            chosen[bidder].update((j, values[bidder][j]) for *_, j in nlargest(each, ranked))
        rows = {(i, j): value for i, bids in chosen.items() for j, value in bids.items()}
        answer = minimise(rows, {j: tops[j] for _, j in rows}, (items + 1, items + 2), deadline)
        prices = [answer.prices.get(item, 0) for item in range(items)]
        unhappy = {}
        for bidder, bids in values.items():
            deadline.keep()
            if envy := _utility(bids, prices) - _utility(chosen.get(bidder, {}), prices):
                unhappy[bidder] = envy
        if not unhappy:
            return answer.duals


def _vertex(
    rows: Values, tops: list[Exact], duals: Mapping[Pair, int], deadline: Deadline
) -> tuple[list[Exact], Exact]:
    """The exact prices that complement the dual, and the most by which they break a constraint.

    The rows with a dual are tight and form a forest. The weights cannot balance in any of its
    trees, so each has a bidder or an item at a bound, from which the others follow.
    """
    spent, received = _totals(duals)
    bidders_of, items_of = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
    for bidder, item in duals:
        bidders_of[item].append(bidder)
        items_of[bidder].append(item)
    weight = len(tops) + 2
    price: dict[int, Exact] = {
        j: top if received[j] > weight else 0 for j, top in enumerate(tops) if received[j] != weight
    }
    price.update(((j, rows[i][j]) for i, j in duals if spent[i] < weight - 1))
    utility: dict[int, Exact] = {}
    known = list(price)
    for item in known:
        for bidder in bidders_of.pop(item, ()):
            utility[bidder] = rows[bidder][item] - price[item]
            for other in items_of.pop(bidder, ()):
                if other not in price:
                    price[other] = rows[bidder][other] - utility[bidder]
                    known.append(other)
    prices = [price.get(item, 0) for item in range(len(tops))]
    excess = max([0, *(max(-rise, rise - top) for rise, top in zip(prices, tops, strict=True))])
    for bidder, bids in rows.items():
        deadline.keep()
        excess = max(excess, _utility(bids, prices) - utility.get(bidder, 0))
    return prices, excess


def _proves(duals: Mapping[Pair, int], values: Values, box: Box, prices: list[Exact]) -> bool:
    """Whether bidders spread k + 1 each over first choices, and each raised item gets k + 2."""
    spent, received = _totals(duals)
    best = {bidder: _utility(values[bidder], prices) for bidder in spent}
    return (
        all(dual > 0 and values[i][j] - prices[j] == best[i] for (i, j), dual in duals.items())
        and max(spent.values(), default=0) <= len(prices) + 1
        and all(
            price == low or (low < price <= high and received[item] >= len(prices) + 2)
            for item, (price, low, high) in enumerate(zip(prices, *box, strict=True))
        )
    )


def _totals(duals: Mapping[Pair, int]) -> tuple[Counter[int], Counter[int]]:
    """The sums of the duals by bidder and by item."""
    spent, received = Counter[int](), Counter[int]()
    for (bidder, item), dual in duals.items():
        spent[bidder] += dual
        received[item] += dual
    return spent, received


def _utility(bids: Mapping[int, Exact], prices: Sequence[Exact]) -> Exact:
    return max([0, *[value - prices[item] for item, value in bids.items()]])
