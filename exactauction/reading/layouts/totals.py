"""Tell a row or a column of totals, means or extremes from a bidder or an item.

The label has to say so. The numbers then confirm it, but alone they drop nothing that has a name.
"""

from fractions import Fraction
from typing import cast

from exactauction.base.amounts import Exact
from exactauction.base.errors import InputError
from exactauction.reading.amounts import Numerals
from exactauction.reading.ledger import Ledger
from exactauction.reading.options import Unsettled
from exactauction.reading.sheet import SAMPLE, Line
from exactauction.words.labels import LIMITS, concepts
from exactauction.words.vocabulary import Level

_EXTREMES = {"max": "maximum", "min": "minimum"}
_NAMELIKE = ("", "bidder", "item", "value", "time", "status", "remark")


def drops_total(line: Line, level: Level, holds: str, noun: str, ledger: Ledger) -> bool:
    """Decide about a line that may hold totals, on evidence of that level or by `--totals`."""
    choice, advice = ledger.options.totals, "say which with --totals drop or --totals keep"
    cause = line.said(f"may hold {holds}, and not be {noun}")
    if choice is None and level == Level.LIKELY:
        raise Unsettled(cause, advice)
    if choice is None and level == Level.MAYBE:
        ledger.doubt(level, cause, advice)
    drops = level >= Level.SURE if choice is None else choice == "drop" and level > Level.NONE
    if drops:
        ledger.leave_out(line, "" if choice else f"holds {holds}")
    return drops


def without_totals(
    lines: list[Line], crossing: list[Line], noun: str, numerals: Numerals, ledger: Ledger
) -> list[Line]:
    """The lines that hold none. If they stay, each is `noun`, or has a role."""
    plain = list(filter(_is_plain, lines))
    across = list(filter(_is_plain, crossing[:SAMPLE])) or crossing[:1]
    suspects = sorted(filter(_is_suspect, lines), key=lambda line: -line.meaning.level)
    # A bidder Max may be one of those that are added up, and a careless sum includes the limits.
    weak = [line for line in suspects if line.meaning.level < Level.LIKELY]
    limits = [line for line in lines if line.meaning.means(*LIMITS)]
    dropped: set[Line] = set()
    for line in suspects + [last for last in plain[2:][-1:] if not last.given]:
        others, found = [one for one in plain if one is not line], list[str]()
        extras = ([one for one in group if one is not line] for group in (weak, limits))
        for more in ([], *filter(None, extras)):
            found = found or _equalled(line, others + more, across, numerals)
        filled = sum(bool(cell.strip("0.,")) for cell in line.cells(across))
        found = found if filled or line.meaning.level >= Level.SURE else []
        if line in weak and len(others) + len(weak) < 3 and not ledger.options.totals:
            found = []  # two equal lines are a tie
        if line.meaning.role == "total":
            is_last = len(others) > 1 < filled and line.at > others[-1].at
            level = _of_total(line, found, ledger, is_last=is_last)
        elif _is_suspect(line):
            found = found if len(across) > 1 else []
            level = _of_extreme(line, found, noun, ledger, beside=bool(dropped))
        else:
            level = _of_numbers(line, found, others, filled, ledger)
        holds = "totals" if found[:1] in ([], ["sum"]) else f"the {found[0]} of the others"
        if drops_total(line, level, holds, noun, ledger):
            dropped.add(line)
    return [line for line in lines if line not in dropped]


def _of_extreme(line: Line, found: list[str], noun: str, ledger: Ledger, *, beside: bool) -> Level:
    """The evidence for a label such as "Max", which may stand `beside` other totals."""
    (role, level), said = line.meaning, concepts(line.label)
    if not {*map(_EXTREMES.get, said)} & {*found} or "" in said:
        return Level.NONE
    # Among the bidders, "Max bid" can be nothing else; among the items it may be a budget.
    if level < Level.SURE or (role == "max_price") == (noun == "a bidder"):
        return Level.SURE if beside or line.label in _EXTREMES else level  # "max" is pandas'
    if ledger.options.totals is None:
        ways = f"say {line.option(role)} if it is a limit, or {line.option('ignore')}"
        raise Unsettled(line.said(f"equals the {found[0]} of the others"), ways)
    return Level.NONE


def _of_total(line: Line, found: list[str], ledger: Ledger, *, is_last: bool) -> Level:
    """The evidence for a label such as "Total", "All" or "Total Wine"."""
    said = concepts(line.label)
    if line.meaning.level > Level.MAYBE:
        return Level.SURE if found else Level.LIKELY
    if said == ["all"] or (said == ["count"] and "count" in found):
        return Level.SURE if found else Level.MAYBE if is_last else Level.NONE
    says_total = bool({"total", "mean"} & {*said})
    if says_total:  # that "Total Wine" equals the maximum of the others tells nothing
        found = [statistic for statistic in found if statistic in ("sum", "mean")]
    if says_total and is_last and found and ledger.options.layout is None:
        return Level.SURE
    is_doubtful = (found and (is_last or ("sum" in found and says_total))) or (
        says_total and ledger.options.totals
    )
    return Level.MAYBE if is_doubtful else Level.NONE


def _of_numbers(
    line: Line, found: list[str], others: list[Line], filled: int, ledger: Ledger
) -> Level:
    """The evidence for a last line whose label says nothing. A few numbers add up by chance."""
    is_rare, is_sum = len(others) > 2 and filled > 1, "sum" in found
    if not {"sum", "mean", "maximum"} & {*found}:
        return Level.NONE
    if not line.label and others[-1].label:
        return Level.SURE
    is_doubtful = (is_rare or is_sum) if ledger.options.totals else (is_rare and is_sum)
    return Level.MAYBE if is_doubtful else Level.NONE


def _equalled(line: Line, others: list[Line], across: list[Line], numerals: Numerals) -> list[str]:
    """The statistics of the others that a line equals wherever it is crossed."""
    found = ["sum", "mean", "maximum", "minimum", "count"] if others and across else []
    for crossing in across:
        try:
            shown, *cells = numerals.read("value", crossing, [line, *others]).exact()
        except InputError:  # whoever needs that cell will say so
            return []
        parts, amount = (
            cast("list[Exact]", [x for x in cells if x is not None]),
            Fraction(shown or 0),
        )
        true: dict[str, list[Exact]] = {
            "sum": [sum(parts)],
            # A pivot table may show a missing bid as 0, and still leave it out of its mean.
            "mean": [Fraction(sum(parts), n or 1) for n in (len(parts), sum(map(bool, parts)))],
            "maximum": [max(parts, default=0)],
            "minimum": [min(parts, default=0)],
            "count": [len(parts)],
        }
        if not (
            found := [x for x in found if any(_is_close(amount, y, x == "mean") for y in true[x])]
        ):
            break
    return found


def _is_close(shown: Fraction, true: Exact, rounded: bool) -> bool:
    """A spreadsheet's own result is only good to 15 digits, and a mean is often rounded."""
    places = next((p for p in range(14) if 10**p % shown.denominator == 0), 14)
    slack = Fraction(1, 2 * 10**places) if rounded and places else Fraction(0)
    return abs(shown - true) <= max(slack, Fraction(true, 10**13))


def _is_suspect(line: Line) -> bool:
    role, level = line.meaning
    extreme = role in ("max_price", "reserve") and bool(_EXTREMES.keys() & concepts(line.label))
    return level < Level.EXACT and (role == "total" or extreme)


def _is_plain(line: Line) -> bool:
    """Whether a line is a bidder or an item as far as its label goes."""
    role, level = line.meaning
    return role in _NAMELIKE or (level < Level.LIKELY and not _is_suspect(line))
