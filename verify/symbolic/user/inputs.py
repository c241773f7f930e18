"""The inputs of a user's mechanism: amounts that pass for fractions, and true infinities."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple, Protocol, TypeVar

from exactauction.base.amounts import MaxPrice
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.solvers.smt import all_of
from verify.strategies.domain import Domain
from verify.symbolic.conditions import Model
from verify.symbolic.definitions import Sale
from verify.symbolic.inputs import Inputs
from verify.symbolic.user.amounts import Space, term
from verify.symbolic.user.open_fields import Name, OpenAuction
from verify.symbolic.variables import Variables

_Auction = TypeVar("_Auction", bound=Auction)
_Amounts = tuple[Fraction, ...]


class _Setting(Protocol):
    """What the variables are: on the current path, or in a model."""

    @property
    def holds(self) -> Callable[[str], bool]: ...
    @property
    def value(self) -> Callable[[str], Fraction]: ...


class _Path(NamedTuple):
    holds: Callable[[str], bool]
    value: Callable[[str], Fraction]


class UserInputs(Inputs):
    """The auctions of a domain. One function builds the symbolic ones and the real ones."""

    def __init__(self, shape: tuple[int, int], domain: Domain) -> None:
        variables = Variables(shape, domain, budgets=domain.in_clicks or domain.limits != "any")
        super().__init__(variables)
        self.conditions.know(all_of(variables.facts()))
        self._domain, weights = domain, variables.weights if domain.in_clicks else []
        steps = dict.fromkeys(variables.money, domain.grid) if domain.grid else {}
        self.space = Space(self.explorer, weights, steps)
        self._path = _Path(self.explorer.holds, cache(self.space.variable))
        self._names = {
            field: tuple(Name(field, self.space) for _ in indices)
            for field, indices in (("bidders", self.bidders), ("items", self.items))
        }
        #: The fields that `solve` ignores. Paths split on them only if the mechanism reads them.
        self._open = [*self._names, *([] if variables.budgets else ["budgets"])]
        if not (domain.in_clicks or domain.is_gsp):
            self._open += ["clicks", "quality", "value_per_click", "reserve_per_click"]
        #: The open fields that were read. Whoever starts a path empties it.
        self.read: set[str] = set()

    def auction(self, liar: int | None = None) -> Auction:
        """The symbolic auction, in which `liar` makes an arbitrary report."""
        rows = self.definitions.rows(liar)
        deciders = {field: partial(self._open_field, rows, field) for field in self._open}
        return self._built(OpenAuction, self._path, rows, set()).leave_to(deciders, self.space)

    def concrete(self, model: Model, liar: int | None = None) -> Auction:
        """The rational auction that a model stands for."""
        return self._built(Auction, model, self.definitions.rows(liar), self.read)

    def sale(self, outcome: Outcome) -> Sale:
        """A symbolic outcome, for formulas."""
        rates = list(outcome.prices)
        for bidder, item in enumerate(outcome.assignment if self._domain.in_clicks else ()):
            if item is not None:
                rates[item] = outcome.prices[item] / self._weight(self._path, bidder, item)
        return Sale(outcome.assignment, tuple(map(term, outcome.prices)), tuple(map(term, rates)))

    def _built(
        self, kind: type[_Auction], at: _Setting, rows: list[int | str], read: set[str]
    ) -> _Auction:
        domain = self._domain
        bids = [[self._bid(at, i, row, j) for j in self.items] for i, row in enumerate(rows)]
        has_budgets = self.definitions.budgets or "budgets" in read
        clicks = self._clicks(at) if domain.in_clicks or "clicks" in read else None
        quality = self._quality(at) if domain.quality or "quality" in read else None
        name = "f" if domain.in_clicks else "r"
        reserves = [
            0 if domain.no_reserves else at.value(f"{name}{0 if domain.shared_reserve else j}")
            for j in self.items
        ]
        floors = reserves if domain.in_clicks and (domain.is_gsp or not quality) else None
        if clicks and domain.in_clicks:
            reserves = [rate * count for rate, count in zip(reserves, clicks, strict=True)]
        return kind(
            [[value for value, _ in row] for row in bids],
            max_prices=[[limit for _, limit in row] for row in bids],
            budgets=[self._budget(at, row) for row in rows] if has_budgets else None,
            reserves=None if floors else reserves,
            reserve_per_click=floors,
            clicks=clicks,
            quality=quality,
        )

    def _bid(
        self, at: _Setting, bidder: int, row: int | str, j: int
    ) -> tuple[Fraction | None, MaxPrice]:
        domain, cell = self._domain, f"{row}_{j}"
        value, limit, unlimited = f"v{cell}", f"m{cell}", f"unlimited{cell}"
        if domain.in_clicks:
            value, limit, unlimited = f"w{row}", f"l{row}", f"free{row}"
        # Symbolic amounts of 0 are no bid to `solve`. Code that changes limits has to be told so.
        is_void = f"(and (not {unlimited}) (= 0.0 {value} {limit}))"
        if (domain.in_clicks and at.holds(f"blank{cell}")) or (domain.grid and at.holds(is_void)):
            return None, math.inf
        weight = self._weight(at, bidder, j) if domain.in_clicks else 1
        return at.value(value) * weight, math.inf if at.holds(unlimited) else at.value(
            limit
        ) * weight

    def _weight(self, at: _Setting, bidder: int, item: int) -> Fraction:
        clicks = at.value(f"c{item}")
        return clicks * at.value(f"g{bidder}") if self._domain.quality else clicks

    def _budget(self, at: _Setting, row: int | str) -> MaxPrice:
        """One that is folded in counts if no maximum price is above it, as an auction shows it."""
        below = (f"(and (not unlimited{row}_{j}) (<= m{row}_{j} b{row}))" for j in self.items)
        counts = all_of([f"capped{row}", *(() if self.definitions.budgets else below)])
        return at.value(f"b{row}") if at.holds(counts) else math.inf

    def _clicks(self, at: _Setting) -> _Amounts | None:
        has_clicks = self._domain.in_clicks or at.holds("sponsored")
        return tuple(at.value(f"c{j}") for j in self.items) if has_clicks else None

    def _quality(self, at: _Setting) -> _Amounts | None:
        names = [f"g{i}" for i in self.bidders]
        is_rated = all_of(["sponsored", "rated", *(f"(> {name} 0.0)" for name in names)])
        return tuple(map(at.value, names)) if self._domain.quality or at.holds(is_rated) else None

    def _open_field(self, rows: list[int | str], field: str) -> object:
        self.read.add(field)
        if field in self._names:
            return self._names[field]
        if field == "budgets":
            return tuple(self._budget(self._path, row) for row in rows)
        self.read.add("clicks")
        if (clicks := self._clicks(self._path)) is None or field == "clicks":
            return clicks
        if field != "quality":
            self.space.refuse(f"`{field}` of any auction", "give --sponsored or --preset gsp")
        return self._quality(self._path)
