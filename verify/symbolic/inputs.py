"""The symbolic auctions of one shape, and the real auction that a model of their variables is."""

from abc import ABC, abstractmethod

from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.solvers.smt import all_of
from verify.symbolic.conditions import Conditions, Model
from verify.symbolic.definitions import Sale
from verify.symbolic.explorer import Explorer
from verify.symbolic.variables import Variables


class Inputs(ABC):
    """An explorer over some variables."""

    def __init__(self, variables: Variables) -> None:
        self.definitions = variables
        self.bidders, self.items = variables.bidders, variables.items
        domain = variables.domain
        is_plain = not (domain.in_clicks or domain.grid)
        self.conditions = Conditions(variables.script(), is_plain=is_plain)
        self.explorer = Explorer(self.conditions)
        #: What makes a counterexample pleasant to read.
        self.whole = all_of(f"(is_int {name})" for name in variables.amounts)

    @abstractmethod
    def auction(self, liar: int | None = None) -> Auction:
        """The symbolic auction, in which `liar` makes an arbitrary report."""

    @abstractmethod
    def concrete(self, model: Model, liar: int | None = None) -> Auction:
        """The rational auction that a model stands for."""

    @abstractmethod
    def sale(self, outcome: Outcome) -> Sale:
        """A symbolic outcome, for formulas."""
