"""Call a user's mechanism on a path, under watch, and then again on real amounts."""

from collections.abc import Callable
from typing import TypeAlias

from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.mechanisms.loading import Mechanism
from verify.symbolic.conditions import Model
from verify.symbolic.user import int_calls, standins
from verify.symbolic.user.amounts import term
from verify.symbolic.user.inputs import UserInputs
from verify.symbolic.watch.sources import Sources
from verify.symbolic.watch.watcher import Run, Watcher

#: Given a model, the real auction that a symbolic one stands for.
Realiser: TypeAlias = Callable[[Model], Auction]


class Raised(Exception):
    """The mechanism raised, or answered nonsense."""


class SetAside(Exception):
    """The path has only amounts on which `math.isinf` overflows. The verdict leaves those out."""


def load(mechanism: Mechanism) -> Sources:
    """In a child process: load a mechanism, with the stand-ins in place."""
    standins.install()
    return Sources(mechanism)


class WatchedCalls:
    """The calls of a user's mechanism on the current path."""

    def __init__(self, inputs: UserInputs, sources: Sources) -> None:
        self._inputs = inputs
        self._watcher = inputs.space.audience = Watcher(
            sources, inputs.explorer.give_up, int_calls.hook_for
        )
        self._calls: list[tuple[Run, Realiser]] = []

    def call(self, auction: Auction, realise: Realiser) -> Outcome:
        """The outcome on a symbolic auction."""
        run = self._watcher.run(auction)
        self._inputs.explorer.check_unobstructed()
        self._calls.append((run, realise))
        if isinstance(run.error, standins.FloatTestOverflow):
            raise SetAside
        if run.outcome is None:
            raise Raised(run.failure)
        return run.outcome

    def discrepancy(self, model: Model) -> str | None:
        """End the path: repeat its calls on one of its inputs, and say how they differ, if they do.

        The steps have to agree too, since another branch may well agree on this one input.
        """
        calls, self._calls = self._calls, []
        for symbolic, realise in calls:
            real = self._watcher.run(realise(model))
            if place := symbolic.parts_from(real):
                return f"the mechanism takes another way on real amounts, after {place}"
            if self._answer(symbolic, model) != self._answer(real, model):
                return "the mechanism answers otherwise on real amounts than on symbolic ones"
        return None

    def _answer(self, run: Run, model: Model) -> object:
        if run.outcome is None:
            return isinstance(run.error, OverflowError)
        return run.outcome.assignment, [model.value(term(price)) for price in run.outcome.prices]
