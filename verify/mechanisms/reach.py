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
from verify.mechanisms.ownership import Ownership

VALUES = (
    *(type(None), int, float, complex, str, bytes, range, Fraction, Decimal, Enum, PurePath),
    *(re.Pattern, datetime.date, datetime.time, datetime.timedelta, Frozen),
)
IMMUTABLE = (*VALUES, tuple, frozenset, CodeType)
_LOGS = logging.Logger, logging.LoggerAdapter, logging.Handler, io.IOBase
CACHE = type(functools.cache(len))
#: Code that uses one of these may reach any global.
_REFLECTIVE = {"globals", "eval", "exec", "modules", "__globals__"}


class Contents(NamedTuple):
    """An object, one level deep."""

    #: What it holds that is no object of its own.
    text: str
    parts: list[object]
    #: What it counts as, if not as an object of its own class.
    kind: str = ""

    def is_same(self, other: "Contents") -> bool:
        """Whether both hold the very same objects."""
        alike = self.text == other.text and len(self.parts) == len(other.parts)
        return alike and all(map(operator.is_, self.parts, other.parts))


class Reach:
    """A walk over the objects below a root."""

    def __init__(self, ownership: Ownership) -> None:
        self.ownership = ownership

    def add(self, root: object, name: str) -> str:
        """Take in all that a root reaches. Returns a digest that is the same in every process."""
        digest, numbers = hashlib.sha256(), dict[int, tuple[int, object]]()
        stack = [(name, root)]
        while stack:
            name, thing = stack.pop()
            if id(thing) in numbers:
                digest.update(b"again %d" % numbers[id(thing)][0])
                continue
            contents = self.contents(thing)
            kind = contents.kind or type(thing).__name__
            digest.update(ascii((kind, contents.text, len(contents.parts))).encode())
            if not (contents.kind or isinstance(thing, IMMUTABLE)):
                numbers[id(thing)] = len(numbers), thing
            self.visit(thing, contents, name)
            stack += [(name, part) for part in contents.parts]
            if isinstance(thing, FunctionType) and self.ownership.is_users(thing.__globals__):
                digest.update(_source_of(thing))
                stack += self.globals_of(thing)
        return digest.hexdigest()

    def visit(self, thing: object, contents: Contents, name: str) -> None:
        """Called for each object on the way, with the name that led to it."""

    def contents(self, thing: object) -> Contents:
        """One level of an object."""
        if isinstance(thing, VALUES):
            return Contents(_spelled(thing), [])
        if isinstance(thing, ModuleType | type | FunctionType | CodeType):
            return self._definition(thing)
        if isinstance(thing, _LOGS):
            return Contents("", [])
        if isinstance(thing, ContextVar):
            return Contents(thing.name, [thing.get(None)])
        if isinstance(thing, CACHE):
            return _cache_contents(thing)
        if (state := generator_state(thing)) is not None:
            return Contents(state, [])
        return _data_contents(thing)

    def _definition(self, thing: ModuleType | type | FunctionType | CodeType) -> Contents:
        if isinstance(thing, CodeType):
            text = thing.co_code, thing.co_exceptiontable, thing.co_names, thing.co_varnames
            return Contents(repr(text), list(thing.co_consts))
        if isinstance(thing, FunctionType):
            parts = [thing.__code__, thing.__defaults__, thing.__kwdefaults__, thing.__closure__]
            if self.ownership.is_users(thing.__globals__):
                return Contents("", [*parts, vars(thing)])
            return Contents(_library(thing), [getattr(thing, "__wrapped__", None)])
        is_class = isinstance(thing, type)
        if not (self.ownership.owns(thing) if is_class else self.ownership.is_users(vars(thing))):  # type: ignore[arg-type]
            return Contents(_library(thing), [])
        names = sorted(
            name
            for name, part in vars(thing).items()
            if not _is_submodule(part, thing)
            and (not is_dunder(name) or type(part) is FunctionType)
            if name != "_abc_impl"  # what `isinstance` remembers
        )
        return Contents(
            " ".join(names), [*map(vars(thing).get, names), *getattr(thing, "__bases__", ())]
        )

    def globals_of(self, function: FunctionType) -> list[tuple[str, object]]:
        """The globals that a function of the user's names."""
        namespace, names = function.__globals__, set(names_in(function.__code__))
        if names & _REFLECTIVE:
            names |= {name for name in namespace if not is_dunder(name)}
        found = [(name, namespace[name]) for name in sorted(names & namespace.keys())]
        for _, module in found:  # it grows by the submodules that the function names
            if isinstance(module, ModuleType) and self.ownership.is_users(vars(module)):
                parts = ((name, vars(module).get(name)) for name in sorted(names))
                found += [(name, part) for name, part in parts if _is_submodule(part, module)]
        return [(name, thing) for name, thing in found if not is_dunder(name)]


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


def _data_contents(thing: Any) -> Contents:
    if isinstance(thing, set | frozenset):  # their order differs between processes
        return Contents("", sorted(thing, key=_spelled))
    if isinstance(thing, BuiltinFunctionType):
        return Contents(thing.__qualname__, [thing.__self__])
    if isinstance(thing, MethodType):
        return Contents("", [thing.__func__, thing.__self__])
    if type(thing).__name__ in ("cython_function_or_method", "ufunc", "ReferenceType"):
        return Contents(getattr(thing, "__name__", ""), [])
    getattr(thing, "__dict__", None)  # Python makes it on first use, which would look like a change
    parts = gc.get_referents(thing)
    if isinstance(thing, dict):  # the collector skips keys that are text
        parts = [*thing, *parts]
    if (numpy := sys.modules.get("numpy")) and isinstance(thing, numpy.ndarray):
        if thing.dtype.hasobject:
            return Contents(str(thing.shape), list(thing.flat))
        return Contents(f"{thing.shape}{thing.dtype}{sum_of(thing.tobytes())}", parts)
    try:
        return Contents(sum_of(memoryview(thing).tobytes()), parts)
    except (TypeError, ValueError):
        return Contents("", parts)


def _cache_contents(function: Any) -> Contents:
    """`functools.cache` changes nothing as long as its results cannot change, so it is emptied."""
    held = (part for part in gc.get_referents(function) if part is not vars(function))
    results = [x for part in held for x in (part.values() if type(part) is dict else [part])]
    code = (type, FunctionType, BuiltinFunctionType)
    mutable = [x for x in results if not (isinstance(x, code) or _is_constant(x))]
    if not mutable:
        function.cache_clear()
    return Contents("", [function.__wrapped__, *mutable])


def _is_constant(thing: object) -> bool:
    if isinstance(thing, tuple | frozenset):
        return all(map(_is_constant, thing))
    return isinstance(thing, VALUES) or type(thing).__name__ in ("object", "_lru_list_elem")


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


def is_dunder(name: str) -> bool:
    """Whether a name is one of Python's own."""
    return name[:2] == "__" == name[-2:]


def names_in(code: CodeType) -> Iterator[str]:
    """The globals and attributes that some code names."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def _is_submodule(part: object, parent: object) -> bool:
    prefix = f"{getattr(parent, '__name__', '')}."
    return isinstance(part, ModuleType) and part.__name__.startswith(prefix)


def sum_of(content: bytes) -> str:
    """A digest of bytes."""
    return hashlib.sha256(content).hexdigest()
