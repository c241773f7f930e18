"""Start runs of the kernel: plain on lists, compiled on arrays."""

import sys
from collections.abc import Callable, Sequence
from typing import Concatenate, ParamSpec, TypeVar

from exactauction.method import kernel
from exactauction.method.kernel import NOBODY, STRANDED, STRANDS, UNSOLD, State
from exactauction.model.auction import Auction
from exactauction.model.market import Market, Vector, filled, is_packed, packed, vector_like

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

# Plain Python takes up to about n * k * min(n, k) steps. Numba pays from this many steps on:
_STEPS_TO_LOAD = 8_000_000  # if it has yet to be imported, which takes about half a second
_STEPS_TO_CALL = 100  # if it is ready


def fastest_market(auction: Auction) -> Market:
    """The auction's market: packed if compiled code can and should run it, else plain."""
    market = auction._market
    bidders, items = len(market.values), len(market.reserves)
    steps = bidders * items * min(bidders, items)
    if steps < _STEPS_TO_CALL:
        return auction._plain if is_packed(market) else market
    if steps < _STEPS_TO_LOAD and "exactauction.method.compiled" not in sys.modules:
        return auction._plain
    return packed(market) or market


def load_compiler() -> None:
    """Load Numba now. That pays before thousands of small auctions, though not before one."""
    market = Auction([[0]])._market
    run_in_order(packed(market) or market, [0])


def call(
    function: Callable[Concatenate[Market, _Arguments], _Result],
    market: Market,
    /,
    *args: _Arguments.args,
    **kwargs: _Arguments.kwargs,
) -> _Result:
    """Call an entry point of the kernel or of the scans, compiled if the market is packed."""
    if is_packed(market):
        from exactauction.method.compiled import TWINS

        function = TWINS[function]
    return function(market, *args, **kwargs)


def new_state(market: Market, order: Sequence[int]) -> State:
    """Line 1: prices at the reserves, nothing sold, and the bidders of `order` waiting."""
    bidders, items = len(market.values), len(market.reserves)
    state = State(
        price=market.reserves.copy(),
        holder=filled(market, items, NOBODY),
        kind=filled(market, items, UNSOLD),
        asking=market.reserves.copy(),
        due=filled(market, items, 0),
        parent=filled(market, items, NOBODY),
        joined=filled(market, items, 0),
        item_of=filled(market, bidders, NOBODY),
        in_tree=filled(market, bidders, 0),
        zero_at=filled(market, bidders, 0),
        members=filled(market, bidders, 0),
        waiting=filled(market, bidders, 0),
        counts=filled(market, 4, 0),
    )
    admit(market, state, order)
    return state


def admit(market: Market, state: State, order: Sequence[int]) -> None:
    """Make these bidders the waiting ones. None of them may have been placed."""
    state.waiting[: len(order)] = vector_like(market, order[::-1])
    state.counts[kernel.WAITING] = len(order)


def start_from(state: State, prices: Vector) -> None:
    """Move a new state up to prices that are known to be at most the minimum prices."""
    for item, price in enumerate(prices):
        if price > state.price[item]:
            state.price[item] = state.asking[item] = price
            state.kind[item] = STRANDED
            state.counts[STRANDS] += 1


def finish(market: Market, state: State) -> None:
    """Place every waiting bidder."""
    call(kernel.run, market, state, -1, False)


def run_in_order(market: Market, order: Sequence[int]) -> State:
    """A whole run of Algorithm 1 among the bidders of `order`."""
    state = new_state(market, order)
    finish(market, state)
    return state


def copied(state: State) -> State:
    """A state that can go on independently."""
    return State(*[vector.copy() for vector in state])
