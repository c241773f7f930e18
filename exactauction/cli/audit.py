"""`exactauction audit`."""

import re
from collections.abc import Callable
from typing import Any

import click

from exactauction.base.errors import InputError, printable, quote
from exactauction.cli.certify import time_limit_option
from exactauction.cli.exits import Exit, exit_for
from exactauction.cli.help import GroupedCommand
from exactauction.cli.inputs import Command, table_options
from exactauction.cli.outputs import Outputs, html_option, json_option
from exactauction.cli.rules import rule_options, tolerance_option
from exactauction.cli.searching import worker_options, working
from verify.logs.terms import REQUIREMENTS


def _pairs(
    _: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> dict[str, list[str]]:
    """Parse NAME=TEXT,... A name may repeat, and a comma that no name follows is part of a text."""
    pairs: dict[str, list[str]] = {}
    for part in (part for argument in given for part in re.split(",(?=[^,]*=)", argument)):
        name, equals, text = part.partition("=")
        if not equals:
            raise InputError(f"{option.opts[0]}: expected {option.metavar}, got {quote(part)}")
        name = name.strip() if option.name == "keep" else name.strip().lower()
        pairs.setdefault(name, []).append(text.strip())
    return pairs


def _pairs_option(flag: str, metavar: str, text: str) -> Callable[[Command], Command]:
    return click.option(flag, metavar=metavar, multiple=True, callback=_pairs, help=text)


@click.command(
    "audit",
    cls=GroupedCommand,
    epilog="exactauction audit examples/auction-log.csv\n"
    "exactauction audit examples/auction-log.csv --rule gsp --html audit.html",
)
@click.argument("logs", metavar="LOG...", nargs=-1, required=True)
@click.option(
    "--outcomes",
    metavar="FILE",
    multiple=True,
    help="A table of the winners and prices, by auction. Default: they stand beside the bids.",
)
@_pairs_option(
    "--keep", "COLUMN=VALUE,...", "Judge only the rows that have such a cell. Default: all rows."
)
@click.option(
    "--require",
    type=click.Choice(REQUIREMENTS),
    help="All that the rule says, only that nobody envies, or only that each price lies between "
    "the floor and the bid. Default: rule.",
)
@rule_options
@tolerance_option
@click.option("--output", "-o", metavar="FILE", help="Write a JSON line per auction.")
@click.option("--resume", is_flag=True, help="Go on from where the run for this --output stopped.")
@click.option(
    "--cross-check", metavar="RATE", default="0", help="The share to send to the LP and Z3."
)
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Picks the samples."
)
@click.option(
    "--strict", is_flag=True, help="Call an auction undecided unless its cross-checks finish."
)
@click.option("--check-regrets", is_flag=True, help="Prove the regrets of every auction.")
@time_limit_option
@_pairs_option(
    "--columns",
    "ROLE=HEADER,...",
    "Give columns a role, by header or by position from 1: auction, bidder, bid, item, floor, "
    "budget, max_price, quality, won, winner, position, price or ignore.",
)
@_pairs_option("--outcome-columns", "ROLE=HEADER,...", "The same for --outcomes. Default: guessed.")
@table_options(
    "clicks", "repeated", "sheet", "units", "decimal", "delimiter", "encoding", "inclusive_budgets"
)
@worker_options
@json_option
@html_option
def command(
    logs: tuple[str, ...],
    outcomes: tuple[str, ...],
    as_json: bool,
    html: str | None,
    **options: Any,
) -> Exit:
    """Check the winner and the price of every auction in a log.

    LOG has a row per bid, with the auction's id, the bidder and the bid, and perhaps who won and
    the price. It may be CSV, Parquet, xlsx, JSON Lines, a folder of those, or - for standard input,
    and it may be compressed. An auction without an outcome is solved.
    """
    from verify.logs.auditing import audit
    from verify.logs.report import audit_blocks, audit_document

    outputs = Outputs(as_json, html, inputs=(*logs, *outcomes, options["output"]))
    with working("auctions") as progress:
        result = audit(
            logs, outcomes=outcomes or None, progress=progress, on_invalid=_complain, **options
        )
    outputs.write(html, result.to_html)
    outputs.report(lambda: audit_document(result), lambda: audit_blocks(result))
    return exit_for(result.status)


def _complain(message: str) -> None:
    click.echo(printable(f"invalid: {message}"), err=True)
