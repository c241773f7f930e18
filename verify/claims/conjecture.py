"""The paper's closing conjecture: Theorem 8 holds under the rematch condition.

It depends on how the two runs break ties. Both are runs of the reference here, whose rule has no
memory of earlier trees. docs/method.md has the counterexamples.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import islice, permutations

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


def _check(auction: Auction, _: Mechanism, *, orders: int) -> str | None:
    """Feasible rounded prices are bidder-optimal (Lemma 14), so it is enough to check that."""
    bidders, items = auction.shape
    steps, plain = bidders * items + 1, _run(auction)
    for seed in _SEEDS:
        ranks = Draws(seed, "offsets").shuffled(bidders * items)
        for order in islice(permutations(range(bidders)), orders):
            run = _run(auction, ranks).finish(order)
            for bidder, item in enumerate(run.assignment):
                if item is not None and run.prices[item] > plain.max_prices[bidder][item] - steps:
                    tick = Fraction(1, market_of(auction).scale)
                    return (
                        f"With tick {format_amount(tick)} and seed {seed}, "
                        f"the run that takes {', '.join(auction.bidders[i] for i in order)} sells "
                        f"{auction.items[item]} to {auction.bidders[bidder]}, "
                        "who cannot afford its rounded price."
                    )
    return None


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
        "conjecture-strict",
        partial(_check, orders=1),
        statement="Theorem 8 under the rematch condition, with one tie rule. (False, but rarely.)",
    ),
    _claim(
        "conjecture-loose",
        partial(_check, orders=_MAX_ORDERS),
        statement="The same when the two runs may break ties differently. (False.)",
    ),
)
