"""Claims about the outcomes of any mechanism."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from operator import mul

from exactauction.base.amounts import Utility
from exactauction.base.amounts import format_amount as show
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.claims.claim import Claim, Mechanism
from verify.claims.confined import domain_of, rule_of, slack_of
from verify.claims.welfare import check_max_welfare
from verify.oracles.definitions import Violation
from verify.rules.optimal import Optimal
from verify.strategies.domain import Domain
from verify.strategies.editable import EditableAuction, common_divisor
from verify.strategies.shapes import LARGE_SHAPE

_FACTORS = (Fraction(3), Fraction(1, 7), Fraction(10**20))

# These claims cost one or a few calls at any size, so they take large inputs too.
_claim = partial(Claim, max_bidders=LARGE_SHAPE[0], max_items=LARGE_SHAPE[1])


def _feasible(auction: Auction, mechanism: Mechanism) -> Violation | None:
    return next(iter(rule_of(mechanism).infeasibilities(mechanism(auction))), None)


def _envy_free(auction: Auction, mechanism: Mechanism) -> Violation | None:
    return next(iter(rule_of(mechanism).envy_violations(mechanism(auction))), None)


def _follows_rule(auction: Auction, mechanism: Mechanism) -> Violation | None:
    return next(iter(rule_of(mechanism).judge(auction, mechanism(auction)).violations), None)


def _bidder_optimal(auction: Auction, mechanism: Mechanism) -> Violation | None:
    rule = Optimal(tolerance=rule_of(mechanism).tolerance)
    return next(iter(rule.judge(auction, mechanism(auction)).violations), None)


def _minimum_prices(auction: Auction, mechanism: Mechanism) -> Violation | None:
    outcome = mechanism(auction)
    least = Optimal().judge(auction, outcome).due.prices
    return _envy_free(auction, mechanism) or _dearer(outcome, least, "the minimum envy-free price")


def _competitive_equilibrium(auction: Auction, mechanism: Mechanism) -> Violation | None:
    outcome = mechanism(auction)
    bounds = [
        price if item in outcome.assignment else auction.reserves[item]
        for item, price in enumerate(outcome.prices)
    ]
    return _envy_free(auction, mechanism) or _dearer(
        outcome, bounds, "it is unsold, and its reserve"
    )


def _dearer(outcome: Outcome, bounds: Sequence[Fraction], what: str) -> Violation | None:
    for item, (price, bound) in enumerate(zip(outcome.prices, bounds, strict=True)):
        if price > bound:
            message = (
                f"{outcome.auction.items[item]} costs {show(price)}, but {what} is {show(bound)}."
            )
            return Violation(message, "overpriced", None, item, price - bound)
    return None


def _scale_invariant(auction: Auction, mechanism: Mechanism) -> Violation | None:
    before, domain = mechanism(auction).utilities, domain_of(mechanism)
    draft, slack = domain.draft(auction), slack_of(mechanism, auction)
    for factor in _factors(draft, domain):
        scaled = draft.mapped(partial(mul, factor)).auction()
        for bidder, utility in enumerate(mechanism(scaled).utilities):
            if differ(utility, before[bidder] * factor, slack * (factor + 1)):
                message = (
                    f"{auction.bidders[bidder]} has {show(before[bidder])}, "
                    f"but {show(utility)} when all amounts are multiplied by {show(factor)}."
                )
                return Violation(message, "scale", bidder)
    return None


def _factors(draft: EditableAuction, domain: Domain) -> list[Fraction]:
    """The usual factors, or the nearest that keep all amounts within the domain."""
    if not (top := max(draft.in_full().amounts(), default=0)):
        return list(_FACTORS)
    most = domain.max_amount and Fraction(domain.max_amount, top)
    factors = [min(factor, most or factor) for factor in _FACTORS]
    if domain.grid:
        step = domain.grid / common_divisor(draft.amounts())
        factors = [max(factor // step, 1) * step for factor in factors]
    return list(dict.fromkeys(factors))


def _order_invariant(auction: Auction, mechanism: Mechanism) -> Violation | None:
    before, draft = mechanism(auction).utilities, EditableAuction.of(auction)
    bidders, items = (list(range(count)) for count in auction.shape)
    changes = [("the bidders are reversed", bidders[::-1], items)]
    if domain_of(mechanism).in_clicks:  # its slots stay in the order of their clicks
        changes.append(("the first bidder goes last", bidders[1:] + bidders[:1], items))
    else:
        changes += [
            ("the items are reversed", bidders, items[::-1]),
            ("the first bidder and item go last", bidders[1:] + bidders[:1], items[1:] + items[:1]),
        ]
    for change, rows, columns in changes:
        after = mechanism(draft.selected(rows, columns).auction()).utilities
        for bidder, utility in zip(rows, after, strict=True):
            if differ(utility, before[bidder], slack_of(mechanism, auction)):
                name = auction.bidders[bidder]
                message = f"{name} has {show(before[bidder])}, but {show(utility)} when {change}."
                return Violation(message, "order", bidder)
    return None


def differ(one: Utility, other: Utility, slack: Fraction) -> bool:
    """Whether two amounts are further apart than the slack."""
    if isinstance(one, float) or isinstance(other, float):  # an item that is out of reach
        return one != other
    return abs(one - other) > slack


CLAIMS = (
    _claim(
        "feasible", _feasible, statement="Winners can pay, no item is sold twice, reserves hold."
    ),
    _claim(
        "envy-free", _envy_free, statement="It is feasible, and each bidder gets a first choice."
    ),
    _claim(
        "bidder-optimal", _bidder_optimal, statement="No envy-free outcome is better for anyone."
    ),
    _claim("follows-rule", _follows_rule, statement="The outcome is right under the chosen rule."),
    _claim("max-welfare", check_max_welfare, statement="No other assignment has a higher welfare."),
    _claim("minimum-prices", _minimum_prices, statement="No envy-free outcome has a cheaper item."),
    _claim(
        "competitive-equilibrium",
        _competitive_equilibrium,
        statement="It is envy-free, and unsold items are at their reserves.",
    ),
    _claim(
        "scale-invariant",
        _scale_invariant,
        statement="Multiplying all amounts multiplies the utilities.",
        examples=500,
    ),
    _claim(
        "order-invariant",
        _order_invariant,
        statement="Reordering bidders or items changes no utility.",
        examples=500,
    ),
)
