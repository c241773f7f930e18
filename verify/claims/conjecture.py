"""The paper's closing conjecture: Theorem 8 holds under the rematch condition.

It is a theorem about the assignment of the plain run, and false of the assignment that a draw's
own run happens to choose. All runs are the reference's here. docs/method.md has the details.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import islice, permutations
from math import prod

from hypothesis import strategies as st

from exactauction.base.amounts import NO_LIMIT, MaxPrice, format_amount
from exactauction.model.auction import Auction, market_of
from exactauction.randomized.draws import Draws
from verify.claims.claim import Mechanism
from verify.claims.method import paper_claim
from verify.oracles.reference import ReferenceRun
from verify.strategies import borderline_auctions

_SEEDS = range(4)
_MAX_ORDERS = 24


def _run(auction: Auction, ranks: Sequence[int] | None = None) -> ReferenceRun:
    """The start of a run in which a tick is N + 1, and each maximum price is lower by its rank."""
    scale, (bidders, items) = market_of(auction).scale, auction.shape
    steps, offsets = bidders * items + 1, iter(ranks or [0] * (bidders * items))
    return ReferenceRun(
        [[int(value * scale) * steps for value in row] for row in auction.values],
        [
            [_in_units(limit, scale) * steps - next(offsets) for limit in row]
            for row in auction.max_prices
        ],
        [int(reserve * scale) * steps for reserve in auction.reserves],
    )


def _in_units(limit: MaxPrice, scale: int) -> int | float:
    return limit if isinstance(limit, float) else int(limit * scale)


def _applies(auction: Auction) -> bool:
    """The rematch condition holds, and some maximum price is reached, so that offsets matter."""
    run = _run(auction).finish()
    return not run.problematic and any(
        reserve < limit <= min(value, price) and limit != NO_LIMIT
        for values, limits in zip(run.values, run.max_prices, strict=True)
        for value, limit, reserve, price in zip(
            values, limits, run.reserves, run.prices, strict=True
        )
    )


def _check_plain_assignment(auction: Auction, _: Mechanism) -> str | None:
    """It gives everybody a first choice in each draw, whose prices round up to the plain ones."""
    pairs, plain = prod(auction.shape), _run(auction).finish()
    for seed in _SEEDS:
        draw = _run(auction, Draws(seed, "offsets").shuffled(pairs)).finish()
        for bidder, item in enumerate(plain.assignment):
            if item not in draw.first_choices(bidder):
                name = auction.bidders[bidder]
                return f"{_replay(auction, seed)}, {name} does better than by the plain assignment."
        for name, low, high in zip(auction.items, draw.prices, plain.prices, strict=True):
            if not 0 <= high - low <= pairs:
                return f"{_replay(auction, seed)}, {name} does not round up to its minimum price."
    return None


def _replay(auction: Auction, seed: int) -> str:
    return f"With tick {format_amount(Fraction(1, market_of(auction).scale))} and seed {seed}"


def _check_own_assignment(auction: Auction, _: Mechanism, *, orders: int) -> str | None:
    """Feasible rounded prices are bidder-optimal (Lemma 14), so it is enough to check that."""
    bidders, items = auction.shape
    steps, plain = bidders * items + 1, _run(auction)
    for seed in _SEEDS:
        ranks = Draws(seed, "offsets").shuffled(bidders * items)
        for order in islice(permutations(range(bidders)), orders):
            run = _run(auction, ranks).finish(order)
            for bidder, item in enumerate(run.assignment):
                if item is not None and run.prices[item] > plain.max_prices[bidder][item] - steps:
                    return (
                        f"{_replay(auction, seed)}, "
                        f"the run that takes {', '.join(auction.bidders[i] for i in order)} sells "
                        f"{auction.items[item]} to {auction.bidders[bidder]}, "
                        "who cannot afford its rounded price."
                    )
    return None


def _with_reserves(*, max_bidders: int, max_items: int) -> st.SearchStrategy[Auction]:
    """Borderline auctions with a reserve of 0 to 2 on each item."""

    def reserved(auction: Auction, reserves: Sequence[int]) -> Auction:
        low = reserves[: auction.shape[1]]
        return Auction(auction.values, max_prices=auction.max_prices, reserves=low)

    auctions = borderline_auctions(max_bidders=max_bidders, max_items=max_items)
    return st.builds(reserved, auctions, st.tuples(*[st.integers(0, 2)] * max_items))


_claim = partial(
    paper_claim,
    premise=_applies,
    inputs=borderline_auctions,
    max_bidders=5,
    max_items=4,
    examples=2_000,
)

CLAIMS = (
    _claim(
        "conjecture",
        _check_plain_assignment,
        statement="Under the rematch condition, the plain assignment is optimal in every draw.",
        inputs=_with_reserves,
    ),
    _claim(
        "conjecture-strict",
        partial(_check_own_assignment, orders=1),
        statement="A draw's own assignment rounds too, by the same tie rule. (False, but rarely.)",
    ),
    _claim(
        "conjecture-loose",
        partial(_check_own_assignment, orders=_MAX_ORDERS),
        statement="The same when the two runs may break ties differently. (False.)",
    ),
)
