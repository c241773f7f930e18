"""Tell whether a fresh interpreter has loaded the very mechanism that the caller holds.

The caller may have patched or configured a module since importing it. A verdict on the module as
it is on disk would then be about other code. Both sides therefore take the same digests.
"""

import decimal
import pickle
import sys
import threading
import warnings
from collections.abc import Mapping
from contextlib import suppress
from functools import reduce
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import TypedDict

from verify.mechanisms.loading import Mechanism
from verify.mechanisms.ownership import Ownership, home_of
from verify.mechanisms.reach import (
    CACHE,
    VALUES,
    Contents,
    Reach,
    generator_state,
    is_dunder,
    names_in,
    sum_of,
)

#: The packages whose objects are expected to differ once a thread has run.
_THREADING = {"threading", "_thread", "concurrent", "queue", "_queue", "asyncio", "multiprocessing"}
_SETTINGS = (*VALUES, FunctionType, BuiltinFunctionType, dict, list, tuple)


class Fingerprints(TypedDict):
    """What a fresh interpreter says about the code that it has loaded."""

    #: The module in which a reference was found, and the one that defines the mechanism.
    found_in: str
    home: str
    #: A digest of all that the mechanism reaches by name, or "" if that was told before.
    mechanism: str
    #: For a module of the user's, a digest of all of it; for a library's, the names patched in it.
    modules: dict[str, str]


def of_mechanism(function: object) -> str:
    """A digest of a mechanism, with the precision that its decimals have."""
    context = decimal.getcontext()
    digest = _Code(Ownership(home_of(function))).add(function, "")
    return f"{digest} {context.prec} {context.rounding}"


def of_module(name: str, home: str) -> str:
    """The fingerprint of a module that is loaded."""
    module, ownership = sys.modules[name], Ownership(home)
    if not isinstance(module, ModuleType) or name in ("__main__", "__mp_main__", "sys"):
        return ""
    if vars(module).get("__file__") and ownership.is_users(vars(module)):
        return _Code(ownership).add(module, name)
    return " ".join(sorted(_patched(vars(module), ownership)))


def difference(mechanism: Mechanism, fresh: Fingerprints) -> str | None:
    """What is otherwise in this process than in the fresh one. It imports nothing."""
    function: object = mechanism
    if isinstance(mechanism, str):
        module, name = sys.modules.get(fresh["found_in"]), mechanism.rpartition(":")[2]
        function = reduce(lambda at, part: getattr(at, part, None), name.split("."), module)
    if function is not None and fresh["mechanism"] not in ("", of_mechanism(function)):
        return "its code, or a value that it uses,"
    for name, fingerprint in fresh["modules"].items():
        # Of its own module, only what it reaches counts: pytest rewrites the tests beside it.
        is_covered = function is not None and name == fresh["home"]
        if name in sys.modules and not is_covered and of_module(name, fresh["home"]) != fingerprint:
            return f"the module {name}"
    return None


class _Code(Reach):
    """A walk that overlooks threads and chance, and also takes in what is named in a library."""

    def contents(self, thing: object) -> Contents:
        package = str(type(thing).__module__).partition(".")[0]
        if isinstance(thing, threading.local):
            return Contents("", [vars(thing)])
        if isinstance(thing, threading.Event):
            return Contents(str(thing.is_set()), [])
        if thing is None or package in _THREADING or generator_state(thing) is not None:
            return Contents("", [], "None")  # as is a pool that is made on first use
        if isinstance(thing, CACHE):
            return Contents("", [thing.__wrapped__])
        is_foreign = package not in sys.stdlib_module_names and not self.ownership.owns(type(thing))
        if is_foreign and not callable(thing):
            with suppress(Exception):  # native data, such as a frame's, shows only in a pickle
                return Contents(sum_of(pickle.dumps(thing)), [])
        return super().contents(thing)

    def globals_of(self, function: FunctionType) -> list[tuple[str, object]]:
        found, names = super().globals_of(function), sorted(set(names_in(function.__code__)))
        own = sys.modules.get(function.__module__)  # which it may import
        modules = [x for x in (own, *(thing for _, thing in found)) if isinstance(x, ModuleType)]
        for module in modules:  # it grows by the submodules that the function names
            for name in names:
                part = _attribute(module, name)
                if isinstance(part, ModuleType) and part not in modules:
                    modules.append(part)
                elif part is not None and isinstance(part, _SETTINGS):
                    found.append((name, part))
        return found


def _attribute(module: ModuleType, name: str) -> object:
    """What a module offers under a name, even if it only loads that when asked."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        return None if module is sys or is_dunder(name) else getattr(module, name)
    return None


def _patched(namespace: Mapping[str, object], ownership: Ownership, within: str = "") -> list[str]:
    """The names in a library's module, and in its classes, that hold a mock or the user's code."""
    found = []
    for name, thing in list(namespace.items()):
        is_class = issubclass(type(thing), type)
        home = vars(thing).get("__module__") if is_class else type(thing).__module__
        if type(thing) is FunctionType:
            home = thing.__globals__.get("__name__")
        module = sys.modules.get(home) if isinstance(home, str) else None
        has_code = home == "__main__" or hasattr(module, "__file__")
        is_mock = home == "unittest.mock" and type(thing).__name__.endswith("Mock")
        if is_mock or (has_code and ownership.is_users(vars(module))):
            found.append(within + name)
        elif is_class and not within:
            found += _patched(vars(thing), ownership, f"{name}.")
    return found
