"""An outcome while it is being read, and once it has been."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final, NamedTuple

from exactauction.base.amounts import Exact, format_amount
from exactauction.base.errors import InputError, counted, quote
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome, under_rule
from exactauction.reading.layouts.outcome.figures import Figure, compared
from exactauction.reading.layouts.outcome.names import Names
from exactauction.reading.options import Roles, TableOptions, check_roles
from exactauction.rules.solving import RULES
from exactauction.words import labels

ROLES: Final = ("bidder", "item", "price", "price_per_click", "status")


@dataclass(frozen=True)
class OutcomeOptions:
    """See `read_outcome`. `None` leaves a matter to the file."""

    table: TableOptions = field(default_factory=TableOptions)
    columns: Roles = field(default_factory=dict)
    count_from: int | None = None
    rule: str = Outcome.rule

    def __post_init__(self) -> None:
        if self.count_from not in (None, 0, 1):
            raise InputError(f"count_from: expected 0 or 1, got {quote(self.count_from)}")
        if self.rule not in RULES:
            raise InputError(f"rule: expected one of {', '.join(RULES)}, got {quote(self.rule)}")
        check_roles("columns", self.columns, ROLES)


class Claimed(NamedTuple):
    """An outcome that somebody handed in, and what its reader has to say, a sentence each."""

    outcome: Outcome
    #: What was assumed, and which stated figures are rounded.
    notes: tuple[str, ...]
    #: The stated figures that its prices contradict, beside the true ones.
    contradictions: tuple[str, ...]
    #: If it was a table: all that was read, in one line.
    line: str | None = None


class OutcomeDraft:
    """The sales, prices and stated figures that have been read so far."""

    def __init__(self, auction: Auction, rule: str) -> None:
        self.auction, self._rule = auction, rule
        #: By subject, so that a habit of the whole file is noted once.
        self.notes: dict[str, str] = {}
        self.bidders = Names(auction.bidders, "bidder", self.notes)
        self.items = Names(auction.items, "item", self.notes)
        self.assignment: list[int | None] = [None] * auction.shape[0]
        self.prices: list[Exact | None] = [None] * auction.shape[1]
        self._figures: list[Figure] = []
        self._per_click = False

    def note(self, sentence: str) -> None:
        """Say what was assumed."""
        self.notes[sentence] = sentence

    def take_per_click(self) -> None:
        """Take the prices to be per click."""
        if self.auction.clicks is None:
            raise InputError("this is a price per click, but the auction has no clicks")
        quality = " and the winner's quality" if self.auction.quality else ""
        self.note(f"each price is the stated price per click times the slot's clicks{quality}")
        self._per_click = True

    def state(
        self,
        kind: str,
        text: str,
        parse: Callable[[str], Exact | None],
        *,
        bidder: int | None = None,
        item: int | None = None,
    ) -> None:
        """Take in a stated figure. It decides nothing, so one that cannot be read is only noted."""
        size = text.removeprefix("'").lstrip("-\u2212")  # as `to_csv` writes a negative one
        sign = -1 if text.removeprefix("'") != size else 1
        if not text or labels.mark(text) == "missing":
            return
        try:
            amount = math.inf if labels.mark(size) == "no_limit" else parse(size)
        except InputError:
            amount = None
        if amount is None:
            self.skip(kind, f"{quote(text)} is no amount")
        elif kind == "price_per_click" and self.auction.clicks is None:
            self.skip(kind, "the auction has no clicks")
        else:
            self._figures.append(Figure(kind, sign * amount, size, bidder, item))

    def skip(self, kind: str, reason: str) -> None:
        """Say that figures were stated, but not compared."""
        sentence = f"the stated {kind.replace('_', ' ')} was not checked, since {reason}"
        self.notes.setdefault(f"stated {kind}", sentence)

    def finish(self) -> Claimed:
        """Price the unsold items that have no price, and check the stated figures."""
        if self._per_click:
            quality = dict(zip(self.assignment, self.auction.quality or (), strict=False))
            for item, clicks in enumerate(self.auction.clicks or ()):
                if (rate := self.prices[item]) is not None:
                    self.prices[item] = rate * clicks * quality.get(item, 1)
        missing = [item for item, price in enumerate(self.prices) if price is None]
        if missing:
            self._complete(missing)
        outcome = under_rule(Outcome(self.auction, self.assignment, self.prices), self._rule)
        guessed = set(missing)
        rounded, wrong = compared(outcome, (f for f in self._figures if f.item not in guessed))
        return Claimed(outcome, (*self.notes.values(), *rounded), tuple(wrong))

    def _complete(self, missing: list[int]) -> None:
        if unpriced := set(missing).intersection(self.assignment):
            item = min(unpriced)
            name = quote(self.auction.items[item])
            raise InputError(f"prices[{item}]: a sold item needs a price, and {name} has none")
        if self._rule != Outcome.rule:  # the other rules leave an unsold item at its reserve
            return
        least = solve(self.auction).prices
        for item in missing:
            self.prices[item] = least[item]
        shown = (f"{self.auction.items[j]} at {format_amount(least[j])}" for j in missing[:5])
        self.note(
            f"the outcome gives no price for {counted(len(missing), 'unsold item')}, so it is "
            f"judged at the minimum price: {', '.join(shown)}{', ...' if len(missing) > 5 else ''}"
        )
