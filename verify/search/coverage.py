"""What a verdict says about its own reach."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product

from exactauction.base.amounts import format_amount
from exactauction.base.errors import counted
from verify.claims.claim import Claim, source_of
from verify.rules.hints import brief
from verify.search.examiner import RANDOM, Counts
from verify.search.plan import Plan
from verify.strategies.shapes import SMALL, Shape


def coverage_notes(
    claims: Sequence[Claim], counts: Counts, plan: Plan, *, refuted: bool
) -> Iterator[str]:
    """How the mechanism was asked, and unless a claim failed, how far the inputs went."""
    yield from sorted(counts.traits - {RANDOM} if refuted else counts.traits)
    if refuted:
        return
    if counts.gap:
        yield f"The largest gap between a price and its due was {brief(counts.gap)}."
    if counts.shapes:
        yield _sizes(counts.shapes)
    for source, share in (("hypothesis", "the"), ("both", "every other hundred")):
        if names := [claim.name for claim in claims if source_of(claim) == source]:
            yield f"Hypothesis drew {share} inputs of {', '.join(names)}."


def within(plan: Plan) -> str:
    """What a pass has to add, if it is not exact."""
    return f" within {format_amount(plan.rule.tolerance)}" if plan.rule.tolerance else ""


def luck_summary(counts: Counts) -> str:
    """Why a search in which lies paid only by luck is undecided."""
    inputs = counted(counts.lucky.total(), "input")
    if RANDOM in counts.traits:
        return (
            f"The mechanism is random. A lie paid on {inputs}, but one draw proves nothing. "
            "Make it draw from Python's `random` or NumPy's global generator, which are seeded."
        )
    return f"The mechanism is random. A lie paid on {inputs}, but not with other random numbers."


def _sizes(shapes: Collection[Shape]) -> str:
    """The block of small shapes that has no gap, and the extremes beyond it."""
    least = min(bidders for bidders, _ in shapes), min(items for _, items in shapes)
    blocks = (
        list(product(range(least[0], bidders + 1), range(least[1], items + 1)))
        for bidders, items in sorted(shapes)
        if max(bidders, items) <= SMALL
    )
    block = max((one for one in blocks if set(one) <= set(shapes)), key=len, default=[])
    extremes = [
        max(shapes),
        max(shapes, key=lambda shape: (min(shape), shape)),
        max(shapes, key=lambda shape: shape[::-1]),
    ]
    parts = []
    if len(block) > 1:
        parts.append(f"every shape from {_shape(block[0])} to {_shape(block[-1])}")
        extremes = [shape for shape in extremes if shape not in block]
    if extremes:
        largest = ", ".join(map(_shape, dict.fromkeys(extremes)))
        parts.append(f"{'some' if parts else 'shapes'} up to {largest}")
    return f"Sizes tried, as bidders x items: {', and '.join(parts)}."


def _shape(shape: Shape) -> str:
    return f"{shape[0]} x {shape[1]}"
