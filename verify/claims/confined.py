"""A mechanism that is only ever asked about auctions of its domain."""

from collections.abc import Callable

from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome, as_outcome
from verify.mechanisms.subject import Subject
from verify.strategies.domain import EVERYTHING, Domain


class OutsideDomain(Exception):
    """A claim asked about an auction that the mechanism is not meant for."""


class Confined:
    """Claims see auctions in the paper's model, and the subject sees them as its users state them.

    The two differ only with inclusive budgets.
    """

    def __init__(self, subject: Subject, domain: Domain) -> None:
        self.subject, self.domain = subject, domain
        self._stated: Auction | None = None
        self._meant: Auction | None = None

    def pose(self, auction: Auction) -> Auction:
        """Take up an input of the domain, and return it as the claims are to see it."""
        if auction is not self._stated or self._meant is None:
            self._stated, self._meant = auction, self.domain.meaning(auction)
        return self._meant

    def __call__(self, auction: Auction) -> Outcome:
        if self.subject.spec is None:
            return self.subject(auction)
        if auction is self._meant and self._stated is not None:
            stated = self._stated
        elif not self.domain.contains(stated := self.domain.stated(auction)):
            raise OutsideDomain
        return as_outcome(auction, self.subject(stated))


def domain_of(mechanism: Callable[[Auction], Outcome]) -> Domain:
    """The domain within which a claim has to make its own inputs, such as lies."""
    return mechanism.domain if isinstance(mechanism, Confined) else EVERYTHING
