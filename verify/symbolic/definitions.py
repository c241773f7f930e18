"""The paper's definitions, as formulas about the variables of an auction of one shape."""

from collections.abc import Sequence
from typing import Final, NamedTuple

from exactauction.base.amounts import Exact
from verify.solvers.smt import all_of, any_of, at_most_one, number

#: The row of variables that stands for a false report.
LIE: Final = "lie"


class Sale(NamedTuple):
    """An outcome whose prices are in SMT-LIB."""

    assignment: tuple[int | None, ...]
    prices: tuple[str, ...]
    #: What each sold item's winner pays per click. Without bids per click, those are the prices.
    rates: tuple[str, ...] = ()

    @property
    def sells_once(self) -> bool:
        """Whether no item has two winners."""
        sold = [item for item in self.assignment if item is not None]
        return len(set(sold)) == len(sold)


class Definitions:
    """Formulas about the variables that variables.py describes. A list says that all of them hold.

    Without `budgets`, the maximum prices `m` account for the budgets already. If `inclusive`, a
    winner may pay exactly a maximum price. `tick` is that of inclusive budgets.
    """

    def __init__(
        self, shape: tuple[int, int], *, budgets: bool, inclusive: bool, tick: Exact | None
    ) -> None:
        self.bidders, self.items = map(range, shape)
        self.budgets, self._inclusive, self._tick = budgets, inclusive, tick

    def affords(self, row: int | str, j: int, price: str) -> str:
        """The price is below the maximum price, which inclusive budgets raise by their tick."""
        if (tick := self._tick) is None:
            return self._within("<", row, j, price)
        bids = f"(or (> v{row}_{j} 0.0) unlimited{row}_{j} (> m{row}_{j} 0.0))"
        return f"(and {bids} {self._within('<', row, j, f'(- {price} {number(tick)})')})"

    def has_bid(self, i: int, j: int) -> str:
        """The value and the maximum price are not both 0."""
        return f"(or (> v{i}_{j} 0.0) {self._within('<', i, j, '0.0')})"

    def feasible(self, outcome: Sale) -> list[str]:
        """No item is sold twice, no price is below its reserve, and no utility is negative."""
        if not outcome.sells_once:
            return ["false"]
        facts = [f"(>= {price} r{j})" for j, price in enumerate(outcome.prices)]
        for i, j in enumerate(outcome.assignment):
            affordable, utility = self._utility(outcome, i)
            facts += [affordable, f"(>= {utility} 0.0)"]
            facts += [self.has_bid(i, j)] if self._inclusive and j is not None else []
        return facts

    def envy_free(self, outcome: Sale) -> list[str]:
        """It is feasible, and no affordable item is better for a bidder than the outcome.

        Under an inclusive rule, an unsold item is affordable at exactly the maximum price too.
        """
        facts = self.feasible(outcome)
        for i in self.bidders:
            utility = self._utility(outcome, i)[1]
            facts += self._no_envy(i, utility, outcome.prices)
            facts += [
                f"(=> {self._within('<=', i, j, price)} (>= {utility} (- v{i}_{j} {price})))"
                for j, price in enumerate(outcome.prices)
                if self._inclusive and j not in outcome.assignment
            ]
        return facts

    def is_rival(self, i: int, j: int, outcome: Sale) -> str:
        """At any lower price, the bidder would rather have the item than the outcome."""
        price, utility = outcome.prices[j], self._utility(outcome, i)[1]
        return f"(and {self._within('<=', i, j, price)} (>= (- v{i}_{j} {price}) {utility}))"

    def none_cheaper(self, outcome: Sale) -> list[str]:
        """If the second outcome is envy-free, no item is cheaper there than in this one."""
        return [f"(=> {self.other()} (>= q{j} {outcome.prices[j]}))" for j in self.items]

    def none_better(self, outcome: Sale) -> list[str]:
        """If the second outcome is envy-free, no bidder is better off there than in this one."""
        utilities = [self._utility(outcome, i)[1] for i in self.bidders]
        return [f"(=> {self.other()} (<= u{i} {utilities[i]}))" for i in self.bidders]

    def unsold_at_reserve(self, outcome: Sale) -> list[str]:
        """Every unsold item costs its reserve."""
        return [f"(= {outcome.prices[j]} r{j})" for j in self.items if j not in outcome.assignment]

    def prefers(self, bidder: int, outcome: Sale, to: Sale) -> str:
        """A bidder's true utility is higher in the one outcome than in the other."""
        affordable, utility = self._utility(outcome, bidder)
        other_affordable, other_utility = self._utility(to, bidder)
        return f"(and {affordable} (or (not {other_affordable}) (> {utility} {other_utility})))"

    def could_gain(self, liar: int, honest: Sale) -> str:
        """The second outcome is envy-free for the report, and truly better than a feasible one."""
        has = self._utility(honest, liar)[1]
        gains = (
            f"(and {self._wins(liar, LIE, j)} {self.affords(liar, j, f'q{j}')} "
            f"(> (- v{liar}_{j} q{j}) {has}))"
            for j in self.items
        )
        return all_of([self.other(liar), any_of(gains)])

    def bids_on_one(self, bidder: int) -> str:
        """The false report is the true bid for one item, and no bid for any other."""

        def report(kept: int, j: int) -> str:
            flag, limit = (
                (f"unlimited{bidder}_{j}", f"m{bidder}_{j}") if j == kept else ("false", "0.0")
            )
            reported = {"v": f"v{bidder}_{j}", "m": limit, "unlimited": flag}
            return all_of(f"(= {name}{LIE}_{j} {term})" for name, term in reported.items())

        return any_of(all_of(report(kept, j) for j in self.items) for kept in self.items)

    def rows(self, liar: int | None) -> list[int | str]:
        """Whose variables each bidder reports."""
        return [LIE if i == liar else i for i in self.bidders]

    def _utility(self, outcome: Sale, i: int) -> tuple[str, str]:
        """Whether the true utility is finite, and what it is then."""
        if (j := outcome.assignment[i]) is None:
            return "true", "0.0"
        price = outcome.prices[j]
        can_pay = self._within("<=", i, j, price) if self._inclusive else self.affords(i, j, price)
        return can_pay, f"(- v{i}_{j} {price})"

    def _within(self, relation: str, row: int | str, j: int, price: str) -> str:
        own = f"(or unlimited{row}_{j} ({relation} {price} m{row}_{j}))"
        budget = f"(or (not capped{row}) ({relation} {price} b{row}))"
        return f"(and {own} {budget})" if self.budgets else own

    def other(self, liar: int | None = None, without: Sequence[int] = ()) -> str:
        """The second outcome is envy-free, at least for all but some bidders."""
        prices, facts = [f"q{j}" for j in self.items], []
        for j in self.items:
            facts += [f"(>= q{j} r{j})", at_most_one([f"x{i}_{j}" for i in self.bidders])]
        for i, row in enumerate(self.rows(liar)):
            if i not in without:
                wins = (self._wins(i, row, j) for j in self.items)
                facts += [f"(>= u{i} 0.0)", any_of([f"(= u{i} 0.0)", *wins])]
                facts += self._no_envy(row, f"u{i}", prices)
        return all_of(facts)

    def _no_envy(self, row: int | str, utility: str, prices: Sequence[str]) -> list[str]:
        return [
            f"(=> {self.affords(row, j, prices[j])} (>= {utility} (- v{row}_{j} {prices[j]})))"
            for j in self.items
        ]

    def _wins(self, i: int, row: int | str, j: int) -> str:
        """In the second outcome bidder i, whose bids are `row`, has item j."""
        return f"(and x{i}_{j} {self.affords(row, j, f'q{j}')} (= u{i} (- v{row}_{j} q{j})))"
