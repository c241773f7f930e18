"""The AUCTION argument, with the options that say how to read it."""

import functools
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import click

from exactauction.base.errors import InputError, InputWarning, printable, quote
from exactauction.formats.files import file_name
from exactauction.reading.auction import Source, read_source
from exactauction.reading.options import CHOICES, REPEATABLE, ROLES, Clicks, TableOptions

Command = Callable[..., Any]

_OPTIONS: dict[str, dict[str, Any]] = {
    "sheet": {"metavar": "NAME", "help": "The workbook's sheet."},
    "layout": {"help": "The table's shape, if it is unclear."},
    "transpose": {"is_flag": True, "help": "The rows are items, and the columns bidders."},
    "columns": {
        "metavar": "ROLE=HEADER,...",
        "help": "Give columns a role, by header or by position from 1: "
        f"{', '.join(ROLES['columns'][:-1])}, or keep for a name.",
    },
    "rows": {
        "metavar": "ROLE=LABEL,...",
        "help": "The same for rows, by label or by number, as in reserve=Floor,ignore=12.",
    },
    "sheets": {"metavar": "ROLE=NAME,...", "help": "The same for other sheets."},
    "clicks": {
        "metavar": "[SLOT=]N,...",
        "help": "Each slot's clicks. The table's amounts are then per click.",
    },
    "repeated": {"help": "Which of a pair's bids counts."},
    "totals": {"help": "What to do with apparent totals."},
    "units": {"help": "What to do with units that differ, such as thousands."},
    "decimal": {"help": "The decimal mark."},
    "delimiter": {"metavar": "CHAR", "help": 'What separates the cells; "tab" is a tab.'},
    "encoding": {"metavar": "NAME", "help": "The text encoding, such as cp1250."},
    "inclusive_budgets": {
        "metavar": "TICK",
        "help": "Let bidders pay exactly their maximum price, on a grid such as 0.01. "
        "Default: they must pay less.",
    },
}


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


def table_options(*names: str) -> Callable[[Command], Command]:
    """Give a command these options, parsed as the keywords of `read_auction` take them."""

    def decorate(command: Command) -> Command:
        for name in reversed(names):
            click.option(
                f"--{name.replace('_', '-')}",
                type=click.Choice(CHOICES[name]) if name in CHOICES else None,
                multiple=name in ROLES,
                callback=lambda _, option, given: _parsed(option.name, given),
                **_OPTIONS[name],
            )(command)
        return command

    return decorate


def auction_input(command: Command) -> Command:
    """Give a command the AUCTION argument and its options, as one `AuctionFile` named `file`."""

    @click.argument("path", metavar="AUCTION")
    @table_options(*_OPTIONS)
    @functools.wraps(command)
    def wrapper(path: str, inclusive_budgets: str | None, **rest: Any) -> Any:
        options = TableOptions(**{name: rest.pop(name) for name in _OPTIONS if name in rest})
        return command(file=AuctionFile(path, options, inclusive_budgets), **rest)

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


def by_role(option: str, arguments: tuple[str, ...]) -> dict[str, list[str]]:
    """Parse the arguments of an option such as "columns", which are ROLE=NAME,..."""
    roles: dict[str, list[str]] = {}
    for part in (part for argument in arguments for part in argument.split(",")):
        role, equals, label = part.partition("=")
        role = role.strip().lower()
        if not equals or (role in roles and role not in REPEATABLE):
            raise InputError(f"--{option}: expected each role once as ROLE=NAME, got {quote(part)}")
        roles.setdefault(role, []).append(label.strip())
    return roles


def _parsed(name: str, given: Any) -> object:
    if name in ROLES:
        return by_role(name, given)
    if name == "clicks" and given is not None:
        return _clicks(given)
    return "\t" if name == "delimiter" and given in ("tab", r"\t") else given


def _clicks(argument: str) -> Clicks:
    parts = [part.rpartition("=") for part in argument.split(",")]
    named = {slot.strip(): count for slot, _, count in parts}
    if named.keys() == {""}:
        return [count for _, _, count in parts]
    if "" in named or len(named) < len(parts):
        raise InputError(f"--clicks: expected each slot once as SLOT=N, got {quote(argument)}")
    return named
