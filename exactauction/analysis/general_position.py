"""General position, in the refined sense of section 1.3."""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from typing import Final, Literal, NamedTuple

from exactauction.base.amounts import Exact
from exactauction.base.public import public
from exactauction.model.arguments import read_count
from exactauction.model.auction import Auction, market_of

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


@public(EqualPaths=EqualPaths)
@dataclass(frozen=True)
class GeneralPosition:
    """Whether no raise of prices can ever reach two maximum prices at once in a harmful way.

    Attributes:
        holds: Whether the auction is in general position; `None` if the work limit came first.
        witness: If not, two paths of bidders and items, `first` and `second`, of one `weight`.
    """

    holds: bool | None
    witness: EqualPaths | None = None


class _Path(NamedTuple):
    """A path from a bidder to a bidder along forward and backward edges."""

    nodes: tuple[int, ...]
    weight: Exact


def general_position(auction: Auction, *, work_limit: int = WORK_LIMIT) -> GeneralPosition:
    """Decide whether an auction is in general position, which proves that no lie pays.

    It searches for two paths of equal weight, shortest first, and that takes exponential time.
    A pair whose maximum price is at most the reserve is not in the input graph, and an infinite
    maximum price has no discontinuity edge. A start that both paths share adds the same weight to
    both, so it is enough to look at paths that part at their first bidder.

    Args:
        auction: The auction.
        work_limit: The most paths to extend or compare. The default takes about a second.

    Returns:
        The answer, with two such paths if it is no.

    Raises:
        InputError: An argument is malformed.

    Example:
        >>> from exactauction import Auction, general_position
        >>> general_position(Auction([[10], [8]], budgets=5)).holds
        False
    """
    return _Search(auction, read_count(work_limit, "work_limit")).result()


class _Search:
    def __init__(self, auction: Auction, work_limit: int) -> None:
        self._market, self._work_left = market_of(auction), work_limit
        #: The closed paths seen so far, by their first bidder and their weight.
        self._closed: dict[tuple[int, Exact], list[tuple[int, ...]]] = {}

    def result(self) -> GeneralPosition:
        market, discontinuities = self._market, 0
        edges_of: list[list[tuple[int, Exact]]] = []
        bids_for: list[list[tuple[int, Exact]]] = [[] for _ in market.reserves]
        for bidder in range(market.shape[0]):
            edges_of.append([])
            for item, value, limit in market.offers(bidder):
                if limit > market.reserves[item]:
                    edges_of[bidder].append((item, value))
                    bids_for[item].append((bidder, value))
                    discontinuities += not isinstance(limit, float)
        if discontinuities < 2:
            return GeneralPosition(True)
        queue = deque(_Path((bidder,), 0) for bidder in range(market.shape[0]))
        while queue:
            nodes, weight = queue.popleft()
            for item, value in edges_of[nodes[-1]]:
                for bidder, other in () if item in nodes[1::2] else bids_for[item]:
                    self._work_left -= 1
                    if self._work_left < 0:
                        return GeneralPosition(None)
                    if bidder in nodes[::2]:
                        continue
                    path = _Path((*nodes, item, bidder), weight - value + other)
                    if witness := self._close(path):
                        return GeneralPosition(False, witness)
                    queue.append(path)
        return GeneralPosition(True)

    def _discontinuity(self, bidder: int, item: int) -> Exact | None:
        value, limit = self._market.bid(bidder, item)
        return None if isinstance(limit, float) else limit - value

    def _close(self, path: _Path) -> EqualPaths | None:
        """End a path with the discontinuity edge back to its last item, and look for its equal."""
        last = self._discontinuity(path.nodes[-1], path.nodes[-2])
        if last is None:
            return None
        weight, nodes = path.weight + last, (*path.nodes, path.nodes[-2])
        if weight == self._discontinuity(*nodes[:2]):
            return EqualPaths("b", nodes, nodes[:2], self._market.amount(weight))
        equals = self._closed.setdefault((nodes[0], weight), [])
        self._work_left -= len(equals)
        bidders, items = set(nodes[2::2]), set(nodes[1::2])
        for other in equals:
            if bidders.isdisjoint(other[2::2]) and items.isdisjoint(other[1::2]):
                return EqualPaths("a", other, nodes, self._market.amount(weight))
        equals.append(nodes)
        return None
