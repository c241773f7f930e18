"""Each bidder's exact regret, from Z3 and the paper's definitions alone.

The question is: can she send some report, for which *any* envy-free outcome gives her a true
utility above t? "No" at her truthful utility proves that no lie pays, without Theorem 3. A "yes"
is only a candidate, which is replayed through the mechanism before t is raised.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import z3

from exactauction.base.amounts import Utility
from exactauction.base.errors import InternalError
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.base.status import Deadline
from verify.oracles.reference import single_bid
from verify.solvers.smt import any_of, at_most_one, declarations, holds_in, number, value_in

#: Z3 is not even started on more pairs than this. It does not finish on far fewer.
MAX_PAIRS = 5_000


@dataclass(frozen=True)
class Search:
    """What Z3 found out about one bidder."""

    #: The most that a replayed lie gained, and that lie.
    gain: Fraction
    report: Auction | None
    #: Whether Z3 proved that no lie gains more, which makes `gain` her regret.
    settled: bool


def search_misreports(
    auction: Auction, mechanism: Callable[[Auction], Outcome], time_limit: float
) -> list[Search]:
    """Search each bidder's lies against a mechanism whose outcomes are bidder-optimal."""
    deadline = Deadline(time_limit)
    truthful = mechanism(auction).utilities
    return [
        _search(auction, mechanism, bidder, Fraction(utility), deadline)
        for bidder, utility in enumerate(truthful)
    ]


def _search(
    auction: Auction,
    mechanism: Callable[[Auction], Outcome],
    liar: int,
    truthful: Fraction,
    deadline: Deadline,
) -> Search:
    def utility(report: Auction) -> Utility:
        outcome = mechanism(report)
        return Outcome(auction, outcome.assignment, outcome.prices).utilities[liar]

    best, lie = truthful, None
    while not deadline.passed:
        solver = z3.Solver(ctx=z3.Context())  # the shared context is not safe among threads
        solver.from_string(_question(auction, liar, best))
        solver.set(timeout=int(deadline.left * 1000) + 1)
        answer = solver.check()
        if answer == z3.unsat:
            return Search(best - truthful, lie, settled=True)
        if answer != z3.sat:
            break
        lie = max(_candidates(auction, liar, solver.model()), key=utility)
        if utility(lie) <= best:
            raise InternalError(f"Z3 finds a lie for {auction.bidders[liar]} that does not replay")
        best = Fraction(utility(lie))
    return Search(best - truthful, lie, settled=False)


def _candidates(auction: Auction, liar: int, model: Any) -> Iterator[Auction]:
    """The model's report narrowed to the item that she won, and the report itself."""
    items = range(auction.shape[1])
    for item in items:
        if holds_in(model, f"x{liar}_{item}"):
            yield single_bid(auction, liar, item)
    yield auction.with_report(
        liar,
        values=[value_in(model, f"v{item}") for item in items],
        max_prices=[value_in(model, f"m{item}") for item in items],
    )


def _question(auction: Auction, liar: int, threshold: Fraction) -> str:
    """Prices p, reported utilities u, the assignment x, and the liar's report v and m."""
    bidders, items = map(range, auction.shape)
    facts = [f"(>= p{j} {number(auction.reserves[j])})" for j in items]
    facts += [f"(and (>= v{j} 0.0) (>= m{j} 0.0))" for j in items]
    gains = []
    wins: dict[tuple[int, int], str] = {}
    for i in bidders:
        for j in items:
            value, limit = auction.bid(i, j)
            worth = number(value)
            affords = "true" if isinstance(limit, float) else f"(< p{j} {number(limit)})"
            if i == liar:
                gains.append(f"(and x{i}_{j} {affords} (> (- {worth} p{j}) {number(threshold)}))")
                worth, affords = f"v{j}", f"(< p{j} m{j})"
            elif value < auction.reserves[j] or limit <= auction.reserves[j]:
                continue
            wins[i, j] = f"x{i}_{j}"
            facts.append(f"(=> {affords} (>= (+ u{i} p{j}) {worth}))")
            facts.append(f"(=> x{i}_{j} (and {affords} (<= (+ u{i} p{j}) {worth})))")
        own = [wins[i, j] for j in items if (i, j) in wins]
        facts += [f"(>= u{i} 0.0)", at_most_one(own), any_of([f"(<= u{i} 0.0)", *own])]
    facts += [at_most_one([wins[i, j] for i in bidders if (i, j) in wins]) for j in items]
    reals = [*(f"{letter}{j}" for letter in "pvm" for j in items), *(f"u{i}" for i in bidders)]
    return (
        declarations(reals, "Real")
        + declarations(wins.values(), "Bool")
        + "".join(f"(assert {fact})" for fact in [*facts, any_of(gains)])
    )
