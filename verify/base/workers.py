"""Run tasks in order: here, on local processes, or on a Dask cluster."""

import logging
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from copy import copy
from functools import partial
from itertools import chain, islice
from typing import Self, TypeVar

from exactauction.base.errors import InputError, InternalError, quote
from verify.base.cluster import Cluster
from verify.base.pool import Pool, Stuck, can_have_pool
from verify.base.status import Deadline, read_count

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

_MAX_RESTARTS = 3  # in a row, with no result in between


def all_cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """`jobs` local processes, or the Dask cluster at `scheduler`. Use it in a `with` block."""

    def __init__(self, jobs: int | None = 1, scheduler: str | None = None) -> None:
        self.count = all_cores() if jobs is None else read_count(jobs, "jobs")
        if not isinstance(scheduler, str | None):
            raise InputError(f"scheduler: expected an address, got {quote(scheduler)}")
        if scheduler is None and not can_have_pool():
            self.count = 1
        self._scheduler = scheduler
        self._crew: Pool | Cluster | None = None

    @property
    def is_this_process(self) -> bool:
        """Whether tasks simply run in the caller."""
        return self.count == 1 and self._scheduler is None

    def allowance(self, deadline: Deadline) -> Callable[[], Deadline]:
        """What a task calls as it starts, to learn its deadline however long it was queued.

        Another machine has another clock, so there it gets the seconds that remain now.
        """
        if self._scheduler is None:
            return partial(copy, deadline)
        return partial(Deadline, deadline.left)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._crew is not None:
            crew, self._crew = self._crew, None
            crew.close()

    def map(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Iterator[_Result]:
        """The results in the order of the tasks, of which only a few are taken ahead.

        A task whose worker dies or hangs runs again, so it must be free of side effects.
        """
        remaining = iter(tasks)
        pending: deque[_Task] = deque()
        futures: deque[Future[_Result]] = deque()
        restarts = 0
        while not self.is_this_process:
            try:
                crew = self._started()
                pending.extend(islice(remaining, max(3 * crew.count - len(pending), 0)))
                if not pending:
                    return
                futures.extend(
                    crew.submit(function, t) for t in islice(pending, len(futures), None)
                )
                result = crew.result(futures.popleft())
            except Stuck:
                logging.getLogger(__name__).warning("The workers hang; going on in one process.")
                self.__exit__()
                self.count = 1
            except (BrokenExecutor, CancelledError) as error:
                if (restarts := restarts + 1) > _MAX_RESTARTS:
                    raise InternalError(f"workers keep dying on one task: {error!r}") from None
                futures.clear()
                self.__exit__()
            else:
                restarts = 0
                pending.popleft()
                yield result
        yield from map(function, chain(pending, remaining))

    def _started(self) -> Pool | Cluster:
        if self._crew is None:
            self._crew = Pool(self.count) if self._scheduler is None else Cluster(self._scheduler)
        return self._crew
