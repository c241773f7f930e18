"""What happens in a run of Algorithm 1. Bidders and items are indices; no item is `None`."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from exactauction.base.public import public
from exactauction.model.outcome import Outcome


class Branch(NamedTuple):
    """An item of a tree, the bidder that it hangs from, and its holder if it has one."""

    item: int
    parent: int
    holder: int | None


@public(Branch=Branch)
@dataclass(frozen=True)
class Tree:
    """A maximal alternating tree (lines 3 and 13). A parent comes before her items."""

    root: int
    branches: tuple[Branch, ...]


@public()
@dataclass(frozen=True)
class Raise:
    """The items of the last tree become dearer (line 10), up to the first of two causes."""

    amount: Fraction
    items: tuple[int, ...]
    #: All prices afterwards.
    prices: tuple[Fraction, ...]
    #: Pairs of a bidder and what has become a first choice for her (line 7).
    new_choices: tuple[tuple[int, int | None], ...]
    #: Pairs of a bidder and a first choice that has reached her maximum price (line 8).
    priced_out: tuple[tuple[int, int], ...]


@public()
@dataclass(frozen=True)
class Displacement:
    """A bidder loses her item, because it has reached her maximum price (line 12)."""

    bidder: int
    item: int


@public()
@dataclass(frozen=True)
class Augmentation:
    """From the root on, each bidder along a path moves to an item, or to none (line 16)."""

    moves: tuple[tuple[int, int | None], ...]


Event: TypeAlias = Tree | Raise | Displacement | Augmentation


@public()
@dataclass(frozen=True)
class Run:
    """One run of Algorithm 1, for one order of the bidders."""

    order: tuple[int, ...]
    events: tuple[Event, ...]
    outcome: Outcome
