"""Z3 proves lower bounds on the prices, called a floor here, from a stage as a hint.

Take prices at or above the old floor, and call an item *cheaper* if it costs less than in the
stage. Z3 refutes two kinds of formula:

1. Per rival: she has no envy, an item listed for her is cheaper, and she wins no cheaper item.
2. Some listed items are cheaper, and there are enough of them for all their rivals.

So no item is cheaper in an outcome in which no rival has envy. If one rival is excused, the others
still take all the cheaper items, and none is left for her.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from exactauction.base.amounts import Exact
from exactauction.base.errors import InternalError
from exactauction.model.auction import Auction, market_of
from verify.solvers.smt import Z3, all_of, any_of, below, declarations, number

#: An item, its price, and two rivals.
Listing: TypeAlias = tuple[int, Fraction, tuple[int, int]]
Stage: TypeAlias = Sequence[Listing]

#: Z3's time and memory for formula 2 grow as the cube, so a larger stage is counted without it.
LARGEST_COUNT = 150
# Z3 has a fixed cost for each question, and cannot be stopped while it reads one.
_BATCH_CHARACTERS = 10_000
_OPTIONS_AT_ONCE = 500
_WRONG = "the engine and Z3 disagree: Z3 rejects a stage of the engine's proof"


class LowerBounds:
    """Lifts floors, which are in the market's units, and asks Z3 nothing twice."""

    def __init__(self, auction: Auction, z3: Z3) -> None:
        self._market, self._z3 = market_of(auction), z3
        self._offers = lru_cache(maxsize=1024)(self._market.offers)
        #: What has been asked: of formula 1, the options for each list of wants; of 2, the shapes.
        self._options: defaultdict[object, set[tuple[Exact, Exact]]] = defaultdict(set)
        self._shapes: set[object] = set()
        self._batch = ""

    def lifted(
        self, floor: Sequence[Exact], stages: Iterable[Stage], single_bids: Mapping[int, int]
    ) -> list[Exact]:
        """The floor after some stages. A bidder in `single_bids` bids only on that item.

        Raises:
            InternalError: A stage is wrong.
        """
        (bidders, items), floor = self._market.shape, list(floor)
        for stage in stages:
            listed: defaultdict[int, list[int]] = defaultdict(list)
            for item, price, (one, other) in stage:
                self._z3.deadline.keep()
                if not (0 <= item < items and 0 <= one < bidders and 0 <= other < bidders):
                    raise InternalError(_WRONG)
                units = price * self._market.scale
                floor[item] = units.numerator if units.denominator == 1 else units
                listed[one].append(item)
                listed[other].append(item)
            for rival, hers in listed.items():
                self._refute_content(rival, hers, floor, single_bids.get(rival))
            if len(stage) <= LARGEST_COUNT:
                self._refute_enough(listed.values())
            elif _has_cycle(rivals for _, _, rivals in stage):
                raise InternalError(_WRONG)
        self._send_batch()
        return floor

    def _refute_content(
        self, rival: int, items: list[int], floor: list[Exact], only: int | None
    ) -> None:
        """Formula 1. She has the utility u, and the cheaper item costs p."""
        self._z3.deadline.keep()
        bids = {j: (v, m) for j, v, m in self._offers(rival) if only is None or j == only}
        wants = tuple([(*bids.get(item, (0, 0)), floor[item]) for item in items])
        # To win nothing, or an item whose floor is not below her value, is the option (0, 0).
        options = [(0, 0), *[(v, floor[j]) for j, (v, m) in bids.items() if floor[j] < min(v, m)]]
        asked = self._options[wants]
        options = [option for option in options if option not in asked]
        asked.update(options)
        for start in range(0, len(options), _OPTIONS_AT_ONCE):
            part = options[start : start + _OPTIONS_AT_ONCE]
            wins = any_of([f"(<= u (- {number(v)} {number(q)}))" for v, q in part])
            no_envy = (
                f"(and (< p {number(q)}) (=> {below('p', m)} (>= (+ u p) {number(v)})))"
                for v, m, q in wants
            )
            self._batch += f"(and {wins} {any_of(no_envy)})"
            if len(self._batch) > _BATCH_CHARACTERS:
                self._send_batch()

    def _refute_enough(self, listed: Iterable[list[int]]) -> None:
        """Formula 2, relaxed to a linear one. An s is 1 for a cheaper item, a y for its rival."""
        index: dict[int, int] = {}
        shape = tuple(tuple([index.setdefault(j, len(index)) for j in items]) for items in listed)
        if shape and shape not in self._shapes:
            self._shapes.add(shape)
            cheaper, wins = [f"s{j}" for j in index.values()], [f"y{i}" for i in range(len(shape))]
            facts = [f"(>= y{i} s{j})" for i, items in enumerate(shape) for j in items]
            facts += [f"(>= {share} 0.0)" for share in cheaper]
            total = f"(+ 0.0 {' '.join(cheaper)})"
            facts += [f"(>= {total} 1.0)", f"(<= (+ 0.0 {' '.join(wins)}) {total})"]
            self._refute([*cheaper, *wins], all_of(facts))

    def _send_batch(self) -> None:
        if self._batch:
            self._refute(["u", "p"], any_of([self._batch]))
        self._batch = ""

    def _refute(self, reals: list[str], formula: str) -> None:
        if self._z3.model(f"{declarations(reals, 'Real')}(assert {formula})") is not None:
            raise InternalError(_WRONG)


def _has_cycle(pairs: Iterable[tuple[int, int]]) -> bool:
    """Without one, any s of the pairs hold more than s bidders."""
    groups: dict[int, list[int]] = {}
    for pair in pairs:
        small, large = sorted((groups.setdefault(bidder, [bidder]) for bidder in pair), key=len)
        if small is large:
            return True
        large += small
        groups.update(dict.fromkeys(small, large))
    return False
