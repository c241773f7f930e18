"""Local processes as workers. They stop at once when told to, and are given up if they hang."""

import contextvars
import copy
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor, wait
from multiprocessing.process import BaseProcess
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar, cast

from exactauction.base.errors import InputError
from verify.base.status import Deadline
from verify.base.threads import beside_threads, inherit

if TYPE_CHECKING:
    from ctypes import c_longlong

#: Workers that use no processor time for this long, with a task to do, are taken to hang.
IDLE_SECONDS = 10.0
_POLL_SECONDS = 0.25
_BUSY_SECONDS = 1e-4  # of processor time, between two polls
_MOST_ON_WINDOWS = 61

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


class Stuck(Exception):
    """The workers wait for something that did not survive the fork, such as a lock's holder."""


class _Stopped(BaseException):
    """In a worker: the parent wants no more."""


def can_have_pool() -> bool:
    """Whether `multiprocessing` may start processes here, and will learn that they have ended."""
    is_deaf = hasattr(signal, "SIGCHLD") and signal.getsignal(signal.SIGCHLD) == signal.SIG_IGN
    return not (is_deaf or multiprocessing.current_process().daemon)


class Pool:
    """`count` processes."""

    def __init__(self, count: int) -> None:
        # A fork starts at once, sees what the caller defined, and needs no guard in a script.
        self._forks = sys.platform == "linux" and hasattr(os, "fork")
        self.count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
        self._processes: list[BaseProcess] = []
        context: Any = copy.copy(multiprocessing.get_context("fork" if self._forks else "spawn"))
        new_process = context.Process

        def noted(**options: object) -> BaseProcess:
            self._processes.append(new_process(**options))
            return self._processes[-1]

        context.Process = noted
        self._beats = context.RawValue("q")
        self._executor = ProcessPoolExecutor(
            self.count,
            context,
            _start_worker,
            (os.getpid(), self._beats, self._forks and beside_threads()),
        )
        if self._forks:
            self._fork_from_a_new_thread()

    def submit(self, function: Callable[[_Task], _Result], task: _Task) -> Future[_Result]:
        """Start a task."""
        try:
            parcel = pickle.dumps((function, task))
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(
                f"jobs: other processes need a mechanism or claim that can be imported ({error})"
            ) from None
        return cast("Future[_Result]", self._executor.submit(_run, parcel))

    def result(self, future: Future[_Result]) -> _Result:
        """Wait for a task, as long as some worker works."""
        idle, beats = 0.0, self._beats.value
        while not wait([future], _POLL_SECONDS).done:
            # Polls are counted, not the clock, so that a suspended job is not taken to hang.
            idle = idle + _POLL_SECONDS if beats == self._beats.value else 0.0
            beats = self._beats.value
            if self._forks and idle > IDLE_SECONDS:
                raise Stuck
        return future.result()

    def close(self) -> None:
        """End the workers, whatever they are doing."""
        started = [process for process in self._processes if process.pid is not None]
        for process in started:
            process.terminate()
        grace = Deadline(0.5)
        for process in started:
            process.join(grace.left)
            if hasattr(signal, "SIGKILL"):  # on Windows, to terminate is to kill
                process.kill()
        self._executor.shutdown()

    def _fork_from_a_new_thread(self) -> None:
        """HiGHS and OpenMP keep helper threads per calling thread, and a fork loses those.

        A thread that has run nothing has none to wait for. The first task starts all workers.
        """
        thread = threading.Thread(
            target=contextvars.copy_context().run, args=(self._executor.submit, int)
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # forking beside a thread
            thread.start()
            thread.join()


def _start_worker(parent: int, beats: "c_longlong", lacks_threads: bool) -> None:
    """Leave Ctrl-C to the parent, show it signs of work, and do not outlive it."""

    def watch() -> None:
        used, caller = 0.0, multiprocessing.parent_process()
        while os.getppid() == parent and caller and caller.is_alive():
            before, used = used, time.process_time() - time.thread_time()
            if used - before > _BUSY_SECONDS:
                beats.value += 1
            time.sleep(_POLL_SECONDS)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(1)
        os._exit(1)

    inherit(lacks_threads)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()


def _run(parcel: bytes) -> object:
    """Run a task. If it is stopped, it unwinds first, which ends the processes that it started."""

    def stop(*_: object) -> NoReturn:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # the executor sends a second one
        raise _Stopped

    def unraisable(error: "sys.UnraisableHookArgs") -> None:
        if error.exc_type is _Stopped:  # in a destructor or a hook of `fork`, which cannot unwind
            os._exit(1)
        sys.__unraisablehook__(error)

    try:
        sys.unraisablehook = unraisable
        signal.signal(signal.SIGTERM, stop)
        function, task = pickle.loads(parcel)
        return function(task)
    except _Stopped:
        os._exit(1)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
