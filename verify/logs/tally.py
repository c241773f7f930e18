"""Add up the findings of one batch, in its own units."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable
from fractions import Fraction
from heapq import nlargest

from exactauction.base.amounts import MAX_PRICE_DIGITS, Exact, parse_amount
from exactauction.formats.documents import Document
from verify.logs.findings import EDGES, KEPT, MOST_BIDDERS, Findings
from verify.logs.terms import Finding, Sale

_EDGES = list(map(float, EDGES))
#: A gap is small if the price is this many times as much.
_SMALL = 5
#: Such a bidder is somebody else in each auction.
_UNNAMED = re.compile("bidder [0-9]+")


class BatchTally:
    """Findings go in by their auctions' numbers, in order."""

    def __init__(self, count: int, scale: int) -> None:
        self.audit, self._scale = Findings(timeline=[0] * count), scale
        self.refuted: list[int] = []
        self._totals: dict[str, Exact] = defaultdict(int)
        #: For each list of results that an audit keeps: the auctions, with their weights if any.
        self._lists: dict[str, list[tuple[Exact, int]]] = defaultdict(list)
        self._bidders: dict[str, list[Exact]] = defaultdict(lambda: [0, 0, 0])
        self._gaps, self._spans = Counter[int](), Counter[int]()

    def add_prices(self, paid: Exact, due: Exact) -> None:
        """Count what sold items cost, and what is due for them."""
        self._totals["paid"] += paid
        self._totals["due"] += due

    def add_tolerated(self, count: int, largest: Fraction) -> None:
        """Count auctions that pass only by the tolerance."""
        self.audit.counts["within"] += count
        self.audit.largest_gap = max(self.audit.largest_gap, largest)

    def mark(self, count: str, numbers: list[int]) -> None:
        """Count some auctions as solved or as noted."""
        self.audit.counts[count] = len(numbers)
        self._lists[f"first_{count}"] = [(0, number) for number in numbers[:KEPT]]

    def add(self, number: int, found: Finding, *, priced: bool) -> None:
        """Count an auction. If it is `priced`, its prices have been counted."""
        self.audit.counts[found.verdict] += 1
        sold = found.sold
        if not priced:
            self.add_prices(sum(sale.paid for sale in sold), sum(sale.due for sale in sold))
            self._add_details(number, found.details)
        if found.fault:
            self._add_fault(number, found, sold)
        elif gaps := [sale.gap for sale in sold if sale.paid != sale.due]:
            self.add_tolerated(1, max(gaps))

    def finished(self, result: Callable[[int], Document]) -> Findings:
        """The batch's audit. `result` gives an auction's result line."""
        audit, scale = self.audit, self._scale
        for name, entries in self._lists.items():
            best = nlargest(KEPT, entries, key=lambda entry: entry[0])
            setattr(audit, name, [result(number) for _, number in best])
        audit.totals |= {name: Fraction(units, scale) for name, units in self._totals.items()}
        audit.gaps = {str(edge): count for edge, count in self._gaps.items()}
        audit.spans = {str(edge): count for edge, count in self._spans.items()}
        named = [own for own in self._bidders.items() if not _UNNAMED.fullmatch(own[0])]
        kept = nlargest(MOST_BIDDERS, named, key=lambda x: x[1][1] + x[1][2])
        audit.bidders_left_out = len(kept) < len(named)
        audit.bidders = {
            name: (int(count), Fraction(over, scale), Fraction(under, scale))
            for name, (count, over, under) in kept
        }
        return audit

    def _add_details(self, number: int, details: Document) -> None:
        for count in details["counts"]:
            self.audit.counts[count] += 1
        if "misstated" in details:
            self.audit.counts["misstated"] += 1
            self._lists["first_misstated"].append((0, number))
        if (regret := details.get("regret", "0")) != "0":
            amount = parse_amount(regret, "regret", digits=10 * MAX_PRICE_DIGITS)
            self._lists["worst_regret"].append((amount, number))

    def _add_fault(self, number: int, found: Finding, sold: list[Sale]) -> None:
        audit = self.audit
        self.refuted.append(number)
        audit.timeline[number] = 1
        audit.faults[found.fault] = audit.faults.get(found.fault, 0) + 1
        over: Exact = 0
        under: Exact = 0
        widest, small, at_bid = 0, True, bool(sold)
        for _, bidder, _, paid, due, bid, per in sold:
            at_bid = at_bid and paid == bid
            if gap := paid - due if paid > due else due - paid:
                own, edge = self._bidders[str(bidder)], _edge(gap, per)
                own[0] += 1
                own[1 + (paid < due)] += gap
                over, under = (over + gap, under) if paid > due else (over, under + gap)
                self._gaps[edge if paid > due else -edge] += 1
                widest, small = max(widest, edge), small and _SMALL * gap <= due
        for name, amount in (("overcharge", over), ("undercharge", under)):
            if amount:
                self._totals[name] += amount
                self._lists[f"worst_{name}"].append((amount, number))
                audit.counts[f"{name}d"] += 1
        audit.counts["first_price"] += at_bid and over > 0
        if found.misassigned:
            self._lists["first_misassigned"].append((0, number))
        else:
            self._spans[widest] += 1
            audit.counts["small_gaps"] += small


def _edge(gap: Exact, per: Exact) -> int:
    """The place from 1 of the first of `EDGES` that covers a gap. It only serves the report."""
    return 1 + (len(_EDGES) if gap > per * 10**20 else bisect_left(_EDGES, float(gap / per)))
