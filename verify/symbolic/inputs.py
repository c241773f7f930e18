"""The symbolic auction of one shape, and the paper's definitions as formulas about it."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.solvers.smt import all_of, any_of, at_most_one, holds_in, value_in
from verify.symbolic.amounts import Linear, MaybeUnlimited, Space, term
from verify.symbolic.conditions import Conditions
from verify.symbolic.explorer import Explorer
from verify.symbolic.fields import Name, OpenAuction

#: The row of variables that stands for a false report.
LIE = "lie"


class Inputs:
    """Variables for every input: values `v`, maximum prices `m` or `unlimited`, and reserves `r`.

    A budget `b` counts if it is `capped` and no maximum price is above it, which is how an auction
    shows any budget beside any maximum prices. The clicks `c` count if the auction is `sponsored`.

    A second outcome, to compare with, has the prices `q`, the utilities `u` and the assignment `x`.
    A list of formulas says that all of them hold.
    """

    def __init__(self, shape: tuple[int, int], *, built_in: bool) -> None:
        self.bidders, self.items = map(range, shape)
        self._built_in = built_in
        rows = (*self.bidders, LIE)
        cells = [f"{row}_{j}" for row in rows for j in self.items]
        names = [*(f"{x}{cell}" for x in "vm" for cell in cells), *(f"r{j}" for j in self.items)]
        if not built_in:
            names += [*(f"b{row}" for row in rows), *(f"c{j}" for j in self.items)]
        conditions = Conditions(
            [*names, *(f"q{j}" for j in self.items), *(f"u{i}" for i in self.bidders)],
            [
                *(f"{x}{cell}" for x in ("unlimited", "x") for cell in cells),
                *(f"{x}{row}" for x in ("liar", "capped") for row in rows),
                "sponsored",
            ],
            all_of(f"(>= {name} 0.0)" for name in names),
        )
        self.explorer = Explorer(conditions)
        self.space = Space(names, self.explorer)
        self._variables = {name: self.space.variable(name) for name in names}
        self._limits = {
            cell: MaybeUnlimited(self._variables[f"m{cell}"], f"unlimited{cell}") for cell in cells
        }
        self._names = {
            field: tuple(Name(field, self.space) for _ in indices)
            for field, indices in (("bidders", self.bidders), ("items", self.items))
        }
        #: The open fields that were read. Whoever starts a path empties it.
        self.read: set[str] = set()
        #: What makes a counterexample pleasant to read.
        self.whole = all_of(f"(is_int {name})" for name in names)

    def auction(self, liar: int | None = None) -> Auction:
        """The symbolic auction, in which `liar` makes an arbitrary report."""
        rows = self._rows(liar)
        auction = (Auction if self._built_in else OpenAuction)(
            [[self._variables[f"v{row}_{j}"] for j in self.items] for row in rows],
            max_prices=[[self._max_price(f"{row}_{j}") for j in self.items] for row in rows],
            reserves=[self._variables[f"r{j}"] for j in self.items],
        )
        if isinstance(auction, OpenAuction):
            return auction.leave_to(partial(self._open_field, rows), self.space)
        return auction

    def concrete(self, model: Any, liar: int | None = None) -> Auction:
        """The rational auction that a model of Z3 stands for."""
        rows = self._rows(liar)

        def max_price(cell: str) -> Any:
            return math.inf if holds_in(model, f"unlimited{cell}") else value_in(model, f"m{cell}")

        limits = [[max_price(f"{row}_{j}") for j in self.items] for row in rows]

        def budget(row: int | str, limits: list[Any]) -> Any:
            amount = value_in(model, f"b{row}")
            counts = holds_in(model, f"capped{row}") and all(limit <= amount for limit in limits)
            return amount if counts else math.inf

        sponsored = "clicks" in self.read and holds_in(model, "sponsored")
        return Auction(
            [[value_in(model, f"v{row}_{j}") for j in self.items] for row in rows],
            max_prices=limits,
            budgets=list(map(budget, rows, limits)) if "budgets" in self.read else None,
            reserves=[value_in(model, f"r{j}") for j in self.items],
            clicks=[value_in(model, f"c{j}") for j in self.items] if sponsored else None,
        )

    def value(self, model: Any, amount: Any) -> Any:
        """What an amount comes to in a model."""
        if type(amount) is not Linear:
            return amount
        constant, *coefficients = amount.form
        pairs = zip(coefficients, self.space.names, strict=True)
        return constant + sum(factor * value_in(model, name) for factor, name in pairs if factor)

    def feasible(self, outcome: Outcome) -> list[str]:
        """No item is sold twice, no price is below its reserve, and no utility is negative."""
        sold = [item for item in outcome.assignment if item is not None]
        if len(set(sold)) < len(sold):
            return ["false"]
        facts = [f"(>= {price} r{j})" for j, price in enumerate(self._prices(outcome))]
        for i in self.bidders:
            affordable, utility = self._utility(outcome, i)
            facts += [affordable, f"(>= {utility} 0.0)"]
        return facts

    def envy_free(self, outcome: Outcome) -> list[str]:
        """It is feasible, and no affordable item is better for a bidder than what she has."""
        utilities = [self._utility(outcome, i)[1] for i in self.bidders]
        return self.feasible(outcome) + self._no_envy(self._prices(outcome), utilities)

    def none_cheaper(self, outcome: Outcome) -> list[str]:
        """If the second outcome is envy-free, no item is cheaper there than in this one."""
        prices = self._prices(outcome)
        return [f"(=> {self._other()} (>= q{j} {prices[j]}))" for j in self.items]

    def none_better(self, outcome: Outcome) -> list[str]:
        """If the second outcome is envy-free, no bidder is better off there than in this one."""
        utilities = [self._utility(outcome, i)[1] for i in self.bidders]
        return [f"(=> {self._other()} (<= u{i} {utilities[i]}))" for i in self.bidders]

    def unsold_at_reserve(self, outcome: Outcome) -> list[str]:
        """Every unsold item costs its reserve."""
        prices = self._prices(outcome)
        return [f"(= {prices[j]} r{j})" for j in self.items if j not in outcome.assignment]

    def prefers(self, bidder: int, outcome: Outcome, to: Outcome) -> str:
        """Her true utility is higher in the one outcome than in the other."""
        affordable, utility = self._utility(outcome, bidder)
        other_affordable, other_utility = self._utility(to, bidder)
        return f"(and {affordable} (or (not {other_affordable}) (> {utility} {other_utility})))"

    def could_gain(self, liar: int, honest: Outcome) -> str:
        """The second outcome is envy-free for her report, and truly better than a feasible one."""
        has = self._utility(honest, liar)[1]
        gains = (
            f"(and {_wins(liar, LIE, j)} {_affords(liar, j, f'q{j}')} "
            f"(> (- v{liar}_{j} q{j}) {has}))"
            for j in self.items
        )
        return all_of([self._other(liar), any_of(gains)])

    def bids_on_one(self, bidder: int) -> str:
        """The false report is her true bid for one item, and no bid for any other."""

        def report(kept: int, j: int) -> str:
            flag, limit = (
                (f"unlimited{bidder}_{j}", f"m{bidder}_{j}") if j == kept else ("false", "0.0")
            )
            reported = {"v": f"v{bidder}_{j}", "m": limit, "unlimited": flag}
            return all_of(f"(= {name}{LIE}_{j} {term})" for name, term in reported.items())

        return any_of(all_of(report(kept, j) for j in self.items) for kept in self.items)

    def _rows(self, liar: int | None) -> list[int | str]:
        return [LIE if i == liar else i for i in self.bidders]

    def _max_price(self, cell: str) -> Any:
        limit = self._limits[cell]
        return limit if self._built_in else limit.settled()

    def _open_field(self, rows: list[int | str], field: str) -> object:
        self.read.add(field)
        if field == "budgets":
            return tuple(map(self._budget, rows))
        if field == "clicks":
            sponsored = self.explorer.holds("sponsored")
            return tuple(self._variables[f"c{j}"] for j in self.items) if sponsored else None
        return self._names[field]

    def _budget(self, row: int | str) -> Any:
        below = (f"(and (not unlimited{row}_{j}) (<= m{row}_{j} b{row}))" for j in self.items)
        counts = self.explorer.holds(all_of([f"capped{row}", *below]))
        return self._variables[f"b{row}"] if counts else math.inf

    def _prices(self, outcome: Outcome) -> list[str]:
        return list(map(term, outcome.prices))

    def _utility(self, outcome: Outcome, i: int) -> tuple[str, str]:
        """Whether her true utility is finite, and what it is then."""
        if (j := outcome.assignment[i]) is None:
            return "true", "0.0"
        price = term(outcome.prices[j])
        return _affords(i, j, price), f"(- v{i}_{j} {price})"

    def _no_envy(
        self, prices: Sequence[str], utilities: Sequence[str], liar: int | None = None
    ) -> list[str]:
        return [
            f"(=> {_affords(row, j, prices[j])} (>= {utilities[i]} (- v{row}_{j} {prices[j]})))"
            for i, row in enumerate(self._rows(liar))
            for j in self.items
        ]

    def _other(self, liar: int | None = None) -> str:
        prices, utilities = [f"q{j}" for j in self.items], [f"u{i}" for i in self.bidders]
        facts = self._no_envy(prices, utilities, liar)
        for j in self.items:
            facts += [f"(>= q{j} r{j})", at_most_one([f"x{i}_{j}" for i in self.bidders])]
        for i, row in enumerate(self._rows(liar)):
            wins = (_wins(i, row, j) for j in self.items)
            facts += [f"(>= u{i} 0.0)", any_of([f"(= u{i} 0.0)", *wins])]
        return all_of(facts)


def _affords(row: int | str, j: int, price: str) -> str:
    return f"(or unlimited{row}_{j} (< {price} m{row}_{j}))"


def _wins(i: int, row: int | str, j: int) -> str:
    """In the second outcome bidder i, whose bids are `row`, has item j."""
    return f"(and x{i}_{j} {_affords(row, j, f'q{j}')} (= u{i} (- v{row}_{j} q{j})))"
