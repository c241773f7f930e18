"""Compare the figures that an outcome states with those that follow from its prices."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from exactauction.base.amounts import MAX_DIGITS, UNAFFORDABLE, Exact, format_amount
from exactauction.base.errors import counted
from exactauction.model.outcome import Outcome
from exactauction.reading.layouts.outcome.names import whole

_NOUNS = {
    "revenue": "revenue",
    "welfare": "welfare (value less reserve)",
    "utility": "utility",
    "price_per_click": "price per click",
    "payment": "payment",
    "total_price": "total of prices",
    "total_payment": "total of payments",
    "total_utility": "total of utilities",
}
_PLACES = re.compile(r"[.,]([0-9]+)[^0-9]*$")
_FLOAT_DIGITS = 15
_SHOWN = 3


class Figure(NamedTuple):
    """A stated figure of a kind in `_NOUNS`: of one bidder or item, or else of the whole."""

    kind: str
    amount: Exact | float
    text: str
    bidder: int | None = None
    item: int | None = None


def compared(outcome: Outcome, figures: Iterable[Figure]) -> tuple[list[str], list[str]]:
    """A sentence for each kind of figure that is merely rounded, and for each that is wrong."""
    truth = _Truth(outcome)
    rounded: dict[str, list[str]] = {}
    wrong: dict[str, list[str]] = {}
    for figure in figures:
        meanings = truth.meanings(figure)
        if not meanings or figure.amount in meanings:
            continue
        near = [true for true in meanings if _is_rounded(figure, true)]
        stated = f"{_short(figure.amount)}{truth.subject(figure)}"
        if near:
            rounded.setdefault(figure.kind, []).append(f"{stated} is exactly {_short(near[0])}")
        else:
            wrong.setdefault(figure.kind, []).append(
                f"{stated}, but they give {_short(meanings[0])}"
            )
    return (
        _sentences("the stated {} is rounded", rounded),
        _sentences("the stated {} contradicts the prices", wrong),
    )


class _Truth:
    """An outcome's own figures, each computed once."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome, self._auction = outcome, outcome.auction

    def meanings(self, figure: Figure) -> list[Exact | float]:
        """What a figure would rightly be. In a column, revenue may be the row's or the whole's."""
        outcome, (kind, _, _, bidder, item) = self._outcome, figure
        if kind == "price_per_click":
            rate = None if item is None or self._rates is None else self._rates[item]
            return [] if rate is None else [rate]
        if bidder is None:
            return self._totals[kind]
        if kind == "utility":
            return [outcome.utilities[bidder]]
        won = outcome.assignment[bidder]
        share: Exact = 0
        if won is not None and kind == "welfare":
            share = self._auction.bid(bidder, won)[0] - self._auction.reserves[won]
        elif won is not None:
            share = outcome.prices[won]
        return [share, *self._totals.get(kind, [])]

    def subject(self, figure: Figure) -> str:
        """Whose figure it is."""
        if figure.item is not None:
            return f" for {self._auction.items[figure.item]}"
        return "" if figure.bidder is None else f" for {self._auction.bidders[figure.bidder]}"

    @cached_property
    def _rates(self) -> tuple[Fraction | None, ...] | None:
        return self._outcome.prices_per_click

    @cached_property
    def _totals(self) -> dict[str, list[Exact | float]]:
        revenue, utilities = self._outcome.revenue, self._outcome.utilities
        return {
            "revenue": [revenue],
            "welfare": [self._outcome.welfare],
            "total_price": [revenue, sum(self._outcome.prices)],
            "total_payment": [revenue],
            "total_utility": [UNAFFORDABLE if UNAFFORDABLE in utilities else sum(utilities)],
        }


def _is_rounded(figure: Figure, true: Exact | float) -> bool:
    """Whether it is right to its last written place, or off only as a float is."""
    if isinstance(figure.amount, float) or isinstance(true, float) or "/" in figure.text:
        return False
    gap = abs(Fraction(figure.amount - true))
    digits, _, exponent = figure.text.lower().partition("e-")
    if sum(map(str.isdecimal, digits.lstrip("-0.,"))) >= _FLOAT_DIGITS:
        return gap * 10**9 <= 1 + abs(Fraction(true))
    written = _PLACES.search(digits)
    places = (len(written[1]) if written else 0) + (whole(exponent) or 0)
    return bool(2 * gap * 10 ** min(places, MAX_DIGITS) <= 1)


def _sentences(opening: str, entries: dict[str, list[str]]) -> list[str]:
    return [
        f"{opening.format(_NOUNS[kind])}: {'; '.join(found[:_SHOWN])}"
        + (f"; and {counted(len(found) - _SHOWN, 'other')}" if len(found) > _SHOWN else "")
        for kind, found in entries.items()
    ]


def _short(amount: Exact | float) -> str:
    text = format_amount(amount)
    return text if len(text) <= 60 else f"{text[:57]}..."
