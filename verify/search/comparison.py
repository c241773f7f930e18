"""`--against`: compare a mechanism with its previous version."""

from collections.abc import Iterator
from dataclasses import replace

from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import counted
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.claims.catalogue import CLAIMS
from verify.claims.claim import Mechanism
from verify.claims.confined import Confined, slack_of
from verify.claims.outcomes import differ
from verify.oracles.definitions import Violation


class Comparison:
    """The claim `unchanged`, and the differences that it lets pass."""

    def __init__(self, previous: Confined) -> None:
        self._previous = previous
        self.unchanged = replace(CLAIMS["feasible"], name="unchanged", check=self._check)
        #: Per kind of difference, its count and the two outcomes of its smallest auction.
        self._seen: dict[str, tuple[int, Outcome, Outcome]] = {}

    def both_answer(self, auction: Auction, mechanism: Mechanism) -> None:
        """A check that asks no more than that."""
        self._outcomes(auction, mechanism)

    def notes(self) -> Iterator[str]:
        """Where the two versions break a tie differently, and the seller would notice."""
        for what, (count, new, old) in self._seen.items():
            yield (
                f"Ties are broken in another way, which changes {what} on "
                f"{counted(count, 'input')}. One is {new.auction!r}: it sold {_sales(old)}, "
                f"and now sells {_sales(new)}."
            )

    def _outcomes(self, auction: Auction, mechanism: Mechanism) -> tuple[Outcome, Outcome]:
        if isinstance(mechanism, Confined):
            self._previous.subject.coins = mechanism.subject.coins
        return mechanism(auction), self._previous(auction)

    def _check(self, auction: Auction, mechanism: Mechanism) -> Violation | None:
        """Prices and utilities are the same, or else both outcomes are right under the rule."""
        (new, old), slack = self._outcomes(auction, mechanism), slack_of(mechanism, auction)
        changes = (
            Violation(f"The {what} of {name} was {show(then)}, and is now {show(now)}.", "changed")
            for what, names, nows, thens in (
                ("price", auction.items, new.prices, old.prices),
                ("utility", auction.bidders, new.utilities, old.utilities),
            )
            for name, now, then in zip(names, nows, thens, strict=True)
            if differ(now, then, slack)
        )
        if (change := next(changes, None)) and not (self._is_right(new) and self._is_right(old)):
            return change
        if {*new.assignment, None} != {*old.assignment, None}:
            self._record("what is sold", new, old)
        if abs(new.revenue - old.revenue) > slack * auction.shape[1]:
            self._record("the revenue", new, old)
        return None

    def _is_right(self, outcome: Outcome) -> bool:
        """An unsold item's price that draws a remark is no matter of breaking a tie."""
        judgement = self._previous.rule.judge(outcome.auction, outcome)
        return not (judgement.violations or judgement.remarks)

    def _record(self, what: str, new: Outcome, old: Outcome) -> None:
        count, *smallest = self._seen.get(what, (0, new, old))
        if sum(smallest[0].auction.shape) <= sum(new.auction.shape):
            new, old = smallest
        self._seen[what] = count + 1, new, old


def _sales(outcome: Outcome) -> str:
    sold = sorted(item for item in outcome.assignment if item is not None)
    names = ", ".join(outcome.auction.items[item] for item in sold)
    return f"{names} for {show(outcome.revenue)}" if sold else "nothing"
