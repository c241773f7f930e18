"""The code that Numba compiles, and the digest under which the result is cached.

Numba itself notices a change only in the file of the function that it was asked to compile.
"""

import hashlib
import inspect
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType
from typing import Final

from exactauction.method import agenda, kernel, lists, scans, state
from exactauction.model import tables

_MODULES: Final = (agenda, kernel, lists, scans, state, tables)

#: The kernel allocates nothing, so it needs no reference counts. They would double its time.
OPTIONS: Final = {"_nrt": False, "error_model": "numpy"}


def functions() -> Iterator[FunctionType]:
    """Every function that compiled code may call."""
    for module in _MODULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                yield function


@cache
def digest() -> str:
    """It is taken of the code that is loaded, since the files may have changed since."""
    parts: list[object] = [OPTIONS, state.State._fields, tables.Tables._fields]
    parts += [(function.__name__, _described(function.__code__)) for function in functions()]
    parts += [item for module in _MODULES for item in vars(module).items() if type(item[1]) is int]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def is_cached() -> bool:
    """Whether the compiled kernel lies beside the package."""
    return any(Path(__file__).with_name("__pycache__").glob(f"kernel.*{digest()}*.nbc"))


def _described(code: CodeType) -> tuple[object, ...]:
    constants = [
        _described(part) if isinstance(part, CodeType) else part for part in code.co_consts
    ]
    return code.co_code, code.co_names, code.co_varnames, constants
