"""Judge the lines of a log. This is what the workers run."""

import json
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactauction.analysis.lies import Regret, regret_from
from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError, InternalError
from exactauction.formats.documents import (
    Document,
    auction_from_document,
    bare_outcome_document,
    is_canonical,
)
from exactauction.formats.jsontext import NumberText
from exactauction.formats.outcome_reading import outcome_from_document
from exactauction.method.runner import load_compiler
from exactauction.randomized.draws import Draws
from verify.logs.chunks import Chunk
from verify.logs.entries import identifier, parse_line, read_entry
from verify.logs.summary import Audit, record, worst
from verify.verdicts.certifying import cross_check, is_finished
from verify.verdicts.judge import Judgement, judge
from verify.verdicts.regrets import checked_proof
from verify.verdicts.verdict import Verdict

_LONG_LOG = 1_000  # lines; from here on, loading the compiler pays if auctions have to be solved


class Judged(NamedTuple):
    """A chunk's result lines, its findings, and the position after it."""

    text: bytes
    findings: Audit
    file: int
    line: int


@dataclass(frozen=True)
class Auditor:
    """The options that the results depend on."""

    #: How the results name each log.
    names: tuple[str, ...]
    rate: Fraction
    seed: int
    strict: bool
    time_limit: float
    check_regrets: bool

    def judge_chunk(self, chunk: Chunk) -> Judged:
        """A result for each line that is not blank."""
        findings, texts = Audit(), []
        for number, line in enumerate(chunk.lines, start=chunk.start):
            if line.isspace():
                continue
            result = {
                "id": None,
                "verdict": "invalid",
                "file": self.names[chunk.file],
                "line": number,
            }
            try:
                self._judge_line(
                    line, result, findings.counts, self._is_sampled(chunk.file, number)
                )
            except InputError as error:
                result["reason"] = str(error).removeprefix("line 1, ")
                findings.first_invalid.append(result)
            except InternalError as error:
                raise InternalError(f"{result['file']}, line {number}: {error}") from None
            record(findings, result)
            texts.append(_result_line(result))
        last_line = chunk.start + len(chunk.lines) - 1
        if last_line >= _LONG_LOG and 4 * findings.counts["solved"] > len(texts):
            load_compiler()
        findings.worst_overcharge = worst(findings.worst_overcharge, "overcharge")
        findings.worst_regret = worst(findings.worst_regret, "regret")
        return Judged("".join(texts).encode(), findings, chunk.file, last_line)

    def _is_sampled(self, file: int, line: int) -> bool:
        rate = self.rate
        return (
            bool(rate)
            and Draws(self.seed, f"{file}:{line}").below(rate.denominator) < rate.numerator
        )

    def _judge_line(
        self, line: bytes | str, result: Document, counts: dict[str, int], sampled: bool
    ) -> None:
        fields = parse_line(line)
        result["id"] = identifier(fields)
        document, outcome, notes = read_entry(fields)
        auction = auction_from_document(document)
        claimed = None if outcome is None else outcome_from_document(auction, outcome)
        source = document if is_canonical(document) else None
        judgement = judge(auction, claimed and claimed.outcome, source)
        if notes := notes + (claimed.notes if claimed else ()):
            result["note"] = "; ".join(notes)
        if claimed and claimed.contradictions:
            result["misstated"] = "; ".join(claimed.contradictions)
        verdict = None
        if sampled:
            verdict = cross_check(judgement, strict=self.strict, time_limit=self.time_limit)
        regret, checked = self._regret(judgement, verdict)
        result["verdict"] = "refuted" if judgement.violations else "certified"
        result["regret"] = format_amount(max([lie.gain for lie in regret.lies], default=0))
        counts["gameable"] += not regret.truthful
        counts["regrets_checked"] += checked
        if judgement.violations:
            result["overcharge"] = format_amount(_overcharge(judgement))
            result["reason"] = judgement.violations[0].message
        if claimed is None:
            counts["solved"] += 1
            result["outcome"] = bare_outcome_document(judgement.outcome)
        if verdict is not None:
            result["verdict"] = verdict.status
            result["checks"] = {"lp": verdict.lp.status, "misreports": verdict.misreports.status}
            counts["cross_checked"] += 1
            counts["cross_checks_unfinished"] += not is_finished(verdict.lp, verdict.misreports)

    def _regret(self, judgement: Judgement, verdict: Verdict | None) -> tuple[Regret, bool]:
        """The line's regrets, and whether the checker has accepted a proof of them."""
        if verdict is not None and verdict.regret_certificate is not None:
            return verdict.regret_certificate.regret, True
        if self.check_regrets:
            return checked_proof(judgement).regret, True
        return regret_from(judgement.certificate), judgement.certificate.proves_truthful


def _overcharge(judgement: Judgement) -> Fraction:
    """How much more than their minimum prices the sold items cost, in all."""
    prices, least = judgement.outcome.prices, judgement.certificate.outcome.prices
    sold = (item for item in set(judgement.outcome.assignment) if item is not None)
    return sum((max(prices[item] - least[item], Fraction(0)) for item in sold), Fraction(0))


def _result_line(result: Document) -> str:
    text = json.dumps(result)
    if isinstance(result["id"], NumberText):  # an id such as 1.10 goes out as it came in
        text = text.replace(json.dumps(result["id"]), result["id"], 1)
    return text + "\n"
