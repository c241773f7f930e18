"""`audit`: judge every auction of a log."""

import os
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from exactauction.base.amounts import AmountLike, format_amount, parse_amount
from exactauction.base.errors import InputError, quote
from exactauction.formats.files import PathLike, check_target, naming
from verify.base.status import read_count, read_seconds
from verify.base.workers import Workers
from verify.logs.chunks import digest, is_repeatable, read_chunks
from verify.logs.judging import Auditor
from verify.logs.results import Results, ResultsFile
from verify.logs.summary import Audit
from verify.verdicts.certifying import TIME_LIMIT


def audit(
    logs: PathLike | Sequence[PathLike],
    *,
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
    """Judge each line of JSON Lines logs by certificate and regret, in constant memory.

    The options are those of `exactauction audit`. `progress` is called with the number of lines
    judged, and `on_invalid` with a message for each bad line.
    """
    paths = list(logs) if isinstance(logs, Iterable) and not isinstance(logs, str) else [logs]
    names = tuple(_name(path, "logs") for path in paths)
    output = None if output is None else _name(output, "output")
    for place, callback in (("progress", progress), ("on_invalid", on_invalid)):
        if callback is not None and not callable(callback):
            raise InputError(f"{place}: expected a function, got {quote(callback)}")
    for name in filter("-".__ne__, names):
        with naming(name):
            os.stat(name)
    rate = Fraction(parse_amount(cross_check, "cross_check"))
    if rate > 1:
        raise InputError(f"cross_check: expected a share from 0 to 1, got {format_amount(rate)}")
    auditor = Auditor(
        names,
        rate,
        read_count(seed, "seed", 0),
        strict,
        read_seconds(time_limit, "time_limit"),
        check_regrets,
    )
    with Workers(jobs, scheduler) as workers, _results(auditor, output, resume) as results:
        for judged in workers.map(auditor.judge_chunk, read_chunks(names, *results.position)):
            for bad in judged.findings.first_invalid:
                if on_invalid:
                    on_invalid(f"{bad['file']}, line {bad['line']}: {bad['reason']}")
            results.add(judged)
            if progress:
                progress(results.audit.lines)
    return results.audit


def _name(path: object, place: str) -> str:
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(name, str) or "\0" in name:
        raise InputError(f"{place}: expected the path of a file, got {quote(path)}")
    return name


def _results(auditor: Auditor, output: str | None, resume: bool) -> Results:
    repeatable = all(map(is_repeatable, auditor.names))
    if resume and (output is None or not repeatable):
        raise InputError("--resume needs --output, and logs that are files")
    if output is None:
        return Results()
    if output == "-" or (os.path.exists(output) and not os.path.isfile(output)):
        raise InputError(f"{output}: the results need an ordinary file")
    for ending in ("", ".partial", ".resume"):
        check_target(f"{output}{ending}", *auditor.names)
    job = {
        "the logs' names": auditor.names,
        "the logs' content": list(map(digest, auditor.names)) if repeatable else None,
        "--cross-check": format_amount(auditor.rate),
        "--seed": auditor.seed,
        "--strict": auditor.strict,
        "--time-limit": auditor.time_limit,
        "--check-regrets": auditor.check_regrets or None,  # which an earlier release's file matches
    }
    return ResultsFile(output, job, resume=resume)
