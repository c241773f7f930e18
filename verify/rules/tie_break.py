"""The rule "tie-break". The engine proposes a certificate of version 3, and the checker decides."""

from collections.abc import Iterator

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lies import Regret
from exactauction.base.amounts import format_amount as show
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from exactauction.report.incentives import listed
from exactauction.rules import tie_break
from verify.base.status import Check, Deadline, PriceCheck, Status
from verify.oracles.definitions import Violation
from verify.rules.checking import accept, holds, rendering
from verify.rules.optimal import confirm_prices, shortfalls
from verify.rules.rule import Judgement, Regrets, Rule, with_prices_of
from verify.rules.ties import Tie, decided_ties

_MAX_TIES = 10
_NO_ORDER = (
    "Nobody envies, but no way to break the ties gives this outcome: whichever of the equal "
    "maximum prices count as the higher ones, another outcome results."
)
TIE_CAUTION = (
    "The loser of a tie could win it by overstating a maximum price. "
    "`exactauction randomize` draws lots instead, so that no lie pays in expectation."
)


class TieBreak(Rule):
    """A bidder may pay exactly a maximum price, and where equal ones compete, one of them wins."""

    name = "tie-break"
    right = "a valid tie-break"
    due_title = "A valid tie-break"
    cross_checks = ("lp",)

    def _judge(self, auction: Auction, outcome: Outcome | None, source: object) -> Judgement:
        self.admit(auction)
        source = rendering(auction) if source is None else source
        if outcome is None:
            proof = _engines_proof(auction, source)
            return Judgement(proof.outcome, proof.outcome, (), proof, source)
        if (own := tie_break.certificate_of(outcome)) and holds(source, own):
            return Judgement(outcome, outcome, (), own, source)
        # The assignment determines the prices: they are the minimum in its lifted auction.
        lifted = tie_break.lifted(outcome)
        best = solve(lifted.auction)
        repriced = with_prices_of(outcome, best)
        own = None if repriced == outcome else tie_break.certificate_of(repriced)
        if own is None or not holds(source, own):
            own = _engines_proof(auction, source)
        violations = (
            TieBreak().envy_violations(outcome)
            or [*_unsold_above_reserve(outcome), *shortfalls(lifted, best)]
            or [Violation(_NO_ORDER, "no-tie-break")]
        )
        return Judgement(outcome, own.outcome, tuple(violations), own, source)

    def regrets(
        self,
        judgement: Judgement,
        seconds: float | None,
        *,
        insist: bool = False,
        prove: bool = True,
    ) -> Regrets:
        due = judgement.due
        if judgement.violations:
            return Regrets(None, Check(Status.SKIPPED, "the outcome is refuted"))
        if not (ties := decided_ties(due)):
            detail = "no tie was decided, so the same certificate proves that no lie pays"
            return Regrets(Regret(due, ()), Check(Status.CONFIRMED, detail))
        remarks = [_sentence(due, tie) for tie in ties[:_MAX_TIES]]
        if len(ties) > _MAX_TIES:
            remarks.append(f"In all, {len(ties):,} ties were decided.")
        check = Check(Status.SKIPPED, "a tie was decided, so the certificate says nothing of lies")
        if insist and (lie := next(self._overstatements(due, ties, Deadline(seconds)), None)):
            check = Check(Status.REFUTED, lie)
        return Regrets(None, check, remarks=(*remarks, TIE_CAUTION))

    def check_prices(self, judgement: Judgement, seconds: float) -> PriceCheck:
        if judgement.violations:
            return PriceCheck(Status.SKIPPED, "the outcome is refuted")
        return confirm_prices(tie_break.lifted(judgement.due), seconds, minimal=True)

    def _overstatements(self, due: Outcome, ties: list[Tie], deadline: Deadline) -> Iterator[str]:
        """The losers who gain by a bid with no limit on the item of their tie, and on no other."""
        auction = due.auction
        for item, bidder in ((tie.item, loser) for tie in ties for loser in tie.losers):
            if deadline.passed:
                return
            value, limit = auction.bid(bidder, item)
            values = [value if other == item else None for other in range(auction.shape[1])]
            report = auction.with_report(bidder, values=values, max_prices=[None] * len(values))
            result = self.judge(report).due
            if result.assignment[bidder] == item and (price := result.prices[item]) <= limit:
                gain = value - price - due.utilities[bidder]
                yield (
                    f"{auction.bidders[bidder]} gains {show(gain)} by bidding only on "
                    f"{auction.items[item]}, with no maximum price"
                )


def _engines_proof(auction: Auction, source: object) -> Certificate:
    proof = tie_break.build_certificate(auction)
    accept(source, proof)
    return proof


def _unsold_above_reserve(outcome: Outcome) -> Iterator[Violation]:
    auction, sold = outcome.auction, set(outcome.assignment)
    for item, (price, reserve) in enumerate(zip(outcome.prices, auction.reserves, strict=True)):
        if price > reserve and item not in sold:
            message = (
                f"{auction.items[item]} is unsold at {show(price)}, but a tie-break sells "
                f"whatever costs more than its reserve of {show(reserve)}."
            )
            yield Violation(message, "unsold", None, item, price - reserve)


def _sentence(outcome: Outcome, tie: Tie) -> str:
    names = outcome.auction.bidders
    return (
        f"A tie was decided: {names[tie.winner]} wins {outcome.auction.items[tie.item]} at "
        f"{show(outcome.prices[tie.item])}, which {listed(names[i] for i in tie.losers)} "
        "would also pay."
    )
