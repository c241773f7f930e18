"""`exactauction audit`."""

from typing import Any

import click

from exactauction.base.errors import printable
from exactauction.cli.certify import time_limit_option
from exactauction.cli.exits import Exit, exit_for
from exactauction.cli.outputs import Outputs, json_option
from exactauction.cli.searching import worker_options, working
from verify.logs.auditing import audit
from verify.logs.summary import audit_blocks, audit_document


@click.command("audit")
@click.argument("logs", metavar="LOG...", nargs=-1, required=True)
@click.option("--output", "-o", metavar="FILE", help="Write a result line per input line.")
@click.option("--resume", is_flag=True, help="Go on from where the run for this --output stopped.")
@click.option(
    "--cross-check", metavar="RATE", default="0", help="The share to send to the LP and Z3."
)
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Picks that sample."
)
@click.option(
    "--strict", is_flag=True, help="Call a line undecided unless its cross-checks finish."
)
@click.option("--check-regrets", is_flag=True, help="Prove the regrets of every line.")
@time_limit_option
@worker_options
@json_option
def command(logs: tuple[str, ...], as_json: bool, **options: Any) -> Exit:
    """Certify every auction of a log.

    LOG is JSON Lines, plain or gzip, or - for standard input. Each line is {"id": ...,
    "auction": {...}, "outcome": {...}}; without an outcome the auction is solved.
    """
    outputs = Outputs(as_json, inputs=logs)
    with working("lines") as progress:
        result = audit(logs, progress=progress, on_invalid=_complain, **options)
    outputs.report(lambda: audit_document(result), lambda: audit_blocks(result))
    return exit_for(result.status)


def _complain(message: str) -> None:
    click.echo(printable(f"invalid: {message}"), err=True)
