"""The kernel, compiled by Numba for packed tables. Importing this module loads Numba."""

from collections.abc import Callable
from contextlib import suppress
from types import FunctionType
from typing import TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from exactauction.method import sources

_Function = TypeVar("_Function", bound=Callable[..., object])

# Compiled code may call these functions, which stay plain Python for everybody else.
for _helper in sources.functions():
    register_jitable(forceinline=True, **sources.OPTIONS)(_helper)


class _Cache(FunctionCache):  # type: ignore[misc]
    """A cache that is damaged or cannot be written costs a compilation, and nothing more."""

    def load_overload(self, signature: object, context: object) -> object:
        # Numba's own first imports all that a compilation could need, SciPy included, which
        # takes longer than most runs. Cached code needs only its runtime.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: object) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def twin(function: _Function, limbs: int = 1) -> _Function:
    """The compiled twin of an entry point, for amounts of this many limbs."""
    plain = cast("FunctionType", function)
    if limbs == 1:
        entry = FunctionType(plain.__code__, plain.__globals__)
    else:
        from exactauction.method.wide_numbers import widened

        entry = widened(plain, limbs)
    entry.__qualname__ = sources.cache_name(plain, limbs)
    dispatcher = numba.njit(nogil=True, **sources.OPTIONS)(entry)
    with suppress(RuntimeError):  # Numba found no folder to cache in, not even the user's own
        dispatcher._cache = _Cache(entry)
    return cast("_Function", dispatcher)
