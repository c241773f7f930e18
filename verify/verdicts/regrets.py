"""A former name of `verify.rules`, until nothing imports it."""

from verify.rules.optimal import Optimal


def checked_proof(judgement):  # type: ignore[no-untyped-def]
    return Optimal().regrets(judgement, None).proof
