"""Public names that outlive the modules behind them: for imports, and for pickles old and new."""

import sys
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TypeVar

_Class = TypeVar("_Class", bound=type)


def public(**parts: type) -> Callable[[_Class], _Class]:
    """Name a class by its package alone, as `verify.Verdict`, which is what a pickle then stores.

    `parts` are the private classes that its instances hold. They are stored under its name, as
    `verify.Verdict.Check`, so a keyword is as permanent as a public name, and the class is not.
    """

    def rename(holder: _Class) -> _Class:
        holder.__module__ = holder.__module__.partition(".")[0]
        for name, part in parts.items():
            part.__module__, part.__qualname__ = holder.__module__, f"{holder.__name__}.{name}"
            setattr(holder, name, part)
        return holder

    return rename


def lazy_names(package: str, homes: Mapping[str, Sequence[str]]) -> Callable[[str], object]:
    """A package's `__getattr__`, which imports each name from its home on first use."""

    def find(name: str) -> object:
        for module, names in homes.items():
            if name in names:
                found = getattr(import_module(f"{package}.{module}"), name)
                setattr(sys.modules[package], name, found)
                return found
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find


class FormerModules:
    """Stands in for the modules that the first two releases wrote into pickles, once they are gone.

    `held` maps each such module to the public names of its classes. Python asks this finder last,
    so a module that still exists must itself go on offering them.
    """

    def __init__(self, package: str, held: Mapping[str, Sequence[str]]) -> None:
        self._package = package
        self._held = {f"{package}.{module}": names for module, names in held.items()}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if any(f"{module}.".startswith(f"{name}.") for module in self._held):
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for name in self._held.get(module.__name__, ()):
            path = name.split(".")
            setattr(module, path[-1], reduce(getattr, path, sys.modules[self._package]))
