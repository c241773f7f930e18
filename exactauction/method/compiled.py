"""The kernel, compiled by Numba for packed markets. Importing this module loads Numba."""

import inspect
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from exactauction.method import kernel, scans

_Function = TypeVar("_Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it needs no reference counts. They would double its time.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def _register_helpers(module: ModuleType) -> None:
    """Let compiled code call the module's functions, which stay plain Python for all others."""
    for _, function in inspect.getmembers(module, inspect.isfunction):
        if function.__module__ == module.__name__:
            register_jitable(forceinline=True, **_OPTIONS)(function)


def _compile(function: _Function) -> _Function:
    try:
        compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # Numba found no folder to cache in, not even the user's own
        compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    return cast(_Function, compiled)


_register_helpers(kernel)

#: Each entry point, and its compiled twin.
TWINS: dict[Callable[..., Any], Callable[..., Any]] = {
    function: _compile(function)
    for function in (kernel.run, kernel.head_start, scans.strengths, scans.eligible_rivals)
}
