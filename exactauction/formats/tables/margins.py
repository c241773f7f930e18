"""Tell a row or a column of totals, means or extremes from a bidder or an item."""

from collections.abc import Sequence
from fractions import Fraction

from exactauction.base.amounts import Exact
from exactauction.base.errors import InputError
from exactauction.formats.numerals import Numerals, is_number
from exactauction.formats.options import note
from exactauction.formats.tables.ledger import Ledger
from exactauction.formats.tables.lines import Line
from exactauction.words.labels import concepts, stem
from exactauction.words.vocabulary import Level

_EXTREMES = {"max": "maximum", "min": "minimum"}
_FACTS = ("budget", "max_price", "reserve", "clicks", "quantity", "detail", "id", "footer")
_STATISTICS = ("sum", "mean", "maximum", "minimum", "count")


def without_margins(
    lines: list[Line], crossing: list[Line], noun: str, numerals: Numerals, ledger: Ledger
) -> list[Line]:
    """The lines that are no margins. If they stay, each is `noun`, or has a role."""
    for line in lines[-1:]:
        if line.meaning.role == "margin" and concepts(line.label) == ["all"]:  # as pandas has it
            line.meaning = line.meaning._replace(level=Level.LIKELY)
    plain = [line for line in lines if _is_plain(line)]
    suspects = [line for line in lines if _is_suspect(line)]
    beside = [line for line in lines if line.meaning.means("budget", "max_price", "reserve")]
    across = [line for line in crossing if _is_plain(line)] or crossing[:1]
    # A bidder Max, or "Total Wine", may be one of those that another line adds up.
    named = plain + [line for line in suspects if line.meaning.level < Level.LIKELY]
    sums = {len(others): _Statistics(others, beside, across, numerals) for others in (plain, named)}
    dropped = set()
    for line in suspects:
        found = [name for one in sums.values() for name in one.matching(line)]
        if not found and line in named[-3:]:
            others = [other for other in named if other is not line]
            found = _Statistics(others, beside, across, numerals).matching(line)
        if line.meaning.level == Level.MAYBE and _is_by_chance(line, len(plain), across):
            found = []
        if _drops_labelled(line, found, len(across), noun, ledger):
            dropped.add(line)
    if plain and not plain[-1].given and (not dropped or plain[-1] is lines[-1]):
        last, others = plain[-1], plain[:-1]
        found = _Statistics(others, beside, across, numerals).matching(last) if others[1:] else []
        if _drops_last(last, found, others, across, noun, ledger):
            dropped.add(last)
    return [line for line in lines if line not in dropped]


def drops_margin(line: Line, holds: str, noun: str, ledger: Ledger, *, evident: bool) -> bool:
    """Decide about a line that may be a margin. Unless that is `evident`, the user has to."""
    choice = ledger.options.totals
    if choice is None and not evident:
        raise line.doubt(
            f"may hold {holds} and not be {noun}; say which with --totals drop or --totals keep"
        )
    if choice != "keep":
        ledger.leave_out(line, "" if choice else f"holds {holds}")
    return choice != "keep"


def _is_plain(line: Line) -> bool:
    role, level = line.meaning
    is_fact = role.removesuffix("_per_click") in _FACTS and level >= Level.LIKELY
    return not is_fact and not _is_suspect(line)


def _is_suspect(line: Line) -> bool:
    role, level = line.meaning
    extreme = role in ("max_price", "reserve") and bool(_EXTREMES.keys() & concepts(line.label))
    return not line.given and level < Level.EXACT and (role == "margin" or extreme)


def _is_by_chance(line: Line, others: int, across: list[Line]) -> bool:
    """A name such as "Total Wine" may tie with one other line, or be blank like all others."""
    return not _count_filled(line.cells(across)) or (others < 2 and "" in concepts(line.label))


def _count_filled(cells: list[str]) -> int:
    return sum(is_number(cell) and bool(cell.strip("0.,")) for cell in cells)


def _drops_labelled(line: Line, found: list[str], length: int, noun: str, ledger: Ledger) -> bool:
    role, level = line.meaning
    said = concepts(line.label)
    if role != "margin":
        extreme = next(_EXTREMES[word] for word in said if word in _EXTREMES)
        if extreme not in found or length < 2:
            return False
        # Among the bidders, "Max bid" can be nothing else; among the items it may be a budget.
        evident = level == Level.SURE and (role == "max_price") == (noun == "a bidder")
        evident = evident or line.label in _EXTREMES  # as pandas writes it, and no person's name
        if level == Level.SURE and not evident:
            if ledger.options.totals is None:
                raise line.doubt(
                    f"equals the {extreme} of the others; say {line.option(role)} if it is a limit "
                    f"all the same, or {line.option('ignore')}"
                )
            return False
        return drops_margin(line, f"the {extreme} of the others", noun, ledger, evident=evident)
    says_total = "total" in said or "mean" in said
    if level == Level.MAYBE and ("" in said or length < 2):
        found = [name for name in found if name in ("sum", "mean")]
    if found:
        return drops_margin(line, _held(found[0]), noun, ledger, evident=True)
    is_name = bool({"", "0"} & {*said}) and not ledger.options.totals  # "Total Wine", "Sum 41"
    if level > Level.MAYBE or (says_total and not is_name):
        return drops_margin(line, "totals", noun, ledger, evident=False)
    return False


def _drops_last(
    line: Line, found: list[str], others: list[Line], across: list[Line], noun: str, ledger: Ledger
) -> bool:
    """Decide about a last line whose label says nothing, from its cells alone."""
    cells = line.cells(across) if found else []
    filled = _count_filled(cells)
    name = next((name for name in found if name in ("sum", "mean", "maximum")), None)
    if name is None or not filled:
        return False
    # With so few numbers, real bids add up by chance too often to refuse them.
    by_chance = len(others) < 3 or filled < 2
    if name != "sum":
        in_series = stem(line.label) == stem(others[-1].label)
        if filled < 2 or any(other.cells(across) == cells for other in others):
            return False
        by_chance = by_chance or in_series
    unnamed = not line.label and bool(others[-1].label)
    if by_chance and not unnamed and ledger.options.totals is None:
        note(line.said(f"is the {name} of the others, and was read as {noun}; see --totals"))
        return False
    if by_chance and not unnamed and name != "sum":
        return False
    return drops_margin(line, _held(name), noun, ledger, evident=unnamed)


def _held(name: str) -> str:
    return "totals" if name == "sum" else f"the {name} of the others"


class _Statistics:
    """What some lines add up to, worked out only as far as a comparison needs it."""

    def __init__(
        self, lines: Sequence[Line], beside: Sequence[Line], across: list[Line], numerals: Numerals
    ) -> None:
        self._lines, self._beside, self._across, self._numerals = lines, beside, across, numerals
        self._known: dict[Line, dict[str, list[Exact]]] = {}

    def matching(self, line: Line) -> list[str]:
        """The statistics that a line equals wherever it is crossed."""
        found = (
            list(_STATISTICS) if self._lines and self._across and line not in self._lines else []
        )
        for crossing in self._across:
            if not found:
                break
            row, column = line.spot(crossing)
            try:
                amount = self._numerals.value(row, column) or 0
                if crossing not in self._known:
                    self._known[crossing] = self._at(crossing)
            except InputError:  # whoever needs that cell will say so
                return []
            found = [
                name
                for name in found
                if any(
                    _is_close(amount, x, rounded=name == "mean")
                    for x in self._known[crossing][name]
                )
            ]
        return found

    def _at(self, crossing: Line) -> dict[str, list[Exact]]:
        amounts = (self._numerals.value(*line.spot(crossing)) for line in self._lines)
        parts = [amount for amount in amounts if amount is not None]
        total: Exact = sum(parts)
        limits = (self._numerals.limit(*line.spot(crossing)) for line in self._beside)
        careless = sum(limit for limit in limits if limit and not isinstance(limit, float))
        return {
            "sum": [total, total + careless],
            # A pivot table may show a missing bid as 0, and still leave it out of its mean.
            "mean": [Fraction(total, count or 1) for count in (len(parts), sum(map(bool, parts)))],
            "maximum": [max(parts, default=0)],
            "minimum": [min(parts, default=0)],
            "count": [len(parts)],
        }


def _is_close(shown: Exact, true: Exact, *, rounded: bool) -> bool:
    """A spreadsheet's own result is only good to 15 digits, and a mean is often rounded."""
    places = next((p for p in range(14) if 10**p % shown.denominator == 0), 14)
    slack = Fraction(1, 2 * 10**places) if rounded and places else Fraction(0)
    return abs(Fraction(shown - true)) <= max(slack, Fraction(true, 10**13))
