"""A mechanism as claims see it: within its domain, under its rule, and with seeded chance."""

import zlib
from collections.abc import Callable
from fractions import Fraction

from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome, as_outcome, under_rule
from verify.mechanisms.subject import Subject
from verify.rules.choosing import DEFAULT_RULE
from verify.rules.rule import Rule
from verify.strategies.domain import EVERYTHING, Domain


class OutsideDomain(Exception):
    """A claim asked about an auction that the mechanism is not meant for."""


class Confined:
    """Claims see auctions in the paper's model, and the subject sees them as its users state them.

    The two differ only with inclusive budgets. Where an answer is right within the rule's
    tolerance, claims get the exact outcome behind it.
    """

    def __init__(self, subject: Subject, domain: Domain, rule: Rule = DEFAULT_RULE) -> None:
        self.subject, self.domain, self.rule = subject, domain, rule
        #: Whether it has been seen to answer one auction in two ways.
        self.is_random = False
        #: The largest gap in a price that the tolerance has covered.
        self.gap = Fraction(0)
        self._stated: Auction | None = None
        self._meant: Auction | None = None
        self._coins = 0
        #: The last answer as the subject gave it, and as claims see it.
        self._last: tuple[Outcome, Outcome] | None = None
        self._solved: Outcome | None = None

    def pose(self, auction: Auction) -> Auction:
        """Take up an input of the domain, and return it as the claims are to see it.

        Until the next one, every call gets this input's coins, and so does a lie about it.
        """
        if auction is not self._stated or self._meant is None:
            self._stated, self._meant = auction, self.domain.meaning(auction)
            self._coins = _coins_of(auction)
        self.subject.coins = self._coins
        return self._meant

    def __call__(self, auction: Auction) -> Outcome:
        if self.subject.spec is None:
            return self._solve(auction)
        if auction is self._meant and self._stated is not None:
            stated = self._stated
        elif not self.domain.contains(stated := self.domain.stated(auction)):
            raise OutsideDomain
        self.subject.unsold_price = self._unsold_price
        answer = self.subject(stated)
        if self._last is None or self._last[0] is not answer:
            self._last = answer, self._exact(as_outcome(auction, answer))
        return self._last[1]

    def is_steady(self, auction: Auction, times: int) -> bool:
        """Whether it gives one answer when asked so often."""
        self(auction)
        return all(self.repeat_last() for _ in range(times))

    def repeat_last(self) -> bool:
        """Ask the last question again, and say whether the answer is the same."""
        if self._last is None or not self.subject.remembers((last := self._last[0]).auction):
            return True
        is_same = self.subject.ask(last.auction) == last
        self.is_random |= not is_same
        return is_same

    def _exact(self, outcome: Outcome) -> Outcome:
        outcome = under_rule(outcome, self.rule.name)
        if self.rule.tolerance:
            judgement = self.rule.judge(outcome.auction, outcome)
            if judgement.gap is not None:
                self.gap = max(self.gap, judgement.gap)
                return judgement.due
        return outcome

    def _solve(self, auction: Auction) -> Outcome:
        if self._solved is None or self._solved.auction is not auction:
            self._solved = self.rule.solve(auction)
        return self._solved

    def _unsold_price(self, auction: Auction, item: int) -> Fraction:
        """The rule's own price if it leaves the item unsold too, and else the reserve."""
        right = self._solve(self.domain.meaning(auction))
        return auction.reserves[item] if item in right.assignment else right.prices[item]


def _coins_of(auction: Auction) -> int:
    """They depend on the auction alone, so that its file replays a failure."""
    market, (bidders, _) = market_of(auction, any_reserves=True), auction.shape
    ends = {0, bidders - 1} if bidders else ()
    values = [hash(market.amount(bid[1])) for i in sorted(ends) for bid in market.offers(i)]
    return zlib.crc32(repr((auction.shape, values)).encode())


def domain_of(mechanism: Callable[[Auction], Outcome]) -> Domain:
    """The domain within which a claim has to make its own inputs, such as lies."""
    return mechanism.domain if isinstance(mechanism, Confined) else EVERYTHING


def rule_of(mechanism: Callable[[Auction], Outcome]) -> Rule:
    """The rule, with the tolerance, by which its outcomes are judged."""
    return mechanism.rule if isinstance(mechanism, Confined) else DEFAULT_RULE


def slack_of(mechanism: Callable[[Auction], Outcome], auction: Auction) -> Fraction:
    """How far two prices or utilities may be apart, if each is off by the tolerance."""
    if not (tolerance := rule_of(mechanism).tolerance):
        return Fraction(0)
    clicks = max(auction.clicks or (), default=1) * max(auction.quality or (), default=1)
    return 2 * tolerance * (clicks or 1)
