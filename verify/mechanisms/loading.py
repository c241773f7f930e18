"""Load a user's object from `package.module:name` or `path/to/file.py:name`."""

import importlib
import importlib.machinery
import importlib.util
import os
import re
import sys
from collections.abc import Callable
from functools import reduce
from types import ModuleType
from typing import TypeAlias

from exactauction.base.errors import InputError, quote
from exactauction.model.auction import Auction

#: A Python function, or a reference to one.
Mechanism: TypeAlias = Callable[[Auction], object] | str

_REFERENCE = re.compile(r"(?P<module>[\w.]+|\S+\.py):(?P<name>[\w.]+)")


def is_reference(text: str) -> bool:
    """Whether text names a Python object, as opposed to a command."""
    return _REFERENCE.fullmatch(text) is not None


def load_object(reference: str) -> object:
    """Import the module, looking in the working folder first, and return the named object."""
    module, _, name = reference.rpartition(":")
    if not module or not name:
        raise InputError(f"expected module:name or file.py:name, got {quote(reference)}")
    try:
        return reduce(getattr, name.split("."), import_module(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {quote(reference)}: {describe(error)}") from None


def load_function(mechanism: Mechanism) -> Callable[[Auction], object]:
    """The function that a reference names."""
    function = load_object(mechanism) if isinstance(mechanism, str) else mechanism
    if not callable(function):
        raise InputError(f"the mechanism {quote(mechanism)} is not a function")
    return function


def describe(error: BaseException) -> str:
    """An exception of the user's code on one short line."""
    text = " ".join(str(error).split())[:300]
    return f"{type(error).__name__}: {text}" if text else type(error).__name__


def import_module(module: str) -> ModuleType:
    """The module, or the file, that a reference starts with."""
    if module.endswith(".py"):
        return _from_file(module)
    _search_first(os.getcwd())
    # The user's verify.py, say, must not be mistaken for the package that is already loaded.
    local = (
        importlib.machinery.PathFinder.find_spec(module, [os.getcwd()])
        if "." not in module
        else None
    )
    if (
        local
        and local.origin
        and getattr(sys.modules.get(module), "__file__", local.origin) != local.origin
    ):
        return _from_file(local.origin)
    return importlib.import_module(module)


def _from_file(path: str) -> ModuleType:
    path = os.path.abspath(path)
    name = "user_" + re.sub(r"\W", "_", path)
    if name not in sys.modules:
        spec = importlib.util.spec_from_file_location(name, path)
        if spec is None or spec.loader is None:
            raise ImportError(path)
        _search_first(os.path.dirname(path))
        sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules[name])
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _search_first(folder: str) -> None:
    if folder not in sys.path:
        sys.path.insert(0, folder)
