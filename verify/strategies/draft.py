"""An auction of small whole amounts that is still being built."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self, TypeAlias

from exactauction.model.auction import Auction

#: Chooses a number below its argument.
Pick: TypeAlias = Callable[[int], int]


@dataclass
class Draft:
    """Mutable amounts. A limit of `None` is no limit."""

    values: list[list[int]]
    limits: list[list[int | None]]
    reserves: list[int]

    @classmethod
    def of(cls, values: list[list[int]], items: int) -> Self:
        """These values, with no limits and no reserves."""
        return cls(values, [[None] * items for _ in values], [0] * items)

    @property
    def bidders(self) -> int:
        """The number of bidders."""
        return len(self.values)

    @property
    def items(self) -> int:
        """The number of items."""
        return len(self.reserves)

    def pair(self, pick: Pick) -> tuple[int, int]:
        """Choose a bidder and an item."""
        return pick(self.bidders), pick(self.items)

    def auction(self) -> Auction:
        """The auction as it stands."""
        return Auction(self.values, max_prices=self.limits, reserves=self.reserves)
