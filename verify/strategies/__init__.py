"""Hypothesis strategies that build degenerate auctions on purpose.

Random numbers almost never tie, and auction code breaks on ties. So these start from a small
auction and make it degenerate: twin bidders, shared budgets, maximum prices that one raise
reaches together.
"""

from collections.abc import Callable
from functools import cache

from hypothesis import strategies as st

from exactauction.model.auction import Auction
from verify.base.status import read_count
from verify.strategies import degeneracies, families, shapes
from verify.strategies.choices import Pick
from verify.strategies.editable import EditableAuction

__all__ = ["auctions", "borderline_auctions", "whole_auctions"]


def auctions(*, max_bidders: int = 8, max_items: int = 6) -> st.SearchStrategy[Auction]:
    """Degenerate auctions, half of them with fractions, or huge or nearly equal amounts."""
    return _built(max_bidders, max_items, degeneracies.degenerate, rescaled=True)


def whole_auctions(*, max_bidders: int = 8, max_items: int = 6) -> st.SearchStrategy[Auction]:
    """Degenerate auctions of small whole amounts, which suit a tick of 1 and brute force."""
    return _built(max_bidders, max_items, degeneracies.degenerate, rescaled=False)


def borderline_auctions(*, max_bidders: int = 8, max_items: int = 6) -> st.SearchStrategy[Auction]:
    """Whole auctions in which limits bind and tie, but often without a problematic update."""
    return _built(max_bidders, max_items, degeneracies.borderline, rescaled=False)


def _built(
    max_bidders: int,
    max_items: int,
    change: Callable[[EditableAuction, Pick], None],
    *,
    rescaled: bool,
) -> st.SearchStrategy[Auction]:
    read_count(max_bidders, "max_bidders", 0)
    read_count(max_items, "max_items", 0)

    @st.composite
    def build(draw: st.DrawFn) -> Auction:
        # Every choice shrinks towards 0, which always means the plainer or smaller option.
        def pick(count: int) -> int:
            return draw(_below(count)) if count > 1 else 0

        draft = families.contested(*shapes.contested_shape(max_bidders, max_items, pick), pick)
        if draft.bidders and draft.items:
            change(draft, pick)
        return degeneracies.rescaled(draft, pick) if rescaled else draft.auction()

    return build()


@cache
def _below(count: int) -> st.SearchStrategy[int]:
    return st.integers(0, count - 1)
