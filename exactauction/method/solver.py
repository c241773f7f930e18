"""`solve`, and the order in which it takes the bidders."""

from collections.abc import Sequence
from typing import Final

from exactauction.base.errors import InputError, quote
from exactauction.method import kernel, runner, scans
from exactauction.method.kernel import State
from exactauction.model.auction import Auction
from exactauction.model.market import Market, Number, Vector, as_numbers, filled, is_packed
from exactauction.model.outcome import Outcome

#: From this many items on, the strongest bidders go first. Weak ones then rarely grow a tree.
STRONGEST_FIRST_ITEMS: Final = 64
#: From this many items on, a closely fought auction gets a head start on its prices.
HEAD_START_ITEMS: Final = 256


def solve(auction: Auction) -> Outcome:
    """The bidder-optimal outcome, at the minimum envy-free prices (Theorem 1).

    If those prices allow every item above its reserve to be sold, all of them are. Ties are broken
    by the rule in docs/method.md, the same way on every machine. It takes O(n k^3) steps whatever
    the size of the amounts.
    """
    if not isinstance(auction, Auction):
        raise InputError(f"auction: expected an Auction, got {quote(auction)}")
    market = runner.fastest_market(auction)
    return outcome_of(auction, solve_market(market))


def solve_market(market: Market) -> State:
    """The final state of the method on a market of either form."""
    if len(market.reserves) < STRONGEST_FIRST_ITEMS:
        return runner.run_in_order(market, range(len(market.values)))
    strength = _strengths(market)
    order = _strongest_first(strength)
    state = runner.new_state(market, order)
    if _is_closely_fought([strength[bidder] for bidder in order], len(market.reserves)):
        runner.start_from(state, _head_start(market))
    runner.finish(market, state)
    return state


def outcome_of(auction: Auction, state: State) -> Outcome:
    """The outcome that a finished state stands for."""
    return Outcome._from_market(auction, state.item_of, as_numbers(state.price))


def default_order(market: Market) -> Sequence[int]:
    """The order in which `solve` takes the bidders."""
    if len(market.reserves) < STRONGEST_FIRST_ITEMS:
        return range(len(market.values))
    return _strongest_first(_strengths(market))


def _strengths(market: Market) -> list[Number]:
    strength = filled(market, len(market.values), 0)
    runner.call(scans.strengths, market, strength)
    return as_numbers(strength)


def _strongest_first(strength: list[Number]) -> list[int]:
    return sorted(range(len(strength)), key=strength.__getitem__, reverse=True)


def _is_closely_fought(descending: list[Number], items: int) -> bool:
    """Whether some bidder must lose although she is nearly as strong as any."""
    return HEAD_START_ITEMS <= items < len(descending) and 4 * descending[items] > 3 * descending[0]


def _head_start(market: Market) -> Vector:
    """Prices at or below the minimum ones. Leaving bidders out can only lower those."""
    crowd = 4 * len(market.reserves)
    market = market._replace(
        values=market.values[:crowd], limits=market.limits[:crowd], budgets=market.budgets[:crowd]
    )
    state = runner.new_state(market, range(len(market.values)))
    values = market.values
    columns = values.T.copy() if is_packed(market) else list(zip(*values, strict=True))
    runner.call(kernel.head_start, market, state, columns)
    return state.price
