"""Former names of `verify.rules`, until nothing imports them."""

from verify.rules.checking import check_certificate
from verify.rules.optimal import Optimal, shortfalls
from verify.rules.rule import Judgement

__all__ = ["Judgement", "check_certificate", "judge", "shortfalls"]
judge = Optimal().judge
