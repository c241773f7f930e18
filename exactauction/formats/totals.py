"""Tell a row or a column of totals from a bidder or an item."""

from collections.abc import Sequence
from fractions import Fraction

from exactauction.base.amounts import Exact
from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import keyword
from exactauction.formats.options import note

_WORDS = frozenset(
    [
        "total",
        "totals",
        "subtotal",
        "sum",
        "sums",
        "average",
        "avg",
        "mean",
        "overall",
        "summe",
        "gesamt",
        "insgesamt",
        "gesamtsumme",
        "gesamtergebnis",
        "totale",
        "totaux",
        "totaal",
        "totalt",
        "somme",
        "suma",
        "soma",
        "summa",
        "celkem",
        "razem",
        "toplam",
        "итого",
        "всего",
        "合計",
        "合计",
        "总计",
        "總計",
        "합계",
    ]
)


def is_total_name(name: str) -> bool:
    """Whether a name says "total", as in "Total", "Grand total:" or "Sum of bids"."""
    words = keyword(name).split()
    return bool(words) and (words[0] in _WORDS or words[-1] in _WORDS)


def drops_total(name: str, place: str, noun: str, *, evident: bool, choice: str | None) -> bool:
    """Decide about a line that may hold totals. Unless that is `evident`, the user has to."""
    if choice is None and not evident:
        raise InputError(
            f"{place}: {quote(name) if name else 'this'} may hold totals and not be {noun}; "
            "say which with --totals drop or --totals keep"
        )
    if choice is None:
        note(f"{place} holds totals and was passed over")
    return choice != "keep"


def total_lines(
    lines: Sequence[Sequence[Exact | None]],
    names: Sequence[str],
    places: Sequence[str],
    noun: str,
    choice: str | None,
    beside: Sequence[Exact | None],
) -> set[int]:
    """The rows, or columns, to drop as totals. A careless sum includes the line `beside` them."""
    dropped: set[int] = set()
    for index, name in enumerate(names):
        last = index == len(names) - 1
        labelled = is_total_name(name)
        if not labelled and not last:
            continue
        others = [line for at, line in enumerate(lines) if at != index and at not in dropped]
        adds_up = _adds_up(lines[index], others) or _adds_up(lines[index], [*others, beside])
        if not labelled and not (adds_up and len(others) > 1 and any(lines[index])):
            continue
        # With so few numbers, real bids add up by chance too often to refuse them.
        by_chance = len(others) < 3 or sum(map(bool, lines[index])) < 2
        if not labelled and name and by_chance and choice is None:
            note(f"{places[index]} is the sum of the others, and was read as {noun}; see --totals")
        elif drops_total(
            name, places[index], noun, evident=adds_up and (labelled or not name), choice=choice
        ):
            dropped.add(index)
    return dropped


def _adds_up(line: Sequence[Exact | None], others: Sequence[Sequence[Exact | None]]) -> bool:
    for position, total in enumerate(line):
        parts: Exact = sum(other[position] or 0 for other in others)
        # A spreadsheet's own sum is only good to 15 digits.
        if abs(Fraction(parts - (total or 0))) * 10**13 > parts:
            return False
    return True
