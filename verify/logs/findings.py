"""What an audit has found so far, in bounded space."""

from dataclasses import dataclass, field
from fractions import Fraction
from heapq import nlargest
from typing import Final, Literal

from exactauction.base.amounts import MAX_PRICE_DIGITS, format_amount, parse_amount
from exactauction.formats.documents import Document

VERDICTS: Final = ("certified", "refuted", "undecided", "invalid")
#: How many results each list keeps, and of how many bidders the charges are kept.
KEPT: Final = 5
MOST_BIDDERS: Final = 5_000
#: Gaps are counted up to each of these: 1, 2 and 5 times the powers of ten.
EDGES: Final = tuple(Fraction(10) ** power * x for power in range(-9, 13) for x in (1, 2, 5))

_COUNTS = (
    *(*VERDICTS, "solved", "gameable", "cross_checked", "cross_checks_unfinished"),
    *("regrets_checked", "misstated", "noted", "within", "overcharged", "undercharged"),
    *("first_price", "small_gaps", "rechecked", "explained"),
)
_TOTALS = ("paid", "due", "overcharge", "undercharge")
_WORST = ("overcharge", "undercharge", "regret")
_FIRST = ("invalid", "misstated", "noted", "misassigned", "solved")
_MOST_SPANS = 64


@dataclass
class Findings:
    """The fields of an `Audit`, which tells what they mean. A batch has them too."""

    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_COUNTS, 0))
    worst_overcharge: list[Document] = field(default_factory=list)
    worst_regret: list[Document] = field(default_factory=list)
    first_invalid: list[Document] = field(default_factory=list)
    first_misstated: list[Document] = field(default_factory=list)
    first_noted: list[Document] = field(default_factory=list)
    worst_undercharge: list[Document] = field(default_factory=list)
    first_misassigned: list[Document] = field(default_factory=list)
    first_solved: list[Document] = field(default_factory=list)
    faults: dict[str, int] = field(default_factory=dict)
    totals: dict[str, Fraction] = field(default_factory=lambda: dict.fromkeys(_TOTALS, Fraction(0)))
    largest_gap: Fraction = Fraction(0)
    bidders: dict[str, tuple[int, Fraction, Fraction]] = field(default_factory=dict)
    bidders_left_out: bool = False
    other_rules: dict[str, int] = field(default_factory=dict)
    # Wrong prices by their gaps' places from 1 in `EDGES`, which are negative for too little. And
    # refuted auctions with the right assignment, by the place of the widest gap.
    gaps: dict[str, int] = field(default_factory=dict)
    spans: dict[str, int] = field(default_factory=dict)
    # How many of each `stride` auctions in a row are refuted.
    timeline: list[int] = field(default_factory=list)
    stride: int = 1
    terms: dict[str, str] = field(default_factory=lambda: {"rule": "optimal", "require": "rule"})
    reading: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    rows_left_out: int = 0

    @property
    def lines(self) -> int:
        """The number of auctions, the invalid ones included."""
        return sum(self.counts[verdict] for verdict in VERDICTS)

    @property
    def status(self) -> Literal["certified", "within", "refuted", "undecided", "invalid"]:
        """The gravest verdict of any auction. An empty log is undecided."""
        if self.counts["refuted"]:
            return "refuted"
        if self.counts["invalid"]:
            return "invalid"
        if self.counts["undecided"] or not self.lines:
            return "undecided"
        return "within" if self.counts["within"] else "certified"

    @property
    def overcharge(self) -> Fraction:
        """How much the winners of refuted auctions paid above what was due, in all."""
        return self.totals["overcharge"]

    @property
    def undercharge(self) -> Fraction:
        """How much they paid below it."""
        return self.totals["undercharge"]

    @property
    def gameable_share(self) -> Fraction | None:
        """The share of the valid auctions in which some lie pays, if the audit finds regrets."""
        valid = self.lines - self.counts["invalid"]
        has_regrets = (self.terms["rule"], self.terms["require"]) == ("optimal", "rule")
        return Fraction(self.counts["gameable"], valid) if valid and has_regrets else None


def merge(total: Findings, later: Findings) -> None:
    """Add the findings of a later batch. Among equals, the earlier auction stays in front."""
    _extend_timeline(total, later.timeline)
    for name in ("counts", "faults", "totals", "other_rules", "gaps", "spans"):
        sums = getattr(total, name)
        for key, amount in getattr(later, name).items():
            sums[key] = sums.get(key, 0) + amount
    for key in _WORST:
        both = [*getattr(total, f"worst_{key}"), *getattr(later, f"worst_{key}")]
        setattr(total, f"worst_{key}", nlargest(KEPT, both, key=lambda x: exact_amount(x[key])))
    for name in (f"first_{key}" for key in _FIRST):
        setattr(total, name, [*getattr(total, name), *getattr(later, name)][:KEPT])
    total.largest_gap = max(total.largest_gap, later.largest_gap)
    for name, (count, over, under) in later.bidders.items():
        if (own := total.bidders.get(name)) is not None:
            count, over, under = own[0] + count, own[1] + over, own[2] + under
        total.bidders[name] = count, over, under
    total.bidders_left_out |= later.bidders_left_out
    if len(total.bidders) > 2 * MOST_BIDDERS:
        total.bidders, total.bidders_left_out = dict(most_affected(total, MOST_BIDDERS)), True


def most_affected(audit: Findings, count: int) -> list[tuple[str, tuple[int, Fraction, Fraction]]]:
    """The bidders whose prices are off by the most, in all."""
    return nlargest(count, audit.bidders.items(), key=lambda entry: entry[1][1] + entry[1][2])


def saved(audit: Findings) -> Document:
    """The audit as a resume file holds it."""
    return vars(audit) | {
        "totals": {key: format_amount(amount) for key, amount in audit.totals.items()},
        "largest_gap": format_amount(audit.largest_gap),
        "bidders": {
            name: [count, *map(format_amount, sums)]
            for name, (count, *sums) in audit.bidders.items()
        },
    }


def restored(state: Document) -> Findings:
    """The findings in a resume file. An earlier release kept fewer fields, and fewer counts."""
    audit = Findings(**state)
    audit.counts = Findings().counts | audit.counts
    audit.totals |= {key: exact_amount(text) for key, text in state.get("totals", {}).items()}
    audit.largest_gap = exact_amount(state.get("largest_gap", "0"))
    audit.bidders = {
        name: (count, exact_amount(over), exact_amount(under))
        for name, (count, over, under) in state.get("bidders", {}).items()
    }
    return audit


def exact_amount(text: str) -> Fraction:
    """An amount of a result."""
    return Fraction(parse_amount(text, "a result", digits=10 * MAX_PRICE_DIGITS))


def _extend_timeline(total: Findings, refuted: list[int]) -> None:
    """Add a 0 or a 1 for each further auction. Spans are joined in pairs once they are too many."""
    before, spans = total.lines, total.timeline
    while before + len(refuted) > _MOST_SPANS * total.stride:
        spans = [sum(spans[at : at + 2]) for at in range(0, len(spans), 2)]
        total.stride *= 2
    stride = total.stride
    spans += [0] * (-(-(before + len(refuted)) // stride) - len(spans))
    for at in range(before // stride, len(spans)):
        spans[at] += sum(refuted[max(at * stride - before, 0) : (at + 1) * stride - before])
    total.timeline = spans
