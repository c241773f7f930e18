"""The rematch condition (section 2), which is a property of one run of the method."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

from exactauction.analysis.events import Raise, Tree, TreeItem
from exactauction.analysis.tracing import Tracer
from exactauction.base.public import public
from exactauction.model.arguments import read_count
from exactauction.model.auction import Auction


@dataclass(frozen=True)
class ProblematicUpdate:
    """A raise that may leave an item unsold for good.

    Kind "a": two items on different paths of the tree lose their holders. Kind "b": an item
    loses its holder, and an unmatched edge on its path to the root is priced out as well.
    """

    kind: Literal["a", "b"]
    #: The pairs of a bidder and an item whose maximum prices make it problematic.
    pairs: tuple[tuple[int, int], ...]
    #: The raise itself.
    update: Raise


@public(ProblematicUpdate=ProblematicUpdate)
@dataclass(frozen=True)
class Rematch:
    """Whether one run of the method meets the rematch condition.

    Attributes:
        holds: Whether no raise was problematic, which proves that no lie pays (Corollary 8). It is
            `None` if the work limit came first.
        order: The order in which the run took the bidders.
        updates: The problematic raises: all of them, unless the work limit cut the run short.
    """

    holds: bool | None
    order: tuple[int, ...]
    updates: tuple[ProblematicUpdate, ...]


def rematch_condition(
    auction: Auction, *, order: Sequence[int] | None = None, work_limit: int | None = None
) -> Rematch:
    """Judge the run that `trace` shows: can a raise of prices leave an item unsold for good?

    Args:
        auction: The auction.
        order: The bidders' indices, in the order to take them. By default, that of `solve`.
        work_limit: The most pairs of a bidder and an item to look at. By default there is none.

    Returns:
        The answer, with the raises that are problematic.

    Raises:
        InputError: An argument is malformed.

    Example:
        >>> from exactauction import Auction, rematch_condition
        >>> rematch_condition(Auction([[10], [8]], budgets=[5, 6])).holds
        True
    """
    tracer = Tracer(auction, order)
    work_limit = None if work_limit is None else read_count(work_limit, "work_limit")
    updates: list[ProblematicUpdate] = []
    work = 0
    for event in tracer.events(only_with_displacement=True):
        if isinstance(event, Tree):
            tree = event
            work += (len(tree.branches) + 1) * auction.shape[1]
            if work_limit is not None and work > work_limit:
                return Rematch(False if updates else None, tracer.order, tuple(updates))
        elif isinstance(event, Raise) and (update := problem_in(tree, event)):
            updates.append(update)
    return Rematch(not updates, tracer.order, tuple(updates))


def problem_in(tree: Tree, update: Raise) -> ProblematicUpdate | None:
    """What is problematic about a raise on this tree, if anything. Kind "a" goes first."""
    reached = set(update.priced_out)
    above = {branch.holder: branch for branch in tree.branches}

    def path(branch: TreeItem | None) -> Iterator[TreeItem]:
        while branch is not None:
            yield branch
            branch = above.get(branch.parent)

    lost = {
        (branch.holder, branch.item): list(path(branch))
        for branch in tree.branches
        if branch.holder is not None and (branch.holder, branch.item) in reached
    }
    apart = {
        pair
        for one, other in combinations(lost, 2)
        if lost[one][0] not in lost[other] and lost[other][0] not in lost[one]
        for pair in (one, other)
    }
    if apart:
        return ProblematicUpdate("a", tuple(sorted(apart)), update)
    cut_off = {
        pair
        for held, branches in lost.items()
        for branch in branches
        if (branch.parent, branch.item) in reached
        for pair in (held, (branch.parent, branch.item))
    }
    return ProblematicUpdate("b", tuple(sorted(cut_off)), update) if cut_off else None
