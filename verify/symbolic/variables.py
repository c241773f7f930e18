"""The variables of an auction of one shape, and what a domain says about them.

Each row, a bidder's or that of a `LIE`, has values `v`, maximum prices `m` unless `unlimited`, and
a budget `b` if it is `capped`. Items have reserves `r` and clicks `c`, and rows a quality `g`.

In a domain of bids per click, `v`, `m` and `r` are products. The variables are then a row's value
`w` and maximum price `l` per click, unless it is `free`, and the reserves per click `f`. A bid may
be `blank`.

A second outcome, to compare with, has the prices `q`, the utilities `u` and the assignment `x`.
"""

from collections.abc import Iterator

from verify.solvers.smt import declarations, number
from verify.strategies.domain import Domain
from verify.symbolic.definitions import LIE, Definitions


class Variables(Definitions):
    """The definitions on a domain, with the declarations and facts that they need, in SMT-LIB."""

    def __init__(self, shape: tuple[int, int], domain: Domain, *, budgets: bool) -> None:
        inclusive = domain.rule != "optimal"
        super().__init__(shape, budgets=budgets, inclusive=inclusive, tick=domain.inclusive_budgets)
        self.domain = domain
        self._rows = rows = [str(row) for row in (*self.bidders, LIE)]
        self._cells = cells = [f"{row}_{j}" for row in rows for j in self.items]
        #: The clicks and the qualities.
        self.weights = [*(f"c{j}" for j in self.items), *(f"g{row}" for row in rows)]
        bids = [x + row for x in "wl" for row in rows]
        if not domain.in_clicks:
            bids = [x + cell for x in "vm" for cell in cells]
        self._reserves = [f"{'f' if domain.in_clicks else 'r'}{j}" for j in self.items]
        #: The variables that lie on the grid, if the domain has one.
        self.money = [*bids, *(f"b{row}" for row in rows), *self._reserves]
        #: The variables that an auction's numbers are made of.
        self.amounts = [*self.money, *self.weights]

    def script(self) -> str:
        """Declare the variables, and define the names that stand for terms."""
        grid, in_clicks = self.domain.grid, self.domain.in_clicks
        reals = [*self.weights, *(f"q{j}" for j in self.items), *(f"u{i}" for i in self.bidders)]
        flags = ["sponsored", "rated", *(f"capped{row}" for row in self._rows)]
        own = "blank" if in_clicks else "unlimited"
        flags += [name + cell for name in (own, "x") for cell in self._cells]
        flags += [f"free{row}" for row in self._rows if in_clicks]
        parts = [declarations(reals, "Real"), declarations(flags, "Bool")]
        if grid:
            parts.append(declarations((f"ticks_{name}" for name in self.money), "Int"))
            parts += (_define(x, f"(* {number(grid)} (to_real ticks_{x}))") for x in self.money)
        else:
            parts.append(declarations(self.money, "Real"))
        return "".join([*parts, *(self._products() if in_clicks else ())])

    def facts(self) -> Iterator[str]:
        """What holds of each auction of the domain, and of no other."""
        domain = self.domain
        yield from (f"(>= {name} 0.0)" for name in self.amounts)
        own = [(f"v{cell}", f"m{cell}", f"unlimited{cell}") for cell in self._cells]
        if domain.in_clicks:
            own = [(f"w{row}", f"l{row}", f"free{row}") for row in self._rows]
            yield from self._of_slots()
        for value, limit, unlimited in own:
            if domain.limits != "any":  # but a value and a maximum price of 0 are no bid
                yield f"(or {unlimited} (= 0.0 {value} {limit}))"
            if domain.no_blanks:
                yield f"(or {unlimited} (> {limit} 0.0))"
        for row in self._rows:
            if domain.limits == "none" or (domain.is_gsp and domain.in_clicks):
                yield f"(not capped{row})"
            if domain.no_blanks:
                yield f"(=> capped{row} (> b{row} 0.0))"
        if domain.no_reserves or domain.shared_reserve:
            for reserve in self._reserves:
                yield f"(= {reserve} {'0.0' if domain.no_reserves else self._reserves[0]})"
        if domain.max_amount is not None:
            in_full = [x + cell for x in "vm" for cell in self._cells]
            in_full += [*(f"b{row}" for row in self._rows), *(f"r{j}" for j in self.items)]
            yield from (f"(<= {name} {number(domain.max_amount)})" for name in in_full)

    def _of_slots(self) -> Iterator[str]:
        domain = self.domain
        yield from (f"(> {weight} 0.0)" for weight in self.weights)
        yield from (f"(>= c{j - 1} c{j})" for j in self.items[1:])
        if domain.no_blanks or domain.is_gsp:  # a bid under GSP is for all slots or none
            yield from (f"(not blank{cell})" for cell in self._cells)
        if domain.inclusive_budgets:  # which needs every whole slot's amounts on the grid
            yield from (f"(is_int {weight})" for weight in self.weights)

    def _products(self) -> Iterator[str]:
        for j in self.items:
            yield _define(f"r{j}", f"(* f{j} c{j})")
            for row in self._rows:
                cell, weight = f"{row}_{j}", f"g{row} c{j}" if self.domain.quality else f"c{j}"
                yield _define(f"v{cell}", f"(ite blank{cell} 0.0 (* w{row} {weight}))")
                yield _define(f"m{cell}", f"(ite blank{cell} 0.0 (* l{row} {weight}))")
                yield _define(f"unlimited{cell}", f"(and free{row} (not blank{cell}))", "Bool")


def _define(name: str, term: str, sort: str = "Real") -> str:
    return f"(define-fun {name} () {sort} {term})"
