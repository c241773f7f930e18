"""Where a search looks."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Final

from exactauction.base.errors import InputError
from exactauction.model.auction import Auction
from verify.base.status import read_count
from verify.claims.claim import Claim
from verify.mechanisms.subject import Spec
from verify.search.sampling import sample
from verify.strategies import auctions
from verify.strategies.domain import EVERYTHING, Domain
from verify.strategies.draft import Draft, common_divisor
from verify.strategies.engine import ENGINE_INPUTS
from verify.strategies.generator import Generator
from verify.strategies.shapes import LARGE_SHAPE, SMALL, Shape

#: The highest bound on the bidders or the items.
MAX_SIDE: Final = 2_000


@dataclass(frozen=True)
class Plan:
    """A seed, bounds on the shape, and a domain. `None` leaves a bound to the claim."""

    seed: int
    max_bidders: int | None = None
    max_items: int | None = None
    domain: Domain = EVERYTHING
    #: Small parts of the user's own auctions, whose neighbours are among the inputs.
    samples: tuple[Auction, ...] = ()
    #: Whether some inputs are the ones for the built-in method, which ignore bounds and domain.
    for_engine: bool = False

    def __post_init__(self) -> None:
        read_count(self.seed, "seed", 0)
        domain = self.domain
        sides = zip(("bidders", "items"), self.bounds, domain.least_shape, strict=True)
        for side, bound, least in sides:
            if max(least, bound or 0) > MAX_SIDE:
                raise InputError(f"the search covers up to {MAX_SIDE:,} {side}")
            if bound is not None and bound < least:
                flag = f"--min-{side} {least}" if getattr(domain, f"min_{side}") else "--sponsored"
                raise InputError(f"--max-{side} {bound} contradicts {flag}")

    @property
    def bounds(self) -> tuple[int | None, int | None]:
        """The most bidders and the most items."""
        return self.max_bidders, self.max_items

    def suits(self, claim: Claim, auction: Auction) -> bool:
        """Whether a user's own auction is small enough. The claims for large inputs take any."""
        own = claim.max_bidders, claim.max_items
        return all(
            size <= usual or own == LARGE_SHAPE if bound is None else size <= bound
            for size, bound, usual in zip(auction.shape, self.bounds, own, strict=True)
        )

    def opening(self) -> Auction:
        """The simplest auction of the domain, to see whether a mechanism starts."""
        bidders, items = (int(bound != 0) for bound in self.bounds)
        draft = Draft.plain([[self.domain.grid or 1] * items] * bidders, items)
        return self.domain.fit(draft).auction()

    def inputs(self, claim: Claim, numbers: range) -> Iterator[Auction]:
        """The claim's inputs with these numbers."""
        own = map(max, (claim.max_bidders, claim.max_items), self.domain.least_shape)
        bidders, items = (
            usual if bound is None else bound for bound, usual in zip(self.bounds, own, strict=True)
        )
        if claim.inputs is auctions:
            return self._generated((bidders, items), numbers)
        strategy = claim.inputs(
            max_bidders=min(bidders, max(claim.max_bidders, SMALL)),
            max_items=min(items, max(claim.max_items, SMALL)),
        )
        return map(self._moved_in, sample(strategy, self.seed, numbers))

    def _generated(self, bounds: Shape, numbers: range) -> Iterator[Auction]:
        generator = Generator(self.seed, self.domain, bounds, self.samples)
        special = ENGINE_INPUTS if self.for_engine and bounds == LARGE_SHAPE else {}
        for number, auction in zip(numbers, generator.inputs(numbers), strict=True):
            yield special[number](Random(f"{self.seed}/{number}")) if number in special else auction

    def _moved_in(self, auction: Auction) -> Auction:
        """Bring a strategy's auction into the domain. A change of unit keeps its ties."""
        if self.domain.contains(auction):
            return auction
        draft, top = self.domain.draft(auction), self.domain.max_amount
        if unit := common_divisor(amounts := list(draft.amounts())):
            factor = Fraction(self.domain.grid or unit, unit)
            factor = factor if top is None else min(factor, Fraction(top, max(amounts)))
            draft = draft.mapped(lambda amount: amount * factor)
        return self.domain.fit(draft).auction()


def require_applicable(claim: Claim, spec: Spec, domain: Domain) -> None:
    """Refuse a claim that would say nothing about the mechanism, or that the domain rules out."""
    if spec is not None and not claim.any_mechanism:
        raise InputError(
            f"the claim {claim.name} is about the paper's own mechanisms, and takes no other"
        )
    if claim.name == "theorem-3" and domain.no_blanks:
        raise InputError("--no-blanks contradicts theorem-3, which is about a single bid")
    if claim.name == "scale-invariant" and domain.inclusive_budgets:
        raise InputError("--inclusive-budgets contradicts scale-invariant: its tick does not scale")
