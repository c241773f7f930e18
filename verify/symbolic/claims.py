"""The claims that can be proved under each rule. Those about one outcome are formulas."""

from collections.abc import Callable, Iterator, Mapping
from itertools import combinations
from typing import Final, TypeAlias

from verify.solvers.smt import all_of, any_of, number
from verify.symbolic.definitions import Definitions, Sale
from verify.symbolic.variables import Variables

#: The formulas that make up a claim. Each is decided apart, because a small one follows from few
#: conditions, which many paths share.
Formulas: TypeAlias = Callable[[Variables, Sale], list[str]]


def _bidder_optimal(terms: Definitions, sale: Sale) -> list[str]:
    return terms.envy_free(sale) + terms.none_better(sale)


def _tie_break(terms: Definitions, sale: Sale) -> list[str]:
    """Section 13 of docs/certificate.md.

    Pairs of rivals without a cycle can be chosen exactly if every set of items above their reserves
    has more rivals than items. That is Rado's theorem, applied to forests.
    """
    facts = terms.envy_free(sale) + terms.unsold_at_reserve(sale)
    for size in range(1, len(terms.items) + 1):
        for items in combinations(terms.items, size):
            raised = all_of(f"(> {sale.prices[j]} r{j})" for j in items)
            rivals = (any_of(terms.is_rival(i, j, sale) for j in items) for i in terms.bidders)
            facts.append(f"(=> {raised} (not ((_ at-most {size}) false {' '.join(rivals)})))")
    return facts


class _Gsp:
    """The definition in docs/rules.md. The slots of a domain are in the order of their clicks."""

    def __init__(self, terms: Variables, sale: Sale) -> None:
        self._terms, self._sale, self._domain = terms, sale, terms.domain
        self._floor = "f0" if self._domain.in_clicks else "r0"
        self._holders = {slot: i for i, slot in enumerate(sale.assignment) if slot is not None}

    def feasible(self) -> list[str]:
        """Each winner takes part, and pays per click from the floor up to the bid."""
        if not self._sale.sells_once:
            return ["false"]
        return [
            f"(and {self._takes_part(i)} (<= {self._floor} {self._sale.rates[j]} {self._bid(i)}))"
            for j, i in self._holders.items()
        ]

    def follows(self) -> list[str]:
        """Slots go by score, and each winner pays what it takes to stay ahead of the next."""
        sold = len(self._holders)
        if sorted(self._holders) != list(range(sold)):
            return ["false"]
        losers = [i for i, slot in enumerate(self._sale.assignment) if slot is None]
        scores = [f"(ite {self._takes_part(i)} {self._score(i)} 0.0)" for i in losers]
        facts = self.feasible()
        if sold < len(self._terms.items):  # only bids of 0 may be left out
            facts += [f"(= {score} 0.0)" for score in scores]
        for slot, holder in self._holders.items():
            if slot + 1 < sold:
                following = self._score(self._holders[slot + 1])
                facts += [f"(>= {self._score(holder)} {following})", self._pays(slot, following)]
            else:
                facts += [f"(>= {self._score(holder)} {score})" for score in scores]
                facts.append(
                    any_of(self._last_prices(slot, dict(zip(losers, scores, strict=True))))
                )
        return facts

    def _last_prices(self, slot: int, losers: Mapping[int, str]) -> Iterator[str]:
        """The last winner pays the floor if no bid above 0 follows, or else for the best loser."""
        nobody = all_of(f"(= {score} 0.0)" for score in losers.values())
        yield f"(and {nobody} (= {self._sale.rates[slot]} {self._floor}))"
        for loser in losers if slot == self._terms.items[-1] else ():
            is_best = all_of(f"(>= {self._score(loser)} {other})" for other in losers.values())
            yield all_of([self._takes_part(loser), is_best, self._pays(slot, self._score(loser))])

    def _pays(self, slot: int, following: str) -> str:
        holder = self._holders[slot]
        rate = f"(/ {following} g{holder})" if self._domain.quality else following
        ahead = f"(+ {rate} {number(self._domain.increment)})"
        due = _least(self._bid(holder), f"(ite (< {ahead} {self._floor}) {self._floor} {ahead})")
        return f"(= {self._sale.rates[slot]} {due})"

    def _bid(self, i: int) -> str:
        if self._domain.in_clicks:
            return f"(ite free{i} w{i} {_least(f'w{i}', f'l{i}')})"
        bid = f"(ite unlimited{i}_0 v{i}_0 {_least(f'v{i}_0', f'm{i}_0')})"
        return f"(ite capped{i} {_least(bid, f'b{i}')} {bid})" if self._terms.budgets else bid

    def _takes_part(self, i: int) -> str:
        bids = "true" if self._domain.in_clicks else self._terms.has_bid(i, 0)
        return f"(and {bids} (>= {self._bid(i)} {self._floor}))"

    def _score(self, i: int) -> str:
        return f"(* {self._bid(i)} g{i})" if self._domain.quality else self._bid(i)


def _least(one: str, other: str) -> str:
    return f"(ite (< {one} {other}) {one} {other})"


#: Per rule, the claims about one outcome.
OUTCOME_CLAIMS: Final[Mapping[str, dict[str, Formulas]]] = {
    "optimal": {
        "feasible": Definitions.feasible,
        "envy-free": Definitions.envy_free,
        "minimum-prices": lambda terms, sale: terms.envy_free(sale) + terms.none_cheaper(sale),
        "bidder-optimal": _bidder_optimal,
        "competitive-equilibrium": lambda terms, sale: (
            terms.envy_free(sale) + terms.unsold_at_reserve(sale)
        ),
        "follows-rule": _bidder_optimal,
    },
    "tie-break": {
        "feasible": Definitions.feasible,
        "envy-free": Definitions.envy_free,
        "follows-rule": _tie_break,
    },
    "gsp": {
        "feasible": lambda terms, sale: _Gsp(terms, sale).feasible(),
        "follows-rule": lambda terms, sale: _Gsp(terms, sale).follows(),
    },
}
#: Claims that run the mechanism again, on an arbitrary report of an arbitrary bidder. All but the
#: first are about the paper's own model.
INCENTIVE_CLAIMS: Final = ("truthful", "corollary-8", "one-stage-truthful", "theorem-3")
