"""Z3 proves a floor under the prices, a stage at a time, with the stage as a hint.

Call an item *cheaper* if it costs less than the stage says. Z3 refutes two kinds of formula:

1. Per rival: she has no envy, an item listed for her is cheaper, and she wins no cheaper item.
2. Some listed items are cheaper, and they are enough to give one to each of their rivals.

So no item is cheaper in an outcome in which no rival has envy. If one rival is excused, the others
still take all the cheaper items, and none is left for her.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

from exactauction.base.amounts import Exact
from exactauction.base.errors import InternalError
from exactauction.model.auction import Auction, market_of
from verify.solvers.smt import Z3, all_of, any_of, below, declarations, number

#: An item, its price, and its rivals.
Listing: TypeAlias = tuple[int, Fraction, Sequence[int]]
Stage: TypeAlias = Sequence[Listing]

_BATCH = 10_000  # characters of formulas in one question, since a question has a fixed cost
_WRONG = "the engine and Z3 disagree: Z3 rejects a stage of the engine's proof"


class Floors:
    """Lifts floors, which are in the market's units, and remembers what Z3 has refuted."""

    def __init__(self, auction: Auction, z3: Z3) -> None:
        self._market, self._z3 = market_of(auction), z3
        self._refuted: set[object] = set()
        self._pending: list[str] = []
        self._size = 0

    def lifted(
        self, floor: Sequence[Exact], stages: Iterable[Stage], single_bids: dict[int, int]
    ) -> list[Exact]:
        """The floor after some stages. A bidder in `single_bids` bids only on that item.

        Raises:
            InternalError: A stage is wrong.
        """
        floor = list(floor)
        for stage in stages:
            listed: defaultdict[int, list[int]] = defaultdict(list)
            for item, price, rivals in stage:
                self._z3.deadline.keep()
                if not self._is_listing(item, rivals):
                    raise InternalError(_WRONG)
                units = price * self._market.scale
                floor[item] = units.numerator if units.denominator == 1 else units
                for rival in rivals:
                    listed[rival].append(item)
            for rival, items in listed.items():
                self._refute_content(rival, items, floor, single_bids.get(rival))
            self._refute_enough(listed.values())
        self._ask()
        return floor

    def _is_listing(self, item: int, rivals: Sequence[int]) -> bool:
        bidders, items = self._market.shape
        return 0 <= item < items and bool(rivals) and all(0 <= i < bidders for i in rivals)

    def _refute_content(
        self, rival: int, items: list[int], floor: list[Exact], only: int | None
    ) -> None:
        """Formula 1. She has the utility u and pays w, and her listed item costs p."""
        self._z3.deadline.keep()
        bids = {j: (v, m) for j, v, m in self._market.offers(rival) if only in (None, j)}
        # She cannot pay the floor for the other items, or gains nothing if she does.
        options = tuple([(v, floor[j]) for j, (v, m) in bids.items() if v > floor[j] < m])
        wants = tuple([(*bids.get(item, (0, 0)), floor[item]) for item in items])
        if self._is_new((options, wants)):
            wins = (f"(and (>= w {number(q)}) (<= (+ u w) {number(v)}))" for v, q in options)
            content = (
                f"(and (< p {number(q)}) (=> {below('p', m)} (>= (+ u p) {number(v)})))"
                for v, m, q in wants
            )
            self._refute(f"(and (or (<= u 0.0) {any_of(wins)}) {any_of(content)})")

    def _refute_enough(self, listed: Iterable[list[int]]) -> None:
        """Formula 2, relaxed to a linear one. An s is 1 for a cheaper item, a y for its winner."""
        index: dict[int, int] = {}
        shape = tuple(
            tuple([index.setdefault(item, len(index)) for item in items]) for items in listed
        )
        if shape and self._is_new(shape):
            cheaper, wins = [f"s{j}" for j in index.values()], [f"y{i}" for i in range(len(shape))]
            facts = [f"(>= y{i} s{j})" for i, items in enumerate(shape) for j in items]
            facts += [f"(>= {share} 0.0)" for share in cheaper]
            total = f"(+ 0.0 {' '.join(cheaper)})"
            facts += [f"(>= {total} 1.0)", f"(<= (+ 0.0 {' '.join(wins)}) {total})"]
            self._expect_none(f"{declarations(cheaper + wins, 'Real')}(assert {all_of(facts)})")

    def _is_new(self, key: object) -> bool:
        count = len(self._refuted)
        self._refuted.add(key)
        return len(self._refuted) > count

    def _refute(self, formula: str) -> None:
        self._pending.append(formula)
        self._size += len(formula)
        if self._size > _BATCH:
            self._ask()

    def _ask(self) -> None:
        if self._pending:
            self._expect_none(f"{declarations('upw', 'Real')}(assert {any_of(self._pending)})")
        self._pending, self._size = [], 0

    def _expect_none(self, script: str) -> None:
        if self._z3.model(script) is not None:
            raise InternalError(_WRONG)
