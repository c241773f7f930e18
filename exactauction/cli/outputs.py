"""Results on standard output or in files, and progress on standard error."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import click

from exactauction.base.errors import InputError
from exactauction.formats.files import check_target, write_text
from exactauction.formats.jsontext import json_text
from exactauction.report.blocks import Block

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
csv_option = click.option("--csv", metavar="FILE", help="Write the result as CSV.")
certificate_option = click.option("--certificate", metavar="FILE", help="Write the certificate.")
html_option = click.option("--html", metavar="FILE", help="Write a self-contained page.")


class Outputs:
    """A command's outputs. A file named "-" takes the place of the report on standard output."""

    def __init__(
        self, as_json: bool, *targets: str | None, inputs: Iterable[str | None] = ()
    ) -> None:
        self._as_json = as_json
        self._taken = "-" in targets
        if targets.count("-") + as_json > 1:
            raise InputError("only one result can go to standard output")
        used = list(inputs)
        if used.count("-") > 1:
            raise InputError("only one file can come from standard input")
        for target in targets:
            if target is not None and target != "-":
                check_target(target, *used)
                used.append(target)

    def write(self, target: str | None, text: Callable[[], str]) -> None:
        """Write a file, if it was asked for."""
        if target == "-":
            _print(text(), is_data=True)
        elif target is not None:
            write_text(target, text())

    def report(self, document: Callable[[], object], blocks: Callable[[], Iterable[Block]]) -> None:
        """Print the result, for a program or for a person."""
        if self._as_json:
            _print(json_text(document()), is_data=True)
        elif not self._taken:
            from exactauction.report.terminal import rendered

            for_terminal = sys.stdout is not None and sys.stdout.isatty()
            _print(rendered(blocks(), for_terminal=for_terminal), is_data=False)


def buffer_output() -> None:
    """Undo `python -u`, under which Python takes a write that was cut short for a whole one."""
    stream = sys.stdout
    if isinstance(stream, io.TextIOWrapper) and isinstance(stream.buffer, io.RawIOBase):
        binary = io.BufferedWriter(stream.buffer)
        sys.stdout = io.TextIOWrapper(binary, stream.encoding, stream.errors, line_buffering=True)


def discard_unwritten() -> None:
    """Drop what a standard stream cannot get rid of, or Python would fail on it as it exits."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _print(text: str, *, is_data: bool) -> None:
    """Data leaves as the bytes of its file would. A report follows the reader's locale."""
    stream = sys.stdout
    if stream is None:
        raise InputError("standard output: is closed")
    try:
        if is_data and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Windows calls a closed pipe an invalid argument.
        if error.errno in (errno.EPIPE, errno.EINVAL):
            raise BrokenPipeError from None
        raise InputError(f"standard output: {error.strerror}") from None


@contextmanager
def progress_bar(unit: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """Show a count on a terminal. Yields the function that sets it."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if not console.is_terminal:  # in Rich 13, even a disabled bar leaves a blank line
        yield lambda count: None
        return
    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        unit,
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(unit, total=total)
        yield lambda count: bar.update(task, completed=count)
