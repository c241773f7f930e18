"""The promise that no item above its reserve stays unsold without need."""

from collections import deque
from collections.abc import Sequence

from exactauction.base.amounts import format_amount as show
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome, prices_in_units
from verify.claims.claim import Claim, Mechanism
from verify.oracles.definitions import Violation
from verify.strategies.shapes import LARGE_SHAPE


def _sells_all(auction: Auction, mechanism: Mechanism) -> Violation | None:
    """Hand each unsold item to somebody who likes it best, and pass that bidder's item on."""
    outcome = mechanism(auction)
    dear = {item for item, price in enumerate(outcome.prices) if price > auction.reserves[item]}
    if not (unsold := sorted(dear.difference(outcome.assignment))):
        return None
    takers = _takers(outcome)
    held = {bidder: item for bidder, item in enumerate(outcome.assignment) if item in dear}
    if not all(_sell(item, takers, held) for item in unsold):
        return None
    item = unsold[0]
    message = (
        f"{auction.items[item]} is unsold at {show(outcome.prices[item])}, though at the same "
        "prices every item above its reserve can be sold, and no bidder is worse off."
    )
    return Violation(message, "unsold", None, item)


def _takers(outcome: Outcome) -> list[list[int]]:
    """Per item, the bidders who can afford it and like it as much as what they have."""
    market, prices = market_of(outcome.auction), prices_in_units(outcome)
    takers: list[list[int]] = [[] for _ in prices]
    for bidder, own in enumerate(outcome.assignment):
        has = 0 if own is None else market.bid(bidder, own)[0] - prices[own]
        for item, value, limit in market.offers(bidder):
            if prices[item] < limit and value - prices[item] >= has:
                takers[item].append(bidder)
    return takers


def _sell(start: int, takers: Sequence[Sequence[int]], held: dict[int, int]) -> bool:
    """Add an item to `held` along an augmenting path, if there is one."""
    paths = deque([(start, dict[int, int]())])
    seen: set[int] = set()
    while paths:
        item, moves = paths.popleft()
        for bidder in set(takers[item]) - seen:
            seen.add(bidder)
            if bidder not in held:
                held.update({**moves, bidder: item})
                return True
            paths.append((held[bidder], {**moves, bidder: item}))
    return False


CLAIMS = (
    Claim(
        "sells-all",
        _sells_all,
        statement="If its prices let every item above its reserve be sold, all are.",
        max_bidders=LARGE_SHAPE[0],
        max_items=LARGE_SHAPE[1],
    ),
)
