"""Predicates on an outcome: competitive equilibrium, and the condition of Theorem 2."""

from exactauction.base.amounts import MaxPrice
from exactauction.model.auction import market_of
from exactauction.model.outcome import Outcome, read_outcome_argument


def is_competitive_equilibrium(outcome: Outcome) -> bool:
    """Whether the outcome is envy-free, with every unsold item at its reserve.

    Args:
        outcome: Anybody's outcome. Maximum prices are strict.

    Returns:
        True if it is feasible, no bidder envies, and no unsold item costs more than its reserve.

    Raises:
        InputError: It is no `Outcome`.

    Example:
        >>> from exactauction import Auction, is_competitive_equilibrium, solve
        >>> is_competitive_equilibrium(solve(Auction([[10], [8]], budgets=5)))  # unsold at 5
        False
    """
    auction, prices = read_outcome_argument(outcome).auction, outcome.prices
    sold = [item for item in outcome.assignment if item is not None]
    unsold = set(range(len(prices))).difference(sold)
    return (
        len(sold) + len(unsold) == len(prices)
        and all(utility >= 0 for utility in outcome.utilities)
        and all(price >= reserve for price, reserve in zip(prices, auction.reserves, strict=True))
        and all(prices[item] == auction.reserves[item] for item in unsold)
        and all(
            prices[item] >= envy_threshold(outcome, bidder, item)
            for bidder in range(auction.shape[0])
            for item, _, _ in market_of(auction).offers(bidder)
        )
    )


def satisfies_theorem_2(outcome: Outcome) -> bool:
    """Whether the outcome meets Theorem 2's condition, which proves the auction truthful.

    It must be a competitive equilibrium, and every set of winners must hold an item whose price
    is set by its reserve or by a bidder outside the set. So start from all winners, and keep
    removing one whose price is set from outside; the condition holds if none is left.

    Args:
        outcome: Anybody's outcome.

    Returns:
        True if the condition holds. It takes linear time.

    Raises:
        InputError: It is no `Outcome`.

    Example:
        >>> from exactauction import Auction, satisfies_theorem_2, solve
        >>> satisfies_theorem_2(solve(Auction([[10], [8]])))
        True
    """
    if not is_competitive_equilibrium(outcome):
        return False
    prices, reserves = outcome.prices, outcome.auction.reserves
    inside = {
        item: bidder
        for bidder, item in enumerate(outcome.assignment)
        if item is not None and prices[item] > reserves[item]
    }
    outside = [bidder for bidder, item in enumerate(outcome.assignment) if item not in inside]
    for bidder in outside:
        held_up = [
            item
            for item, _, _ in market_of(outcome.auction).offers(bidder)
            if item in inside and prices[item] == envy_threshold(outcome, bidder, item)
        ]
        outside.extend(map(inside.pop, held_up))
    return not inside


def envy_threshold(outcome: Outcome, bidder: int, item: int) -> MaxPrice:
    """The lowest price at which a bidder does not envy an item: equation (2) of the paper."""
    value, max_price = outcome.auction.bid(bidder, item)
    return min(value - outcome.utilities[bidder], max_price)
