"""The inputs of `gate` and `hunt`: whole auctions within a domain, by number."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from exactauction.base.amounts import Exact
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from verify.strategies import bases, edges
from verify.strategies.domain import LIMITS, Domain
from verify.strategies.draft import Draft, Pick, one_of, shuffled
from verify.strategies.magnitudes import choose_grid, magnified
from verify.strategies.shapes import Shape, clamped, large_shape, usual_shape

# By its number modulo 30, an input is a variation of the one before, or is like a sample.
_VARIATIONS, _NEIGHBOURS = (6, 7, 16, 17, 22, 26, 27), (5, 9, 15, 19, 25, 29)
_NAMES = ("{}", "adv-{}", "Zoë 李 {}", 'a "b", {}')


@dataclass(frozen=True)
class _Sketch:
    """A draft that counts in ticks of `grid`, and the features that it is to have."""

    draft: Draft
    grid: Exact
    style: Domain

    def auction(self) -> Auction:
        draft, grid = self.style.fit(self.draft), self.grid
        return (draft if grid == 1 else draft.mapped(lambda ticks: ticks * grid)).auction()


@dataclass(frozen=True)
class Generator:
    """Input number n depends on these fields and on n alone."""

    seed: int
    domain: Domain
    #: The most bidders and items.
    bounds: Shape
    #: Small auctions from the user's own data. Some inputs are their neighbours.
    samples: tuple[Auction, ...] = ()

    def inputs(self, numbers: Iterable[int]) -> Iterator[Auction]:
        """The inputs with these numbers."""
        recent: dict[int, _Sketch] = {}

        def sketch(number: int) -> _Sketch:
            if number not in recent:
                pick = self._picker(number)
                if number % 30 not in _VARIATIONS:
                    recent.clear()
                    recent[number] = self._fresh(number, pick)
                elif (number - 1) % 30 in _VARIATIONS and pick(4) == 0:
                    recent[number] = sketch(number - 2)  # there and back again
                else:
                    recent[number] = self._variation(sketch(number - 1), pick)
            return recent[number]

        return (sketch(number).auction() for number in numbers)

    def _picker(self, number: int) -> Pick:
        bits = random.Random(f"{self.seed}/{number}").getrandbits
        return lambda count: bits(count.bit_length() + 32) % count if count > 1 else 0

    def _fresh(self, number: int, pick: Pick) -> _Sketch:
        if self.samples and number % 30 in _NEIGHBOURS:
            return self._neighbour(one_of(self.samples, pick), pick)
        if shape := large_shape(number, self.bounds, pick):
            return self._built(shape, number // 30 + number // 150, pick)
        return self._built(usual_shape(self.domain.least_shape, self.bounds, pick), None, pick)

    def _built(self, shape: Shape, family: int | None, pick: Pick) -> _Sketch:
        """A new input. A large one is of a `family`, and its last bidder and item matter."""
        shape = clamped(shape, self.domain.least_shape, self.bounds)
        grid = choose_grid(self.domain, pick)
        style = _narrowed(self._in_ticks(grid), shape, pick)
        family = family if all(shape) else None
        if style.sponsored:
            draft = self._sponsored(shape, style, pick)
        elif family is None or (shape[0] * shape[1] <= 150 and pick(2)):
            draft = bases.twisted(*shape, pick)
        else:
            draft = bases.LARGE[family % len(bases.LARGE)](*shape, pick)
            if pick(3):
                bases.add_weak_winner(draft, pick)
        most = None if style.max_amount is None else int(style.max_amount)
        draft = style.fit(magnified(replace(style, max_amount=None).fit(draft), grid, most, pick))
        if all(shape) and (family is None or pick(2)):  # a large one can lose its point by it
            _sharpen(draft, style, pick)
        if family is not None:
            draft = _with_telling_ends(draft)
        if pick(6) == 0:
            _name(draft, pick)
        return _Sketch(draft, grid, style)

    def _in_ticks(self, grid: Exact) -> Domain:
        top = self.domain.max_amount
        whole = self.domain.inclusive_budgets and 1
        return replace(self.domain, tick=1, max_amount=top and top // grid, inclusive_budgets=whole)

    def _sponsored(self, shape: Shape, style: Domain, pick: Pick) -> Draft:
        draft = bases.sponsored(*shape, pick)
        if style.max_amount is not None:
            draft.clicks = [min(count, max(style.max_amount // 4, 1)) for count in draft.weights]
        if self.domain.sponsored or pick(2):
            return draft
        return draft.selected(None, shuffled(draft.items, pick))

    def _neighbour(self, sample: Auction, pick: Pick) -> _Sketch:
        rows, columns = map(range, map(min, sample.shape, self.bounds))
        draft = self.domain.fit(self.domain.draft(sample).selected(rows, columns))
        grid = self.domain.grid or 1
        style = self._in_ticks(grid)
        draft = draft.mapped(lambda amount: Fraction(amount, grid) // 1)
        for _ in range(1 + pick(3)):
            edges.sharpen(draft, style, pick)
        return _Sketch(draft, grid, style)

    def _variation(self, sketch: _Sketch, pick: Pick) -> _Sketch:
        """What a cache may take for the auction before: the same, reordered, or one field apart."""
        draft, kind = sketch.style.fit(sketch.draft), pick(12)
        if kind == 1 or (kind == 2 and self.domain.sponsored):
            draft = draft.selected(shuffled(draft.bidders, pick))
        elif kind == 2:
            draft = draft.selected(None, shuffled(draft.items, pick))
        elif kind == 3 and draft.per_click:
            draft.clicks = [count + 1 for count in draft.weights]
        elif kind == 3:
            _name(draft, pick)
        elif kind == 4:  # closer than a rounded key can tell
            top = max(draft.amounts(), default=0)
            draft = draft.mapped(lambda amount: amount + (2 * amount > top))
        elif kind:
            # With any feature of the domain, so that a first reserve or budget can turn up.
            style = replace(self._in_ticks(sketch.grid), sponsored=sketch.style.sponsored)
            edges.sharpen(draft, style, pick)
            return _Sketch(draft, sketch.grid, style)
        return replace(sketch, draft=draft)


def _sharpen(draft: Draft, style: Domain, pick: Pick) -> None:
    """A few edges. The bases have no budgets, so those come first."""
    needs_budgets = style.limits == "budgets" or style.sponsored
    if style.limits != "none" and pick(3) < 1 + needs_budgets:
        one_of((edges.equal_budgets, edges.budget_at_price), pick)(draft, pick)
    for _ in range(pick(3)):
        edges.sharpen(draft, style, pick)


def _with_telling_ends(draft: Draft) -> Draft:
    """Move a winner to the end of the bidders, and a sold item to the end of the items."""
    outcome = solve(draft.auction())
    sales = [
        (bidder, item)
        for bidder, item in enumerate(outcome.assignment)
        if item is not None and outcome.utilities[bidder] > 0
    ]
    if not sales:
        return draft
    winner, sold = sales[-1][0], max(item for _, item in sales)
    return draft.selected(
        sorted(range(draft.bidders), key=lambda bidder: bidder == winner),
        None if draft.per_click else sorted(range(draft.items), key=lambda item: item == sold),
    )


def _narrowed(domain: Domain, shape: Shape, pick: Pick) -> Domain:
    """Leave some features out, since code has separate paths for auctions without them."""
    limits = one_of(("none", "budgets", "budgets", *["any"] * 5), pick)
    return replace(
        domain,
        limits=min(limits, domain.limits, key=LIMITS.index),
        no_reserves=domain.no_reserves or pick(3) == 0,
        no_blanks=domain.no_blanks or pick(4) == 0,
        sponsored=domain.sponsored or (pick(7) == 0 and shape[1] > 0 and min(shape) <= 8),
    )


def _name(draft: Draft, pick: Pick) -> None:
    """Give names that are not in the order of the indices."""
    pattern = one_of(_NAMES, pick)
    draft.bidder_names = [pattern.format(8 + rank) for rank in shuffled(draft.bidders, pick)]
    draft.item_names = [pattern.format(9 + rank) for rank in shuffled(draft.items, pick)]
