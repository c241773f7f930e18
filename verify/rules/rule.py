"""What a rule is: it computes an outcome, and judges anybody's."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import ClassVar, NamedTuple

from exactauction.analysis.certificate import Certificate
from exactauction.analysis.lies import Regret, RegretCertificate
from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import InputError
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome, outcome_in_units, prices_in_units, under_rule
from exactauction.report.outcomes import readable
from exactauction.rules.solving import solve
from verify.base.status import Check, MisreportCheck, PriceCheck, Status
from verify.oracles.definitions import Violation, envies, infeasibilities


@dataclass(frozen=True)
class Judgement:
    """An outcome, and what is wrong with it if anything."""

    outcome: Outcome
    #: An outcome that is exactly right. It has the same assignment, if that is right at any prices.
    due: Outcome
    violations: tuple[Violation, ...] = ()
    #: The certificate of `due`, which the checker accepted. GSP has none.
    certificate: Certificate | None = None
    #: The auction as the checker read it.
    source: object = field(default=None, repr=False)
    remarks: tuple[str, ...] = ()
    #: If the outcome passes only by the tolerance, the largest gap between a price and its due.
    gap: Fraction | None = None

    @property
    def assignment_is_right(self) -> bool:
        """Whether only prices can be wrong."""
        return self.due.assignment == self.outcome.assignment

    def gaps(self) -> Iterator[tuple[int, int, Fraction]]:
        """Each winner and item, with the price less its due: per click, where there are clicks."""
        stated, due = self.outcome.prices, self.due.prices
        for bidder, item in enumerate(self.outcome.assignment):
            if item is not None:
                clicks = clicks_of(self.outcome.auction, bidder, item) or 1
                yield bidder, item, (stated[item] - due[item]) / clicks


class Regrets(NamedTuple):
    """What lies gain against `Judgement.due`, and what that rests on."""

    #: `None` if the regrets were not computed.
    regret: Regret | None
    #: It is refuted if a lie is known to pay, though the regrets are not known.
    check: Check
    proof: RegretCertificate | None = None
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Rule(ABC):
    """Which outcomes of an auction are right. `choosing.read_rule` makes one from the options."""

    increment: Fraction | None = None
    tolerance: Fraction | None = None
    #: A floor per bidder and per click, in place of the auction's one. Only GSP takes them.
    floors: tuple[Fraction, ...] | None = None

    name: ClassVar[str]
    #: What a right outcome is, as in "The outcome is not ...".
    right: ClassVar[str]
    #: The title of `Judgement.due` in a report.
    due_title: ClassVar[str]
    #: Whether a winner may pay exactly a maximum price.
    inclusive: ClassVar[bool] = True
    #: Whether a right outcome comes with a certificate.
    certifies: ClassVar[bool] = True
    #: The cross-checks that apply.
    cross_checks: ClassVar[tuple[str, ...]] = ()

    @property
    def claims(self) -> tuple[str, ...]:
        """The claims that a mechanism under this rule is held to by default."""
        return ("follows-rule",)

    @property
    def flags(self) -> str:
        """The options that choose it. They are empty for the default."""
        amounts = {"increment": self.increment, "tolerance": self.tolerance}
        flags = [f"--{name} {show(x)}" for name, x in amounts.items() if x is not None]
        return " ".join(flags if self.name == "optimal" else [f"--rule {self.name}", *flags])

    def admit(self, auction: Auction) -> None:
        """Raise `InputError`, with the reason, if the rule is not defined for this auction."""
        market_of(auction)
        if self.floors is not None:
            raise InputError(f"the rule {self.name} takes no floor per bidder; use --rule gsp")

    def solve(self, auction: Auction) -> Outcome:
        """A right outcome."""
        self.admit(auction)
        return solve(auction, rule=self.name)

    def judge(
        self, auction: Auction, outcome: Outcome | None = None, source: object = None
    ) -> Judgement:
        """Judge an outcome of `auction`, or else the engine's own. No solver takes part.

        `source` is the auction as the user wrote it, if the checker can read that. Then not even
        our parser has to be trusted.
        """
        return self.tolerating(
            self._judge(auction, outcome and under_rule(outcome, self.name), source)
        )

    def tolerating(self, exact: Judgement) -> Judgement:
        """What the tolerance makes of a judgement that was made without it."""
        if self.tolerance is None or not exact.violations:
            return exact
        if not exact.assignment_is_right:
            return replace(exact, violations=tuple(self._misplacements(exact)))
        gaps = list(exact.gaps())
        if beyond := [gap for gap in gaps if abs(gap[2]) > self.tolerance]:
            return replace(exact, violations=tuple(mispriced(exact, *gap) for gap in beyond))
        outcome, sold = exact.outcome, set(exact.outcome.assignment)
        remarks = tuple(
            f"{outcome.auction.items[item]} is unsold, so its price of {show(price)} is not "
            f"judged; the exact outcome has it at {show(due)}."
            for item, (price, due) in enumerate(zip(outcome.prices, exact.due.prices, strict=True))
            if price != due and item not in sold and self.certifies
        )
        largest = max((abs(gap) for _, _, gap in gaps), default=Fraction(0))
        return replace(exact, violations=(), remarks=remarks, gap=largest)

    def infeasibilities(self, outcome: Outcome) -> list[Violation]:
        """Who cannot pay, what is sold twice and which reserve fails, beyond the tolerance."""
        self.admit(outcome.auction)
        return list(infeasibilities(outcome, inclusive=self.inclusive, slack=self._slack(outcome)))

    def envy_violations(self, outcome: Outcome) -> list[Violation]:
        """Why the outcome is infeasible, or else who envies what, beyond the tolerance."""
        return self.infeasibilities(outcome) or list(
            envies(outcome, inclusive=self.inclusive, slack=self._slack(outcome))
        )

    @abstractmethod
    def regrets(
        self,
        judgement: Judgement,
        seconds: float | None,
        *,
        insist: bool = False,
        prove: bool = True,
    ) -> Regrets:
        """Find what lies gain, and check that within `seconds` if `prove`.

        With `insist`, do all that it takes to say whether any lie pays.
        """

    def check_prices(self, judgement: Judgement, seconds: float) -> PriceCheck:
        """The cross-check "lp". It raises `InternalError` if the LP contradicts the judgement."""
        return PriceCheck(Status.SKIPPED, f"it does not apply to the rule {self.name}")

    def check_misreports(
        self, judgement: Judgement, regrets: Regrets, seconds: float
    ) -> MisreportCheck:
        """The cross-check "misreports". It raises `InternalError` if Z3 contradicts the regrets."""
        reason = "Z3 knows lies under the rule optimal only"
        return MisreportCheck(Status.SKIPPED, reason, (None,) * judgement.outcome.auction.shape[0])

    @abstractmethod
    def _judge(self, auction: Auction, outcome: Outcome | None, source: object) -> Judgement:
        """`judge` without the tolerance. It admits the auction too."""

    def _misplacements(self, exact: Judgement) -> list[Violation]:
        """Why an assignment is wrong at any prices, without the faults that rounding explains."""
        return self.envy_violations(exact.outcome) or [
            Violation("No prices make this assignment right.", "wrong-assignment"),
            *exact.violations,
        ]

    def _slack(self, outcome: Outcome) -> list[Fraction] | None:
        """How far each item's price may be off."""
        if not self.tolerance:
            return None
        slack = [Fraction(0)] * len(outcome.prices)
        for bidder, item in enumerate(outcome.assignment):
            if item is not None:
                slack[item] = self.tolerance * (clicks_of(outcome.auction, bidder, item) or 1)
        return slack


def clicks_of(auction: Auction, bidder: int, item: int) -> Fraction:
    """The clicks that a bidder gets in a slot. It is 0 in an auction without clicks."""
    if auction.clicks is None:
        return Fraction(0)
    return auction.clicks[item] * (1 if auction.quality is None else auction.quality[bidder])


def mispriced(judgement: Judgement, bidder: int, item: int, gap: Fraction) -> Violation:
    """The price paid beside the price due, which are `gap` apart."""
    auction, paid = judgement.outcome.auction, judgement.outcome.prices[item]
    clicks = clicks_of(auction, bidder, item)
    rate, unit = (paid / clicks, " per click") if clicks else (paid, "")
    message = (
        f"{auction.bidders[bidder]} pays {readable(rate)}{unit} for {auction.items[item]}, "
        f"but {readable(rate - gap)} is due."
    )
    kind = "overpriced" if gap > 0 else "underpriced"
    return Violation(message, kind, bidder, item, abs(gap))


def with_prices_of(outcome: Outcome, other: Outcome) -> Outcome:
    """The same assignment at another outcome's prices."""
    item_of = [-1 if item is None else item for item in outcome.assignment]
    twin = outcome_in_units(outcome.auction, item_of, prices_in_units(other))
    return under_rule(twin, outcome.rule)
