"""Regret (Theorem 3 and Algorithm 2): what each bidder can gain by the best lie."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from exactauction.analysis.certificate import Certificate, build_certificate
from exactauction.analysis.lie_search import Branch, LieSearch, bid_only_on
from exactauction.base.amounts import MaxPrice
from exactauction.base.display import as_html, as_text
from exactauction.base.public import public
from exactauction.method.solver import solve
from exactauction.model.auction import Auction, market_of, with_market
from exactauction.model.market import Market, with_own_limits
from exactauction.model.outcome import Outcome, reassessed


@public()
@dataclass(frozen=True)
class Lie:
    """A bidder gains by bidding on one item only, and otherwise telling the truth.

    Attributes:
        auction: The true auction.
        bidder: Who lies.
        item: The item that the lie wins.
        gain: What it adds to the bidder's true utility.
    """

    auction: Auction
    bidder: int
    item: int
    gain: Fraction

    @property
    def max_prices(self) -> tuple[MaxPrice, ...]:
        """The maximum prices that the bidder reports: 0 for all but the one item."""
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
        """The item that the bidder then likes best, and prefers to the one won (Theorem 5)."""
        prices = self.outcome.prices
        items = [
            item for item, _, _ in market_of(self.auction, any_reserves=True).offers(self.bidder)
        ]
        return max(items, key=lambda item: self.auction.utility(self.bidder, item, prices[item]))


@public()
@dataclass(frozen=True)
class Regret:
    """What each bidder can gain by the best lie. It prints as a report.

    Attributes:
        outcome: The outcome of telling the truth.
        lies: A best lie for each bidder who gains by one.
    """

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

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)


@public(Branch=Branch)
@dataclass(frozen=True)
class RegretCertificate:
    """A proof of every bidder's exact regret: version 2 of docs/certificate.md.

    Attributes:
        certificate: It proves the truthful outcome bidder-optimal.
        regret: The outcomes of its lies prove that no regret is lower.
        branches: They prove that no regret is higher.
    """

    certificate: Certificate
    regret: Regret
    branches: tuple[Branch, ...]


def regret(auction: Auction) -> Regret:
    """Find what each bidder can gain by lying, under the rule "optimal" (Theorem 3).

    It costs one solve, unless maximum prices tie.

    Args:
        auction: The true bids.

    Returns:
        Every bidder's exact regret, and a best lie for each who has one.

    Raises:
        InputError: It is no `Auction`, or one that only the rule "gsp" takes.

    Example:
        >>> from exactauction import Auction, regret
        >>> result = regret(Auction([[10, 2], [10, 2]], budgets=5))
        >>> result.truthful, result.lies[0].item, result.lies[0].gain
        (False, 1, Fraction(2, 1))
    """
    return regret_from(build_certificate(auction))


def build_regret_certificate(auction: Auction) -> RegretCertificate:
    """Find every bidder's exact regret, with a proof. It costs a few times as much as `regret`.

    Args:
        auction: The true bids.

    Returns:
        The regrets with their proof, for `verify.check_certificate` or `to_json`.

    Raises:
        InputError: It is no `Auction`, or one that only the rule "gsp" takes.

    Example:
        >>> from exactauction import Auction, build_regret_certificate
        >>> build_regret_certificate(Auction([[10, 2], [10, 2]], budgets=5)).regret.amounts
        (Fraction(2, 1), Fraction(2, 1))
    """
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
