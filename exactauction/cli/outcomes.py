"""`--outcome`, with the options that say how to read it."""

import functools
from dataclasses import dataclass
from typing import Any, NamedTuple

import click

from exactauction.base.errors import printable
from exactauction.cli.inputs import Command, by_role, notes_on
from exactauction.formats.files import file_name
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from exactauction.reading.layouts.outcome.draft import ROLES, OutcomeOptions
from exactauction.reading.options import Roles, TableOptions, note
from exactauction.reading.outcome import read_claimed

_OPTIONS = (
    click.option(
        "--outcome",
        metavar="FILE",
        help="Judge this outcome: JSON, or bidder,item,price. Default: our own.",
    ),
    click.option("--outcome-sheet", metavar="NAME", help="The outcome's sheet in a workbook."),
    click.option(
        "--outcome-columns",
        metavar="ROLE=HEADER,...",
        multiple=True,
        help=f"The outcome's columns, by header or by position from 1: {', '.join(ROLES)}.",
    ),
    click.option(
        "--outcome-count-from",
        type=click.IntRange(0, 1),
        metavar="0|1",
        help="The outcome's number for the first bidder and the first item.",
    ),
)


class Given(NamedTuple):
    """The outcome to judge, the remarks on it, and the line that says how its table was read."""

    outcome: Outcome | None = None
    remarks: tuple[str, ...] = ()
    line: str | None = None


@dataclass(frozen=True)
class OutcomeFile:
    """An outcome that is yet to be read, if there is a `path`."""

    path: str | None
    sheet: str | None
    columns: Roles
    count_from: int | None

    def read(self, auction: Auction, like: TableOptions, rule: str = Outcome.rule) -> Given:
        """Read it with the auction's decimal mark, encoding and units, and print the notes."""
        if self.path is None:
            return Given()
        with notes_on(self.path) as notes:
            table = TableOptions(
                self.sheet, decimal=like.decimal, encoding=like.encoding, units=like.units
            )
            options = OutcomeOptions(table, self.columns, self.count_from, rule)
            claimed = read_claimed(self.path, auction, options)
            if claimed.line is not None:
                click.echo(printable(f"read: {file_name(self.path)}: {claimed.line}"), err=True)
            for sentence in (*claimed.contradictions, *claimed.notes):
                note(sentence)
        remarks = tuple(f"{text[0].upper()}{text[1:]}." for text in notes)
        return Given(claimed.outcome, remarks, claimed.line)


def outcome_input(command: Command) -> Command:
    """Give a command `--outcome` and its options, as one `OutcomeFile` named `outcome`."""

    @functools.wraps(command)
    def wrapper(
        outcome: str | None,
        outcome_sheet: str | None,
        outcome_columns: tuple[str, ...],
        outcome_count_from: int | None,
        **rest: Any,
    ) -> Any:
        file = OutcomeFile(
            outcome, outcome_sheet, by_role("outcome-columns", outcome_columns), outcome_count_from
        )
        return command(outcome=file, **rest)

    for option in reversed(_OPTIONS):
        option(wrapper)
    return wrapper
