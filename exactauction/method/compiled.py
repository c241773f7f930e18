"""The kernel, compiled by Numba for packed tables. Importing this module loads Numba."""

from collections.abc import Callable
from types import FunctionType
from typing import TypeVar, cast

import numba
from numba.extending import register_jitable

from exactauction.method import sources

_Function = TypeVar("_Function", bound=Callable[..., object])

_twins: dict[object, object] = {}

# Compiled code may call these functions, which stay plain Python for everybody else.
for _helper in sources.functions():
    register_jitable(forceinline=True, **sources.OPTIONS)(_helper)


def twin(function: _Function) -> _Function:
    """The compiled twin of an entry point."""
    if function not in _twins:
        _twins[function] = _compile(cast(FunctionType, function))
    return cast(_Function, _twins[function])


def _compile(function: FunctionType) -> object:
    renamed = FunctionType(function.__code__, function.__globals__)
    renamed.__qualname__ = (
        f"{function.__name__}_{sources.digest()}"  # which names the cache's files
    )
    try:
        return numba.njit(cache=True, nogil=True, **sources.OPTIONS)(renamed)
    except RuntimeError:  # Numba found no folder to cache in, not even the user's own
        return numba.njit(nogil=True, **sources.OPTIONS)(renamed)
