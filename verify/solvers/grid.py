"""An envy-free outcome and its auction on the coarsest integer grid, for the float solvers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import pulp

from exactauction.model.auction import market_of
from exactauction.model.outcome import Outcome, prices_in_units
from verify.base.status import Deadline


class Bid(NamedTuple):
    """A pair that could trade at some price. `limit` is `None` unless it matters at the prices."""

    bidder: int
    item: int
    value: int
    limit: int | None


@dataclass(frozen=True)
class Grid:
    """Amounts as whole numbers of `unit`. Minimum prices are whole too (Lemma 12).

    Only prices up to the outcome's are of interest, since the minimum prices are among them. A
    maximum price above those, or above the value, can then be ignored.
    """

    outcome: Outcome
    unit: Fraction
    prices: list[int]
    reserves: list[int]
    bids: list[Bid]

    @property
    def largest(self) -> int:
        """The largest number that a model can contain."""
        return max([0, *self.prices, *(bid.value for bid in self.bids)])

    def outcome_at(self, assignment: Sequence[int | None], prices: Sequence[int]) -> Outcome:
        """A solver's answer in the auction's own amounts."""
        return Outcome(self.outcome.auction, assignment, [price * self.unit for price in prices])


def on_grid(outcome: Outcome, max_bits: int) -> Grid | None:
    """Put an outcome on its grid, or return `None` if a number would need more than `max_bits`."""
    bids = list(_bids(outcome))
    reserves = market_of(outcome.auction).reserves
    amounts = {*prices_in_units(outcome), *reserves, *(bid.value for bid in bids)}
    amounts.update(bid.limit for bid in bids if bid.limit is not None)
    top, bottom = math.gcd(*(amount.numerator for amount in amounts)) or 1, 1
    largest = max(amounts, default=0)
    for amount in amounts:
        bottom = math.lcm(bottom, amount.denominator)
        if largest * bottom >= top << max_bits:
            return None
    whole = {amount: int(amount * bottom // top) for amount in amounts}
    return Grid(
        outcome,
        Fraction(top, bottom * market_of(outcome.auction).scale),
        [whole[price] for price in prices_in_units(outcome)],
        [whole[reserve] for reserve in reserves],
        [
            Bid(i, j, whole[value], None if limit is None else whole[limit])
            for i, j, value, limit in bids
        ],
    )


def solved(problem: Any, deadline: Deadline) -> bool:
    """Solve a PuLP problem with HiGHS, and say whether HiGHS calls the result optimal."""
    import highspy

    if deadline.passed:
        return False
    problem.solve(pulp.HiGHS(msg=False, timeLimit=deadline.left, gapRel=0, gapAbs=0))
    # PuLP calls a solution "optimal" even if it was merely the best when time ran out.
    return bool(problem.solverModel.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def _bids(outcome: Outcome) -> Iterator[Bid]:
    market, prices = market_of(outcome.auction), prices_in_units(outcome)
    for bidder in range(market.shape[0]):
        for item, value, limit in market.offers(bidder):
            if value >= (reserve := market.reserves[item]) and limit > reserve:
                matters = limit <= value and limit <= prices[item]
                yield Bid(bidder, item, value, limit if matters else None)  # type: ignore[arg-type]
