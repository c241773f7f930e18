"""Everything that a mechanism can reach by name: to identify it, and to see whether it changes.

The walk reads the objects that are loaded, which may be older than the files that they came from.
It stops at libraries.
"""

import datetime
import functools
import gc
import hashlib
import io
import logging
import operator
import random
import re
import sys
from collections.abc import Iterator
from contextvars import ContextVar
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from pathlib import Path, PurePath
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

from exactauction.base.frozen import Frozen
from verify.symbolic.watch.outside import CHANCE, builtin_asks
from verify.symbolic.watch.ownership import Ownership

_VALUES = (
    *(type(None), int, float, complex, str, bytes, range, Fraction, Decimal, Enum, PurePath),
    *(re.Pattern, datetime.date, datetime.time, datetime.timedelta, Frozen),
)
_LOGS = logging.Logger, logging.LoggerAdapter, logging.Handler, io.IOBase
_CACHE = type(functools.cache(len))
#: Code that uses one of these may reach any global.
_REFLECTIVE = {"globals", "eval", "exec", "modules", "__globals__"}


class _Contents(NamedTuple):
    """An object, one level deep."""

    #: What it holds that is no object of its own.
    text: str
    parts: list[Any]

    def is_same(self, other: "_Contents") -> bool:
        alike = self.text == other.text and len(self.parts) == len(other.parts)
        return alike and all(map(operator.is_, self.parts, other.parts))


class Reach:
    """The objects below some roots, as they were when each root was added."""

    def __init__(self, ownership: Ownership) -> None:
        self._ownership = ownership
        #: By id, each object that could change: the name that led to it, itself, and its contents.
        self._mutable: dict[int, tuple[str, object, _Contents]] = {}
        #: The ids of the globals of the user's functions.
        self._homes: set[int] = set()
        #: By id, those and other namespaces in which no name may be bound anew, and a copy of each.
        self._namespaces: dict[int, tuple[dict[str, Any], dict[str, Any]]] = {}
        #: What the mechanism holds whose use could not be seen, if anything.
        self.hazard = ""

    def add(self, root: object, name: str) -> str:
        """Take in all that a root reaches. Returns a digest that is the same in every process."""
        digest, numbers = hashlib.sha256(), dict[int, int]()
        stack = [(name, root)]
        while stack:
            name, thing = stack.pop()
            if id(thing) in numbers:
                digest.update(b"again %d" % numbers[id(thing)])
                continue
            contents = self._contents(thing)
            digest.update(
                ascii((type(thing).__name__, contents.text, len(contents.parts))).encode()
            )
            self._look_for_hazard(thing, contents, name)
            if not isinstance(thing, (*_VALUES, tuple, frozenset, CodeType)):
                numbers[id(thing)] = len(numbers)
                self._mutable.setdefault(id(thing), (name, thing, contents))
            stack += [(name, part) for part in contents.parts]
            if isinstance(thing, FunctionType) and self._ownership.is_users(thing.__globals__):
                digest.update(_source_of(thing))
                stack += self._globals_of(thing)
            elif isinstance(thing, ModuleType | FunctionType | logging.Logger):
                self._watch(vars(thing))  # a library's too, since the user may hang things on it
        return digest.hexdigest()

    def has_seen(self, namespace: dict[str, Any]) -> bool:
        """Whether the walk came to a function with these globals."""
        return id(namespace) in self._homes

    def changed(self) -> str | None:
        """The name of something that is no longer as it was."""
        for namespace, before in self._namespaces.values():
            for name, thing in namespace.items():
                if thing is not before.get(name) and _is_state(name, thing):
                    return name
        for name, thing, contents in self._mutable.values():
            if not contents.is_same(self._contents(thing)):
                return name
        return None

    def _contents(self, thing: Any) -> _Contents:
        if isinstance(thing, _VALUES):
            return _Contents(_spelled(thing), [])
        if isinstance(thing, ModuleType | type | FunctionType | CodeType):
            return self._definition(thing)
        if isinstance(thing, _LOGS):
            return _Contents("", [])
        if isinstance(thing, ContextVar):
            return _Contents(thing.name, [thing.get(None)])
        if isinstance(thing, _CACHE):
            return _cache_contents(thing)
        if (state := generator_state(thing)) is not None:
            return _Contents(state, [])
        return _data_contents(thing)

    def _definition(self, thing: ModuleType | type | FunctionType | CodeType) -> _Contents:
        if isinstance(thing, CodeType):
            text = thing.co_code, thing.co_exceptiontable, thing.co_names, thing.co_varnames
            return _Contents(repr(text), list(thing.co_consts))
        if isinstance(thing, FunctionType):
            parts = [thing.__code__, thing.__defaults__, thing.__kwdefaults__, thing.__closure__]
            if self._ownership.is_users(thing.__globals__):
                return _Contents("", [*parts, vars(thing)])
            return _Contents(_library(thing), [getattr(thing, "__wrapped__", None)])
        is_class = isinstance(thing, type)
        if not (self._ownership.owns(thing) if is_class else self._ownership.is_users(vars(thing))):  # type: ignore[arg-type]
            return _Contents(_library(thing), [])
        names = sorted(
            name
            for name, part in vars(thing).items()
            if not _is_submodule(part, thing) and (name[:2] != "__" or type(part) is FunctionType)
            if name != "_abc_impl"  # what `isinstance` remembers
        )
        return _Contents(
            " ".join(names), [*map(vars(thing).get, names), *getattr(thing, "__bases__", ())]
        )

    def _globals_of(self, function: FunctionType) -> list[tuple[str, object]]:
        namespace, names = function.__globals__, set(_names(function.__code__))
        self._watch(namespace)
        self._homes.add(id(namespace))
        if names & _REFLECTIVE:
            names |= {name for name in namespace if name[:2] != "__"}
        found = [(name, namespace[name]) for name in sorted(names & namespace.keys())]
        for _, module in found:  # it grows by the submodules that the function names
            if isinstance(module, ModuleType) and self._ownership.is_users(vars(module)):
                parts = ((name, vars(module).get(name)) for name in sorted(names))
                found += [(name, part) for name, part in parts if _is_submodule(part, module)]
        return [(name, thing) for name, thing in found if name[:2] != "__"]

    def _watch(self, namespace: dict[str, Any]) -> None:
        if id(namespace) not in self._namespaces:
            self._namespaces[id(namespace)] = namespace, dict(namespace)

    def _look_for_hazard(self, thing: object, contents: _Contents, name: str) -> None:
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


def generator_state(thing: Any) -> str | None:
    """The state of a random generator of Python's or NumPy's, and else `None`."""
    if isinstance(thing, random.Random):
        return "" if isinstance(thing, random.SystemRandom) else str(hash(thing.getstate()[1]))
    if (numpy := sys.modules.get("numpy.random")) is None:
        return None
    if isinstance(thing, numpy.RandomState):
        _, key, *rest = thing.get_state()
        return repr((hashlib.sha256(key).digest(), rest))
    bits = thing.bit_generator if isinstance(thing, numpy.Generator) else thing
    return repr(bits.state) if isinstance(bits, numpy.BitGenerator) else None


def _data_contents(thing: Any) -> _Contents:
    if isinstance(thing, set | frozenset):  # their order differs between processes
        return _Contents("", sorted(thing, key=_spelled))
    if isinstance(thing, BuiltinFunctionType):
        return _Contents(thing.__qualname__, [thing.__self__])
    if isinstance(thing, MethodType):
        return _Contents("", [thing.__func__, thing.__self__])
    if type(thing).__name__ in ("cython_function_or_method", "ufunc", "ReferenceType"):
        return _Contents(getattr(thing, "__name__", ""), [])
    getattr(thing, "__dict__", None)  # Python makes it on first use, which would look like a change
    parts = gc.get_referents(thing)
    if isinstance(thing, dict):  # the collector skips keys that are text
        parts = [*thing, *parts]
    if (numpy := sys.modules.get("numpy")) and isinstance(thing, numpy.ndarray):
        if thing.dtype.hasobject:
            return _Contents(str(thing.shape), list(thing.flat))
        return _Contents(f"{thing.shape}{thing.dtype}{_sum_of(thing.tobytes())}", parts)
    try:
        return _Contents(_sum_of(memoryview(thing).tobytes()), parts)
    except (TypeError, ValueError):
        return _Contents("", parts)


def _cache_contents(function: Any) -> _Contents:
    """`functools.cache` changes nothing as long as its results cannot change, so it is emptied."""
    held = (part for part in gc.get_referents(function) if part is not vars(function))
    results = [x for part in held for x in (part.values() if type(part) is dict else [part])]
    code = (type, FunctionType, BuiltinFunctionType)
    mutable = [x for x in results if not (isinstance(x, code) or _is_constant(x))]
    if not mutable:
        function.cache_clear()
    return _Contents("", [function.__wrapped__, *mutable])


def _is_constant(thing: object) -> bool:
    if isinstance(thing, tuple | frozenset):
        return all(map(_is_constant, thing))
    return isinstance(thing, _VALUES) or type(thing).__name__ in ("object", "_lru_list_elem")


def _spelled(thing: object) -> str:
    if isinstance(thing, Fraction):  # no limit on digits applies to hexadecimal
        return f"{thing.numerator:x}/{thing.denominator:x}"
    if isinstance(thing, PurePath):  # where its folder is differs between machines
        return thing.name
    return hex(thing) if isinstance(thing, int) else repr(thing)


def _library(thing: Any) -> str:
    home = thing.__name__ if isinstance(thing, ModuleType) else str(thing.__module__)
    package = sys.modules.get(home.partition(".")[0])
    return f"{home} {thing.__name__} {vars(package).get('__version__') if package else ''}"


def _source_of(function: FunctionType) -> bytes:
    """Its file, which also shows what the module does on import. Others travel without theirs."""
    file = function.__globals__.get("__file__")
    if function.__module__ == "__main__" or "<" in function.__qualname__ or not file:
        return b""
    return Path(file).read_bytes().replace(b"\r\n", b"\n") if Path(file).is_file() else b""


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_submodule(part: object, parent: object) -> bool:
    prefix = f"{getattr(parent, '__name__', '')}."
    return isinstance(part, ModuleType) and part.__name__.startswith(prefix)


def _is_state(name: str, thing: object) -> bool:
    return name[:2] != "__" and not isinstance(thing, ModuleType)


def _sum_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
