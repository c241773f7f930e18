"""Call a user's mechanism on a path, under watch, and then again on real amounts."""

from collections.abc import Callable
from typing import Any, TypeAlias

from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.mechanisms.loading import Mechanism
from verify.symbolic.user import standins
from verify.symbolic.user.inputs import UserInputs
from verify.symbolic.watch.sources import Sources
from verify.symbolic.watch.watcher import Run, Watcher

#: Given a model of Z3, the real auction that a symbolic one stands for.
Realiser: TypeAlias = Callable[[Any], Auction]


class Raised(Exception):
    """The mechanism raised, or answered nonsense."""


class SetAside(Exception):
    """The path has only amounts on which `math.isinf` overflows. The verdict leaves those out."""


def load(mechanism: Mechanism) -> Sources:
    """In a child process: load a mechanism, with the stand-ins in place."""
    standins.install()
    return Sources(mechanism)


class Rehearsal:
    """The calls of a user's mechanism on the current path."""

    def __init__(self, inputs: UserInputs, sources: Sources) -> None:
        self._inputs = inputs
        self._watcher = inputs.space.audience = Watcher(sources, inputs.explorer.give_up)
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

    def discrepancy(self, model: Any) -> str | None:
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

    def _answer(self, run: Run, model: Any) -> object:
        if run.outcome is None:
            return isinstance(run.error, OverflowError)
        return run.outcome.assignment, [self._inputs.value(model, p) for p in run.outcome.prices]
