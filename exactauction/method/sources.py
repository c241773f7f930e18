"""The code that Numba compiles, and the digest under which the result is cached.

Numba itself notices a change only in the file of the function that it was asked to compile.
"""

import hashlib
import inspect
import os
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Final

from exactauction.method import agenda, kernel, lists, scans, state
from exactauction.model import tables

#: The kernel allocates nothing, so it needs no reference counts. They would double its time.
OPTIONS: Final = {"_nrt": False, "error_model": "numpy"}


def functions() -> Iterator[FunctionType]:
    """Every function that compiled code may call."""
    for module in _modules():
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                yield function


@cache
def digest() -> str:
    """It is taken of the code that is loaded, since the files may have changed since."""
    parts: list[object] = [OPTIONS, state.State._fields, tables.Tables._fields]
    parts += [(function.__name__, _described(function.__code__)) for function in functions()]
    parts += [
        item for module in _modules() for item in vars(module).items() if type(item[1]) is int
    ]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def cache_name(function: Callable[..., object], limbs: int) -> str:
    """What the cache's files for an entry point are called."""
    return f"{function.__name__}_{limbs}_{digest()}"


def is_cached(limbs: int = 1) -> bool:
    """Whether the compiled kernel lies where Numba will look. That is known without loading it."""
    here, version = Path(__file__).parent, "".join(map(str, sys.version_info[:2]))
    files = f"*.{cache_name(kernel.run_packed, limbs)}-*.py{version}*.nbc"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return any(Path(chosen).glob(f"{here.name}_*/{files}"))
    # Where the package cannot be written: the user's cache on Linux, on macOS and on Windows.
    shared = (
        f"{os.environ.get('XDG_CACHE_HOME', '~/.cache')}/numba",
        "~/Library/Caches/numba",
        "~/AppData/Local/numba/Cache",
    )
    return any(here.glob(f"__pycache__/{files}")) or any(
        any(Path(os.path.expanduser(folder)).glob(f"{here.name}_*/{files}")) for folder in shared
    )


def _modules() -> tuple[ModuleType, ...]:
    from exactauction.model import decimals  # which loads NumPy

    return agenda, kernel, lists, scans, state, tables, decimals


def _described(code: CodeType) -> tuple[object, ...]:
    constants = [
        _described(part) if isinstance(part, CodeType) else part for part in code.co_consts
    ]
    return code.co_code, code.co_names, code.co_varnames, constants
