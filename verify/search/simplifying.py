"""The edits that shrinking tries on an auction."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain, pairwise, product
from typing import Final, TypeAlias

from exactauction.base.amounts import Exact
from verify.strategies.editable import EditableAuction, common_divisor, exact

#: Returns a simpler draft. It may change its argument, which is a copy.
Edit: TypeAlias = Callable[[EditableAuction], EditableAuction]
#: Lists edits that suit each of some drafts of one shape.
Pass: TypeAlias = Callable[[Sequence[EditableAuction]], Iterable[Edit]]

_FEW_PAIRS = 48


def _runs(count: int) -> Iterator[range]:
    """Halves, then quarters, down to single indices."""
    width = count
    while width:
        width = -(-width // 2) if width > 1 else 1
        yield from (range(start, min(start + width, count)) for start in range(0, count, width))
        width *= width > 1


def _removals(drafts: Sequence[EditableAuction]) -> Iterator[Edit]:
    bidders, items = range(drafts[0].bidders), range(drafts[0].items)

    def without(
        rows: Sequence[int], columns: Sequence[int], draft: EditableAuction
    ) -> EditableAuction:
        return draft.selected(
            [i for i in bidders if i not in rows], [j for j in items if j not in columns]
        )

    def merged(item: int, draft: EditableAuction) -> EditableAuction:
        for values in draft.values:
            values[item - 1] = max(values[item - 1 : item + 1])
        return without((), [item], draft)

    def without_twin(bidder: int, draft: EditableAuction) -> EditableAuction:
        row = drafts[-1].selected([bidder])
        return without([i for i in bidders if draft.selected([i]) == row][:1], (), draft)

    def without_twin_item(item: int, draft: EditableAuction) -> EditableAuction:
        column = drafts[-1].selected(None, [item])
        return without((), [j for j in items if draft.selected(None, [j]) == column][:1], draft)

    if len(drafts) > 1:  # they may be one auction in different orders
        yield from (partial(without_twin, bidder) for bidder in bidders)
        yield from (partial(without_twin_item, item) for item in items)
    yield from (partial(without, (), run) for run in _runs(len(items)))
    yield from (partial(without, run, ()) for run in _runs(len(bidders)))
    yield from (partial(merged, item) for item in items[1:])
    if len(bidders) == len(items):  # in a square domain, neither goes alone
        yield from (partial(without, run, run) for run in _runs(len(items)))
    if len(bidders) * len(items) <= _FEW_PAIRS:
        yield from (partial(without, [i], [j]) for i, j in product(bidders, items))


def _features(drafts: Sequence[EditableAuction]) -> Iterator[Edit]:
    """Drop what may not matter. Then, as a large shape may, flatten runs of bidders and items."""
    bidders, items = range(drafts[0].bidders), range(drafts[0].items)

    def flattened(rows: range, columns: range, draft: EditableAuction) -> EditableAuction:
        for bidder, item in product(rows, columns):
            draft.set_value(bidder, item, 0)
            draft.set_limit(bidder, item, None)
        for bidder in rows if columns == items else ():
            draft.budgets[bidder] = None
        for item in columns if rows == bidders else ():
            draft.reserves[item] = 0
        return draft

    def folded(draft: EditableAuction) -> EditableAuction:
        draft = draft.in_full()
        for bidder, budget in enumerate(draft.budgets):
            for item, limit in enumerate(draft.limits[bidder]):
                draft.limits[bidder][item] = min({limit, budget} - {None}, default=None)  # type: ignore[type-var]
        return replace(draft, budgets=[None] * draft.bidders)

    yield lambda draft: replace(draft, bidder_names=None, item_names=None)
    yield lambda draft: replace(draft.in_full(), clicks=None, quality=None, quality_floors=False)
    yield lambda draft: replace(draft, quality=None)
    yield lambda draft: replace(draft, reserves=[0] * draft.items)
    yield lambda draft: replace(draft, budgets=[None] * draft.bidders)
    yield lambda draft: replace(draft, limits=[[None] * draft.items for _ in bidders])
    yield folded
    yield from (partial(flattened, run, items) for run in _runs(len(bidders)))
    yield from (partial(flattened, bidders, run) for run in _runs(len(items)))


def _shared_amounts(drafts: Sequence[EditableAuction]) -> Iterator[Edit]:
    """Change all occurrences of an amount together, so that ties stay ties."""
    amounts = sorted({0, *chain.from_iterable(draft.amounts() for draft in drafts)})
    tick = exact(common_divisor(amounts)) or 1
    clicks = sorted({0, *chain.from_iterable(draft.clicks or () for draft in drafts)})

    def changed(change: dict[Exact, Exact], draft: EditableAuction) -> EditableAuction:
        return draft.mapped(lambda amount: change.get(amount, amount))

    def closed(amount: Exact, drop: Exact, draft: EditableAuction) -> EditableAuction:
        return draft.mapped(lambda other: other - drop if other >= amount else other)

    def with_clicks(change: Callable[[Exact], Exact], draft: EditableAuction) -> EditableAuction:
        return replace(draft, clicks=draft.clicks and list(map(change, draft.clicks)))

    for unit in dict.fromkeys((1, tick)):
        yield partial(changed, {amount: rank * unit for rank, amount in enumerate(amounts)})
    yield partial(changed, {amount: amount // tick for amount in amounts})
    yield partial(with_clicks, lambda _: 1)
    yield partial(with_clicks, clicks.index)
    yield partial(with_clicks, lambda count: -(-count // 2))
    for below, amount in pairwise(amounts):  # close the gap under it, and move all above it along
        yield from (
            partial(closed, amount, amount - below - gap) for gap in _lower(amount - below, tick)
        )
    for amount in reversed(amounts):
        yield from (partial(changed, {amount: lower}) for lower in _lower(amount, tick))


def _single_amounts(drafts: Sequence[EditableAuction]) -> Iterator[Edit]:
    last = drafts[-1]
    tick = exact(common_divisor(last.amounts())) or 1

    def with_value(bidder: int, item: int, value: Exact, draft: EditableAuction) -> EditableAuction:
        draft.set_value(bidder, item, value)
        return draft

    def with_limit(
        bidder: int, item: int, limit: Exact | None, draft: EditableAuction
    ) -> EditableAuction:
        draft.set_limit(bidder, item, limit)
        return draft

    def with_entry(
        field: str, index: int, amount: Exact | None, draft: EditableAuction
    ) -> EditableAuction:
        if (entries := getattr(draft, field)) is not None:
            entries[index] = amount
        return draft

    for bidder, quality in enumerate(last.quality or ()):
        yield from (partial(with_entry, "quality", bidder, q) for q in (1, 2, quality // 1) if q)
    for bidder, budget in enumerate(last.budgets):
        for lower in () if budget is None else (None, *_lower(budget, tick)):
            yield partial(with_entry, "budgets", bidder, lower)
        for item in last.bids(bidder):
            value, limit = last.values[bidder][item], last.limits[bidder][item]
            for lower in () if limit is None else (None, *_lower(limit, tick)):
                yield partial(with_limit, bidder, item, lower)
            yield from (partial(with_value, bidder, item, less) for less in _lower(value, tick))
    for item, reserve in enumerate(last.reserves):
        yield from (partial(with_entry, "reserves", item, less) for less in _lower(reserve, tick))


def _lower(amount: Exact, tick: Exact) -> list[Exact]:
    """Plainer amounts. A large one goes to round numbers, since single steps would never end."""
    options = [0, 1, tick, amount // 1000, amount // 2, amount // (2 * tick) * tick, amount // 1]
    if amount.denominator > 1:
        options += [
            Fraction(1, amount.denominator),
            *(Fraction(amount * 10**n // 1, 10**n) for n in range(1, 7)),
        ]
    for unit in (1, tick):
        if (count := amount // unit) < 200:
            options.append(amount - unit)
        else:
            power, leading = 2 ** (count.bit_length() - 1), 10 ** (len(str(count)) - 1)
            options += [n * unit for n in (count // leading * leading, power, power + 1)]
            options.append(amount % (leading * unit))
    return [exact(Fraction(option)) for option in dict.fromkeys(options) if 0 <= option < amount]


PASSES: Final[tuple[Pass, ...]] = (_removals, _features, _shared_amounts, _single_amounts)
