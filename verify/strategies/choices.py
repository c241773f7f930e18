"""Choices that Hypothesis or a seeded generator can make alike."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

#: Chooses a number below its argument. 0 always means the plainest option.
Pick: TypeAlias = Callable[[int], int]

_Option = TypeVar("_Option")


def one_of(options: Sequence[_Option], pick: Pick) -> _Option:
    """Choose among some options."""
    return options[pick(len(options))]


def shuffled(count: int, pick: Pick) -> list[int]:
    """The numbers below `count`, in a chosen order."""
    rest = list(range(count))
    return [rest.pop(pick(len(rest))) for _ in range(count)]
