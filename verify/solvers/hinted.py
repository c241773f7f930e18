"""Each bidder's exact regret from many small questions, which hints from the engine arrange.

The hints are a tree of stages, as in section 10 of docs/certificate.md, and are not trusted. Z3
proves from them a floor under what a bidder pays for each item, whatever she reports. Where that
leaves room for a gain, Z3 proposes a lie, which is replayed.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import chain, filterfalse
from typing import Protocol

from exactauction.base.amounts import Exact
from exactauction.model.auction import market_of
from exactauction.model.outcome import prices_in_units
from verify.solvers.findings import Findings
from verify.solvers.lower_bounds import LowerBounds, Stage
from verify.solvers.smt import Z3, any_of, below, declarations, number, value_in


class BranchHint(Protocol):
    """Stages that go on from those of the parent, and the bidders for whom they are meant."""

    @property
    def stages(self) -> Sequence[Stage]: ...
    @property
    def bidders(self) -> Sequence[int]: ...
    @property
    def item(self) -> int | None:
        """If there is one, the stages suppose that the bidder wins it."""

    @property
    def branches(self) -> Sequence["BranchHint"]: ...


@dataclass(frozen=True, eq=False)
class _Node:
    """A branch that knows its parent."""

    parent: "_Node | None"
    stages: Sequence[Stage]
    #: The bidder who is supposed to win an item, and that item.
    single_bids: dict[int, int]
    #: The rivals of all its stages but the last, and those of the last.
    early: set[int]
    last: set[int]

    def holds_for(self, liar: int) -> bool:
        """Whether its floor is one under the price of her item, whatever she reports."""
        if self.single_bids.keys() - {liar} or (liar in self.early and not self.single_bids):
            return False
        above = self.parent
        while above is not None:
            if above.single_bids or liar in above.early or liar in above.last:
                return False
            above = above.parent
        return True


class HintedSearch:
    """Settles the bidders for whom the hints suffice."""

    def __init__(
        self, z3: Z3, findings: Findings, stages: Sequence[Stage], branches: Sequence[BranchHint]
    ) -> None:
        self._z3, self._findings = z3, findings
        self._market = market_of(findings.outcome.auction)
        self._floors = LowerBounds(findings.outcome.auction, z3)
        self._floor = lru_cache(maxsize=256)(self._prove)
        #: The stages that prove the outcome's prices. They serve all who are no early rival.
        self._trunk = self._node(None, stages, {})
        #: Per bidder, in the order of the tree.
        self._nodes: defaultdict[int, list[_Node]] = defaultdict(list)
        self._plant(None, branches)

    def settle(self, regrets: Sequence[Fraction]) -> None:
        """Go through the bidders. One who is said to gain goes first, as she decides the check."""
        bidders = range(self._market.shape[0])
        suspects = [liar for liar in self._nodes if liar in bidders]
        suspects += sorted(self._trunk.early.intersection(bidders).difference(suspects))
        first = [liar for liar in suspects if regrets[liar]][:1]
        others = filterfalse(set(suspects).__contains__, bidders)
        for liar in chain(first, others, (liar for liar in suspects if liar not in first)):
            self._z3.deadline.keep()
            self._settle(liar, regrets[liar])

    def _settle(self, liar: int, hinted: Fraction) -> None:
        market, findings = self._market, self._findings
        bids, prices = market.offers(liar), prices_in_units(findings.outcome)
        own = findings.outcome.assignment[liar]
        truthful = next((value - prices[item] for item, value, _ in bids if item == own), 0)
        least = self._least_prices(liar, [item for item, _, _ in bids])
        room = max([0, *[v - least[j] - truthful for j, v, m in bids if least[j] < m]])
        offers = {
            item: f"(and (= item {item}.0) (>= p {number(least[item])}) {below('p', limit)} "
            f"(= (+ gain p {number(truthful)}) {number(value)}))"
            for item, value, limit in (bids if room else ())
        }
        while room and market.amount(room) > findings.gain(liar):
            if (lie := self._lie(offers.values(), findings.gain(liar), hinted)) is None:
                return
            findings.replay_single_bid(liar, lie)
            del offers[lie]
        findings.settled.add(liar)

    def _least_prices(self, liar: int, items: list[int]) -> dict[int, Exact]:
        """What she must pay if she wins one of these items, whatever she reports."""
        least = {item: self._market.reserves[item] for item in items}
        for node in (self._trunk, *self._nodes.get(liar, ())):
            if node.holds_for(liar):
                floor = self._floor(node)
                for item in least.keys() & node.single_bids.values() if node.single_bids else items:
                    least[item] = max(least[item], floor[item])
        return least

    def _lie(self, offers: Iterable[str], known: Fraction, hinted: Fraction) -> int | None:
        """An item that might gain her more than is known, and no less than is hinted."""
        above, least = (number(gain * self._market.scale) for gain in (known, hinted))
        model = self._z3.model(
            declarations(["item", "p", "gain"], "Real")
            + f"(assert (and {any_of(offers)} (> gain {above}) (>= gain {least})))"
        )
        return None if model is None else int(value_in(model, "item"))

    def _prove(self, node: _Node) -> list[Exact]:
        start = self._market.reserves if node.parent is None else self._floor(node.parent)
        return self._floors.lifted(start, node.stages, node.single_bids)

    def _plant(self, parent: _Node | None, branches: Sequence[BranchHint]) -> None:
        for branch in branches:
            item = branch.item
            single_bids = {} if item is None else dict.fromkeys(branch.bidders, item)
            node = self._node(parent, branch.stages, single_bids)
            for bidder in branch.bidders:
                self._nodes[bidder].append(node)
            self._plant(node, branch.branches)

    def _node(
        self, parent: _Node | None, stages: Sequence[Stage], single_bids: dict[int, int]
    ) -> _Node:
        def rivals(part: Sequence[Stage]) -> set[int]:
            self._z3.deadline.keep()
            return {rival for stage in part for _, _, pair in stage for rival in pair}

        return _Node(parent, stages, single_bids, rivals(stages[:-1]), rivals(stages[-1:]))
