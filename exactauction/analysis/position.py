"""General position, in the refined sense of section 1.3."""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from typing import Final, Literal, NamedTuple

from exactauction.base.amounts import NO_LIMIT
from exactauction.model.auction import Auction
from exactauction.model.market import Number, max_price_row, unscaled

#: The default bound on the paths that the search extends or compares: about a second.
WORK_LIMIT: Final = 500_000


@dataclass(frozen=True)
class EqualPaths:
    """Two paths of one weight. Each alternates bidders and items, as in the paper: i, j, i, j.

    The last step of each is a discontinuity edge. In kind "a" both lead back to the item before,
    and share only their first bidder. In kind "b" the second is the first edge of the first.
    """

    kind: Literal["a", "b"]
    first: tuple[int, ...]
    second: tuple[int, ...]
    weight: Fraction


@dataclass(frozen=True)
class GeneralPosition:
    """Whether an auction is in general position; `None` if the work limit came first."""

    holds: bool | None
    witness: EqualPaths | None = None


class _Path(NamedTuple):
    """A path from a bidder to a bidder along forward and backward edges."""

    nodes: tuple[int, ...]
    weight: Number
    #: A bit per node but the first: bidders low, items above them.
    visited: int


def general_position(auction: Auction, *, work_limit: int = WORK_LIMIT) -> GeneralPosition:
    """Search for two paths of equal weight, shortest first. That takes exponential time.

    A pair whose maximum price is at most the reserve is not in the input graph, and an infinite
    maximum price has no discontinuity edge. A start that both paths share adds the same weight to
    both, so it is enough to look at paths that part at their first bidder.
    """
    return _Search(auction, work_limit).result()


class _Search:
    def __init__(self, auction: Auction, work_limit: int) -> None:
        self._market = market = auction._plain
        self._scale = auction._scale
        self._limits = [max_price_row(market, bidder) for bidder in range(len(market.values))]
        self._work_left = work_limit
        #: The closed paths seen so far, by their first bidder and their weight.
        self._closed: dict[tuple[int, Number], list[_Path]] = {}

    def result(self) -> GeneralPosition:
        bidders = len(self._limits)
        items_of = [
            [item for item, reserve in enumerate(self._market.reserves) if limits[item] > reserve]
            for limits in self._limits
        ]
        bidders_of: list[list[int]] = [[] for _ in self._market.reserves]
        discontinuities = 0
        for bidder, items in enumerate(items_of):
            for item in items:
                bidders_of[item].append(bidder)
                discontinuities += self._limits[bidder][item] is not NO_LIMIT
        if discontinuities < 2:
            return GeneralPosition(True)
        values = self._market.values
        queue = deque(_Path((bidder,), 0, 0) for bidder in range(bidders))
        while queue:
            nodes, weight, visited = queue.popleft()
            for item in items_of[nodes[-1]]:
                for bidder in () if visited >> (bidders + item) & 1 else bidders_of[item]:
                    self._work_left -= 1
                    if self._work_left < 0:
                        return GeneralPosition(None)
                    if bidder == nodes[0] or visited >> bidder & 1:
                        continue
                    path = _Path(
                        (*nodes, item, bidder),
                        weight - values[nodes[-1]][item] + values[bidder][item],
                        visited | 1 << bidder | 1 << (bidders + item),
                    )
                    if witness := self._close(path):
                        return GeneralPosition(False, witness)
                    queue.append(path)
        return GeneralPosition(True)

    def _discontinuity(self, bidder: int, item: int) -> Number | None:
        limit = self._limits[bidder][item]
        return None if limit is NO_LIMIT else limit - self._market.values[bidder][item]

    def _close(self, path: _Path) -> EqualPaths | None:
        """End a path with the discontinuity edge back to its last item, and look for its equal."""
        last = self._discontinuity(path.nodes[-1], path.nodes[-2])
        if last is None:
            return None
        weight, nodes = path.weight + last, (*path.nodes, path.nodes[-2])
        if weight == self._discontinuity(*nodes[:2]):
            return EqualPaths("b", nodes, nodes[:2], unscaled(weight, self._scale))
        equals = self._closed.setdefault((nodes[0], weight), [])
        self._work_left -= len(equals)
        for other in equals:
            if not other.visited & path.visited:
                return EqualPaths("a", other.nodes, nodes, unscaled(weight, self._scale))
        equals.append(path._replace(nodes=nodes))
        return None
