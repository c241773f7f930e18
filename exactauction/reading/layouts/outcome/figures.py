"""Compare the figures that an outcome states with those that follow from its prices."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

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
    own = cache(partial(getattr, outcome))  # each of its figures is computed once
    rounded: dict[str, list[str]] = {}
    wrong: dict[str, list[str]] = {}
    for figure in figures:
        meanings = _meanings(figure, outcome, own)
        if not meanings or figure.amount in meanings:
            continue
        stated, auction = _short(figure.amount), outcome.auction
        if figure.item is not None:
            stated += f" for {auction.items[figure.item]}"
        elif figure.bidder is not None:
            stated += f" for {auction.bidders[figure.bidder]}"
        if near := [true for true in meanings if _is_rounded(figure, true)]:
            rounded.setdefault(figure.kind, []).append(f"{stated} is exactly {_short(near[0])}")
        else:
            true = _short(meanings[0])
            wrong.setdefault(figure.kind, []).append(f"{stated}, but they give {true}")
    return _sentences("is rounded", rounded), _sentences("contradicts the prices", wrong)


def _meanings(figure: Figure, outcome: Outcome, own: Callable[[str], Any]) -> list[Exact | float]:
    """What a figure would rightly be. In a column, revenue may be the row's or the whole's."""
    kind, _, _, bidder, item = figure
    if kind == "price_per_click":
        rate = None if item is None else own("prices_per_click")[item]
        return [] if rate is None else [rate]
    if kind.endswith("utility"):
        utilities = outcome.utilities if bidder is None else [outcome.utilities[bidder]]
        return [UNAFFORDABLE if UNAFFORDABLE in utilities else sum(utilities)]
    total = [own("welfare" if kind == "welfare" else "revenue")]
    if bidder is None:
        return [*total, sum(outcome.prices)] if kind == "total_price" else total
    won, auction = outcome.assignment[bidder], outcome.auction
    share = 0 if won is None else outcome.prices[won]
    if won is not None and kind == "welfare":
        share = auction.bid(bidder, won)[0] - auction.reserves[won]
    return [share] if kind == "payment" else [share, *total]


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


def _sentences(verdict: str, entries: dict[str, list[str]]) -> list[str]:
    return [
        f"the stated {_NOUNS[kind]} {verdict}: {'; '.join(found[:_SHOWN])}"
        + (f"; and {counted(len(found) - _SHOWN, 'other')}" if len(found) > _SHOWN else "")
        for kind, found in entries.items()
    ]


def _short(amount: Exact | float) -> str:
    text = format_amount(amount)
    return text if len(text) <= 60 else f"{text[:57]}..."
