"""Cross-check minimum prices with a ladder of LPs, which uses nothing of the engine.

A *floor* is prices below which no envy-free ones lie, such as the reserves. Let p be prices at or
above a floor. Suppose that for every non-empty set S of raised items, more than |S| bidders could
afford an item of S at any lower price, and would then prefer it to nothing and to all that they can
afford outside S. They cannot all win in S, so p is a floor too. The LPs find such prices.
"""

import time
from collections.abc import Iterable, Iterator, Sequence
from heapq import nlargest
from typing import TypeAlias, cast

from exactauction.base.amounts import Exact
from exactauction.model.auction import market_of
from exactauction.model.outcome import Outcome, prices_in_units
from verify.base.status import Deadline, PriceCheck, Status, Undecided
from verify.oracles.definitions import envy_violations
from verify.solvers.lp import FAILS_RECHECK, Box, least_prices, matching

#: A bidder's item, value and maximum price.
_Bid: TypeAlias = tuple[int, Exact, Exact | float]


def check_prices(outcome: Outcome, time_limit: float) -> PriceCheck:
    """Look for an envy-free outcome with lower prices than this envy-free one."""
    try:
        cheaper = _Ladder(outcome, Deadline(time_limit)).cheaper()
    except Undecided as reason:
        return PriceCheck(Status.UNDECIDED, f"the LP did not finish: {reason}", "LP")
    if cheaper is None:
        return PriceCheck(Status.CONFIRMED, "the LP finds the same minimum prices", "LP")
    return PriceCheck(Status.REFUTED, "the LP finds cheaper envy-free prices", "LP", cheaper)


class _Ladder:
    """The search between the reserves and the outcome's prices, in the market's units."""

    def __init__(self, outcome: Outcome, deadline: Deadline) -> None:
        self._outcome, self._deadline = outcome, deadline
        self._market = market_of(outcome.auction)
        self._prices = list(prices_in_units(outcome))
        #: The items that each bidder would want most if they alone were a little cheaper.
        self._wanted: dict[int, list[int]] = {}
        for bidder, bids in self._bidders():
            best, prices = _best(bids, self._prices), self._prices
            if items := [j for j, v, m in bids if prices[j] <= m and v - prices[j] >= best]:
                self._wanted[bidder] = items

    def cheaper(self) -> Outcome | None:
        """An envy-free outcome at lower prices, or `None` if these are proved to be a floor."""
        self._deadline.keep()
        if self._jumps(self._market.reserves):
            return None
        prices = self._descend()
        if prices == self._prices:
            prices = self._climb()
        return None if prices == self._prices else self._outcome_at(prices)

    def _jumps(self, floor: Sequence[Exact]) -> bool:
        """Whether one step leads from a floor to the outcome's prices. This LP has no amounts."""
        raised = [int(price > low) for price, low in zip(self._prices, floor, strict=True)]
        values = {i: {j: 1 for j in items if raised[j]} for i, items in self._wanted.items()}
        return least_prices(values, Box([0] * len(raised), raised), self._deadline) == raised

    def _descend(self) -> list[Exact]:
        """The lowest envy-free prices at which all who are priced out stay so."""
        low, values = list(self._market.reserves), {}
        for bidder, bids in self._bidders():
            values[bidder] = {j: v for j, v, m in bids if self._prices[j] < m}
            for item, value, limit in bids:
                if low[item] < limit <= self._prices[item]:
                    low[item] = max(low[item], min(value, cast(Exact, limit)))
        return least_prices(values, Box(low, self._prices), self._deadline)

    def _climb(self) -> list[Exact]:
        """The minimum prices. A floor for some bidders is one for all, so few need take part."""
        floor = list(self._market.reserves)
        taking_part = {bidder: self._market.offers(bidder) for bidder in self._wanted}
        while True:
            floor, before = self._rung(taking_part, floor), floor
            arrivals = zip(before, floor, self._prices, strict=True)
            if any(old < new == price for old, new, price in arrivals) and self._jumps(floor):
                return self._prices
            if floor == before:
                others = ((i, _best(b, floor)) for i, b in self._bidders() if i not in taking_part)
                if not (envy := {bidder: best for bidder, best in others if best}):
                    return floor
                for bidder in nlargest(len(floor) + 1, envy, key=envy.__getitem__):
                    taking_part[bidder] = self._market.offers(bidder)

    def _rung(self, bidders: dict[int, list[_Bid]], floor: list[Exact]) -> list[Exact]:
        """The next floor. No price passes a maximum price that could bind."""
        top, values = self._prices[:], {}
        for bidder, bids in bidders.items():
            self._deadline.keep()
            values[bidder] = {j: v for j, v, m in bids if floor[j] < m and floor[j] < v}
            for item, value, limit in bids:
                if floor[item] < limit < top[item] and limit <= value:
                    top[item] = cast(Exact, limit)
        return least_prices(values, Box(floor, top), self._deadline)

    def _outcome_at(self, prices: list[Exact]) -> Outcome:
        """An outcome at these prices, rechecked against the definition."""
        started, choices = time.monotonic(), {}
        for bidder, bids in self._bidders():
            if best := _best(bids, prices):
                choices[bidder] = [j for j, v, m in bids if prices[j] < m and v - prices[j] == best]
        one_pass, auction = time.monotonic() - started, self._outcome.auction
        item_of = matching(choices, self._deadline)
        self._deadline.keep(2 * one_pass)  # the recheck cannot be stopped
        assignment = list(map(item_of.get, range(auction.shape[0])))
        outcome = Outcome(auction, assignment, list(map(self._market.amount, prices)))
        if envy_violations(outcome):
            raise Undecided(FAILS_RECHECK)
        return outcome

    def _bidders(self) -> Iterator[tuple[int, list[_Bid]]]:
        for bidder in range(self._market.shape[0]):
            self._deadline.keep()
            yield bidder, self._market.offers(bidder)


def _best(bids: Iterable[_Bid], prices: Sequence[Exact]) -> Exact:
    return max([0, *[value - prices[item] for item, value, limit in bids if prices[item] < limit]])
