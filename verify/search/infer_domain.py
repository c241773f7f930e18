"""`--like`: the narrowest domain that holds a user's own auctions."""

import os
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Final, TypeAlias

from exactauction.base.errors import InputError, quote
from exactauction.formats.files import PathLike
from exactauction.model.auction import Auction, market_of
from exactauction.reading.auction import read_auction
from exactauction.reading.logs.options import LogOptions
from exactauction.reading.options import TableOptions
from verify.logs.reading import auctions_in, is_log
from verify.strategies.domain import EVERYTHING, LIMITS, Domain
from verify.strategies.editable import EditableAuction, common_divisor
from verify.strategies.shapes import LARGE_SHAPE, SMALL, USUAL_SHAPE

#: A file with an auction or a log, or the auctions themselves.
Like: TypeAlias = PathLike | Auction | Sequence[Auction]
#: The keywords that say how to read such a file, as for `audit`.
READING: Final = ("columns", "keep", "clicks", "repeated")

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

    def flags_beside(self, given: Domain) -> dict[str, object]:
        """The flags that it suggests, with its amounts and least sizes made to suit given ones."""
        own, tick = self.domain, self.domain.tick or 1
        if given.inclusive_budgets and tick % given.inclusive_budgets:
            tick = given.inclusive_budgets
        if given.max_amount and tick > given.max_amount:
            tick = given.inclusive_budgets or common_divisor([tick, given.max_amount])
        bidders, items = (
            least if most is None else min(least, most)
            for least, most in zip((own.min_bidders, own.min_items), given.bounds, strict=True)
        )
        top = max(own.max_amount or 0, _HEADROOM * (given.tick or tick))
        own = replace(own, tick=tick, max_amount=top, min_bidders=bidders, min_items=items)
        return {name: flag for name, flag in vars(own).items() if flag != getattr(EVERYTHING, name)}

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


def infer_domain(like: Like, most_items: int = LARGE_SHAPE[1], **reading: Any) -> Inferred:
    """Read every auction once, and keep a bounded number of them.

    `most_items` is the most that the claims take. No inferred bound is above it. `reading` has
    some of the keywords in `READING`.
    """
    domain: Domain | None = None
    kept: list[Auction] = []
    count, stride, cost = 0, 1, 0
    # A tick is per click only if all auctions are sponsored, which shows at the end.
    tick_per_click = Fraction(0)
    for count, auction in enumerate(_auctions(like, **reading), start=1):
        rates = _rates(auction) if domain is None or domain.sponsored else None
        if rates:
            tick_per_click = common_divisor([tick_per_click, *rates.amounts()])
        own = _narrowest(auction, rates)
        domain = _joined(domain or own, own)
        if (count - 1) % stride == 0:
            kept.append(auction)
            cost += _cost(auction)
        if cost > _MAX_PAIRS and len(kept) > 1:
            kept, stride = kept[::2], 2 * stride
            cost = sum(map(_cost, kept))
    if domain is None:
        raise InputError(f"like: {quote(like)} holds no auction")
    items = domain.max_items or 0
    domain = replace(
        domain,
        tick=(tick_per_click if domain.sponsored else domain.tick) or None,
        min_items=domain.min_items if domain.min_items <= min(most_items, SMALL) else 1,
        max_items=min(items, most_items) if items <= LARGE_SHAPE[1] else None,
        quality=domain.quality and domain.sponsored,
        # These two would hold by chance: of one item, of no reserves, or of one tiny auction.
        one_reserve=domain.one_reserve and items > 1 and not domain.no_reserves,
        square=domain.square and items > (2 if kept.count(kept[0]) == len(kept) else 1),
    )
    return Inferred(domain, tuple(kept), count)


def is_many(path: PathLike, reading: Mapping[str, Any]) -> bool:
    """Whether a file is a log, or is to be read as one."""
    return "keep" in reading or "auction" in reading.get("columns", ()) or is_log(path)


def _auctions(like: Like, **reading: Any) -> Iterator[Auction]:
    if isinstance(like, str | os.PathLike):
        if not is_many(like, reading):
            return iter([read_auction(like, **reading)])
        columns, keep = reading.pop("columns", {}), reading.pop("keep", {})
        return auctions_in(like, LogOptions(TableOptions(**reading), columns, keep=keep))
    if reading:
        raise InputError(f"{next(iter(reading))}: says how to read a file, and like is none")
    given = [like] if isinstance(like, Auction) else like
    if not isinstance(given, Sequence) or not all(isinstance(one, Auction) for one in given):
        raise InputError(f"like: expected a file, an auction or a list of them, got {quote(like)}")
    return iter(given)


def _narrowest(auction: Auction, rates: EditableAuction | None) -> Domain:
    """The domain of one auction, from one pass over its bids. It is sponsored if it has `rates`."""
    market, (bidders, items) = market_of(auction, any_reserves=True), auction.shape
    reserves = set(rates.reserves if rates else market.reserves)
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
        no_reserves=not any(reserves),
        one_reserve=len(reserves) <= 1,
        no_blanks=not blanks,
        min_bidders=min(bidders, 2),
        min_items=items,
        max_items=items,
        square=bidders == items and auction.clicks is None,
        sponsored=rates is not None,
        quality=auction.quality is not None,
    )


def _rates(auction: Auction) -> EditableAuction | None:
    return None if auction.clicks is None else EditableAuction.of(auction).in_clicks()


def _joined(one: Domain, other: Domain) -> Domain:
    return Domain(
        tick=common_divisor([one.tick or 0, other.tick or 0]),
        max_amount=max(one.max_amount or 0, other.max_amount or 0),
        limits=max(one.limits, other.limits, key=LIMITS.index),
        no_reserves=one.no_reserves and other.no_reserves,
        no_blanks=one.no_blanks and other.no_blanks,
        min_bidders=min(one.min_bidders, other.min_bidders),
        min_items=min(one.min_items, other.min_items),
        max_items=max(one.max_items or 0, other.max_items or 0),
        # One reserve per click and one reserve per item are different things.
        one_reserve=one.one_reserve and other.one_reserve and one.sponsored == other.sponsored,
        square=one.square and other.square,
        sponsored=one.sponsored and other.sponsored,
        quality=one.quality or other.quality,
    )


def _cost(auction: Auction) -> int:
    return auction.shape[0] * auction.shape[1] + _PAIRS_PER_CALL


def _part(auction: Auction, bidders: int, items: int, chance: random.Random) -> Auction:
    """Some of one bidder's items, and those of some bidders who bid on most of them."""
    if auction.shape[0] <= bidders and auction.shape[1] <= items:
        return auction
    market = market_of(auction, any_reserves=True)
    some = chance.sample(range(auction.shape[0]), min(auction.shape[0], 40))
    wanted = {bidder: {item for item, _, _ in market.offers(bidder)} for bidder in some}
    pool = sorted(next(filter(None, wanted.values()), range(auction.shape[1])))
    columns = sorted(chance.sample(pool, min(len(pool), items)))
    some.sort(key=lambda bidder: -len(wanted[bidder].intersection(columns)))
    return EditableAuction.of(auction, sorted(some[:bidders]), columns).auction()
