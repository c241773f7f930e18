"""Mechanisms that are right only on a domain. Each takes a `fault`, which makes it wrong there."""

import math
from fractions import Fraction
from itertools import pairwise

from exactauction import Auction, solve

#: Per name, the mechanism and its domain as keywords.
SHIPPED = {}


def shipped(**domain):
    def register(function):
        SHIPPED[function.__name__] = function, domain
        return function

    return register


def cents(amount):
    return None if amount == math.inf else round(float(amount) * 100)


@shipped(tick="0.01", max_amount=50_000, limits="budgets", no_blanks=True, min_bidders=1)
def in_cents(auction, fault=False):
    values = [list(map(cents, row)) for row in auction.values]
    budgets = [
        int(float(b) * 100) if fault and b != math.inf else cents(b) for b in auction.budgets
    ]
    outcome = solve(Auction(values, budgets=budgets, reserves=list(map(cents, auction.reserves))))
    return outcome.assignment, [price / 100 for price in outcome.prices]


@shipped(inclusive_budgets="0.05", limits="budgets", no_blanks=True)
def spends_in_full(auction, fault=False):
    budgets = [budget + Fraction(1, 10 if fault else 20) for budget in auction.budgets]
    return solve(Auction(auction.values, budgets=budgets, reserves=auction.reserves))


@shipped(tick=1, max_amount=255, no_reserves=True, min_items=1)
def in_bytes(auction, fault=False):
    values = [
        [byte % 255 if fault else byte for byte in bytes(map(int, r))] for r in auction.values
    ]
    return solve(Auction(values, max_prices=auction.max_prices, items=auction.items))


@shipped(limits="none", no_blanks=True, min_bidders=2, min_items=1, max_items=1)
def vickrey(auction, fault=False):
    (second, _), (first, winner) = sorted((row[0], i) for i, row in enumerate(auction.values))[-2:]
    price = second if fault and second > 0 else max(second, auction.reserves[0])
    sold = first >= price
    return [0 if sold and i == winner else None for i in range(auction.shape[0])], [price]


@shipped(sponsored=True, limits="none", no_reserves=True, no_blanks=True)
def position_auction(auction, fault=False):
    """VCG prices, or with the fault those of the generalised second-price auction."""
    clicks = auction.clicks
    rates = [row[0] / clicks[0] for row in auction.values]
    ranked = sorted(range(len(rates)), key=rates.__getitem__, reverse=True)
    below = [rates[bidder] for bidder in ranked[1:]] + [0] * len(clicks)
    steps = [(own - less) * below[slot] for slot, (own, less) in enumerate(pairwise([*clicks, 0]))]
    prices = [
        count * below[slot] if fault else sum(steps[slot:]) for slot, count in enumerate(clicks)
    ]
    slots = {bidder: slot for slot, bidder in enumerate(ranked[: len(clicks)])}
    return list(map(slots.get, range(len(rates)))), prices


@shipped(sponsored=True, tick="0.01", no_blanks=True, min_bidders=1)
def cents_per_click(auction, fault=False):
    clicks = list(map(int, auction.clicks))
    reserves = [int(100 * r / count) for r, count in zip(auction.reserves, clicks, strict=True)]
    rebuilt = Auction(
        clicks=clicks,
        value_per_click=[int(100 * row[0] / clicks[0]) for row in auction.values],
        max_prices=[[100 * limit for limit in row] for row in auction.max_prices],
        reserve_per_click=reserves[0] if fault else reserves,
    )
    outcome = solve(rebuilt)
    return outcome.assignment, [price / 100 for price in outcome.prices]
