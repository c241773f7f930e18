"""Tell chance from a fault: a lie that paid by luck, and a mechanism that is random."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Final

from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.base.status import Deadline
from verify.claims.confined import Confined
from verify.claims.incentives import true_utility
from verify.mechanisms.subject import MechanismFailure
from verify.search.counterexample import Counterexample

#: How often one question is repeated, to see whether the answer varies.
REPEATS: Final = 20

_MAX_DRAWS = 200
_PROBE_SECONDS = 1.0


def pays_by_luck(mechanism: Confined, truth: Auction, liar: int, report: Auction) -> bool:
    """Whether a lie that paid once is no refutation.

    It is one if both auctions get steady answers, and with fresh coins it gains `REPEATS` times
    before it loses once. For a lie that only changes how the coins are used, that has a
    probability of about one in a million.
    """
    if not all(mechanism.is_steady(auction, REPEATS // 2) for auction in (truth, report)):
        return True
    gains, coins = 0, mechanism.subject.coins
    try:
        for draw in range(_MAX_DRAWS):
            mechanism.subject.coins = (coins + draw) % 2**32
            honest, lying = (true_utility(truth, liar, mechanism(one)) for one in (truth, report))
            gains += lying > honest
            if lying < honest or gains == REPEATS:
                break
    finally:
        mechanism.subject.coins = coins
    return gains < REPEATS


def is_unrepeatable(mechanism: Confined, auction: Auction) -> bool:
    """Whether two fresh processes give different answers, which no state explains."""
    one, other = (list(_answers(mechanism, auction, step=0)) for _ in range(2))
    return any(first != second for first, second in zip(one, other, strict=False))


def with_its_chance(found: Counterexample, mechanism: Confined) -> Counterexample:
    """Record whether the answers to its auction vary by themselves, or else with the coins."""
    answers = set(_answers(mechanism, found.auction, step=0))
    if len(answers - {None}) > 1:
        return replace(found, is_random=True)
    if not answers.issuperset(_answers(mechanism, found.auction, step=1)):
        mechanism.pose(found.auction)
        return replace(found, coins=mechanism.subject.coins)
    return found


def _answers(mechanism: Confined, auction: Auction, *, step: int) -> Iterator[Outcome | None]:
    """A fresh process's answers, as the coins move on by `step`. `None` is a failure to answer."""
    subject, deadline = mechanism.subject, Deadline(_PROBE_SECONDS)
    subject.forget()
    mechanism.pose(auction)
    for _ in range(REPEATS):
        try:
            yield subject.ask(auction)
        except MechanismFailure:
            yield None
        if deadline.passed:
            return
        subject.coins = (subject.coins + step) % 2**32
