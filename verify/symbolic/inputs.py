"""The variables of an auction of one shape, and the real auction that a model of them is."""

import math
from abc import ABC, abstractmethod
from typing import Any

from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.solvers.smt import all_of, holds_in, value_in
from verify.symbolic.conditions import Conditions
from verify.symbolic.definitions import LIE, Definitions, Sale
from verify.symbolic.explorer import Explorer


class Inputs(ABC):
    """The variables that `Definitions` describes, and clicks `c` if the auction is `sponsored`."""

    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions
        self.bidders, self.items = definitions.bidders, definitions.items
        rows = (*self.bidders, LIE)
        cells = [f"{row}_{j}" for row in rows for j in self.items]
        self.amounts = [
            *(f"{x}{cell}" for x in "vm" for cell in cells),
            *(f"b{row}" for row in rows),
            *(f"{x}{j}" for x in "rc" for j in self.items),
        ]
        self.conditions = Conditions(
            [*self.amounts, *(f"q{j}" for j in self.items), *(f"u{i}" for i in self.bidders)],
            [
                *(f"{x}{cell}" for x in ("unlimited", "x") for cell in cells),
                *(f"capped{row}" for row in rows),
                "sponsored",
            ],
        )
        self.explorer = Explorer(self.conditions)
        #: What makes a counterexample pleasant to read.
        self.whole = all_of(f"(is_int {name})" for name in self.amounts)

    @abstractmethod
    def auction(self, liar: int | None = None) -> Auction:
        """The symbolic auction, in which `liar` makes an arbitrary report."""

    @abstractmethod
    def concrete(self, model: Any, liar: int | None = None) -> Auction:
        """The rational auction that a model of Z3 stands for."""

    @abstractmethod
    def sale(self, outcome: Outcome) -> Sale:
        """A symbolic outcome, for formulas."""

    def max_prices_in(self, model: Any, row: int | str) -> list[Any]:
        """One row's own maximum prices in a model."""
        cells = (f"{row}_{j}" for j in self.items)
        return [
            math.inf if holds_in(model, f"unlimited{cell}") else value_in(model, f"m{cell}")
            for cell in cells
        ]

    def budget_in(self, model: Any, row: int | str) -> Any:
        """One row's budget in a model."""
        return value_in(model, f"b{row}") if holds_in(model, f"capped{row}") else math.inf
