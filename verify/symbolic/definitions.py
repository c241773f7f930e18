"""The paper's definitions, as formulas about the variables of an auction of one shape."""

from collections.abc import Sequence
from typing import Final, NamedTuple

from verify.solvers.smt import all_of, any_of, at_most_one

#: The row of variables that stands for a false report.
LIE: Final = "lie"


class Sale(NamedTuple):
    """An outcome whose prices are in SMT-LIB."""

    assignment: tuple[int | None, ...]
    prices: tuple[str, ...]


class Definitions:
    """The variables are values `v`, maximum prices `m` unless `unlimited`, and reserves `r`.

    With `budgets`, a bidder who is `capped` has the further maximum price `b`. A second outcome, to
    compare with, has the prices `q`, the utilities `u` and the assignment `x`. A list of formulas
    says that all of them hold.
    """

    def __init__(self, shape: tuple[int, int], *, budgets: bool) -> None:
        self.bidders, self.items = map(range, shape)
        self._budgets = budgets

    def affords(self, row: int | str, j: int, price: str) -> str:
        """The price is below her maximum price."""
        own = f"(or unlimited{row}_{j} (< {price} m{row}_{j}))"
        return f"(and {own} (or (not capped{row}) (< {price} b{row})))" if self._budgets else own

    def feasible(self, outcome: Sale) -> list[str]:
        """No item is sold twice, no price is below its reserve, and no utility is negative."""
        sold = [item for item in outcome.assignment if item is not None]
        if len(set(sold)) < len(sold):
            return ["false"]
        facts = [f"(>= {price} r{j})" for j, price in enumerate(outcome.prices)]
        for i in self.bidders:
            affordable, utility = self._utility(outcome, i)
            facts += [affordable, f"(>= {utility} 0.0)"]
        return facts

    def envy_free(self, outcome: Sale) -> list[str]:
        """It is feasible, and no affordable item is better for a bidder than what she has."""
        facts = self.feasible(outcome)
        for i in self.bidders:
            facts += self._no_envy(i, self._utility(outcome, i)[1], outcome.prices)
        return facts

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
        """Her true utility is higher in the one outcome than in the other."""
        affordable, utility = self._utility(outcome, bidder)
        other_affordable, other_utility = self._utility(to, bidder)
        return f"(and {affordable} (or (not {other_affordable}) (> {utility} {other_utility})))"

    def could_gain(self, liar: int, honest: Sale) -> str:
        """The second outcome is envy-free for her report, and truly better than a feasible one."""
        has = self._utility(honest, liar)[1]
        gains = (
            f"(and {self._wins(liar, LIE, j)} {self.affords(liar, j, f'q{j}')} "
            f"(> (- v{liar}_{j} q{j}) {has}))"
            for j in self.items
        )
        return all_of([self.other(liar), any_of(gains)])

    def bids_on_one(self, bidder: int) -> str:
        """The false report is her true bid for one item, and no bid for any other."""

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
        """Whether her true utility is finite, and what it is then."""
        if (j := outcome.assignment[i]) is None:
            return "true", "0.0"
        price = outcome.prices[j]
        return self.affords(i, j, price), f"(- v{i}_{j} {price})"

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
