"""A Dask cluster as workers. It is never waited for without end, and runs only this release."""

import inspect
import sys
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from typing import TypeVar, cast

from exactauction.base.errors import InputError, quote
from verify.base.release import LOADED
from verify.base.status import Deadline

#: How long a cluster may be silent, or without workers.
PATIENCE_SECONDS = 15.0
_POLL_SECONDS = 0.5
_PYTHON = "{}.{}".format(*sys.version_info)

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def _errand(python: str, release: str, parcel: bytes) -> tuple[str, object]:
    """On a worker: what is wrong with it, or else the result. This travels as its source alone."""
    import pickle
    import sys

    if (own := "{}.{}".format(*sys.version_info)) != python:
        return f"runs Python {own}, and this is Python {python}; use one version on both", None
    try:
        from verify.base.release import LOADED
    except ImportError as error:
        return f"lacks this release of exactauction ({error}); install it there", None
    if release != LOADED:
        return "runs other code of exactauction; install this one, and restart it", None
    try:
        function, task = pickle.loads(parcel)
    except Exception as error:
        return f"cannot load your mechanism or claim ({error}); install it there", None
    return "", function(task)


class Cluster:
    """A connection to the scheduler at `address`."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: install the extra `cluster`") from None
        self._address, self._killed = address, distributed.KilledWorker
        try:
            self._client = distributed.Client(
                address, timeout=PATIENCE_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise self._absent(str(error)) from None
        try:
            self.count = self._threads("none has joined")
        except BaseException:
            self.close()
            raise
        self._executor = self._client.get_executor(pure=False)

    def submit(self, function: Callable[[_Task], _Result], task: _Task) -> Future[_Result]:
        """Start a task."""
        import cloudpickle

        # Dask hangs on a task that it cannot unpickle, and bytecode of another Python kills a
        # worker. So it gets only text and bytes, and a function that every worker has.
        scope = {
            "source": inspect.getsource(_errand),
            "python": _PYTHON,
            "release": LOADED,
            "parcel": cloudpickle.dumps((function, task)),
        }
        errand = "exec(source, globals()) or _errand(python, release, parcel)"
        try:
            future: Future[_Result] = self._executor.submit(eval, errand, scope)
        except Exception as error:
            if self._client.status == "running":
                raise
            raise BrokenExecutor("the scheduler is gone") from error
        return future

    def result(self, future: Future[_Result]) -> _Result:
        """Wait for a task, as long as there is a worker who could run it."""
        while not wait([future], _POLL_SECONDS).done:
            self._threads("all were lost")
        try:
            problem, result = cast("tuple[str, _Result]", future.result())
        except self._killed as error:
            raise BrokenExecutor(str(error)) from None
        if problem:
            raise InputError(f"scheduler: a worker at {quote(self._address)} {problem}")
        return result

    def close(self) -> None:
        """Disconnect, which cancels the tasks that are left."""
        with suppress(OSError):  # a scheduler that does not answer
            self._client.close(timeout=1)

    def _threads(self, otherwise: str) -> int:
        """How many tasks the workers take at once, as soon as there is a worker."""
        deadline = Deadline(PATIENCE_SECONDS)
        while not deadline.passed:
            try:
                threads = self._client.nthreads(callback_timeout=PATIENCE_SECONDS)
            except (OSError, AttributeError, RuntimeError):  # Dask drops a lost scheduler's handle
                raise self._absent("the scheduler does not answer") from None
            if threads:
                return int(sum(threads.values()))
            time.sleep(_POLL_SECONDS)
        raise self._absent(f"{otherwise}, after a wait of {PATIENCE_SECONDS:g} s")

    def _absent(self, reason: str) -> InputError:
        return InputError(f"scheduler: no cluster with workers at {quote(self._address)}: {reason}")
