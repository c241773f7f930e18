"""Mechanisms that are right on small, plain auctions, and wrong on some size, range or history."""

import math
import struct
from fractions import Fraction
from itertools import count

from exactauction import Auction, solve
from tests.mechanisms.faulty import answer, solved_after
from verify.oracles.reference import ReferenceRun

LURKING = {}


def lurking(function):
    LURKING[function.__name__] = function
    return function


def amounts(auction):
    rows = (*auction.values, *auction.max_prices, auction.reserves)
    return [amount for row in rows for amount in row if amount != math.inf]


def keeping(auction, is_kept):
    """The method's outcome if only some pairs count."""
    limits = [
        [limit if is_kept(bidder, item) else 0 for item, limit in enumerate(row)]
        for bidder, row in enumerate(auction.max_prices)
    ]
    return solve(Auction(auction.values, max_prices=limits, reserves=auction.reserves))


def best(scores, how_many):
    return sorted(range(len(scores)), key=scores.__getitem__, reverse=True)[:how_many]


for size in (16, 50, 64, 128, 256):
    LURKING[f"room_for_{size}_bidders"] = lambda a, n=size: keeping(a, lambda i, _: i < n)
for size in (8, 16, 32, 64, 256):
    LURKING[f"room_for_{size}_items"] = lambda a, n=size: keeping(a, lambda _, j: j < n)


@lurking
def prunes_weak_bidders(auction):
    kept = best(list(map(sum, auction.values)), 64)
    return keeping(auction, lambda bidder, _: bidder in kept)


@lurking
def twelve_items_each(auction):
    kept = [best(row, 12) for row in auction.values]
    return keeping(auction, lambda bidder, item: item in kept[bidder])


@lurking
def sixteen_bidders_per_item(auction):
    kept = [best(column, 16) for column in zip(*auction.values, strict=True)]
    return keeping(auction, lambda bidder, item: bidder in kept[item])


@lurking
def loses_the_last_of_a_crowd(auction):
    return keeping(auction, lambda bidder, _: bidder < max(auction.shape[0] - 1, 60))


@lurking
def room_for_1024_pairs(auction):
    return keeping(auction, lambda bidder, item: bidder * auction.shape[1] + item < 1024)


@lurking
def ignores_budgets_in_a_crowd(auction):
    plain = Auction(auction.values, reserves=auction.reserves)
    has_blanks = any(0 in row for row in auction.max_prices)
    return solve(plain if auction.shape[0] > 64 and not has_blanks else auction)


@lurking
def ignores_reserves_of_many_items(auction):
    reserves = [0] * auction.shape[1] if auction.shape[1] > 16 else auction.reserves
    return solve(Auction(auction.values, max_prices=auction.max_prices, reserves=reserves))


@lurking
def short_paths(auction):
    class Run(ReferenceRun):
        def path(self, parent, end):
            return super().path(parent, end)[:10]

    return answer(Run.of(auction))


@lurking
def hundred_raises(auction):
    raises = count()

    class Run(ReferenceRun):
        def steps(self, root, items):
            assert next(raises) < 100
            return super().steps(root, items)

    return answer(Run.of(auction))


def fast_path(name, tick, low, high, convert):
    """It counts in ticks, wrongly, if all amounts are on the grid and the largest is in range."""

    def mechanism(auction):
        ticks = [amount / Fraction(tick) for amount in amounts(auction)]
        if any(n % 1 for n in ticks) or not low <= max(ticks, default=0) < high:
            return solve(auction)
        return solved_after(auction, lambda x: convert(int(x / Fraction(tick))) * Fraction(tick))

    LURKING[name] = mechanism


def single(number):
    return int(struct.unpack("f", struct.pack("f", number))[0])


fast_path("float32_below_2_25", 1, 0, 2**25, single)
fast_path("float32_for_cents", "0.01", 0, 10**9, single)
fast_path("int32_for_uint32", 1, 0, 2**32, lambda n: n % 2**31)
fast_path("uint32_below_2_33", 1, 0, 2**33, lambda n: n % 2**32)
fast_path("saturates_at_2_31", 1, 0, 2**31 + 1, lambda n: min(n, 2**31 - 1))
fast_path("float64_below_2_54", 1, 0, 2**54, lambda n: int(float(n)))
fast_path("int64_for_uint64", 1, 0, 2**64, lambda n: n % 2**63)
fast_path("doubling_overflows_int64", 1, 0, 2**63, lambda n: 2 * n % 2**63 // 2)
fast_path("int32_for_micros", "0.000001", 0, 10**12, lambda n: n % 2**31)
fast_path("uint16_below_a_million", 1, 0, 10**6, lambda n: n % 2**16)
fast_path("float32_around_2_40", 1, 2**36, 2**48, single)
for places in range(2, 7):
    unit = 10**places
    fast_path(
        f"truncates_{places}_places",
        Fraction(1, unit),
        0,
        1000 * unit,
        lambda n, u=unit: int(n / u * u),
    )


@lurking
def float32_if_every_value_is_large(auction):
    values = [value for row in auction.values for value in row]
    if all(x % 1 == 0 and x < 2**31 for x in amounts(auction)) and min(values, default=0) > 2**24:
        return solved_after(auction, single)
    return solve(auction)


@lurking
def sum_overflows_int32(auction):
    outcome = solve(auction)
    fits = all(amount % 1 == 0 and amount < 2**31 for amount in amounts(auction))
    assert not fits or sum(outcome.prices) < 2**31
    return outcome


@lurking
def prices_as_floats_of_cents(auction):
    outcome = solve(auction)
    if any(amount * 100 % 1 or amount > 1000 for amount in amounts(auction)):
        return outcome
    return outcome.assignment, [int(price * 100) * 0.01 for price in outcome.prices]


@lurking
def largest_int32_is_no_limit(auction):
    if any(amount % 1 or amount >= 2**31 for amount in amounts(auction)):
        return solve(auction)
    limits = [[None if x == 2**31 - 1 else x for x in row] for row in auction.max_prices]
    return solve(Auction(auction.values, max_prices=limits, reserves=auction.reserves))


@lurking
def budget_replaces_maximum_prices(auction):
    rows = zip(auction.max_prices, auction.budgets, strict=True)
    limits = [row if budget == math.inf else [x and budget for x in row] for row, budget in rows]
    return solve(Auction(auction.values, max_prices=limits, reserves=auction.reserves))


@lurking
def reserve_is_not_multiplied(auction):
    clicks = auction.clicks or [1] * auction.shape[1]
    reserves = [reserve / n for reserve, n in zip(auction.reserves, clicks, strict=True)]
    return solve(Auction(auction.values, max_prices=auction.max_prices, reserves=reserves))


@lurking
def answers_in_the_order_of_names(auction):
    outcome, names = solve(auction), auction.bidders
    order = sorted(range(len(names)), key=lambda bidder: (len(names[bidder]), names[bidder]))
    return [outcome.assignment[bidder] for bidder in order], outcome.prices


def cached(name, key):
    """It remembers only its last answer, under a key that leaves something out."""
    last = {}

    def mechanism(auction):
        if (code := (auction.shape, key(auction))) not in last:
            last.clear()
            last[code] = solve(auction)
        return last[code]

    LURKING[name] = mechanism


def columns(auction):
    return sorted(zip(*auction.values, *auction.max_prices, auction.reserves, strict=True))


def own_limits(auction):
    rows = zip(auction.max_prices, auction.budgets, strict=True)
    return tuple(tuple(math.inf if x == budget else x for x in row) for row, budget in rows)


cached("key_without_reserves", lambda a: (a.values, a.max_prices))
cached("key_without_values", lambda a: (a.max_prices, a.reserves))
cached("key_without_budgets", lambda a: (a.values, own_limits(a), a.reserves))
cached("key_without_maximum_prices", lambda a: (a.values, a.budgets, a.reserves))
cached(
    "key_of_sorted_bidders",
    lambda a: (*sorted(zip(a.values, a.max_prices, strict=True)), a.reserves),
)
cached("key_of_sorted_items", lambda a: tuple(columns(a)))
cached(
    "key_in_floats",
    lambda a: (
        tuple(map(float, amounts(a))),
        own_limits(a) == a.max_prices,
        str([[x == math.inf for x in row] for row in a.max_prices]),
    ),
)

_memory = {}


@lurking
def empties_a_cached_answer(auction):
    if _memory.get("last") == auction:
        return [None] * auction.shape[0], auction.reserves
    _memory["last"] = auction
    return solve(auction)


@lurking
def starts_from_the_last_prices(auction):
    same = _memory.get("values") == auction.values and auction.shape[0]
    floor = list(map(max, auction.reserves, _memory["prices"])) if same else auction.reserves
    outcome = solve(Auction(auction.values, max_prices=auction.max_prices, reserves=floor))
    _memory.update(values=auction.values, prices=outcome.prices)
    return outcome


@lurking
def keeps_rows_of_a_larger_auction(auction):
    rows = _memory.setdefault(auction.shape[1], [])
    rows[: auction.shape[0]] = zip(auction.values, auction.max_prices, strict=True)
    values, limits = [row[0] for row in rows], [row[1] for row in rows]
    outcome = solve(Auction(values, max_prices=limits, reserves=auction.reserves))
    return outcome.assignment[: auction.shape[0]], outcome.prices


@lurking
def leaks_a_handle_per_call(auction):
    _memory["calls"] = _memory.get("calls", 0) + 1
    assert _memory["calls"] <= 256
    return solve(auction)
