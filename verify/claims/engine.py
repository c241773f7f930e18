"""Claims about the built-in method's fast paths, which a gate on it requires as well.

Most of those paths start at large sizes. Here they are forced on small auctions, which have more
ties, take less time, and make counterexamples that one can read.
"""

from collections.abc import Iterable
from functools import partial
from typing import Final, cast

from exactauction.analysis.certificate import build_certificate
from exactauction.method import runner
from exactauction.method.runner import Runner, Tuning
from exactauction.method.solver import default_order, solve
from exactauction.method.state import EPOCH
from exactauction.model.auction import Auction, market_of, with_market
from exactauction.model.market import as_numbers, as_sparse
from exactauction.model.outcome import Outcome, outcome_in_units
from exactauction.model.tables import Vector
from verify.claims.claim import Claim, Mechanism
from verify.oracles.definitions import envy_violations
from verify.rules.checking import check_certificate
from verify.strategies.shapes import LARGE_SHAPE

_MAX_PAIRS = 500
#: Each with whether the bids are listed. None of them may change a result.
_WAYS: Final = {
    "short lists of one bid": (Tuning(list_length=1, block_bits=1), False),
    "short lists of three bids": (Tuning(list_length=3, block_bits=2), False),
    "sparse rows": (Tuning(list_length=0, block_bits=1), True),
}


class _Endless(Exception):
    """A run has scanned its tree more often than any can need to."""


class _Bounded(list[int]):
    """A run's counts. Each scan follows a bidder's entry, or a pair that is priced out for good."""

    def __init__(self, counts: Iterable[int], bidders: int, items: int) -> None:
        super().__init__(counts)
        self._most = bidders + 2 * bidders * items

    def __setitem__(self, index: int, count: int) -> None:  # type: ignore[override]
        if index == EPOCH and count > self._most:
            raise _Endless
        super().__setitem__(index, count)


def warm_up() -> None:
    """Compile all that these claims run, so that a search's time is not spent on it."""
    for unit in (1, 2**64):
        for values in ([[3], [3], [3], [2]], [[1, 0], [0, 1]]):
            auction = Auction([[unit * value for value in row] for row in values], budgets=unit)
            _fast_paths(auction, solve)
    import numpy as np

    for small in (1 / 3, 1e-6 / 3):
        with runner.forced_shortcuts():
            solve(Auction(np.array([[1 / 3, small]]), budgets=[1]))


def _is_small(auction: Auction) -> bool:
    return 0 < auction.shape[0] * auction.shape[1] <= _MAX_PAIRS


def _fast_paths(auction: Auction, _: Mechanism) -> str | None:
    usual, market = solve(auction), market_of(auction)
    sparse = as_sparse(market)
    for way, (tuning, is_listed) in _WAYS.items():
        tables = (sparse if is_listed else market).plain
        with runner.tuned(tuning):
            run = Runner(tables, default_order(tables))
        counts = _Bounded(as_numbers(run.state.counts), *auction.shape)
        run.state = run.state._replace(counts=cast("Vector[int]", counts))
        try:
            outcome = outcome_in_units(auction, *run.advance().result())
        except _Endless:
            return f"With {way} the method does not end."
        if outcome != usual:
            return f"With {way} the method gives {outcome!r}, and otherwise {usual!r}."
    form = with_market(auction, sparse) if sum(auction.shape) % 3 == 0 else auction
    with runner.forced_shortcuts():
        certificate = build_certificate(form)
    if violation := check_certificate(auction, certificate):
        return f"With every shortcut, the certificate is wrong: {violation.message}"
    return None


def _floats(auction: Auction, _: Mechanism) -> str | None:
    from verify.strategies.floats import in_floats

    floats, text = in_floats(auction)
    if floats != text:
        return f"The floats of {text!r} are read as {floats!r}."
    with runner.forced_shortcuts():
        found = solve(floats)
    outcome, right = Outcome(text, found.assignment, found.prices), solve(text)
    if outcome.prices != right.prices or envy_violations(outcome):
        return f"From the floats of {text!r} the method gives {outcome!r}, not {right!r}."
    return None


# Their bounds are those of the claims about outcomes, so that all share one set of inputs.
_claim = partial(
    Claim,
    premise=_is_small,
    max_bidders=LARGE_SHAPE[0],
    max_items=LARGE_SHAPE[1],
    any_mechanism=False,
)

CLAIMS = (
    _claim("fast-paths", _fast_paths, statement="No fast path of the method changes its prices."),
    _claim("floats", _floats, statement="Floats are solved as the decimals that Python prints."),
)
