"""From the options `rule`, `increment` and `tolerance` to a `Rule`."""

from fractions import Fraction
from typing import Final

from exactauction.base.amounts import AmountLike, parse_amount
from exactauction.rules.solving import read_increment
from verify.rules.gsp import Gsp
from verify.rules.optimal import Optimal
from verify.rules.rule import Rule
from verify.rules.tie_break import TieBreak

RULES: Final[dict[str, type[Rule]]] = {rule.name: rule for rule in (Optimal, TieBreak, Gsp)}
DEFAULT_RULE: Final[Rule] = Optimal()


def read_rule(
    rule: str | None = None,
    increment: AmountLike | None = None,
    tolerance: AmountLike | None = None,
    *,
    inclusive_budgets: object = None,
) -> Rule:
    """The rule that a caller chose. `inclusive_budgets` is only checked for going with it.

    Raises:
        InputError: An option is malformed, or they do not go together.
    """
    name = "optimal" if rule is None else rule
    step = read_increment(name, increment, inclusive_budgets)
    slack = None if tolerance is None else Fraction(parse_amount(tolerance, "tolerance"))
    return RULES[name](step or None, slack)
