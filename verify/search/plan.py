"""Where a search looks, and what makes its inputs."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import NamedTuple

from hypothesis.strategies import SearchStrategy

from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError
from exactauction.model.auction import Auction
from verify.claims.claim import Claim, source_of
from verify.claims.confined import Confined
from verify.mechanisms.subject import Spec, Subject
from verify.rules.choosing import DEFAULT_RULE
from verify.rules.rule import Rule
from verify.search.hypothesis_inputs import RUN, draw
from verify.strategies.domain import EVERYTHING, Domain
from verify.strategies.editable import EditableAuction, common_divisor
from verify.strategies.fast_paths import ENGINE_INPUTS
from verify.strategies.generator import Generator
from verify.strategies.shapes import LARGE_SHAPE, SMALL, Shape


class Batch(NamedTuple):
    """Some of a claim's inputs, by number. They lie within one run of Hypothesis."""

    claim: Claim
    numbers: range


def batches(count: int) -> Iterator[range]:
    """The numbers below `count`, a batch at a time."""
    return (range(start, min(start + RUN, count)) for start in range(0, count, RUN))


@dataclass(frozen=True)
class Plan:
    """A seed, a domain, and the domain's rule with its tolerance."""

    seed: int
    domain: Domain = EVERYTHING
    rule: Rule = DEFAULT_RULE
    #: Small parts of the user's own auctions, whose neighbours are among the inputs.
    samples: tuple[Auction, ...] = ()
    #: Whether some inputs are the ones for the built-in method, which ignore the domain.
    for_engine: bool = False

    @property
    def flags(self) -> str:
        """What a verdict states."""
        tolerance = self.rule.tolerance
        within = "" if tolerance is None else f" --tolerance {format_amount(tolerance)}"
        return f"{self.domain}{within}".strip()

    def confine(self, subject: Subject) -> Confined:
        """The subject as claims are to see it."""
        return Confined(subject, self.domain, self.rule)

    def suits(self, claim: Claim, auction: Auction) -> bool:
        """Whether a user's own auction is small enough. The claims for large inputs take any."""
        own = claim.max_bidders, claim.max_items
        return all(
            size <= usual or own == LARGE_SHAPE if bound is None else size <= bound
            for size, bound, usual in zip(auction.shape, self.domain.bounds, own, strict=True)
        )

    def opening(self) -> Auction:
        """The simplest auction of the domain, to see whether a mechanism starts."""
        bidders, items = (int(bound != 0) for bound in self.domain.bounds)
        draft = EditableAuction.plain([[self.domain.grid or 1] * items] * bidders, items)
        return self.domain.fit(draft).auction()

    def inputs(self, claim: Claim, numbers: range) -> Iterator[Auction]:
        """The claim's inputs with these numbers. Two sources take turns, a batch at a time."""
        source = source_of(claim)
        for first in range(numbers.start // RUN * RUN, numbers.stop, RUN):
            part = range(max(first, numbers.start), min(first + RUN, numbers.stop))
            if source == "generator" or (source == "both" and first // RUN % 2):
                yield from self._generated(self._bounds(claim), part)
            else:
                yield from map(self.moved_in, draw(self.strategy(claim), self.seed, part))

    def strategy(self, claim: Claim) -> SearchStrategy[Auction]:
        """What Hypothesis draws from. Its auctions are still to be moved into the domain."""
        bidders, items = self._bounds(claim)
        return claim.inputs(
            max_bidders=min(bidders, max(claim.max_bidders, SMALL)),
            max_items=min(items, max(claim.max_items, SMALL)),
        )

    def moved_in(self, auction: Auction) -> Auction:
        """Bring a strategy's auction into the domain. A change of unit keeps its ties."""
        if not self._restricts or self.domain.contains(auction):
            return auction
        draft, top = self.domain.draft(auction), self.domain.max_amount
        if unit := common_divisor(amounts := list(draft.amounts())):
            factor = Fraction(self.domain.grid or unit, unit)
            factor = factor if top is None else min(factor, Fraction(top, max(amounts)))
            draft = draft.mapped(lambda amount: amount * factor)
        return self.domain.fit(draft).auction()

    @cached_property
    def _restricts(self) -> bool:
        return self.domain != Domain(
            max_bidders=self.domain.max_bidders, max_items=self.domain.max_items
        )

    def _bounds(self, claim: Claim) -> Shape:
        own = map(max, (claim.max_bidders, claim.max_items), self.domain.least_shape)
        sides = zip(self.domain.bounds, own, strict=True)
        bidders, items = (usual if bound is None else bound for bound, usual in sides)
        return bidders, items

    def _generated(self, bounds: Shape, numbers: range) -> Iterator[Auction]:
        generator = Generator(self.seed, self.domain, bounds, self.samples)
        special = ENGINE_INPUTS if self.for_engine and bounds == LARGE_SHAPE else {}
        for number, auction in zip(numbers, generator.inputs(numbers), strict=True):
            yield special[number](Random(f"{self.seed}/{number}")) if number in special else auction


def require_applicable(claim: Claim, spec: Spec, domain: Domain) -> None:
    """Refuse a claim that would say nothing about the mechanism, or that the domain rules out."""
    if not claim.any_mechanism and (spec is not None or domain.rule != EVERYTHING.rule):
        other = "no other rule" if spec is None else "no other"
        raise InputError(
            f"the claim {claim.name} is about the paper's own mechanisms, and takes {other}"
        )
    if claim.name == "theorem-3" and domain.no_blanks:
        raise InputError("--no-blanks contradicts theorem-3, which is about a single bid")
    if claim.name == "scale-invariant" and (domain.inclusive_budgets or domain.increment):
        flag = "--increment" if domain.increment else "--inclusive-budgets"
        raise InputError(f"{flag} contradicts scale-invariant: its amount does not scale")
