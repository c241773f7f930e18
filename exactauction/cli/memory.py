"""Run in little memory, and recognise a real lack of it under the names that libraries give it."""

import errno
import mmap
import os
import sys

#: What the loader, the thread library, Z3 and C++ say instead of raising `MemoryError`.
_SYMPTOMS = (
    "failed to map segment",
    "cannot map zero-fill pages",
    "cannot allocate memory",
    "can't start new thread",
    "out of memory",
    "bad_alloc",
)
#: With less room these end the process themselves: OpenBLAS with exit code 1, which means refuted.
_MEGABYTES_TO_LOAD = {"duckdb": 300, "numpy": 130, "highspy": 50, "z3": 100, "numba": 350}


def address_limit() -> int | None:
    """The bytes that `ulimit -v` allows, if it sets a limit."""
    if sys.platform == "win32":
        return None
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def economize() -> None:
    """Under a limit, load compiled libraries small, and only where they fit."""
    if address_limit() is not None:
        # NumPy's OpenBLAS reserves memory for each core, and nothing of ours calls it.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        sys.meta_path.insert(0, _RoomCheck())


class _RoomCheck:
    """Finds no module, but raises before one is loaded that has no room."""

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name in _MEGABYTES_TO_LOAD:
            mmap.mmap(-1, _MEGABYTES_TO_LOAD[name] * 10**6).close()


def is_lack_of_memory(error: BaseException | None) -> bool:
    """Whether an exception, or one that led to it, says that memory ran out."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if any(symptom in str(error).lower() for symptom in _SYMPTOMS):
            return True
        error = error.__context__
    return False


def lack_of_memory() -> str:
    """What to tell the user."""
    limit = address_limit()
    allowed = "" if limit is None else f"; ulimit -v allows {limit // 10**6:,} MB"
    return f"out of memory, so there is no result{allowed}"
