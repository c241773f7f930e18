"""The options that `hunt`, `gate`, `prove` and `audit` share."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import NoReturn

import click

from exactauction.cli.inputs import Command
from exactauction.cli.outputs import Outputs, progress_bar
from exactauction.formats.writing import to_json
from verify.mechanisms.subject import TIMEOUT
from verify.search.corpus import save
from verify.search.results import Counterexample

mechanism_option = click.option(
    "--mechanism",
    metavar="MODULE:FUNCTION",
    help="A Python mechanism. Default: the built-in method.",
)
output_option = click.option(
    "--output", "-o", metavar="FILE", help="Save a counterexample here, not under a new name."
)


def search_options(command: Command) -> Command:
    """The options that `verify.hunt` and `verify.gate` take under the same names."""
    bound = click.IntRange(0, 20)
    for option in (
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
        return save(found.auction, ".")
    outputs.write(target, lambda: to_json(found.auction))
    return target
