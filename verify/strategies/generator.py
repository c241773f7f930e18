"""The inputs of `gate` and `hunt`: whole auctions within a domain, by number."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from exactauction.base.amounts import Exact
from exactauction.model.auction import Auction
from verify.strategies import edges, families
from verify.strategies.choices import Pick, one_of, shuffled
from verify.strategies.domain import LIMITS, Domain
from verify.strategies.editable import EditableAuction, exact
from verify.strategies.magnitudes import choose_grid, magnified
from verify.strategies.names import give_names
from verify.strategies.shapes import Filling, Shape, large_shape, small_shapes

# By its number modulo 30, an input is a variation of the one before, or is like a sample, or may
# be large. The others take the small shapes in turn.
_VARIATIONS, _NEIGHBOURS, _LARGE = (6, 7, 16, 17, 22, 26, 27), (5, 9, 15, 19, 25, 29), (11, 13, 21)
_MOST_SLOTS = 18  # for a crowd. No page has more, and a full one takes long to price


@dataclass(frozen=True)
class _Sketch:
    """A draft that counts in ticks of `grid`, and the features that it is to have."""

    draft: EditableAuction
    grid: Exact
    style: Domain

    def auction(self) -> Auction:
        draft, grid = self.style.fit(self.draft), self.grid
        return (draft if grid == 1 else draft.mapped(lambda ticks: exact(ticks * grid))).auction()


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

    @cached_property
    def _round(self) -> list[Shape]:
        """The small shapes, in the order of their turns."""
        least = self.domain.least_shape
        shapes = small_shapes(least, self.bounds, square=self.domain.square) or [least]
        return [shapes[index] for index in shuffled(len(shapes), self._picker("shapes"))]

    def _picker(self, purpose: int | str) -> Pick:
        bits = random.Random(f"{self.seed}/{purpose}").getrandbits
        return lambda count: bits(count.bit_length() + 32) % count if count > 1 else 0

    def _fresh(self, number: int, pick: Pick) -> _Sketch:
        block, place = divmod(number, 30)
        taken = _VARIATIONS + _NEIGHBOURS * bool(self.samples)
        if place in taken:
            return self._neighbour(one_of(self.samples, pick), pick)
        if large := large_shape(number, self.bounds, pick):
            return self._large(self._clamped(large[0]), large[1], block + block // 5, pick)
        if place in _LARGE:
            return self._small(one_of(self._round, pick), pick)
        places = [one for one in range(30) if one not in taken + _LARGE]
        turn = block * len(places) + places.index(place)
        return self._small(self._round[turn % len(self._round)], pick)

    def _clamped(self, shape: Shape) -> Shape:
        """The nearest shape of the domain."""
        if self.domain.in_clicks and min(shape) > _MOST_SLOTS:
            shape = shape[0], _MOST_SLOTS
        bidders, items = map(min, map(max, shape, self.domain.least_shape), self.bounds)
        return (min(bidders, items),) * 2 if self.domain.square else (bidders, items)

    def _small(self, shape: Shape, pick: Pick) -> _Sketch:
        grid = choose_grid(self.domain, pick)
        style = _narrowed(self._in_ticks(grid), shape, pick)
        if style.in_clicks:
            draft = self._sponsored(shape, style, pick)
        elif pick(6) < (4 if 1 in shape else 2):  # a side of one has few ties to offer
            draft = families.scattered(*shape, pick)
        else:
            draft = families.degenerate(*shape, pick)
        draft = _placed(draft, grid, style, pick)
        _sharpen(draft, style, pick)
        return self._finished(_Sketch(draft, grid, style), pick)

    def _large(self, shape: Shape, filling: Filling, family: int, pick: Pick) -> _Sketch:
        """An input in which the last bidder and the last item matter."""
        if not all(shape):
            return self._small(shape, pick)
        grid = choose_grid(self.domain, pick)
        style = self._in_ticks(grid)
        if filling == "any":
            style = _narrowed(style, shape, pick)
        elif filling == "plain":
            style = replace(style, limits="none", no_reserves=True, no_blanks=True)
        if style.in_clicks:
            draft = self._sponsored(shape, style, pick)
        elif filling == "ladder":
            draft = families.ladder(*shape, pick)
        elif filling != "any":
            draft = families.favourites(*shape, pick, sparse=filling == "sparse")
        elif shape[0] * shape[1] <= 150 and pick(2):
            draft = families.degenerate(*shape, pick)
        else:
            draft = families.LARGE[family % len(families.LARGE)](*shape, pick)
            if pick(3):
                families.add_weak_winner(draft, pick)
        if filling != "any":  # these would take long to move, or lose their point
            draft = style.fit(draft)
        else:
            draft = _placed(draft, grid, style, pick)
            if pick(2):  # it can lose its point by this
                _sharpen(draft, style, pick)
        return self._finished(_Sketch(_with_telling_ends(draft), grid, style), pick)

    def _finished(self, sketch: _Sketch, pick: Pick) -> _Sketch:
        """Perhaps with names, and with the odd clicks that only a wide domain has."""
        draft, domain = sketch.draft, self.domain
        if pick(5) == 0:
            give_names(draft, pick)
        if domain.in_clicks or not draft.clicks or pick(3):
            return sketch
        if domain.grid is None and pick(2):  # rates, not counts
            draft.clicks = [Fraction(count, 1000) for count in draft.clicks]
        elif not domain.no_blanks:  # a slot without clicks is one that gets no bid
            cut = one_of(draft.clicks, pick) if pick(2) else min(draft.clicks)
            draft.clicks = [count * (count > cut) for count in draft.clicks]
            return _Sketch(draft.in_full(), sketch.grid, replace(sketch.style, sponsored=False))
        return sketch

    def _in_ticks(self, grid: Exact) -> Domain:
        domain = self.domain
        return replace(
            domain,
            tick=1,
            max_amount=domain.max_amount and domain.max_amount // grid,
            inclusive_budgets=domain.inclusive_budgets and 1,
            increment=exact(Fraction(domain.increment, grid)),
        )

    def _sponsored(self, shape: Shape, style: Domain, pick: Pick) -> EditableAuction:
        draft = families.sponsored(*shape, pick)
        if style.quality:
            families.add_quality(draft, pick)
        if style.max_amount is not None:
            most = max(style.max_amount // (4 * max([1, *(draft.quality or ())])), 1)
            draft.clicks = [min(count, most) for count in draft.weights()]
        if self.domain.in_clicks or pick(2):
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
        if kind == 1 or (kind == 2 and self.domain.in_clicks):
            draft = draft.selected(shuffled(draft.bidders, pick))
        elif kind == 2:
            draft = draft.selected(None, shuffled(draft.items, pick))
        elif kind == 3 and draft.quality and pick(2):
            draft.quality.reverse()
        elif kind == 3 and draft.per_click:
            draft.clicks = [count + 1 for count in draft.weights()]
        elif kind == 3:
            give_names(draft, pick)
        elif kind == 4:  # closer than a rounded key can tell
            top = max(draft.amounts(), default=0)
            draft = draft.mapped(lambda amount: amount + (2 * amount > top))
        elif kind:
            # With any feature of the domain, so that a first reserve or budget can turn up.
            style = replace(self._in_ticks(sketch.grid), sponsored=sketch.style.sponsored)
            edges.sharpen(draft, style, pick)
            return _Sketch(draft, sketch.grid, style)
        return replace(sketch, draft=draft)


def _placed(draft: EditableAuction, grid: Exact, style: Domain, pick: Pick) -> EditableAuction:
    """A draft of small amounts, at some magnitude within the style."""
    if style.shared_reserve and draft.items:  # fitting would take the lowest, which is often 0
        draft.reserves = [draft.reserves[0]] * draft.items
    most = None if style.max_amount is None else int(style.max_amount)
    return style.fit(magnified(replace(style, max_amount=None).fit(draft), grid, most, pick))


def _sharpen(draft: EditableAuction, style: Domain, pick: Pick) -> None:
    """A few edges. Few families have budgets, so those come first."""
    needs_budgets = style.limits == "budgets" or style.in_clicks
    has_limits = style.limits != "none" and not style.is_gsp and draft.bidders and draft.items
    if has_limits and pick(3) < 1 + needs_budgets:
        one_of((edges.equal_budgets, edges.budget_at_price), pick)(draft, pick)
    for _ in range(pick(3)):
        edges.sharpen(draft, style, pick)
    if has_limits and not draft.per_click and pick(4) == 0:
        edges.path_to_unsold(draft, pick)


def _with_telling_ends(draft: EditableAuction) -> EditableAuction:
    """Move a winner to the end of the bidders, and the item won to the end of the items."""
    outcome = draft.outcome()
    sales = [
        (bidder, item)
        for bidder, item in enumerate(outcome.assignment)
        if item is not None and outcome.utilities[bidder] > 0
    ]
    if not sales:
        return draft
    winner, sold = sales[-1]
    return draft.selected(
        sorted(range(draft.bidders), key=lambda bidder: bidder == winner),
        None if draft.per_click else sorted(range(draft.items), key=lambda item: item == sold),
    )


def _narrowed(domain: Domain, shape: Shape, pick: Pick) -> Domain:
    """Leave some features out, since code has separate paths for auctions without them."""
    limits = one_of(("none", "budgets", "budgets", *["any"] * 5), pick)
    may_have_slots = not domain.shared_reserve and shape[1] > 0 and min(shape) <= 8
    return replace(
        domain,
        limits=min(limits, domain.limits, key=LIMITS.index),
        no_reserves=domain.no_reserves or pick(3) == 0,
        no_blanks=domain.no_blanks or pick(4) == 0,
        sponsored=domain.sponsored or (pick(7) == 0 and may_have_slots),
    )
