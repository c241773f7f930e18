"""The default rule: bidder-optimal outcomes. The engine proposes, and the checker decides."""

from collections.abc import Iterator
from fractions import Fraction

from exactauction.analysis.certificate import Certificate, build_certificate, one_stage_certificate
from exactauction.analysis.lies import regret_from
from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import InternalError
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome, prices_in_units
from verify.base.status import Check, MisreportCheck, PriceCheck, Status
from verify.oracles.definitions import Violation, envy_violations
from verify.rules.checking import accept, holds, rendering
from verify.rules.regrets import NO_LIE_PAYS, settle_regrets
from verify.rules.rule import Judgement, Regrets, Rule, with_prices_of


class Optimal(Rule):
    """No envy-free outcome is better for any bidder. Maximum prices are strict."""

    name = "optimal"
    right = "bidder-optimal"
    due_title = "A bidder-optimal outcome"
    inclusive = False
    cross_checks = ("lp", "misreports")

    @property
    def claims(self) -> tuple[str, ...]:
        exact = self.tolerance is None
        return ("feasible", "envy-free", "bidder-optimal") if exact else super().claims

    def _judge(self, auction: Auction, outcome: Outcome | None, source: object) -> Judgement:
        self.admit(auction)
        source = rendering(auction) if source is None else source
        if outcome and (quick := one_stage_certificate(outcome)) and holds(source, quick):
            return Judgement(outcome, outcome, (), quick, source)
        proof = build_certificate(auction)
        own = outcome and Certificate(with_prices_of(outcome, proof.outcome), proof.stages)
        if own and own.outcome.utilities == proof.outcome.utilities and holds(source, own):
            proof = own
        else:
            accept(source, proof)
        due = proof.outcome
        if outcome is None or (proof is own and prices_in_units(outcome) == prices_in_units(due)):
            return Judgement(outcome or due, due, (), proof, source)
        if violations := envy_violations(outcome) or list(shortfalls(outcome, due)):
            return Judgement(outcome, due, tuple(violations), proof, source)
        if proof is not own:
            raise InternalError("the checker rejects an assignment that has the best utilities")
        # The utilities are the best there are, so only unsold items can be above their minimum.
        remarks = tuple(
            f"{name} is unsold at {show(price)}, above its minimum price of {show(least)}; "
            "that harms no bidder, and the certificate is for the minimum."
            for name, price, least in zip(auction.items, outcome.prices, due.prices, strict=True)
            if price != least
        )
        return Judgement(outcome, due, (), proof, source, remarks)

    def regrets(
        self,
        judgement: Judgement,
        seconds: float | None,
        *,
        insist: bool = False,
        prove: bool = True,
    ) -> Regrets:
        certificate = _certificate(judgement)
        if prove:
            return settle_regrets(certificate, judgement.source, seconds, insist=insist)
        check = Check(Status.SKIPPED, "not checked, so the regrets rest on the engine alone")
        if certificate.proves_truthful:
            check = Check(Status.CONFIRMED, NO_LIE_PAYS)
        return Regrets(regret_from(certificate), check)

    def check_prices(self, judgement: Judgement, seconds: float) -> PriceCheck:
        if not judgement.violations:
            return confirm_prices(judgement.due, seconds, minimal=True)
        if any(violation.kind != "not-optimal" for violation in judgement.violations):
            exact = self.tolerance is None
            return PriceCheck(
                Status.SKIPPED, f"the outcome is {'not envy-free' if exact else 'refuted'}"
            )
        return confirm_prices(judgement.outcome, seconds, minimal=False)

    def check_misreports(
        self, judgement: Judgement, regrets: Regrets, seconds: float
    ) -> MisreportCheck:
        if regrets.regret is None:
            unknown = (None,) * judgement.outcome.auction.shape[0]
            return MisreportCheck(Status.SKIPPED, "the regrets were not computed", unknown)
        from verify.solvers.misreports import check_misreports

        return check_misreports(
            judgement.due,
            solve,
            regrets=regrets.regret.amounts,
            stages=_certificate(judgement).stages,
            branches=() if regrets.proof is None else regrets.proof.branches,
            time_limit=seconds,
        )


def shortfalls(outcome: Outcome, optimal: Outcome) -> Iterator[Violation]:
    """The bidders of a feasible outcome who are better off in `optimal`."""
    auction = outcome.auction
    for bidder, item in enumerate(optimal.assignment):
        has, could = outcome.utilities[bidder], optimal.utilities[bidder]
        if item is not None and has < could:
            price = show(optimal.prices[item])
            message = (
                f"{auction.bidders[bidder]} has a utility of {show(has)}, but another envy-free "
                f"outcome gives {show(could)}: {auction.items[item]} at {price}."
            )
            yield Violation(message, "not-optimal", bidder, item, Fraction(could - has))


def confirm_prices(outcome: Outcome, seconds: float, *, minimal: bool) -> PriceCheck:
    """Ask the LP whether an envy-free outcome's prices are the minimum, as the checker has it."""
    from verify.solvers.prices import check_prices

    check = check_prices(outcome, seconds)
    if check.status is (Status.REFUTED if minimal else Status.CONFIRMED):
        raise InternalError(f"the certificate and PuLP disagree: {check.detail}")
    return check


def _certificate(judgement: Judgement) -> Certificate:
    if judgement.certificate is None:
        raise InternalError("a judgement under the rule optimal has no certificate")
    return judgement.certificate
