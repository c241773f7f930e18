"""Regret (Theorem 3 and Algorithm 2): what each bidder can gain by her best lie."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from exactauction.analysis.certificate import Certificate, build_certificate
from exactauction.base.amounts import Exact, MaxPrice
from exactauction.method.runner import Runner, fastest
from exactauction.method.solver import default_order, solve
from exactauction.model.auction import Auction, market_of, with_market
from exactauction.model.market import Market, as_numbers, filled, with_own_limits
from exactauction.model.outcome import Outcome, prices_in_units, reassessed
from exactauction.model.tables import Tables, place_of, row_of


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
        market = market_of(self.auction)
        tables = with_own_limits(market.tables)
        _bid_only_on(tables, self.bidder, self.item)
        return with_market(self.auction, Market(tables, market.scale))

    @cached_property
    def outcome(self) -> Outcome:
        """What `solve` makes of the report, with everybody's true utility."""
        return reassessed(solve(self.report), self.auction)

    @property
    def envied(self) -> int:
        """The item that she then likes best, and prefers to her own (Theorem 5)."""
        prices = self.outcome.prices
        items = [item for item, _, _ in market_of(self.auction).offers(self.bidder)]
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
    market, prices = market_of(auction), prices_in_units(outcome)
    tables = with_own_limits(fastest(market))
    order = list(map(int, default_order(tables)))
    run = Runner(tables, [bidder for bidder in order if bidder not in rivals]).advance()
    lies = []
    for bidder, others in _without_each(run, [bidder for bidder in order if bidder in rivals]):
        held = outcome.assignment[bidder]
        truthful = 0 if held is None else market.bid(bidder, held)[0] - prices[held]
        item, utility = _best_lie(market, others, bidder, truthful)
        if item is not None:
            lies.append(Lie(auction, bidder, item, market.amount(utility - truthful)))
    return Regret(outcome, tuple(sorted(lies, key=lambda lie: lie.bidder)))


def _without_each(run: Runner, absent: list[int]) -> Iterator[tuple[int, Runner]]:
    """For each absent bidder, the run after all the other absent ones have been placed too.

    Halving shares the work: m bidders take m log m placements, and not m^2.
    """
    if len(absent) == 1:
        yield absent[0], run
        return
    left, right = absent[: len(absent) // 2], absent[len(absent) // 2 :]
    for placed, rest in ((left, right), (right, left)):
        yield from _without_each(_after(run, placed), rest)


def _best_lie(market: Market, others: Runner, bidder: int, best: Exact) -> tuple[int | None, Exact]:
    """The item to bid on alone, and the utility it brings, if that beats `best`."""
    tables, row = others.tables, slice(*row_of(others.tables, bidder))
    truth, choice = tables.limits[row].copy(), None
    hopes = [
        (value - price, item, value)
        for item, value, limit in market.offers(bidder)
        if (price := _price(others, item)) < limit
    ]
    for hope, item, value in sorted(hopes, key=lambda entry: entry[0], reverse=True):
        if hope <= best:
            break
        _bid_only_on(tables, bidder, item)
        run = _after(others, [bidder])
        tables.limits[row] = truth
        if run.state.item_of[bidder] == item and value - _price(run, item) > best:
            choice, best = item, value - _price(run, item)
    return choice, best


def _price(run: Runner, item: int) -> Exact:
    return as_numbers(run.state.price[item : item + 1])[0]


def _after(run: Runner, bidders: list[int]) -> Runner:
    run = run.copy()
    run.admit(bidders)
    return run.advance()


def _bid_only_on(tables: Tables[Exact], bidder: int, item: int) -> None:
    (start, end), place = row_of(tables, bidder), place_of(tables, bidder, item)
    limit = tables.limits[place]
    tables.limits[start:end] = filled(tables, end - start, tables.zero)
    tables.limits[place] = limit
