"""An oracle for tiny auctions that tries every price on the grid and every assignment."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, product

from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome


def common_tick(auction: Auction, *extra: Fraction) -> Fraction:
    """The greatest common divisor of the auction's finite amounts and `extra`."""
    amounts = chain(*auction.values, *auction.max_prices, auction.reserves, extra)
    finite = {amount for amount in amounts if isinstance(amount, Fraction)}
    top = math.gcd(*(amount.numerator for amount in finite))
    return Fraction(top or 1, math.lcm(*(amount.denominator for amount in finite)))


def envy_free_outcomes(auction: Auction, *, tick: Fraction | None = None) -> Iterator[Outcome]:
    """Every envy-free outcome whose prices are multiples of `tick`, up to the highest value."""
    step = tick or common_tick(auction)
    ranges = []
    for item, reserve in enumerate(auction.reserves):
        top = max([reserve, *(row[item] for row in auction.values)])
        ranges.append([reserve + count * step for count in range((top - reserve) // step + 1)])
    for prices in product(*ranges):
        for assignment in envy_free_assignments(auction, prices):
            yield Outcome(auction, assignment, prices)


def envy_free_assignments(
    auction: Auction, prices: Sequence[Fraction]
) -> Iterator[tuple[int | None, ...]]:
    """Every way to give each bidder a first choice at these prices."""
    choices = []
    for values, limits in zip(auction.values, auction.max_prices, strict=True):
        gains: dict[int | None, Fraction] = {None: Fraction(0)}
        gains.update((j, values[j] - price) for j, price in enumerate(prices) if price < limits[j])
        best = max(gains.values())
        choices.append([item for item, gain in gains.items() if gain == best])
    for assignment in product(*choices):
        sold = [item for item in assignment if item is not None]
        if len(set(sold)) == len(sold):
            yield assignment
