"""A bidder's exact regret, from Z3 and the paper's definitions alone.

The question is: can she send some report, for which *any* envy-free outcome gives her a true
utility above t? "No" at her truthful utility proves that no lie pays, without Theorem 3. A "yes"
is only a candidate, which is replayed through the mechanism before t is raised.

It takes no hint, but it hides a pigeonhole argument, so Z3 answers only on small auctions.
"""

from fractions import Fraction

from exactauction.base.errors import InternalError
from exactauction.model.auction import Auction
from verify.solvers.findings import Findings
from verify.solvers.smt import (
    Z3,
    any_of,
    at_most_one,
    below,
    declarations,
    holds_in,
    number,
    value_in,
)


def settle_directly(z3: Z3, findings: Findings, liar: int) -> None:
    """Find her best lie, and prove that none is better."""
    auction = findings.outcome.auction
    items = range(auction.shape[1])
    while True:
        gain = findings.gain(liar)
        model = z3.model(_question(auction, liar, findings.truthful(liar) + gain))
        if model is None:
            findings.settled.add(liar)
            return
        won = next(item for item in items if holds_in(model, f"x{liar}_{item}"))
        values, limits = ([value_in(model, f"{part}{item}") for item in items] for part in "vm")
        findings.replay_single_bid(liar, won)  # often the better lie, which saves questions
        findings.replay(liar, auction.with_report(liar, values=values, max_prices=limits))
        if findings.gain(liar) == gain:
            raise InternalError(f"Z3 finds a lie for {auction.bidders[liar]} that does not replay")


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
            affords = below(f"p{j}", limit)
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
