"""Regret (Theorem 3 and Algorithm 2): what each bidder can gain by her best lie."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from exactauction.analysis.certificate import Certificate, build_certificate
from exactauction.base.amounts import MaxPrice
from exactauction.method import runner
from exactauction.method.kernel import State
from exactauction.method.solver import default_order, solve
from exactauction.model.auction import Auction
from exactauction.model.market import Market, Number, as_numbers, filled, unscaled, with_own_limits
from exactauction.model.outcome import Outcome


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

    @cached_property
    def report(self) -> Auction:
        """The auction as the seller sees it."""
        market = with_own_limits(self.auction._market)
        _bid_only_on(market, self.bidder, self.item, market.limits[self.bidder][self.item])
        return self.auction._with_market(market)

    @cached_property
    def outcome(self) -> Outcome:
        """What `solve` makes of the report, with everybody's true utility."""
        result = solve(self.report)
        return Outcome._from_market(self.auction, result._item_of, result._prices)

    @property
    def envied(self) -> int:
        """The item that she then likes best, and prefers to her own (Theorem 5)."""
        prices = self.outcome.prices
        items = range(len(prices))
        return max(items, key=lambda item: self.auction.utility(self.bidder, item, prices[item]))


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


def regret(auction: Auction) -> Regret:
    """Every bidder's exact regret. It costs one solve if a one-stage certificate exists."""
    return regret_from(build_certificate(auction))


def regret_from(certificate: Certificate) -> Regret:
    """Every bidder's exact regret, given a valid certificate.

    Only a rival can gain: without anybody else the stages still hold, so no price falls. Each
    rival's lies are tried from the finished run of all the others, since prices only rise from it.
    """
    outcome = certificate.outcome
    if certificate.proves_truthful:
        return Regret(outcome, ())
    auction = outcome.auction
    rivals = {bidder for stage in certificate.stages for entry in stage for bidder in entry.rivals}
    market = with_own_limits(runner.fastest_market(auction))
    order = default_order(market)
    state = runner.run_in_order(market, [bidder for bidder in order if bidder not in rivals])
    lies = []
    for bidder, others in _without_each(market, state, [b for b in order if b in rivals]):
        held = outcome.assignment[bidder]
        truthful = (
            0 if held is None else as_numbers(market.values[bidder])[held] - outcome._prices[held]
        )
        item, utility = _best_lie(market, others, bidder, truthful)
        if item is not None:
            lies.append(Lie(auction, bidder, item, unscaled(utility - truthful, auction._scale)))
    return Regret(outcome, tuple(sorted(lies, key=lambda lie: lie.bidder)))


def _without_each(market: Market, state: State, absent: list[int]) -> Iterator[tuple[int, State]]:
    """For each absent bidder, the state after all the other absent ones have been placed too.

    Halving shares the work: m bidders take m log m placements, and not m^2.
    """
    if len(absent) == 1:
        yield absent[0], state
        return
    left, right = absent[: len(absent) // 2], absent[len(absent) // 2 :]
    for placed, rest in ((left, right), (right, left)):
        yield from _without_each(market, _after(market, state, placed), rest)


def _best_lie(
    market: Market, others: State, bidder: int, best: Number
) -> tuple[int | None, Number]:
    """The item to bid on alone, and the utility it brings, if that beats `best`."""
    values, truth = as_numbers(market.values[bidder]), market.limits[bidder].copy()
    bounds = [value - price for value, price in zip(values, as_numbers(others.price), strict=True)]
    choice = None
    for item in sorted(range(len(values)), key=bounds.__getitem__, reverse=True):
        if bounds[item] <= best:
            break
        if others.price[item] >= min(truth[item], market.budgets[bidder]):
            continue
        _bid_only_on(market, bidder, item, truth[item])
        state = _after(market, others, [bidder])
        utility = values[item] - as_numbers(state.price)[item]
        if state.item_of[bidder] == item and utility > best:
            choice, best = item, utility
    market.limits[bidder] = truth
    return choice, best


def _after(market: Market, state: State, bidders: list[int]) -> State:
    state = runner.copied(state)
    runner.admit(market, state, bidders)
    runner.finish(market, state)
    return state


def _bid_only_on(market: Market, bidder: int, item: int, limit: Number) -> None:
    market.limits[bidder] = filled(market, len(market.reserves), 0)
    market.limits[bidder][item] = limit
