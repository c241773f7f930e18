"""See whether anything that a mechanism can reach changes from call to call."""

import io
import logging
import random
import sys
from collections.abc import Iterator, Mapping
from types import BuiltinFunctionType, FunctionType, ModuleType

from verify.mechanisms.ownership import Ownership
from verify.mechanisms.reach import IMMUTABLE, Contents, Reach, is_dunder
from verify.symbolic.watch.outside import CHANCE, builtin_asks


class State(Reach):
    """The objects below some roots, as they were when each root was added."""

    def __init__(self, ownership: Ownership) -> None:
        super().__init__(ownership)
        #: By id, each object that could change: the name that led to it, itself, and its contents.
        self._mutable: dict[int, tuple[str, object, Contents]] = {}
        #: The ids of the globals of the user's functions.
        self._homes: set[int] = set()
        #: By id, those and other namespaces in which no name may be bound anew, and a copy of each.
        self._namespaces: dict[int, tuple[Mapping[str, object], Mapping[str, object]]] = {}
        #: What the mechanism holds whose use could not be seen, if anything.
        self.hazard = ""

    def visit(self, thing: object, contents: Contents, name: str) -> None:
        """Remember an object as it is now."""
        self._look_for_hazard(thing, contents, name)
        if not isinstance(thing, IMMUTABLE):
            self._mutable.setdefault(id(thing), (name, thing, contents))
        if isinstance(thing, FunctionType) and self.ownership.is_users(thing.__globals__):
            self._watch(thing.__globals__)
            self._homes.add(id(thing.__globals__))
        elif isinstance(thing, ModuleType | FunctionType | logging.Logger):
            self._watch(vars(thing))  # a library's too, since the user may hang things on it

    def has_seen(self, namespace: Mapping[str, object]) -> bool:
        """Whether the walk came to a function with these globals."""
        return id(namespace) in self._homes

    def changed(self) -> str | None:
        """The name of something that is no longer as it was."""
        for namespace, before in self._namespaces.values():
            for name, thing in namespace.items():
                if thing is not before.get(name) and _is_state(name, thing):
                    return name
        for name, thing, contents in self._mutable.values():
            if not contents.is_same(self.contents(thing)):
                return name
        return None

    def _watch(self, namespace: Mapping[str, object]) -> None:
        if id(namespace) not in self._namespaces:
            self._namespaces[id(namespace)] = namespace, dict(namespace)

    def _look_for_hazard(self, thing: object, contents: Contents, name: str) -> None:
        if isinstance(thing, io.IOBase):
            if not thing.closed and thing.readable() and thing not in (sys.stdout, sys.stderr):
                self.hazard = f"holds an open file (`{name}`)"
        elif isinstance(thing, Iterator):
            self.hazard = f"keeps state between calls, in an iterator (`{name}`)"
        elif isinstance(thing, random.SystemRandom):
            self.hazard = f"{CHANCE} (`{name}`)"
        elif type(thing).__name__ in ("partial", "defaultdict"):  # they call it unseen
            calls = (builtin_asks(p) for p in contents.parts if isinstance(p, BuiltinFunctionType))
            self.hazard = next(filter(None, calls), self.hazard)


def _is_state(name: str, thing: object) -> bool:
    return not is_dunder(name) and not isinstance(thing, ModuleType)
