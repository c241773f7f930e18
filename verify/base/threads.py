"""Whether a fork of this process would lack threads that its libraries count on."""

import os
import sys
import threading

#: In a worker: whether its parent had other threads. The worker's own only keep watch.
_inherited: bool | None = None


def beside_threads() -> bool:
    """Whether this process has other threads, or is the fork of one that had.

    Ask just after a fork: OpenBLAS ends its threads for one, and so does not count.
    """
    if _inherited is not None:
        return _inherited
    try:
        return len(os.listdir("/proc/self/task")) > 1
    except OSError:  # the threads of a native library cannot be seen here, only expected
        return threading.active_count() > 1 or not {"polars", "highspy"}.isdisjoint(sys.modules)


def inherit(parent_had_threads: bool) -> None:
    """Tell a forked worker about the threads of its parent."""
    global _inherited
    _inherited = parent_had_threads
