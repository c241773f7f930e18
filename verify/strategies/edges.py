"""Put one amount at a point where the rule's outcome turns, or one tick to either side.

These work on whole numbers of ticks of any magnitude, and on amounts per click.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from exactauction.base.amounts import Exact
from exactauction.model.outcome import Outcome
from verify.strategies.choices import Pick, one_of
from verify.strategies.domain import Domain
from verify.strategies.editable import EditableAuction

Edge: TypeAlias = Callable[[EditableAuction, Pick], None]


def sharpen(draft: EditableAuction, domain: Domain, pick: Pick) -> None:
    """Make one such change, of a kind that the domain has."""
    if not (draft.bidders and draft.items):
        return
    before = draft.reserves[:]
    one_of(_ranking_edges(domain) if domain.is_gsp else _market_edges(domain), pick)(draft, pick)
    if domain.shared_reserve:
        changed = (new for old, new in zip(before, draft.reserves, strict=True) if new != old)
        draft.reserves = [next(changed, before[0])] * draft.items


def _market_edges(domain: Domain) -> list[Edge]:
    edges: list[Edge] = [indifference, indifference, value_at_price]
    if domain.limits != "none":
        edges += [budget_at_price, equal_budgets]
    if domain.limits != "none" and domain.rule == "tie-break":
        edges += [equal_budgets, equal_budgets, budget_at_amount]
    if domain.limits == "any":
        edges += [limit_at_price, limit_at_price]
    if not domain.no_reserves:
        edges += [reserve_at_bid, reserve_at_bid]
    if not domain.no_blanks:
        edges.append(withdrawal)
    return edges


def _ranking_edges(domain: Domain) -> list[Edge]:
    step = domain.increment
    edges: list[Edge] = [equal_scores, equal_scores, partial(score_gap, step)]
    if not domain.no_reserves:
        edges += [floor_at_bid, floor_at_bid, partial(floor_at_price, step)]
    if domain.limits != "none":
        edges.append(limit_at_bid)
    return edges


def indifference(draft: EditableAuction, pick: Pick) -> None:
    """A bidder likes an item as much as the one that the bidder has."""
    if draft.per_click:
        equal_scores(draft, pick)
        return
    outcome = draft.outcome()
    bidder, item = draft.pair(pick)
    draft.values[bidder][item] = _near(outcome.prices[item] + outcome.utilities[bidder], 1, pick)


def value_at_price(draft: EditableAuction, pick: Pick) -> None:
    """A bid is worth just its price."""
    outcome, bidder, item = _sale(draft, pick)
    draft.set_value(bidder, item, _near(outcome.prices[item], draft.weights(bidder)[item], pick))


def limit_at_price(draft: EditableAuction, pick: Pick) -> None:
    """A maximum price is just reached."""
    outcome, bidder, item = _sale(draft, pick)
    draft.set_limit(bidder, item, _near(outcome.prices[item], draft.weights(bidder)[item], pick))


def budget_at_price(draft: EditableAuction, pick: Pick) -> None:
    """A budget is just reached."""
    outcome, bidder, item = _sale(draft, pick)
    draft.budgets[bidder] = _near(outcome.prices[item], 1, pick)


def budget_at_amount(draft: EditableAuction, pick: Pick) -> None:
    """A budget equals a reserve, or somebody's value."""
    outcome, bidder, item = _sale(draft, pick)
    auction = outcome.auction
    amount = auction.reserves[item] if pick(2) else auction.bid(pick(draft.bidders), item)[0]
    draft.budgets[bidder] = _near(amount, 1, pick)


def equal_budgets(draft: EditableAuction, pick: Pick) -> None:
    """A winner and some others have one budget, at the winner's price or on the way to it."""
    outcome, bidder, item = _sale(draft, pick)
    price, reserve = outcome.prices[item], outcome.auction.reserves[item]
    budget = _near(price if pick(2) else (price + reserve) / 2, 1, pick) or 1
    for other in (bidder, *(pick(draft.bidders) for _ in range(1 + pick(draft.bidders)))):
        draft.budgets[other] = budget


def reserve_at_bid(draft: EditableAuction, pick: Pick) -> None:
    """A reserve equals the price, or the most that the winner would pay."""
    outcome, bidder, item = _sale(draft, pick)
    amount = min(outcome.auction.bid(bidder, item)) if pick(2) else outcome.prices[item]
    draft.reserves[item] = _near(amount, draft.weights()[item], pick)


def withdrawal(draft: EditableAuction, pick: Pick) -> None:
    """A winning bid is withdrawn."""
    _, bidder, item = _sale(draft, pick)
    draft.blanks[bidder][item] = True


def path_to_unsold(draft: EditableAuction, pick: Pick) -> None:
    """The last bidder lets an item be sold that limits left unsold, if a winner moves over to it.

    The last item, or going without, is as good for that bidder, and an easier way out.
    """
    last, spare = draft.bidders - 1, draft.items - 1
    before = draft.selected(range(last), range(spare)).outcome()
    prices, held = before.prices, before.assignment
    unsold = [j for j, price in enumerate(prices) if price > draft.reserves[j] and j not in held]
    winners = [(i, j) for i, j in enumerate(held) if j is not None]
    if not (unsold and winners):
        return
    (winner, won), item, gain = one_of(winners, pick), one_of(unsold, pick), pick(2)
    for blanks in draft.blanks:
        blanks[spare] = True
    draft.blanks[last], draft.budgets[last] = [True] * draft.items, None
    bids = [
        (winner, item, prices[item] + before.utilities[winner]),
        (last, won, prices[won] + gain),
    ]
    for bidder, wanted, value in bids + [(last, spare, draft.reserves[spare] + gain)] * gain:
        draft.values[bidder][wanted] = int(value)
        draft.limits[bidder][wanted], draft.blanks[bidder][wanted] = None, False


def equal_scores(draft: EditableAuction, pick: Pick) -> None:
    """Two neighbours in the ranking get one score, from unequal bids if their quality differs."""
    upper, lower = _neighbours(draft, pick)
    ratio = _quality(draft, lower) / _quality(draft, upper)
    times = max(_bid(draft, lower) // ratio.denominator, 1)
    draft.set_value(lower, 0, times * ratio.denominator)
    draft.set_value(upper, 0, _near(times * ratio.numerator, 1, pick))


def score_gap(increment: Exact, draft: EditableAuction, pick: Pick) -> None:
    """A winner bids one increment above what it takes to stay ahead."""
    upper, lower = _neighbours(draft, pick)
    draft.set_value(upper, 0, _near(_to_match(draft, upper, lower) + increment, 1, pick))


def floor_at_bid(draft: EditableAuction, pick: Pick) -> None:
    """The floor equals the bid of a winner, or of the bidder who follows."""
    draft.reserves[0] = _near(_bid(draft, one_of(_neighbours(draft, pick), pick)), 1, pick)


def floor_at_price(increment: Exact, draft: EditableAuction, pick: Pick) -> None:
    """The floor equals what a winner would pay without it, with or without the increment."""
    price = _to_match(draft, *_neighbours(draft, pick)) + increment * pick(2)
    draft.reserves[0] = _near(price, 1, pick)


def limit_at_bid(draft: EditableAuction, pick: Pick) -> None:
    """A limit brings a winner down to the next score."""
    upper, lower = _neighbours(draft, pick)
    draft.set_limit(upper, 0, _near(_to_match(draft, upper, lower), 1, pick))


def _bid(draft: EditableAuction, bidder: int) -> Exact:
    value, limit = draft.values[bidder][0], draft.limits[bidder][0]
    return value if limit is None else min(value, limit)


def _quality(draft: EditableAuction, bidder: int) -> Fraction:
    return Fraction(draft.quality[bidder] if draft.quality else 1)


def _to_match(draft: EditableAuction, bidder: int, other: int) -> Fraction:
    """The bid at which one bidder has the score of another."""
    return _bid(draft, other) * _quality(draft, other) / _quality(draft, bidder)


def _neighbours(draft: EditableAuction, pick: Pick) -> tuple[int, int]:
    """A bidder whose score earns a slot, and the next one, or the same if nobody follows."""
    ranked = sorted(range(draft.bidders), key=lambda i: -_bid(draft, i) * _quality(draft, i))
    rank = pick(min(draft.bidders, draft.items))
    return ranked[rank], ranked[min(rank + 1, draft.bidders - 1)]


def _sale(draft: EditableAuction, pick: Pick) -> tuple[Outcome, int, int]:
    """The outcome, and a bidder and an item: mostly a winner and the item won."""
    outcome = draft.outcome()
    sales = [(bidder, item) for bidder, item in enumerate(outcome.assignment) if item is not None]
    return outcome, *(one_of(sales, pick) if sales and pick(4) else draft.pair(pick))


def _near(amount: Exact | float, weight: Exact, pick: Pick) -> int:
    return max(int(amount // weight) + one_of((0, 0, 1, -1), pick), 0)
