"""Run tasks in order: here, on local processes, or on a Dask cluster. All three are executors."""

import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack
from itertools import islice
from typing import Self, TypeVar

from exactauction.base.errors import InputError, InternalError, quote
from verify.base.status import read_count

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

_MAX_RESTARTS = 3  # in a row, with no result in between
_CONNECT_SECONDS = 15


def all_cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


class Workers:
    """`jobs` local processes, or the Dask cluster at `scheduler`. Use it in a `with` block."""

    def __init__(self, jobs: int | None = 1, scheduler: str | None = None) -> None:
        self.count = all_cores() if jobs is None else read_count(jobs, "jobs")
        self._scheduler = scheduler
        self._stack = ExitStack()
        self._executor: Executor | None = None
        self._lost: tuple[type[BaseException], ...] = (BrokenExecutor, CancelledError)

    @property
    def is_this_process(self) -> bool:
        """Whether tasks simply run in the caller."""
        return self.count == 1 and self._scheduler is None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._executor = None
        self._stack.close()

    def map(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Iterator[_Result]:
        """The results in the order of the tasks, of which only a few are taken ahead.

        A task whose worker dies runs again, so it must be free of side effects.
        """
        if self.is_this_process:
            yield from map(function, tasks)
            return
        remaining = iter(tasks)
        pending: deque[_Task] = deque()
        futures: deque[Future[_Result]] = deque()
        restarts = 0
        while True:
            try:
                executor = self._started()
                pending.extend(islice(remaining, 3 * self.count - len(pending)))
                if not pending:
                    return
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", DeprecationWarning)  # forking beside a thread
                    futures.extend(
                        executor.submit(function, t) for t in islice(pending, len(futures), None)
                    )
                result = futures.popleft().result()
            except self._lost as error:
                if (restarts := restarts + 1) > _MAX_RESTARTS:
                    raise InternalError(f"workers keep dying on one task: {error!r}") from None
                futures.clear()
                self.__exit__()
                continue
            restarts = 0
            pending.popleft()
            yield result

    def _started(self) -> Executor:
        if self._executor is None:
            self._executor = (
                self._local() if self._scheduler is None else self._cluster(self._scheduler)
            )
        return self._executor

    def _local(self) -> Executor:
        # A fork starts at once, and needs no guard in the caller's script.
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        pool = ProcessPoolExecutor(self.count, context, _follow_parent, (os.getpid(),))
        self._stack.callback(pool.shutdown, cancel_futures=True)
        return pool

    def _cluster(self, address: str) -> Executor:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: install the extra `cluster`") from None
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            self._stack.callback(client.close)
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(
                f"scheduler: no cluster with workers at {quote(address)}: {error}"
            ) from None
        self.count = max(sum(client.nthreads().values()), self.count)
        self._lost = (*self._lost, distributed.KilledWorker)
        executor: Executor = client.get_executor(pure=False)
        return executor


def _follow_parent(parent: int) -> None:
    """In a worker: leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()
