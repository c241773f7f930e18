"""Tell a row or a column of totals, means or extremes from a bidder or an item.

The label has to say so. The numbers then confirm it, but alone they drop nothing that has a name.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import cast

from exactauction.base.amounts import Exact
from exactauction.base.errors import InputError
from exactauction.reading.amounts import Numerals
from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import is_number
from exactauction.reading.options import Unsettled
from exactauction.reading.sheet import SAMPLE, Line
from exactauction.words.labels import LIMITS, concepts
from exactauction.words.vocabulary import Level

_EXTREMES = {"max": "maximum", "min": "minimum"}
_CHOOSE = "say which with --totals drop or --totals keep"


def drops_total(line: Line, holds: str, noun: str, ledger: Ledger, *, evident: bool) -> bool:
    """Decide about a line that may hold totals. Unless that is `evident`, the user has to."""
    choice = ledger.options.totals
    if choice is None and not evident:
        raise Unsettled(line.said(f"may hold {holds} and not be {noun}"), _CHOOSE)
    if choice != "keep":
        ledger.leave_out(line, "" if choice else f"holds {holds}")
    return choice != "keep"


class Totals:
    """Looks for them among the `lines` of one side, each of which would otherwise be `noun`."""

    def __init__(
        self, lines: list[Line], crossing: list[Line], noun: str, numerals: Numerals, ledger: Ledger
    ) -> None:
        self._lines, self._noun, self._numerals, self._ledger = lines, noun, numerals, ledger
        self._plain = list(filter(_is_plain, lines))
        self._across = list(filter(_is_plain, crossing[:SAMPLE])) or crossing[:1]
        self._limits = [line for line in lines if line.meaning.means(*LIMITS)]

    def others(self) -> list[Line]:
        """The lines that hold none."""
        suspects = sorted(filter(_is_suspect, self._lines), key=lambda line: -line.meaning.level)
        weak = [line for line in suspects if line.meaning.level < Level.LIKELY]
        dropped: set[Line] = set()
        for line in suspects:
            # A bidder Max, or "Total Wine", may be one of those that the line adds up.
            named = [other for other in weak if other is not line]
            found = self._equalled(line, self._plain) or (
                self._equalled(line, self._plain + named) if named else []
            )
            if self._drops(line, found, beside_totals=bool(dropped)):
                dropped.add(line)
        last = self._plain[-1] if len(self._plain) > 2 else None
        if (
            last
            and not last.given
            and (not dropped or last is self._lines[-1])
            and self._drops_last(last)
        ):
            dropped.add(last)
        return [line for line in self._lines if line not in dropped]

    def _drops(self, line: Line, found: list[str], *, beside_totals: bool) -> bool:
        (role, level), said, ledger = line.meaning, concepts(line.label), self._ledger
        if role != "total":
            extreme = next(_EXTREMES[word] for word in said if word in _EXTREMES)
            if extreme not in found or len(self._across) < 2 or "" in said:
                return False
            # Among the bidders, "Max bid" can be nothing else; among the items it may be a budget.
            if level == Level.SURE and (role == "max_price") != (self._noun == "a bidder"):
                if ledger.options.totals is None:
                    raise Unsettled(
                        line.said(f"equals the {extreme} of the others"),
                        f"say {line.option(role)} if it is a limit, or {line.option('ignore')}",
                    )
                return False
            found = [extreme]
            if level == Level.SURE or beside_totals or line.label in _EXTREMES:  # as pandas has it
                level = Level.SURE
        elif level == Level.MAYBE and {"", "0"} & {*said}:  # "Total Wine", or "Total for March"
            if ledger.options.totals and {"total", "mean"} & {*said}:
                return drops_total(line, "totals", self._noun, ledger, evident=False)
            found = [name for name in found if name in ("sum", "mean")]
            is_last = not self._plain or line.at > self._plain[-1].at
            if (
                found
                and is_last
                and self._filled(line) > 1 < len(self._plain)
                and not ledger.options.layout
            ):
                level = Level.SURE
        elif level == Level.MAYBE and found and said[0] in ("all", "count") and self._filled(line):
            level = Level.SURE
        holds = _held(found[0]) if found else "totals"
        if level > Level.MAYBE or (found and ledger.options.totals):
            return drops_total(line, holds, self._noun, ledger, evident=bool(found))
        if (found and self._filled(line)) or (said == ["all"] and line is self._lines[-1]):
            self._hint(line, holds)
        return False

    def _drops_last(self, line: Line) -> bool:
        """Decide about a last line whose label says nothing, from its cells alone."""
        others, filled = self._plain[:-1], self._filled(line)
        found = [
            x for x in self._equalled(line, others) if x in ("sum", "mean", "maximum") and filled
        ]
        # With so few numbers, real bids add up by chance.
        is_rare = len(others) > 2 and filled > 1
        nameless = not line.label and bool(others[-1].label)
        if (
            found
            and (nameless or self._ledger.options.totals)
            and (found[0] == "sum" or is_rare or nameless)
        ):
            return drops_total(line, _held(found[0]), self._noun, self._ledger, evident=True)
        if "sum" in found and is_rare:
            self._hint(line, "totals")
        return False

    def _hint(self, line: Line, holds: str) -> None:
        if self._ledger.options.totals is None:
            cause = line.said(f"was read as {self._noun}, but may hold {holds}")
            self._ledger.doubt(Level.MAYBE, cause, _CHOOSE)

    def _filled(self, line: Line) -> int:
        return sum(is_number(cell) and bool(cell.strip("0.,")) for cell in line.cells(self._across))

    def _equalled(self, line: Line, others: Sequence[Line]) -> list[str]:
        """The statistics of the others that a line equals wherever it is crossed."""
        found = ["sum", "mean", "maximum", "minimum", "count"] if others and self._across else []
        for crossing in self._across:
            if not found:
                break
            try:
                shown, *cells = self._numerals.read("value", crossing, [line, *others]).exact()
                limits = self._numerals.read("budget", crossing, self._limits).exact()
            except InputError:  # whoever needs that cell will say so
                return []
            parts = cast("list[Exact]", [cell for cell in cells if cell is not None])
            total: Exact = sum(parts)
            careless = sum(x for x in limits if x is not None and not isinstance(x, float))
            true: dict[str, list[Exact]] = {
                "sum": [total, total + careless],
                # A pivot table may show a missing bid as 0, and still leave it out of its mean.
                "mean": [Fraction(total, n or 1) for n in (len(parts), sum(map(bool, parts)))],
                "maximum": [max(parts, default=0)],
                "minimum": [min(parts, default=0)],
                "count": [len(parts)],
            }
            amount = Fraction(shown or 0)
            found = [
                x for x in found if any(_is_close(amount, y, rounded=x == "mean") for y in true[x])
            ]
        return found


def _is_suspect(line: Line) -> bool:
    role, level = line.meaning
    extreme = role in ("max_price", "reserve") and bool(_EXTREMES.keys() & concepts(line.label))
    return not line.given and level < Level.EXACT and (role == "total" or extreme)


def _is_plain(line: Line) -> bool:
    """Whether a line is a bidder or an item as far as its label goes."""
    role, level = line.meaning
    is_name = level < Level.LIKELY or role in (
        "bidder",
        "item",
        "value",
        "time",
        "status",
        "remark",
    )
    return not role or (is_name and not _is_suspect(line))


def _held(statistic: str) -> str:
    return "totals" if statistic == "sum" else f"the {statistic} of the others"


def _is_close(shown: Fraction, true: Exact, *, rounded: bool) -> bool:
    """A spreadsheet's own result is only good to 15 digits, and a mean is often rounded."""
    places = next((p for p in range(14) if 10**p % shown.denominator == 0), 14)
    slack = Fraction(1, 2 * 10**places) if rounded and places else Fraction(0)
    return abs(shown - true) <= max(slack, Fraction(true, 10**13))
