"""`--like`: the narrowest domain that holds a user's own auctions."""

import os
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from exactauction.base.errors import InputError, quote
from exactauction.formats.files import PathLike
from exactauction.formats.reading import read_auction
from exactauction.model.auction import Auction, market_of
from verify.search.corpus import is_log, read_log
from verify.strategies.domain import LIMITS, Domain
from verify.strategies.draft import Draft, common_divisor
from verify.strategies.shapes import USUAL_SHAPE

#: A file with an auction or a log, or the auctions themselves.
Like: TypeAlias = PathLike | Auction | Sequence[Auction]

_HEADROOM = 10
# The auctions that are tried whole have this many pairs together, so that they fit the time.
_MAX_PAIRS, _PAIRS_PER_CALL = 60_000, 20
_PARTS = 200


@dataclass(frozen=True)
class Inferred:
    """What some auctions have in common."""

    domain: Domain
    #: All of them, or an evenly spaced choice if they are too many to try.
    kept: tuple[Auction, ...]
    count: int

    def whole(self) -> list[Auction]:
        """The kept auctions that can be tried as they are."""
        return [auction for auction in self.kept if _cost(auction) <= _MAX_PAIRS]

    def parts(self, max_bidders: int | None, max_items: int | None) -> tuple[Auction, ...]:
        """Small auctions that are cut out of the kept ones."""
        bidders, items = (
            usual if bound is None else min(usual, bound)
            for usual, bound in zip(USUAL_SHAPE, (max_bidders, max_items), strict=True)
        )
        chance = random.Random(0)
        return tuple(
            _part(self.kept[number * len(self.kept) // _PARTS], bidders, items, chance)
            for number in range(_PARTS)
        )


def infer_domain(like: Like) -> Inferred:
    """Read every auction once, and keep a bounded number of them."""
    domain: Domain | None = None
    kept: list[Auction] = []
    count, stride, cost = 0, 1, 0
    # A tick is per click only if all auctions are sponsored, which shows at the end.
    tick_per_click = Fraction(0)
    for count, auction in enumerate(_auctions(like), start=1):
        own = _narrowest(auction)
        if (domain is None or domain.sponsored) and (rates := _rates(auction)):
            tick_per_click = common_divisor([tick_per_click, *rates.amounts()])
        else:
            rates = None
        domain = _joined(own if domain is None else domain, own, sponsored=rates is not None)
        if (count - 1) % stride == 0:
            kept.append(auction)
            cost += _cost(auction)
        if cost > _MAX_PAIRS and len(kept) > 1:
            kept, stride = kept[::2], 2 * stride
            cost = sum(map(_cost, kept))
    if domain is None:
        raise InputError(f"like: {quote(like)} holds no auction")
    tick = tick_per_click if domain.sponsored else domain.tick
    return Inferred(replace(domain, tick=tick or None), tuple(kept), count)


def _auctions(like: Like) -> Iterator[Auction]:
    if isinstance(like, str | os.PathLike):
        return read_log(like) if is_log(like) else iter([read_auction(like)])
    given = [like] if isinstance(like, Auction) else like
    if not isinstance(given, Sequence) or not all(isinstance(one, Auction) for one in given):
        raise InputError(f"like: expected a file, an auction or a list of them, got {quote(like)}")
    return iter(given)


def _narrowest(auction: Auction) -> Domain:
    """The domain of one auction, from one pass over its bids."""
    market, (bidders, items) = market_of(auction), auction.shape
    units = set(market.reserves)
    own_limits = blanks = False
    for bidder, budget in enumerate(market.budgets):
        offers = market.own_offers(bidder)
        limits = {limit for _, _, limit in offers if not isinstance(limit, float)}
        units.update(limits, (value for _, value, _ in offers))
        own_limits |= bool(limits)
        blanks |= len(offers) < items or 0 in (budget, *limits)
    budgets = {budget for budget in market.budgets if not isinstance(budget, float)}
    units |= budgets
    return Domain(
        tick=market.amount(common_divisor(units)),
        max_amount=_HEADROOM * market.amount(max(units, default=0)),
        limits="any" if own_limits else "budgets" if budgets else "none",
        no_reserves=not any(market.reserves),
        no_blanks=not blanks,
        min_bidders=min(bidders, 2),
        min_items=min(items, 1),
    )


def _rates(auction: Auction) -> Draft | None:
    return None if auction.clicks is None else Draft.of(auction).in_clicks()


def _joined(one: Domain, other: Domain, *, sponsored: bool) -> Domain:
    return Domain(
        tick=common_divisor([one.tick or 0, other.tick or 0]),
        max_amount=max(one.max_amount or 0, other.max_amount or 0),
        limits=max(one.limits, other.limits, key=LIMITS.index),
        no_reserves=one.no_reserves and other.no_reserves,
        no_blanks=one.no_blanks and other.no_blanks,
        min_bidders=min(one.min_bidders, other.min_bidders),
        min_items=min(one.min_items, other.min_items),
        sponsored=sponsored,
    )


def _cost(auction: Auction) -> int:
    return auction.shape[0] * auction.shape[1] + _PAIRS_PER_CALL


def _part(auction: Auction, bidders: int, items: int, chance: random.Random) -> Auction:
    """Some of one bidder's items, and those of some bidders who bid on most of them."""
    if auction.shape[0] <= bidders and auction.shape[1] <= items:
        return auction
    market = market_of(auction)
    some = chance.sample(range(auction.shape[0]), min(auction.shape[0], 40))
    wanted = {bidder: {item for item, _, _ in market.offers(bidder)} for bidder in some}
    pool = sorted(next(filter(None, wanted.values()), range(auction.shape[1])))
    columns = sorted(chance.sample(pool, min(len(pool), items)))
    some.sort(key=lambda bidder: -len(wanted[bidder].intersection(columns)))
    return Draft.of(auction, sorted(some[:bidders]), columns).auction()
