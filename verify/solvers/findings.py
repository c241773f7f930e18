"""What Z3 has found out about each bidder's lies."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from exactauction.base.amounts import MaxPrice, Utility
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome
from verify.base.status import Deadline

Mechanism: TypeAlias = Callable[[Auction], Outcome]

_BIDS_PER_SECOND = 50_000  # a low estimate for a replay, which cannot be stopped


class Findings:
    """A lie counts once it has been replayed on the mechanism, whose truthful outcome is given."""

    def __init__(self, outcome: Outcome, mechanism: Mechanism, deadline: Deadline) -> None:
        self.outcome, self._mechanism, self._deadline = outcome, mechanism, deadline
        #: Per bidder with a lie that pays, the most that one gained.
        self.gains: dict[int, Fraction] = {}
        #: The bidders for whom it is proved that no lie gains more.
        self.settled: set[int] = set()

    def gain(self, liar: int) -> Fraction:
        """The most that a replayed lie of hers has gained."""
        return self.gains.get(liar, Fraction(0))

    def truthful(self, liar: int) -> Fraction:
        """Her utility if she tells the truth."""
        return Fraction(self._utility(liar, self.outcome))

    def replay(self, liar: int, report: Auction) -> None:
        """Run the mechanism on a report, and record what she gains."""
        gain = self._utility(liar, self._mechanism(report)) - self.truthful(liar)
        if gain > self.gain(liar):
            self.gains[liar] = Fraction(gain)

    def replay_single_bid(self, liar: int, item: int) -> None:
        """Replay the report that leaves out her bids for all other items."""
        auction = self.outcome.auction
        self._deadline.keep(len(market_of(auction).tables.values) / _BIDS_PER_SECOND)
        values: list[Fraction | None] = [None] * auction.shape[1]
        limits: list[MaxPrice | None] = [None] * auction.shape[1]
        values[item], limits[item] = auction.bid(liar, item)
        self.replay(liar, auction.with_report(liar, values=values, max_prices=limits))

    def _utility(self, liar: int, outcome: Outcome) -> Utility:
        if (item := outcome.assignment[liar]) is None:
            return Fraction(0)
        return self.outcome.auction.utility(liar, item, outcome.prices[item])
