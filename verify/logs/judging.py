"""Judge the lines of a log. This is what the workers run."""

import json
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from exactauction.analysis.lies import regret_from
from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError, InternalError, quote
from exactauction.formats.documents import (
    Document,
    auction_from_document,
    bare_outcome_document,
    is_canonical,
    read_object,
)
from exactauction.formats.jsontext import NumberText, parse_json
from exactauction.formats.outcome_reading import completed_outcome, outcome_fields
from exactauction.method.runner import load_compiler
from exactauction.randomized.draws import Draws
from verify.logs.chunks import Chunk
from verify.logs.summary import Audit, worst
from verify.verdicts.certifying import cross_check, is_finished
from verify.verdicts.judge import Judgement, judge

_KEYS = ("id", "auction", "outcome")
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
            findings.counts[str(result["verdict"])] += 1
            if result.get("overcharge", "0") != "0":
                findings.worst_overcharge.append(result)
            if result.get("regret", "0") != "0":
                findings.worst_regret.append(result)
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
        entry = _parsed(line)
        if isinstance(entry, dict):
            result["id"] = _identifier(entry.get("id"))
        read_object(entry, "a log line", _KEYS, required=("auction",))
        auction, outcome = auction_from_document(entry["auction"]), entry.get("outcome")
        claimed = None
        if outcome is not None:
            tell = partial(result.__setitem__, "note")
            claimed = completed_outcome(auction, *outcome_fields(auction, outcome), tell)
        judgement = judge(
            auction, claimed, entry["auction"] if is_canonical(entry["auction"]) else None
        )
        lies = regret_from(judgement.certificate).lies
        result["verdict"] = "refuted" if judgement.violations else "certified"
        result["regret"] = format_amount(max([lie.gain for lie in lies], default=0))
        counts["gameable"] += bool(lies)
        if judgement.violations:
            result["overcharge"] = format_amount(_overcharge(judgement))
            result["reason"] = judgement.violations[0].message
        if claimed is None:
            counts["solved"] += 1
            result["outcome"] = bare_outcome_document(judgement.outcome)
        if sampled:
            verdict = cross_check(judgement, strict=self.strict, time_limit=self.time_limit)
            result["verdict"] = verdict.status
            result["checks"] = {"lp": verdict.lp.status, "misreports": verdict.misreports.status}
            counts["cross_checked"] += 1
            counts["cross_checks_unfinished"] += not is_finished(verdict.lp, verdict.misreports)


def _parsed(line: bytes | str) -> Document:
    if isinstance(line, str):
        raise InputError(line)
    try:
        entry: Document = parse_json(line.decode().lstrip("\ufeff").rstrip())
    except UnicodeError:
        raise InputError("not valid UTF-8") from None
    return entry


def _identifier(raw: object) -> object:
    if isinstance(raw, list | dict) or (isinstance(raw, NumberText) and not raw[-1].isdigit()):
        raise InputError(f"id: expected text or a number, got {quote(raw)}")
    return raw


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
