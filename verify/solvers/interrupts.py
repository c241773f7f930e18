"""Keep Ctrl-C and time limits working while a solver's native code runs.

Python handles a signal only between its own instructions, so somebody else has to stop the solver.
And a `KeyboardInterrupt` that is raised inside a solver's Python wrapper can get lost: in a
destructor, in a bare `except`, or in ctypes, which turns it into an `ArgumentError`.
"""

import _thread
import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from types import FrameType

from verify.base.status import Deadline

_FRAGILE = ("__init__", "__del__", "from_param")  # Z3 counts references in the first two
_RETRY_SECONDS = 0.01
_LONGEST_WAIT = 2e6  # above any time limit, and still fit for a socket
_OVER = b"\0"  # no signal has this number


@contextmanager
def ctrl_c_held(
    where: Callable[[FrameType | None], bool] = lambda _: True,
) -> Iterator[set[int] | None]:
    """Put off a Ctrl-C that lands in certain frames, at most until the end of the block.

    It yields the signals that wait, or `None` if Ctrl-C does not reach this thread.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield None
        return
    waiting: set[int] = set()

    def hold(number: int, frame: FrameType | None) -> None:
        if where(frame):
            waiting.add(number)
        else:
            waiting.clear()
            handler(number, frame)

    signal.signal(signal.SIGINT, hold)
    try:
        yield waiting
    finally:
        signal.signal(signal.SIGINT, handler)
        if waiting:
            handler(signal.SIGINT, None)


@contextmanager
def interruptible(stop: Callable[[], object], deadline: Deadline | None = None) -> Iterator[None]:
    """From a Ctrl-C or the deadline on, keep calling `stop` from another thread.

    Ctrl-C then raises `KeyboardInterrupt` as soon as that is safe. The block runs in the calling
    thread, at full speed.
    """
    done = threading.Event()
    with ctrl_c_held(_is_fragile) as waiting, ExitStack() as stack:
        ear, bell = map(stack.enter_context, socket.socketpair())
        bell.setblocking(False)
        listener = -1
        if waiting is not None:  # Python's C handler writes each signal's number there at once
            listener = signal.set_wakeup_fd(bell.fileno(), warn_on_full_buffer=False)
            stack.callback(signal.set_wakeup_fd, listener)

        def watch() -> None:
            _wait_for_ctrl_c(ear, listener, deadline)
            while not done.wait(_RETRY_SECONDS):
                stop()
                if waiting:
                    _thread.interrupt_main()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            bell.send(_OVER)
            watcher.join()


def _wait_for_ctrl_c(ear: socket.socket, listener: int, deadline: Deadline | None) -> None:
    """Signals are passed on to whoever listened before, such as an event loop."""
    with suppress(TimeoutError):
        while True:
            if deadline is not None:
                ear.settimeout(min(deadline.left + _RETRY_SECONDS, _LONGEST_WAIT))
            if (number := ear.recv(1)) == _OVER:
                return
            if listener >= 0:
                with suppress(OSError):
                    os.write(listener, number)
            if number[0] == signal.SIGINT:
                return


def _is_fragile(frame: FrameType | None) -> bool:
    """Whether a fragile part of Z3's wrappers is running, or `interruptible` starts or ends."""
    while frame is not None:
        module = str(frame.f_globals.get("__name__"))
        if module == __name__ or (module.startswith("z3.") and frame.f_code.co_name in _FRAGILE):
            return True
        frame = frame.f_back
    return False
