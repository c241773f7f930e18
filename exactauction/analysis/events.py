"""What happens in a run of Algorithm 1. Bidders and items are indices; no item is `None`."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from exactauction.base.public import public
from exactauction.model.outcome import Outcome


class TreeItem(NamedTuple):
    """An item of a tree, the bidder that it hangs from, and its holder if it has one."""

    item: int
    parent: int
    holder: int | None


Branch = TreeItem  # the name in pickles of the first two releases


@public(Branch=TreeItem)
@dataclass(frozen=True)
class Tree:
    """A maximal alternating tree (lines 3 and 13): the items that a waiting bidder competes for.

    Attributes:
        root: The waiting bidder.
        branches: Each `item` of the tree, with the `parent` who wants it and its `holder`. A parent
            comes before the items that hang from it.
    """

    root: int
    branches: tuple[TreeItem, ...]


@public()
@dataclass(frozen=True)
class Raise:
    """The items of the last tree become dearer (line 10), up to the first of two causes.

    Attributes:
        amount: By how much.
        items: Those items.
        prices: All prices afterwards.
        new_choices: Pairs of a bidder and what has become a first choice (line 7).
        priced_out: Pairs of a bidder and a first choice now at its maximum price (line 8).
    """

    amount: Fraction
    items: tuple[int, ...]
    prices: tuple[Fraction, ...]
    new_choices: tuple[tuple[int, int | None], ...]
    priced_out: tuple[tuple[int, int], ...]


@public()
@dataclass(frozen=True)
class Displacement:
    """A bidder loses an item, whose price has reached the bidder's maximum (line 12).

    Attributes:
        bidder, item: Their indices.
    """

    bidder: int
    item: int


@public()
@dataclass(frozen=True)
class Augmentation:
    """From the root on, each bidder along a path moves to an item, or to none (line 16).

    Attributes:
        moves: Pairs of a bidder and the new item.
    """

    moves: tuple[tuple[int, int | None], ...]


Event: TypeAlias = Tree | Raise | Displacement | Augmentation


@public()
@dataclass(frozen=True)
class Run:
    """One run of Algorithm 1.

    Attributes:
        order: The order in which it took the bidders.
        events: Each `Tree`, `Raise`, `Displacement` and `Augmentation`, as they happened.
        outcome: Where it ended.
    """

    order: tuple[int, ...]
    events: tuple[Event, ...]
    outcome: Outcome
