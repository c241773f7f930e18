"""The options that `hunt`, `gate`, `prove` and `audit` share."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from typing import NoReturn

import click

from exactauction.base.errors import InputError
from exactauction.cli.inputs import AuctionFile, Command
from exactauction.cli.outputs import Outputs, progress_bar
from exactauction.formats.options import TableOptions
from exactauction.model.auction import Auction
from verify.mechanisms.subject import TIMEOUT
from verify.search.corpus import counterexample_text, is_log, save
from verify.search.counterexample import Counterexample
from verify.search.plan import MAX_SIDE
from verify.strategies.domain import LIMITS

mechanism_option = click.option(
    "--mechanism",
    metavar="MODULE:FUNCTION",
    help="A Python mechanism. Default: the built-in method.",
)
output_option = click.option(
    "--output", "-o", metavar="FILE", help="Save a counterexample here, not under a new name."
)


def _read_like(_: click.Context, __: click.Parameter, path: str | None) -> Auction | str | None:
    """Read a single auction here, so that the user is told how a table was read."""
    if path is None or is_log(path):
        return path
    try:
        return AuctionFile(path, TableOptions(), None).read().auction
    except InputError as error:
        hint = "; `convert` takes that option, and --like its result" if " --" in str(error) else ""
        raise InputError(f"{error}{hint}") from None


def search_options(command: Command) -> Command:
    """The options that `verify.hunt` and `verify.gate` take under the same names."""
    bound = click.IntRange(0, MAX_SIDE)
    flag = partial(click.option, is_flag=True, default=None)
    for option in (
        click.option(
            "--like",
            metavar="FILE",
            callback=_read_like,
            help="Infer the domain from an auction or a log.",
        ),
        click.option(
            "--inclusive-budgets",
            metavar="TICK",
            help="A bidder may pay exactly her maximum price.",
        ),
        flag("--sponsored", help="Only sponsored search, with amounts per click."),
        click.option("--min-items", type=bound, metavar="N", help="The fewest items."),
        click.option("--min-bidders", type=bound, metavar="N", help="The fewest bidders."),
        flag("--no-blanks", help="Every bidder bids on every item."),
        flag("--no-reserves", help="Every reserve is 0."),
        click.option(
            "--limits", type=click.Choice(LIMITS), help="The kind of maximum prices. Default: any."
        ),
        click.option("--max-amount", metavar="A", help="The largest amount."),
        click.option("--tick", metavar="T", help="Every amount is a multiple of this."),
        click.option(
            "--timeout", default=TIMEOUT, show_default=True, help="Seconds for one answer."
        ),
        click.option("--max-items", type=bound, metavar="N", help="Bound the inputs' items."),
        click.option("--max-bidders", type=bound, metavar="N", help="Bound the inputs' bidders."),
        click.option("--examples", type=click.IntRange(min=1), metavar="N", help="Inputs to try."),
        click.option(
            "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Default: 0."
        ),
        click.option("--command", metavar='"PROGRAM ARGS"', help="A mechanism in any language."),
        mechanism_option,
    ):
        option(command)
    return command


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
