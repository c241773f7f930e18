"""Judge a batch of a log: the fast way where that settles it, and else the slow way.

This is what the workers run.
"""

import json
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError, InternalError
from exactauction.formats.documents import Document
from exactauction.formats.jsontext import NumberText
from exactauction.randomized.draws import Draws
from verify.logs.batches import Batch, Task, opened
from verify.logs.fast_way import Settlement
from verify.logs.findings import KEPT, Findings
from verify.logs.result_lines import result_of
from verify.logs.slow_way import Care, judge_slowly, other_rules
from verify.logs.tally import BatchTally
from verify.logs.terms import Finding, Terms

#: How many auctions that were settled go the slow way too, in a log's first batch and in others.
_RECHECKED = (32, 4)
#: The same for the refuted ones that are tried under other rules.
_EXPLAINED = (64, 4)


class Judged(NamedTuple):
    """A batch's result lines, its findings, and the position after it."""

    text: bytes
    findings: Findings
    #: A message for each invalid auction.
    invalid: list[str]
    file: int
    line: int


@dataclass(frozen=True)
class Auditor:
    """The options that the results depend on."""

    terms: Terms
    care: Care
    #: The share that is cross-checked, and the seed of all samples.
    rate: Fraction
    seed: int
    #: Whether anybody wants the result lines.
    writes: bool

    def judge(self, task: Task) -> Judged:
        """A result for each auction."""
        return _Sitting(self, opened(task)).judged()


class _Sitting:
    """The judging of one batch."""

    def __init__(self, auditor: Auditor, batch: Batch) -> None:
        self._auditor, self._batch, self._terms = auditor, batch, auditor.terms
        self._sampled = np.zeros(len(batch.aside), bool)
        if rate := auditor.rate:
            steps = map(batch.step, range(len(batch.aside)))
            draws = (Draws(auditor.seed, f"{batch.file}:{step}") for step in steps)
            self._sampled[:] = [one.below(rate.denominator) < rate.numerator for one in draws]
        self._fast = Settlement(batch.book, self._terms, batch.aside | self._sampled)
        if not batch.is_table:  # a refuted line gets its witness
            self._fast.settled &= ~self._fast.refuted
        self._slow: dict[int, Finding] = {}
        self._invalid: dict[int, Document] = {}

    def judged(self) -> Judged:
        batch, fast = self._batch, self._fast
        for number in np.flatnonzero(~fast.settled).tolist():
            try:
                self._slow[number] = self._slowly(number)
            except InputError as error:
                self._invalid[number] = {**batch.head(number), "reason": str(error)}
        tally = BatchTally(len(batch.aside), fast.scale)
        self._count(tally)
        audit = tally.finished(self._result)
        audit.first_invalid = list(self._invalid.values())[:KEPT]
        audit.counts["rechecked"] = self._recheck()
        self._explain(tally.refuted, audit)
        everything = range(len(batch.aside) * self._auditor.writes)
        text = "".join(map(_result_line, map(self._result, everything)))
        messages = [f"{batch.place(at)}: {x['reason']}" for at, x in self._invalid.items()]
        return Judged(text.encode(), audit, messages, batch.file, batch.end)

    def _count(self, tally: BatchTally) -> None:
        """Most auctions pass the fast way, and those are counted without a look at each."""
        batch, fast = self._batch, self._fast
        tally.add_prices(*fast.totals())
        tally.add_tolerated(*fast.tolerated())
        special = fast.refuted | ~fast.settled
        for number in np.flatnonzero(special).tolist():
            if number not in self._invalid:
                tally.add(number, self._finding(number), priced=number not in self._slow)
        counts, settled = tally.audit.counts, int(fast.settled.sum())
        counts["certified"] += int((~special).sum())
        counts["invalid"] = len(self._invalid)
        counts["regrets_checked"] += settled * self._terms.has_regrets
        valid = np.ones(len(special), bool)
        valid[list(self._invalid)] = False
        tally.mark("solved", np.flatnonzero(valid & ~batch.book.stated).tolist())
        noted = {*batch.notes, *(at for at, found in self._slow.items() if "note" in found.details)}
        tally.mark("noted", sorted(noted.difference(self._invalid)))

    def _slowly(self, number: int, *, cross_check: bool = True) -> Finding:
        claim = self._batch.claim(number, self._terms)
        sampled = cross_check and bool(self._sampled[number])
        try:
            found = judge_slowly(claim, self._terms, self._auditor.care, self._fast.scale, sampled)
        except InternalError as error:
            raise InternalError(f"{self._batch.place(number)}: {error}") from None
        if self._batch.is_table and "outcome" in found.details:
            names = {"bidders": list(claim.auction.bidders), "items": list(claim.auction.items)}
            found.details["outcome"] = names | found.details["outcome"]
        return found

    def _finding(self, number: int) -> Finding:
        return self._slow.get(number) or self._fast.finding(number)

    def _result(self, number: int) -> Document:
        if number in self._invalid:
            return self._invalid[number]
        batch, fast, found = self._batch, self._fast, self._finding(number)
        details = dict(found.details)
        if note := batch.notes.get(number):
            details["note"] = "; ".join(filter(None, (note, details.get("note"))))
        if number not in self._slow:
            details |= {"regret": "0"} if self._terms.has_regrets else {}
            if not batch.book.stated[number]:
                details["outcome"] = fast.outcome(number, named=batch.is_table)
        found = found._replace(details=details)
        return result_of(batch.head(number), found, fast.scale, self._terms, batch.is_table)

    def _pick(self, numbers: list[int], counts: tuple[int, int], purpose: str) -> list[int]:
        """A seeded sample."""
        batch = self._batch
        if len(numbers) <= (count := counts[batch.start > 0]):
            return numbers
        draws = Draws(self._auditor.seed, f"{purpose}/{batch.file}:{batch.start}")
        stride = len(numbers) // count
        return [numbers[at * stride + draws.below(stride)] for at in range(count)]

    def _recheck(self) -> int:
        """Hold a sample of the fast way's verdicts against those of the slow way."""
        settled, refuted = self._fast.settled, self._fast.refuted
        sample = [
            number
            for kind in (settled & ~refuted, settled & refuted)
            for number in self._pick(np.flatnonzero(kind).tolist(), _RECHECKED, "recheck")
        ]
        for number in sample:
            fast = self._fast.finding(number)
            try:
                slow = self._slowly(number, cross_check=False)
            except InputError as error:
                raise InternalError(
                    f"{self._batch.place(number)}: only the fast check takes it: {error}"
                ) from None
            exact = self._terms.require == "rule" and bool(self._batch.book.stated[number])
            if (ours := _gist(fast, exact)) != (theirs := _gist(slow, exact)):
                raise InternalError(
                    f"{self._batch.place(number)}: the fast check and the checker disagree: "
                    f"{ours} against {theirs}"
                )
        return len(sample)

    def _explain(self, refuted: list[int], audit: Findings) -> None:
        """Each auction of a sample speaks for an equal share of the refuted ones."""
        sample = self._pick(refuted, _EXPLAINED, "explain") if self._terms.require == "rule" else []
        audit.counts["explained"] = len(sample)
        claims = [self._batch.claim(number, self._terms) for number in sample]
        for flags, passing in other_rules(claims).items():
            audit.other_rules[flags] = sum(len(refuted[at :: len(sample)]) for at in passing)


def _gist(found: Finding, exact: bool) -> str:
    """What two ways of judging must agree on. A wrong assignment may have several right ones."""
    verdict = found.verdict
    if exact and found.misassigned:
        return f"{verdict} for its assignment"
    gaps = [format_amount(sale.paid - sale.due) for sale in found.sold if exact]
    return f"{verdict} with the gaps [{', '.join(gaps)}]"


def _result_line(result: Document) -> str:
    text = json.dumps(result)
    if isinstance(result["id"], NumberText):  # an id such as 1.10 goes out as it came in
        text = text.replace(json.dumps(result["id"]), result["id"], 1)
    return text + "\n"
