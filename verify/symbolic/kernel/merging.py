"""Join the paths through a helper of the kernel again where it returns.

Every way through the helper's real code is run once. Ways that leave the same indices behind
become one *effect*, whose amounts are choices such as "x if x < y, else y". The explorer then
forks once per effect, and not once per comparison. Nothing is approximated: the effects'
conditions exclude each other and leave out no input.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from operator import is_
from types import FunctionType, ModuleType
from typing import NamedTuple, TypeAlias, TypeGuard, cast

from verify.symbolic.conditions import Conditions
from verify.symbolic.explorer import Explorer
from verify.symbolic.kernel.terms import Amount, Term, Terms

#: The entries of each list that a helper was given.
_Contents: TypeAlias = list[tuple[object, ...]]

_MOST_ANSWERS = 200  # on one way through one helper


class _Effect(NamedTuple):
    condition: str
    #: What the helper leaves in the lists that it changes, by their places; its result is at -1.
    changes: dict[int, tuple[object, ...]]
    error: Exception | None = None


class _NewQuestion(BaseException):
    """A way through a helper has used up the answers that were set for it."""


class Merger:
    """Terms, and the helpers that run on them with their paths joined."""

    def __init__(self, conditions: Conditions, explorer: Explorer) -> None:
        self.terms = Terms(conditions, self._holds)
        self._explorer = explorer
        #: The answers of the way through a helper that is being run, if one is.
        self._answers: dict[str, bool] | None = None
        self._effects: dict[tuple[object, ...], list[_Effect]] = {}

    @contextmanager
    def joining(self, modules: Sequence[ModuleType], but: Sequence[str]) -> Iterator[None]:
        """Within the block, treat the functions of some modules so, except those named."""
        with ExitStack() as stack:
            for module in modules:
                helpers = {
                    name: partial(self._call, function)
                    for name, function in vars(module).items()
                    if isinstance(function, FunctionType) and function.__module__ == module.__name__
                    if name not in but
                }
                stack.enter_context(replaced(module, helpers))
            yield

    def _holds(self, question: str) -> bool:
        if self._answers is None:
            return self._explorer.holds(question)
        if question not in self._answers:
            raise _NewQuestion(question)
        return self._answers[question]

    def _call(self, function: Callable[..., object], *arguments: object) -> object:
        parts = [part for x in arguments for part in (x if isinstance(x, tuple) else (x,))]
        vectors = [part for part in parts if type(part) is list]
        before, places = list(map(tuple, vectors)), list(map(id, vectors))
        # All that it can see, down to which of the lists are one and the same.
        key = (
            function,
            *before,
            *map(places.index, places),
            *(p for p in parts if type(p) is not list),
        )
        if (effects := self._effects.get(key)) is None:
            outer = self._answers
            try:
                found = self._explore(partial(function, *arguments), vectors, before, {})
            finally:
                self._answers = outer
            # Errors go first, so that the last effect, which needs no question, is a likely one.
            effects = self._effects[key] = sorted(found.values(), key=lambda e: e.error is None)
        effect = next((e for e in effects[:-1] if self._holds(e.condition)), effects[-1])
        if effect.error:
            raise effect.error
        for place, entries in effect.changes.items():
            if place >= 0:
                vectors[place][:] = entries
        return effect.changes[-1][0]

    def _explore(
        self,
        run: Callable[[], object],
        vectors: list[list[object]],
        before: _Contents,
        answers: dict[str, bool],
    ) -> dict[object, _Effect]:
        """The effects of the ways that begin with these answers, by the indices that they leave."""
        if len(answers) > _MOST_ANSWERS:
            self._explorer.give_up("a path does not end")
        self._answers, question = answers, ""
        try:
            changes: dict[int, tuple[object, ...]] = {-1: (run(),)}
        except _NewQuestion as new:
            question = new.args[0]
        except Exception as error:
            return {repr(error): _Effect("true", {}, error)}
        finally:
            after = _restore(vectors, before)
        if not question:
            changes |= after
            shapes = {at: _shape(entries) for at, entries in changes.items()}
            kept = ((at, s) for at, s in shapes.items() if at < 0 or s != _shape(before[at]))
            return {tuple(kept): _Effect("true", changes)}
        yes = self._explore(run, vectors, before, answers | {question: True})
        no = self._explore(run, vectors, before, answers | {question: False})
        return {key: self._join(question, yes.get(key), no.get(key), before) for key in no | yes}

    def _join(
        self, question: str, yes: _Effect | None, no: _Effect | None, before: _Contents
    ) -> _Effect:
        effect = yes or no
        assert effect is not None
        condition = self.terms.choice(question, *(s.condition if s else "false" for s in (yes, no)))
        if not (yes and no):
            return effect._replace(condition=condition)
        changes = {}
        for at in yes.changes | no.changes:
            pairs = zip(*(side.changes.get(at) or before[at] for side in (yes, no)), strict=True)
            changes[at] = tuple(
                self.terms.either(question, x, cast("Amount", y)) if _is_amount(x) else x
                for x, y in pairs
            )
        return _Effect(condition, changes, effect.error)


@contextmanager
def replaced(module: ModuleType, functions: Mapping[str, object]) -> Iterator[None]:
    """Within the block, a module has these functions under these names."""
    originals = {name: vars(module)[name] for name in functions}
    try:
        vars(module).update(functions)
        yield
    finally:
        vars(module).update(originals)


def _restore(vectors: list[list[object]], before: _Contents) -> dict[int, tuple[object, ...]]:
    """Undo a helper's changes, and return them."""
    after = {
        at: tuple(vector)
        for at, vector in enumerate(vectors)
        if not all(map(is_, vector, before[at]))
    }
    for at in after:
        vectors[at][:] = before[at]
    return after


def _shape(entries: tuple[object, ...]) -> tuple[str, ...]:
    return tuple(["an amount" if _is_amount(entry) else repr(entry) for entry in entries])


def _is_amount(entry: object) -> TypeGuard[Amount]:
    return type(entry) in (Term, float)
