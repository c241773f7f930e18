"""Put one amount at a point where the outcome turns, or one tick to either side.

Unlike the twists, these work on whole amounts of any magnitude, and on amounts per click.
"""

from collections.abc import Callable

from exactauction.base.amounts import Exact
from exactauction.method.solver import solve
from exactauction.model.outcome import Outcome
from verify.strategies.domain import Domain
from verify.strategies.draft import Draft, Pick, one_of


def sharpen(draft: Draft, domain: Domain, pick: Pick) -> None:
    """Make one such change, of a kind that the domain has."""
    if not (draft.bidders and draft.items):
        return
    edges: list[Callable[[Draft, Pick], None]] = [indifference, indifference, value_at_price]
    if domain.limits != "none":
        edges += [budget_at_price, equal_budgets]
    if domain.limits == "any":
        edges += [limit_at_price, limit_at_price]
    if not domain.no_reserves:
        edges += [reserve_at_bid, reserve_at_bid]
    if not domain.no_blanks:
        edges.append(withdrawal)
    one_of(edges, pick)(draft, pick)


def indifference(draft: Draft, pick: Pick) -> None:
    """A bidder likes an item as much as what she has."""
    outcome = solve(draft.auction())
    bidder, item = draft.pair(pick)
    value = outcome.prices[item] + outcome.utilities[bidder]
    if draft.per_click:
        value = draft.values[pick(draft.bidders)][item] * draft.weights[item]
    draft.set_value(bidder, item, _near(value, draft.weights[item], pick))


def value_at_price(draft: Draft, pick: Pick) -> None:
    """A bid is worth just its price."""
    outcome, bidder, item = _sale(draft, pick)
    draft.set_value(bidder, item, _near(outcome.prices[item], draft.weights[item], pick))


def limit_at_price(draft: Draft, pick: Pick) -> None:
    """A maximum price is just reached."""
    outcome, bidder, item = _sale(draft, pick)
    draft.set_limit(bidder, item, _near(outcome.prices[item], draft.weights[item], pick))


def budget_at_price(draft: Draft, pick: Pick) -> None:
    """A budget is just reached."""
    outcome, bidder, item = _sale(draft, pick)
    draft.budgets[bidder] = _near(outcome.prices[item], 1, pick)


def equal_budgets(draft: Draft, pick: Pick) -> None:
    """A winner and some others have one budget, at her price or on the way to it."""
    outcome, bidder, item = _sale(draft, pick)
    price, reserve = outcome.prices[item], outcome.auction.reserves[item]
    budget = _near(price if pick(2) else (price + reserve) / 2, 1, pick) or 1
    for other in (bidder, *(pick(draft.bidders) for _ in range(1 + pick(draft.bidders)))):
        draft.budgets[other] = budget


def reserve_at_bid(draft: Draft, pick: Pick) -> None:
    """A reserve equals the price, or the most that the winner would pay."""
    outcome, bidder, item = _sale(draft, pick)
    amount = min(outcome.auction.bid(bidder, item)) if pick(2) else outcome.prices[item]
    draft.reserves[item] = _near(amount, draft.weights[item], pick)


def withdrawal(draft: Draft, pick: Pick) -> None:
    """A winning bid is withdrawn."""
    _, bidder, item = _sale(draft, pick)
    draft.blanks[bidder][item] = True


def _sale(draft: Draft, pick: Pick) -> tuple[Outcome, int, int]:
    """The outcome, and a bidder and an item: mostly a winner and hers."""
    outcome = solve(draft.auction())
    sales = [(bidder, item) for bidder, item in enumerate(outcome.assignment) if item is not None]
    return outcome, *(one_of(sales, pick) if sales and pick(4) else draft.pair(pick))


def _near(amount: Exact | float, weight: Exact, pick: Pick) -> int:
    return max(int(amount // weight) + one_of((0, 0, 1, -1), pick), 0)
