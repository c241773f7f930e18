"""The inputs of the built-in method, in each of the layouts that its kernel has code for."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from typing import Final, NamedTuple, cast

from exactauction.base.amounts import Exact
from exactauction.method import agenda, kernel, lists
from exactauction.method.runner import Tuning, tuned
from exactauction.model.auction import Auction, market_of
from exactauction.model.entries import Entries
from exactauction.model.outcome import Outcome
from exactauction.model.tables import NO_BID
from verify.solvers.smt import all_of, number
from verify.strategies.domain import EVERYTHING
from verify.symbolic.conditions import Model
from verify.symbolic.definitions import Sale
from verify.symbolic.inputs import Inputs
from verify.symbolic.kernel.merging import Merger
from verify.symbolic.kernel.terms import Amount, Term, text_of
from verify.symbolic.variables import Variables

#: The kernel's loops whose end depends on amounts. Only the explorer can tell that they do end.
_LOOPS = ("run", "_place", "_advance")


class Layout(NamedTuple):
    """How the bids are held and scanned."""

    words: str
    #: What is forced on the kernel, so that a tiny auction runs the code for large ones.
    tuning: Tuning | None = None
    sparse: bool = False
    #: Whether each bid has a maximum price of its own. If not, one row of infinities serves all.
    own_limits: bool = True


#: The layouts that every proof of an outcome covers.
LAYOUTS: Final = (
    Layout("full rows"),
    Layout("sparse rows", sparse=True),
    Layout("short lists of 1", Tuning(1, 0)),
)


class _SparseEntries(Entries):
    """Bids that are held sparsely, however few pairs they leave out."""

    @property
    def is_sparse(self) -> bool:
        return True


class KernelInputs(Inputs):
    """Budgets stand beside maximum prices, and a negative value is a missing bid."""

    def __init__(self, shape: tuple[int, int]) -> None:
        variables = Variables(shape, EVERYTHING, budgets=True)
        super().__init__(variables)
        self._merger = Merger(self.conditions, self.explorer)
        self.terms = self._merger.terms
        self.shape, self.layout = shape, LAYOUTS[0]
        least = {name: NO_BID if name.startswith("v") else 0 for name in variables.amounts}
        self.conditions.know(all_of(f"(>= {name} {number(least[name])})" for name in least))

    @contextmanager
    def running(self, layout: Layout) -> Iterator[None]:
        """Within the block the kernel runs in this layout, with its helpers' paths joined."""
        self.layout = layout
        with tuned(layout.tuning), self._merger.joining((kernel, lists, agenda), but=_LOOPS):
            yield

    def value(self, row: int | str, j: int) -> Term:
        """A value, which may be `NO_BID`."""
        return self.terms.of(f"v{row}_{j}")

    def max_price(self, row: int | str, j: int) -> Term:
        """A bid's own maximum price."""
        return self.terms.of(f"m{row}_{j}", f"unlimited{row}_{j}")

    def budget(self, row: int | str) -> Term:
        """A budget."""
        return self.terms.of(f"b{row}", f"(not capped{row})")

    def reserves(self) -> list[Term]:
        """The reserves."""
        return [self.terms.of(f"r{j}") for j in self.items]

    def further(self, name: str, *, finite: bool = True) -> Term:
        """An amount that no fact constrains."""
        infinite = "false" if finite else self.conditions.variable("Bool", f"{name}_infinite")
        return self.terms.of(self.conditions.variable("Real", name), infinite)

    def auction(self, liar: int | None = None) -> Auction:
        """The symbolic auction, in which `liar` makes an arbitrary report."""
        rows = self.definitions.rows(liar)
        pairs = [(i, j) for i in self.bidders for j in self.items]
        if self.layout.sparse:
            # An auction is held so only if it has bids for few of its pairs.
            bids = " ".join(f"(>= v{rows[i]}_{j} 0.0)" for i, j in pairs)
            self.explorer.assume(f"((_ at-most {len(pairs) // 4}) false {bids})")
            pairs = [(i, j) for i, j in pairs if self.value(rows[i], j) >= 0]
        values = [self.value(rows[i], j) for i, j in pairs]
        kind = _SparseEntries if self.layout.sparse else Entries
        table = partial(kind, self.shape, [i for i, _ in pairs], [j for _, j in pairs])
        auction = Auction(
            table([self.terms.either(_missing(x.text), self.terms.of("0.0"), x) for x in values]),
            max_prices=table([self.max_price(rows[i], j) for i, j in pairs]),
            budgets=_as_exact(list(map(self.budget, rows))),
            reserves=_as_exact(self.reserves()),
        )
        # In a dense row a missing bid is one more value, so paths need not split on it.
        market_of(auction).tables.values[:] = _as_exact(values)
        return auction

    def concrete(
        self, model: Model, liar: int | None = None, reserves: Sequence[str] = ()
    ) -> Auction:
        """The rational auction that a model stands for, perhaps with other reserves."""
        rows = self.definitions.rows(liar)

        def unless(absent: str, name: str) -> Fraction | None:
            return None if model.holds(absent) else model.value(name)

        cells = [[f"{row}_{j}" for j in self.items] for row in rows]
        return Auction(
            [[unless(_missing(f"v{cell}"), f"v{cell}") for cell in row] for row in cells],
            max_prices=[[unless(f"unlimited{cell}", f"m{cell}") for cell in row] for row in cells],
            budgets=[unless(f"(not capped{row})", f"b{row}") for row in rows],
            reserves=list(map(model.value, reserves or map(text_of, self.reserves()))),
        )

    def sale(self, outcome: Outcome) -> Sale:
        """A symbolic outcome, for formulas."""
        return Sale(outcome.assignment, tuple(map(text_of, outcome.prices)))


def _as_exact(amounts: Sequence[Amount]) -> list[Exact]:
    """The engine takes symbolic amounts wherever it takes exact ones."""
    return cast("list[Exact]", amounts)


def _missing(value: str) -> str:
    return f"(< {value} 0.0)"
