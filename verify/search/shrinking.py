"""Make a counterexample as small as it will go.

This works on the auction and not on the choices that built it. It can therefore drop any bidder,
keep ties while it lowers amounts, and shrink an input that no strategy made.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, pairwise, product

from exactauction.base.amounts import NO_LIMIT, Exact, MaxPrice
from exactauction.model.auction import Auction
from verify.base.status import Deadline
from verify.claims.outcomes import selected
from verify.oracles.brute_force import common_tick
from verify.search.results import Counterexample


def shrink(
    found: Counterexample, attempt: Callable[[Auction], Counterexample | None], deadline: Deadline
) -> Counterexample:
    """Take the first simpler auction that still fails, until none does or time runs out."""
    seen = {found.auction}
    improved = True
    while improved:
        improved, bound = False, size(found.auction)
        for candidate in _simpler(found.auction):
            if deadline.passed:
                return found
            if candidate in seen or size(candidate) >= bound:
                continue
            seen.add(candidate)
            if (smaller := attempt(candidate)) and size(smaller.auction) < bound:
                found, improved = smaller, True
                break
    return found


def size(auction: Auction) -> tuple[int, int, int, int]:
    """What shrinking lowers: the shape first, then the count of limits, then the amounts."""
    bidders, items = auction.shape
    amounts = list(_amounts(auction))
    weight = sum(amount.numerator + 10 * (amount.denominator - 1) for amount in amounts)
    return bidders + items, bidders * items, len(amounts), weight


def _amounts(auction: Auction) -> Iterator[Fraction]:
    amounts = chain(*auction.values, *auction.max_prices, auction.reserves)
    return (amount for amount in amounts if isinstance(amount, Fraction))


def _simpler(auction: Auction) -> Iterator[Auction]:
    bidders, items = (list(range(count)) for count in auction.shape)

    def without(indices: list[int], gone: int | None) -> list[int]:
        return [index for index in indices if index != gone]

    for bidder, item in chain(
        product(bidders, [None]), product([None], items), product(bidders, items)
    ):
        yield selected(auction, without(bidders, bidder), without(items, item))
    yield from _with_lower_amounts(auction)
    for bidder, item in product(bidders, items):
        value, limit = auction.bid(bidder, item)
        yield _with_bid(auction, bidder, item, value, NO_LIMIT)
        for lower in _lower(value):
            yield _with_bid(auction, bidder, item, lower, limit)
        for lower in _lower(limit) if isinstance(limit, Fraction) else ():
            yield _with_bid(auction, bidder, item, value, lower)
    for item in items:
        for lower in _lower(auction.reserves[item]):
            reserves = [
                lower if j == item else reserve for j, reserve in enumerate(auction.reserves)
            ]
            yield Auction(auction.values, max_prices=auction.max_prices, reserves=reserves)


def _with_lower_amounts(auction: Auction) -> Iterator[Auction]:
    """Change all occurrences of an amount together, so that ties stay ties."""
    amounts = sorted({Fraction(0), *_amounts(auction)})
    tick = common_tick(auction)
    yield _mapped(auction, {amount: amount / tick for amount in amounts})
    yield _mapped(auction, {amount: Fraction(rank) for rank, amount in enumerate(amounts)})
    for below, amount in pairwise(amounts):
        for gap in _lower(amount - below):  # close the gap under it, and move all above it along
            drop = amount - below - gap
            yield _mapped(auction, {other: other - drop for other in amounts if other >= amount})
    for amount in reversed(amounts):
        for lower in _lower(amount):
            yield _mapped(auction, {amount: lower})


def _lower(amount: Fraction) -> list[Fraction]:
    options: tuple[Exact, ...] = (0, 1, amount // 1000, amount // 2, amount // 1, amount - 1)
    return [Fraction(option) for option in dict.fromkeys(options) if 0 <= option < amount]


def _mapped(auction: Auction, change: dict[Fraction, Fraction]) -> Auction:
    def row(amounts: tuple[MaxPrice, ...]) -> list[MaxPrice]:
        return [
            change.get(amount, amount) if isinstance(amount, Fraction) else amount
            for amount in amounts
        ]

    return Auction(
        list(map(row, auction.values)),
        max_prices=list(map(row, auction.max_prices)),
        reserves=row(auction.reserves),
    )


def _with_bid(
    auction: Auction, bidder: int, item: int, value: Fraction, limit: MaxPrice
) -> Auction:
    values, limits = list(auction.values[bidder]), list(auction.max_prices[bidder])
    values[item], limits[item] = value, limit
    return auction.with_report(bidder, values=values, max_prices=limits)
