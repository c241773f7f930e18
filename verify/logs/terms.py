"""What an audit holds each auction to, and what it finds about one."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Final, NamedTuple

from exactauction.base.amounts import Exact
from exactauction.formats.documents import Document
from verify.rules.rule import Rule

#: What may be required of an outcome, from the most to the least.
REQUIREMENTS: Final = ("rule", "envy-free", "feasible")
#: The kinds of fault. An auction that has several counts under the first.
FAULTS: Final = {
    "sold-twice": "An item has two winners",
    "below-floor": "A winner pays or bids less than the floor",
    "above-bid": "A winner pays more than the bid or the budget allows",
    "unsold": "An item that should sell is unsold",
    "wrong-winner": "An item goes to the wrong bidder",
    "envy": "A bidder would rather have another item at its price",
    "overcharged": "The right winner pays too much",
    "undercharged": "The right winner pays too little",
    "unsold-price": "An unsold item has a wrong price",
}


@dataclass(frozen=True)
class Terms:
    """The rule, how much of it is required, and the tick of inclusive budgets."""

    rule: Rule
    require: str
    tick: Fraction | None

    @property
    def has_regrets(self) -> bool:
        """Whether the audit finds each auction's regret."""
        return self.rule.name == "optimal" and self.require == "rule"


class Sale(NamedTuple):
    """An item that is sold, or should be. The amounts are in the units of a batch."""

    item: str
    #: Who has it, and who should. Either may be nobody.
    bidder: str | None
    rightful: str | None
    paid: Exact
    due: Exact
    #: The most that the winner offered, and the number of units that the log writes as 1.
    bid: Exact
    per: Exact

    @property
    def gap(self) -> Fraction:
        """By how much the price is off, as the log writes amounts."""
        return abs(Fraction(self.paid - self.due, self.per))


class Finding(NamedTuple):
    """What is known about one valid auction."""

    #: One of `FAULTS`, or "" if it passes.
    fault: str
    sales: Sequence[Sale]
    #: Whether the assignment is wrong at any prices.
    misassigned: bool
    #: Further keys of its result.
    details: Document

    @property
    def verdict(self) -> str:
        """It is undecided only where a cross-check had to finish."""
        return str(self.details.get("verdict", "refuted" if self.fault else "certified"))

    @property
    def sold(self) -> list[Sale]:
        """The sales that took place."""
        return [sale for sale in self.sales if sale.bidder is not None]


def fault_of(infeasible: str, misassigned: bool, sales: Sequence[Sale]) -> str:
    """The kind of fault in a refuted auction, given the one that makes it infeasible, if any."""
    if infeasible:
        return infeasible
    if misassigned:
        short = sum((s.rightful is not None) - (s.bidder is not None) for s in sales) > 0
        return "unsold" if short else "wrong-winner"
    if not (wrong := [sale for sale in sales if sale.paid != sale.due]):
        return "unsold-price"
    worst = wrong[0] if len(wrong) == 1 else max(wrong, key=lambda sale: sale.gap)
    return "overcharged" if worst.paid > worst.due else "undercharged"
