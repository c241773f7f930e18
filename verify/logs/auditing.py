"""`audit`: judge every auction of a log."""

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from exactauction.base.amounts import AmountLike, format_amount, parse_amount
from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import Document
from exactauction.formats.files import PathLike, check_target, naming
from exactauction.model.auction import Shaped
from exactauction.model.grid import read_tick
from exactauction.reading.logs.feeds import path_of
from exactauction.reading.logs.options import LogOptions
from exactauction.reading.options import Clicks, Roles, TableOptions, Unsettled
from verify.base.status import read_count, read_seconds
from verify.base.workers import Workers
from verify.logs.findings import VERDICTS, Findings
from verify.logs.judging import Auditor
from verify.logs.reading import Logs, digest
from verify.logs.results import Results, ResultsFile
from verify.logs.slow_way import Care
from verify.logs.summary import Audit
from verify.logs.terms import REQUIREMENTS, Terms
from verify.rules.choosing import read_rule
from verify.verdicts.certifying import TIME_LIMIT

Log: TypeAlias = PathLike | Shaped


def audit(
    logs: Log | Sequence[Log],
    *,
    outcomes: Log | Sequence[Log] | None = None,
    rule: str | None = None,
    increment: AmountLike | None = None,
    tolerance: AmountLike | None = None,
    require: str | None = None,
    inclusive_budgets: AmountLike | None = None,
    columns: Roles | None = None,
    outcome_columns: Roles | None = None,
    keep: Mapping[str, str | int | Sequence[str | int]] | None = None,
    clicks: Clicks | None = None,
    repeated: str | None = None,
    sheet: str | None = None,
    units: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    output: PathLike | None = None,
    resume: bool = False,
    cross_check: AmountLike = 0,
    seed: int = 0,
    strict: bool = False,
    check_regrets: bool = False,
    time_limit: float = TIME_LIMIT,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
    on_invalid: Callable[[str], None] | None = None,
) -> Audit:
    """Judge each auction of a log, exactly and in bounded memory. See docs/audit.md.

    Args:
        logs: A file, a folder, "-" for standard input, a frame of pandas or polars, or a list.
        outcomes: The same for a table of winners and prices, if the logs have only bids.
        rule, increment, tolerance: As for `certify`. The default rule is "optimal".
        require: "feasible" or "envy-free" asks for less than "rule", which is the default.
        inclusive_budgets: A tick, on whose grid bidders may pay exactly their maximum prices.
        columns, outcome_columns: By role, the header of a column or its position from 1.
        keep: By header, the cell or the cells of the rows that count.
        clicks, repeated, sheet, units, decimal, delimiter, encoding: As for `read_auction`.
        output: A file that gets a JSON line per auction.
        resume: Go on from where the run for this `output` stopped.
        cross_check: The share of the auctions that also go to the LP and Z3.
        seed: Picks that share, and the sample that checker.py judges again.
        strict: Call a cross-checked auction undecided unless the solvers finish.
        check_regrets: Prove the regrets of auctions with tied maximum prices too.
        time_limit: Seconds for each cross-check.
        jobs: The number of processes, or `None` for all cores.
        scheduler: The address of a Dask cluster to run on.
        progress: It is called with the number of auctions judged so far.
        on_invalid: It is called with a message for each invalid auction.

    Returns:
        The counts, the totals and the worst auctions. It is true if all auctions are certified,
        prints as a report, and gives a row per auction with `to_pandas()`.

    Raises:
        InputError: An argument is malformed, or a table leaves a doubt that an option settles.
        InternalError: The fast check and checker.py disagree.

    Example:
        >>> from verify import audit
        >>> result = audit("examples/auction-log.csv")
        >>> result.counts["refuted"], result.overcharge
        (3, Fraction(5, 4))
    """
    for place, callback in (("progress", progress), ("on_invalid", on_invalid)):
        if callback is not None and not callable(callback):
            raise InputError(f"{place}: expected a function, got {quote(callback)}")
    output = None if output is None else path_of(output, "output")
    terms = _terms(rule, increment, tolerance, require, inclusive_budgets)
    care = Care(strict, read_seconds(time_limit, "time_limit"), check_regrets)
    auditor = Auditor(
        terms, care, _rate(cross_check, terms, care), read_count(seed, "seed", 0), bool(output)
    )
    table = TableOptions(
        sheet=sheet,
        repeated=repeated,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
        clicks=clicks,
        units=units,
    )
    columns, outcome_columns, keep = (
        {} if x is None else x for x in (columns, outcome_columns, keep)
    )
    options = LogOptions(table, columns, outcome_columns, keep, terms.rule.name == "gsp")
    run = _Run(partial(Logs, logs, outcomes, options), auditor, jobs, scheduler)
    opened, workers = run.logs(), Workers(jobs, scheduler)
    job = _job(opened, auditor, options, output, resume)
    with _started(workers), opened:
        _check_what_is_logged(opened, require)
        with Results() if output is None else ResultsFile(output, job, resume=resume) as results:
            for judged in workers.map(auditor.judge, opened.tasks(*results.position)):
                for message in judged.invalid:
                    if on_invalid:
                        on_invalid(message)
                results.add(judged)
                if progress:
                    progress(results.audit.lines)
    return _completed(results.audit, opened, run, output)


@dataclass(frozen=True)
class _Run:
    """How to get an audit's results again."""

    logs: Callable[[], Logs]
    auditor: Auditor
    jobs: int | None
    scheduler: str | None

    def results(self, audit: Audit, output: str | None) -> Iterator[Document]:
        counts = dict.fromkeys(VERDICTS, 0)
        for line in self._lines(output):
            result = json.loads(line)
            counts["certified" if result["verdict"] == "within" else result["verdict"]] += 1
            yield result
        if not counts.items() <= audit.counts.items():
            raise InputError(f"{output or 'the log'} has changed since the audit")

    def _lines(self, output: str | None) -> Iterator[bytes]:
        if output is not None:
            with naming(output), open(output, "rb") as file:
                yield from file
            return
        with Workers(self.jobs, self.scheduler) as workers, self.logs() as logs:
            for judged in workers.map(replace(self.auditor, writes=True).judge, logs.tasks()):
                yield from judged.text.splitlines()


@contextmanager
def _started(workers: Workers) -> Iterator[None]:
    """Start the workers before a table is loaded, so that they hold none of its memory."""
    with workers:
        list(workers.map(int, ()))
        yield


def _terms(
    rule: str | None,
    increment: AmountLike | None,
    tolerance: AmountLike | None,
    require: str | None,
    tick: AmountLike | None,
) -> Terms:
    if require not in (None, *REQUIREMENTS):
        raise InputError(f"require: expected {', '.join(REQUIREMENTS)}, got {quote(require)}")
    return Terms(
        read_rule(rule, increment, tolerance, inclusive_budgets=tick),
        require or "rule",
        None if tick is None else read_tick(tick, "inclusive_budgets"),
    )


def _rate(cross_check: AmountLike, terms: Terms, care: Care) -> Fraction:
    rate = Fraction(parse_amount(cross_check, "cross_check"))
    if rate > 1:
        raise InputError(f"cross_check: expected a share from 0 to 1, got {format_amount(rate)}")
    if rate and (terms.require != "rule" or not terms.rule.cross_checks):
        raise InputError("--cross-check: no solver applies under --rule gsp, or with --require")
    if care.check_regrets and not terms.has_regrets:
        raise InputError("--check-regrets: an audit finds regrets under the full rule optimal only")
    return rate


def _check_what_is_logged(logs: Logs, require: str | None) -> None:
    if (table := logs.table) is None or not table.auctions:
        return
    if require not in (None, "rule") and not table.has_outcomes:
        raise InputError(f"--require {require}: the log has no winners or prices to judge")
    if require is None and table.has_outcomes and not table.has_losers:
        raise Unsettled(
            f"{logs.sources[0].name}: no losing bid is logged, so no second price can be checked",
            "check floors and bids alone with --require feasible, "
            "or say --require rule if nobody else did bid",
        )


def _job(
    logs: Logs, auditor: Auditor, options: LogOptions, output: str | None, resume: bool
) -> Document:
    """What identifies the run in its resume file."""
    if resume and (output is None or not logs.is_repeatable):
        raise InputError("--resume needs --output, and logs that are files")
    if output is None:
        return {}
    if output == "-" or (os.path.exists(output) and not os.path.isfile(output)):
        raise InputError(f"{output}: the results need an ordinary file")
    names = [source.name for source in (*logs.sources, *logs.outcomes)]
    for ending in ("", ".partial", ".resume"):
        check_target(f"{output}{ending}", *names)
    terms, care = auditor.terms, auditor.care
    return {
        "the logs' names": names,
        "the logs' content": list(map(digest, names)) if logs.is_repeatable else None,
        "--cross-check": format_amount(auditor.rate),
        "--seed": auditor.seed,
        "--strict": care.strict,
        "--time-limit": care.time_limit,
        # An earlier release's file lacks the keys from here on, which matches `None`.
        "--check-regrets": care.check_regrets or None,
        "the rule": terms.rule.flags or None,
        "--require": None if terms.require == "rule" else terms.require,
        "--inclusive-budgets": terms.tick and format_amount(terms.tick),
        "--outcomes": len(logs.outcomes) or None,
        "the options for reading": options.given() or None,
    }


def _completed(findings: Findings, logs: Logs, run: _Run, output: str | None) -> Audit:
    """Add what is about the run as a whole."""
    audit, terms = Audit(**vars(findings)), run.auditor.terms
    amounts = {"increment": terms.rule.increment, "tolerance": terms.rule.tolerance}
    audit.terms = {"rule": terms.rule.name, "require": terms.require}
    audit.terms |= {name: format_amount(x) for name, x in amounts.items() if x is not None}
    if table := logs.table:
        audit.reading, audit.notes, audit.rows_left_out = (
            table.reading,
            table.notes,
            table.rows_left_out,
        )
    if output is not None or not logs.has_pipes:
        vars(audit)["_results"] = partial(run.results, audit, output and os.path.abspath(output))
    return audit
