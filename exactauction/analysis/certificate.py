"""Staged certificates that an outcome is bidder-optimal, as docs/certificate.md defines them."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from exactauction.base.public import public
from exactauction.method import stages
from exactauction.method.runner import fastest
from exactauction.method.solver import solve_market
from exactauction.method.state import NOBODY
from exactauction.model.auction import Auction, market_of
from exactauction.model.market import Market
from exactauction.model.outcome import Outcome, outcome_in_units, prices_in_units
from exactauction.model.tables import MAX_PACKED


class Listing(NamedTuple):
    """Two bidders who would both want `item` above all else at any price below `price`."""

    item: int
    price: Fraction
    rivals: tuple[int, int]


#: Listings that together raise the lower bounds on the prices.
Stage: TypeAlias = tuple[Listing, ...]


@public(Listing=Listing)
@dataclass(frozen=True)
class Certificate:
    """An outcome, with a proof that no envy-free outcome has a cheaper item.

    Attributes:
        outcome: What it proves. If `outcome.rule` is "tie-break", the proof is for the auction in
            which no winner has a limit on the item won.
        stages: The steps of the proof. Each is a tuple of listings, which raise the lower bound on
            an `item` to a `price` by naming two `rivals` for it.
    """

    outcome: Outcome
    stages: tuple[Stage, ...]

    @property
    def proves_truthful(self) -> bool:
        """Whether it also proves that no lie pays, as one stage does under the rule "optimal"."""
        return len(self.stages) <= 1 and self.outcome.rule == "optimal"


def build_certificate(auction: Auction) -> Certificate:
    """The bidder-optimal outcome with its proof, in one stage if one is enough."""
    market = market_of(auction)
    item_of, prices, proof = solve_market(market, proved=True)
    return Certificate(outcome_in_units(auction, item_of, prices), in_amounts(market, proof or ()))


def one_stage_certificate(outcome: Outcome) -> Certificate | None:
    """Prove an outcome's prices in one stage if that can be done, without solving the auction.

    Envy is not examined here. The checker will reject the certificate if there is any.
    """
    market = market_of(outcome.auction)
    item_of = [NOBODY if item is None else item for item in outcome.assignment]
    prices = prices_in_units(outcome)
    fits = all(type(price) is int and price <= MAX_PACKED for price in prices)
    stage = stages.stage(
        fastest(market) if fits else market.plain, market.reserves, prices, item_of
    )
    return None if stage is None else Certificate(outcome, in_amounts(market, [stage]))


def in_amounts(market: Market, proof: Iterable[stages.Stage]) -> tuple[Stage, ...]:
    """Stages in the market's unit as a certificate has them. Empty ones are dropped."""
    return tuple(
        tuple([Listing(item, market.amount(price), rivals) for item, price, rivals in stage])
        for stage in proof
        if stage
    )
