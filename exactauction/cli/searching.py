"""The options that `hunt`, `gate`, `prove` and `audit` share."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial, reduce
from typing import Any, NoReturn

import click

from exactauction.base.errors import InputError, quote
from exactauction.cli.inputs import AuctionFile, Command, table_options
from exactauction.cli.outputs import Outputs, progress_bar
from exactauction.cli.rules import rule_options, tolerance_option
from exactauction.reading.options import TableOptions
from verify.mechanisms.subject import TIMEOUT
from verify.search.corpus import counterexample_text, save
from verify.search.counterexample import Counterexample
from verify.search.infer_domain import READING, is_many
from verify.strategies.domain import LIMITS
from verify.strategies.flags import MAX_SIDE
from verify.strategies.presets import PRESETS

mechanism_option = click.option(
    "--mechanism",
    metavar="MODULE:FUNCTION",
    help="A Python mechanism. Default: the built-in method.",
)
output_option = click.option(
    "--output", "-o", metavar="FILE", help="Save a counterexample here. Default: a new file."
)


def with_like_read(options: dict[str, Any]) -> dict[str, Any]:
    """The keywords for a search. One auction of `--like` is read now, to tell the user how."""
    options = options | {name: options[name] or None for name in READING}
    reading = {name: options[name] for name in READING if options[name]}
    if (path := options["like"]) is None or is_many(path, reading):
        return options
    try:
        auction = AuctionFile(path, TableOptions(**reading), None).read().auction
    except InputError as error:
        hint = "; `convert` takes that option, and --like its result" if " --" in str(error) else ""
        raise InputError(f"{error}{hint}") from None
    return options | dict.fromkeys(READING) | {"like": auction}


def _cells(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, list[str]]:
    cells: dict[str, list[str]] = {}
    for column, equals, cell in (argument.partition("=") for argument in given):
        if not equals:
            raise InputError(f"--keep: expected COLUMN=VALUE, got {quote(column)}")
        cells.setdefault(column.strip(), []).append(cell.strip())
    return cells


def _all_of(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """One decorator for several options, which `--help` shows in this order."""
    return lambda command: reduce(lambda inner, option: option(inner), options[::-1], command)


_side = partial(click.option, type=click.IntRange(0, MAX_SIDE), metavar="N")
_switch = partial(click.option, default=None)

#: The preset and the domain, but for the shape and the rule. `None` is an option not given.
domain_options = _all_of(
    click.option(
        "--preset",
        type=click.Choice(list(PRESETS)),
        help="A usual kind of mechanism. It sets a rule and a domain, and your own flags win.",
    ),
    click.option("--tick", metavar="T", help="Every amount is a multiple of this."),
    click.option("--max-amount", metavar="A", help="The largest amount."),
    click.option(
        "--limits", type=click.Choice(LIMITS), help="The kind of maximum prices. Default: any."
    ),
    _switch("--no-reserves/--reserves", help="Every reserve is 0. Default: reserves."),
    _switch("--one-reserve/--any-reserves", help="All items share one reserve. Default: any."),
    _switch("--no-blanks/--blanks", help="Every bidder bids on every item. Default: blanks."),
    _switch("--square/--no-square", help="As many bidders as items. Default: no."),
    _switch("--sponsored/--no-sponsored", help="Only slots, with bids per click. Default: no."),
    _switch("--quality/--no-quality", help="Slots, and a quality score per bidder. Default: no."),
    click.option(
        "--inclusive-budgets",
        metavar="TICK",
        help="A price may equal a maximum price, on this grid. Default: it may not.",
    ),
)

#: The options that `verify.hunt` and `verify.gate` take under the same names.
search_options = _all_of(
    mechanism_option,
    click.option(
        "--command", metavar='"PROGRAM ARGS"', help="A mechanism in any language. Default: none."
    ),
    click.option("--seed", type=click.IntRange(min=0), default=0, help="Picks the inputs."),
    click.option(
        "--examples",
        type=click.IntRange(min=1),
        metavar="N",
        help="Inputs to try. Default: the claim's own number, mostly 1,500.",
    ),
    click.option("--timeout", default=TIMEOUT, help="Seconds for one answer."),
    rule_options,
    tolerance_option,
    domain_options,
    _side("--min-bidders", help="The fewest bidders. Default: 0."),
    _side("--max-bidders", help="The most bidders. Default: the claim's own bound, up to 260."),
    _side("--min-items", help="The fewest items. Default: 0."),
    _side("--max-items", help="The most items. Default: the claim's own bound, up to 260."),
    click.option("--like", metavar="FILE", help="Infer the domain from an auction or a log."),
    click.option(
        "--keep",
        metavar="COLUMN=VALUE",
        multiple=True,
        callback=_cells,
        help="Of the log of --like, read only the rows with this cell. Default: all rows.",
    ),
    table_options("columns", "clicks", "repeated"),
)


def worker_options(command: Command) -> Command:
    """`--jobs` and `--scheduler`."""
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")(command)
    jobs = click.IntRange(1, 1024)
    return click.option(
        "--jobs", "-j", type=jobs, metavar="N", help="Processes. Default: all cores."
    )(command)


@contextmanager
def working(unit: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Show progress, keep users' prints out of the result, and clean up when told to stop."""

    def stop(*_: object) -> NoReturn:
        raise KeyboardInterrupt

    names = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # A signal that the caller ignores, as under `nohup`, stays ignored.
    ours = [name for name in names if signal.getsignal(name) == signal.SIG_DFL]
    for name in ours:
        signal.signal(name, stop)
    try:
        with redirect_stdout(sys.stderr), progress_bar(unit, total) as progress:
            yield progress
    finally:
        for name in ours:
            signal.signal(name, signal.SIG_DFL)


def keep(found: Counterexample | None, outputs: Outputs, target: str | None) -> str | None:
    """Save a counterexample as an auction file, and return where."""
    if found is None:
        return None
    if target is None:
        return save(found, ".")
    outputs.write(target, lambda: counterexample_text(found))
    return target
