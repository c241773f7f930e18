"""Regret (Theorem 3 and Algorithm 2): what each bidder can gain by her best lie."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from exactauction.analysis.certificate import Certificate, build_certificate
from exactauction.analysis.lie_search import Branch, LieSearch, bid_only_on
from exactauction.base.amounts import MaxPrice
from exactauction.base.public import public
from exactauction.method.solver import solve
from exactauction.model.auction import Auction, market_of, with_market
from exactauction.model.market import Market, with_own_limits
from exactauction.model.outcome import Outcome, reassessed


@public()
@dataclass(frozen=True)
class Lie:
    """A bidder gains by bidding on one item only, and otherwise telling the truth."""

    auction: Auction
    bidder: int
    item: int
    gain: Fraction

    @property
    def max_prices(self) -> tuple[MaxPrice, ...]:
        """The maximum prices that she reports: 0 for all but her item."""
        truth = self.auction.bid(self.bidder, self.item)[1]
        items = range(self.auction.shape[1])
        return tuple(truth if item == self.item else Fraction(0) for item in items)

    @property
    def report(self) -> Auction:
        """The auction as the seller sees it."""
        market = market_of(self.auction)
        tables = with_own_limits(market.tables)
        bid_only_on(tables, self.bidder, self.item)
        return with_market(self.auction, Market(tables, market.scale))

    @cached_property
    def outcome(self) -> Outcome:
        """What `solve` makes of the report, with everybody's true utility."""
        return reassessed(solve(self.report), self.auction)

    @property
    def envied(self) -> int:
        """The item that she then likes best, and prefers to her own (Theorem 5)."""
        prices = self.outcome.prices
        items = [
            item for item, _, _ in market_of(self.auction, any_reserves=True).offers(self.bidder)
        ]
        return max(items, key=lambda item: self.auction.utility(self.bidder, item, prices[item]))


@public()
@dataclass(frozen=True)
class Regret:
    """The outcome of telling the truth, and a best lie for each bidder who has one."""

    outcome: Outcome
    lies: tuple[Lie, ...]

    @property
    def amounts(self) -> tuple[Fraction, ...]:
        """Each bidder's regret."""
        amounts = [Fraction(0)] * self.outcome.auction.shape[0]
        for lie in self.lies:
            amounts[lie.bidder] = lie.gain
        return tuple(amounts)

    @property
    def truthful(self) -> bool:
        """Whether nobody can gain by lying (Theorem 4)."""
        return not self.lies


@public(Branch=Branch)
@dataclass(frozen=True)
class RegretCertificate:
    """A proof of every bidder's exact regret: version 2 of docs/certificate.md."""

    #: It proves the truthful outcome bidder-optimal.
    certificate: Certificate
    #: The outcomes of its lies prove that no regret is lower.
    regret: Regret
    #: They prove that no regret is higher.
    branches: tuple[Branch, ...]


def regret(auction: Auction) -> Regret:
    """Every bidder's exact regret. It costs one solve if a one-stage certificate exists."""
    return regret_from(build_certificate(auction))


def build_regret_certificate(auction: Auction) -> RegretCertificate:
    """Every bidder's exact regret, with a proof. It costs a few times as much as `regret`."""
    return regret_certificate_from(build_certificate(auction))


def regret_from(certificate: Certificate, checkpoint: Callable[[], None] = lambda: None) -> Regret:
    """`regret`, given a valid certificate. `checkpoint` is called now and then, and may raise."""
    return _search(certificate, checkpoint, proving=False)[0]


def regret_certificate_from(
    certificate: Certificate, checkpoint: Callable[[], None] = lambda: None
) -> RegretCertificate:
    """`regret_from`, with the proof."""
    return RegretCertificate(certificate, *_search(certificate, checkpoint, proving=True))


def _search(
    certificate: Certificate, checkpoint: Callable[[], None], *, proving: bool
) -> tuple[Regret, tuple[Branch, ...]]:
    outcome = certificate.outcome
    if certificate.proves_truthful:
        return Regret(outcome, ()), ()
    search = LieSearch(certificate, proving=proving, checkpoint=checkpoint)
    lies = [
        Lie(outcome.auction, bidder, item, market_of(outcome.auction).amount(gain))
        for bidder, (item, gain) in sorted(search.lies.items())
    ]
    return Regret(outcome, tuple(lies)), (search.root,)
