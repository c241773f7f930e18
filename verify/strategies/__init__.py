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
    """Auctions full of ties. Half have fractions, or huge or nearly equal amounts.

    Args:
        max_bidders: The most bidders.
        max_items: The most items.

    Returns:
        A Hypothesis strategy. Its auctions have maximum prices and reserves, but no `budgets`,
        `clicks` or names, and a side may be empty.

    Raises:
        InputError: A bound is no integer of at least 0.

    Example:
        >>> from hypothesis import given, settings
        >>> from exactauction import solve
        >>> from verify.strategies import auctions
        >>> @settings(max_examples=5, database=None, deadline=None)
        ... @given(auctions(max_bidders=3))
        ... def test(auction):
        ...     assert all(utility >= 0 for utility in solve(auction).utilities)
        >>> test()
    """
    return _built(max_bidders, max_items, degeneracies.degenerate, rescaled=True)


def whole_auctions(*, max_bidders: int = 8, max_items: int = 6) -> st.SearchStrategy[Auction]:
    """Auctions full of ties, in small whole amounts that suit a tick of 1 and brute force.

    Args:
        max_bidders: The most bidders.
        max_items: The most items.

    Returns:
        A Hypothesis strategy. Its auctions have maximum prices and reserves, but no `budgets`,
        `clicks` or names, and a side may be empty.

    Raises:
        InputError: A bound is no integer of at least 0.

    Example:
        >>> from hypothesis import given, settings
        >>> from exactauction import solve
        >>> from verify.strategies import whole_auctions
        >>> @settings(max_examples=5, database=None, deadline=None)
        ... @given(whole_auctions())
        ... def test(auction):
        ...     assert all(price % 1 == 0 for price in solve(auction).prices)
        >>> test()
    """
    return _built(max_bidders, max_items, degeneracies.degenerate, rescaled=False)


def borderline_auctions(*, max_bidders: int = 8, max_items: int = 6) -> st.SearchStrategy[Auction]:
    """Whole auctions in which maximum prices bind and tie, yet the rematch condition often holds.

    Args:
        max_bidders: The most bidders.
        max_items: The most items.

    Returns:
        A Hypothesis strategy. Its auctions have maximum prices and reserves, but no `budgets`,
        `clicks` or names, and a side may be empty.

    Raises:
        InputError: A bound is no integer of at least 0.

    Example:
        >>> from hypothesis import given, settings
        >>> from exactauction import regret, rematch_condition
        >>> from verify.strategies import borderline_auctions
        >>> @settings(max_examples=5, database=None, deadline=None)
        ... @given(borderline_auctions(max_bidders=3, max_items=2))
        ... def test(auction):
        ...     assert regret(auction).truthful or not rematch_condition(auction).holds
        >>> test()
    """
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
