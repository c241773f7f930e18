"""The AUCTION argument, with the options that say how to read it."""

import functools
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import Any

import click

from exactauction.base.errors import InputError, InputWarning, printable, quote
from exactauction.formats.files import file_name
from exactauction.formats.options import CHOICES, REPEATABLE, ROLES, Clicks, TableOptions
from exactauction.formats.reading import Source, read_source

Command = Callable[..., Any]

_OPTIONS = (
    click.argument("path", metavar="AUCTION"),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet."),
    click.option(
        "--layout",
        type=click.Choice(CHOICES["layout"]),
        help="The table's shape, if it is unclear.",
    ),
    click.option("--transpose", is_flag=True, help="The rows are items, and the columns bidders."),
    click.option(
        "--columns",
        metavar="ROLE=HEADER,...",
        multiple=True,
        help="Give columns a role, by header or by position from 1: bidder, item, value, "
        "max_price, budget, reserve, clicks, ignore, or keep for a name.",
    ),
    click.option(
        "--rows",
        metavar="ROLE=LABEL,...",
        multiple=True,
        help="The same for rows, by label or by number, as in reserve=Floor,ignore=12.",
    ),
    click.option(
        "--sheets", metavar="ROLE=NAME,...", multiple=True, help="The same for other sheets."
    ),
    click.option(
        "--clicks",
        metavar="[SLOT=]N,...",
        help="Each slot's clicks. The table's amounts are then per click.",
    ),
    click.option(
        "--repeated", type=click.Choice(CHOICES["repeated"]), help="Which of a pair's bids counts."
    ),
    click.option(
        "--totals", type=click.Choice(CHOICES["totals"]), help="What to do with apparent totals."
    ),
    click.option(
        "--units",
        type=click.Choice(CHOICES["units"]),
        help="What to do with units that differ, such as thousands.",
    ),
    click.option("--decimal", type=click.Choice(CHOICES["decimal"]), help="The decimal mark."),
    click.option("--delimiter", metavar="CHAR", help='What separates the cells; "tab" is a tab.'),
    click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1250."),
    click.option(
        "--inclusive-budgets",
        metavar="TICK",
        help="Let bidders pay exactly their maximum price, on a grid such as 0.01.",
    ),
)


@dataclass(frozen=True)
class AuctionFile:
    """An auction that is yet to be read."""

    path: str
    options: TableOptions
    tick: str | None

    def read(self) -> Source:
        """Read it, and print what a table was read as and what had to be assumed."""
        with notes_on(self.path):
            source = read_source(self.path, self.options, self.tick)
            if source.reading is not None:
                line = f"read: {file_name(self.path)}: {source.reading.line}"
                click.echo(printable(line), err=True)
        return source


def auction_input(command: Command) -> Command:
    """Give a command the AUCTION argument and its options, as one `AuctionFile` named `file`."""

    @functools.wraps(command)
    def wrapper(path: str, inclusive_budgets: str | None, **rest: Any) -> Any:
        given = {field.name: rest.pop(field.name) for field in fields(TableOptions)}
        given |= {name: _roles(name, given[name]) for name in ROLES}
        if given["clicks"] is not None:
            given["clicks"] = _clicks(given["clicks"])
        if given["delimiter"] in ("tab", r"\t"):
            given["delimiter"] = "\t"
        return command(file=AuctionFile(path, TableOptions(**given), inclusive_budgets), **rest)

    for option in reversed(_OPTIONS):
        option(wrapper)
    return wrapper


@contextmanager
def notes_on(path: str) -> Iterator[list[str]]:
    """Print the notes about a file once it has been read, and collect them in the list."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield notes
    notes += [str(warning.message) for warning in caught if warning.category is InputWarning]
    for note in notes:
        click.echo(printable(f"note: {file_name(path)}: {note}"), err=True)


def _roles(option: str, arguments: tuple[str, ...]) -> dict[str, list[str]]:
    roles: dict[str, list[str]] = {}
    for part in (part for argument in arguments for part in argument.split(",")):
        role, equals, label = part.partition("=")
        role = role.strip().lower()
        if not equals or (role in roles and role not in REPEATABLE):
            raise InputError(f"--{option}: expected each role once as ROLE=NAME, got {quote(part)}")
        roles.setdefault(role, []).append(label.strip())
    return roles


def _clicks(argument: str) -> Clicks:
    parts = [part.rpartition("=") for part in argument.split(",")]
    named = {slot.strip(): count for slot, _, count in parts}
    if named.keys() == {""}:
        return [count for _, _, count in parts]
    if "" in named or len(named) < len(parts):
        raise InputError(f"--clicks: expected each slot once as SLOT=N, got {quote(argument)}")
    return named
