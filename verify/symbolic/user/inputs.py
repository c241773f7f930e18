"""The inputs of a user's mechanism: amounts that pass for fractions, and true infinities."""

import math
from functools import partial
from typing import Any

from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.solvers.smt import all_of, holds_in, value_in
from verify.symbolic.definitions import Definitions, Sale
from verify.symbolic.inputs import Inputs
from verify.symbolic.user.amounts import Linear, Space, term
from verify.symbolic.user.fields import Name, OpenAuction


class UserInputs(Inputs):
    """A budget counts if no maximum price is above it, since that is how an auction shows it."""

    def __init__(self, shape: tuple[int, int]) -> None:
        super().__init__(Definitions(shape, budgets=False))
        self.conditions.know(all_of(f"(>= {name} 0.0)" for name in self.amounts))
        self.space = Space(self.amounts, self.explorer)
        self._variables = {name: self.space.variable(name) for name in self.amounts}
        self._names = {
            field: tuple(Name(field, self.space) for _ in indices)
            for field, indices in (("bidders", self.bidders), ("items", self.items))
        }
        #: The open fields that were read. Whoever starts a path empties it.
        self.read: set[str] = set()

    def auction(self, liar: int | None = None) -> Auction:
        """The symbolic auction, in which `liar` makes an arbitrary report."""
        rows = self.definitions.rows(liar)
        return OpenAuction(
            [[self._variables[f"v{row}_{j}"] for j in self.items] for row in rows],
            max_prices=[[self._max_price(f"{row}_{j}") for j in self.items] for row in rows],
            reserves=[self._variables[f"r{j}"] for j in self.items],
        ).leave_to(partial(self._open_field, rows), self.space)

    def concrete(self, model: Any, liar: int | None = None) -> Auction:
        """The rational auction that a model of Z3 stands for."""
        rows = self.definitions.rows(liar)
        limits = [self.max_prices_in(model, row) for row in rows]

        def budget(row: int | str, limits: list[Any]) -> Any:
            amount = self.budget_in(model, row)
            return amount if all(limit <= amount for limit in limits) else math.inf

        sponsored = "clicks" in self.read and holds_in(model, "sponsored")
        return Auction(
            [[value_in(model, f"v{row}_{j}") for j in self.items] for row in rows],
            max_prices=limits,
            budgets=list(map(budget, rows, limits)) if "budgets" in self.read else None,
            reserves=[value_in(model, f"r{j}") for j in self.items],
            clicks=[value_in(model, f"c{j}") for j in self.items] if sponsored else None,
        )

    def sale(self, outcome: Outcome) -> Sale:
        """A symbolic outcome, for formulas."""
        return Sale(outcome.assignment, tuple(map(term, outcome.prices)))

    def value(self, model: Any, amount: Any) -> Any:
        """What an amount comes to in a model."""
        if type(amount) is not Linear:
            return amount
        constant, *coefficients = amount.form
        pairs = zip(coefficients, self.amounts, strict=True)
        return constant + sum(factor * value_in(model, name) for factor, name in pairs if factor)

    def _max_price(self, cell: str) -> Any:
        return math.inf if self.explorer.holds(f"unlimited{cell}") else self._variables[f"m{cell}"]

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
