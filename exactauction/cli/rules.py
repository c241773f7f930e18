"""The options that choose a rule. Each is `None` unless it was given."""

import click

from exactauction.cli.inputs import Command
from exactauction.rules.solving import RULES

_RULE = click.option(
    "--rule",
    type=click.Choice(RULES),
    help="Which outcomes are right. optimal: the lowest envy-free prices, strictly below every "
    "limit. tie-break: the same, but a winner may pay the limit itself. gsp: (generalized) second "
    "price. Default: optimal.",
)
_INCREMENT = click.option(
    "--increment",
    metavar="AMOUNT",
    help="With gsp, what a winner pays per click above the next bid. Default: 0.",
)
tolerance_option = click.option(
    "--tolerance",
    metavar="AMOUNT",
    help="Accept prices that are off by at most this, per click if there are clicks. "
    "Default: they must be exact.",
)


def rule_options(command: Command) -> Command:
    """Give a command `rule` and `increment`."""
    return _RULE(_INCREMENT(command))
