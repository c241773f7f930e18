"""A child process that answers each line with a line, within a time limit."""

import array
import os
import selectors
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn

from exactauction.base.errors import InputError, quote
from verify.base.status import Deadline
from verify.base.threads import beside_threads

_MAX_LINE = 2**24
_TAIL = 400
_POLL_SECONDS = 0.05


class NoAnswer(Exception):
    """The child hung, died or broke the protocol. The message says which."""

    def __init__(
        self, reason: str, *, unread: bool = False, late: bool = False, killed: bool = False
    ) -> None:
        super().__init__(reason)
        #: Whether it ended without having read the question.
        self.unread = unread
        #: Whether its time ran out.
        self.late = late
        #: Whether a signal ended it.
        self.killed = killed


class Child:
    """A program, or a function in a fork of this process, on three pipes.

    It leads a process group of its own, and `close` kills that whole group.
    """

    def __init__(self, target: Sequence[str] | Callable[[], None]) -> None:
        if not (hasattr(os, "fork") and hasattr(os, "killpg")):
            raise InputError("testing a mechanism needs Linux, macOS or WSL")
        # We keep both ends of its input, to be able to see whether it has read a question.
        self._unread, self._questions = os.pipe()
        self._answers, answers = os.pipe()
        self._errors, errors = os.pipe()
        self._program: subprocess.Popen[bytes] | None = None
        self._exit_code: int | None = None
        self._tail = b""
        self._answer, self._unsent = bytearray(), memoryview(b"")
        try:
            if callable(target):
                self._pid = self._fork(target, answers, errors)
            else:
                self._program = subprocess.Popen(
                    target,
                    stdin=self._unread,
                    stdout=answers,
                    stderr=errors,
                    start_new_session=True,
                )
                self._pid = self._program.pid
        except OSError as error:
            self._close_pipes()
            name = "the mechanism" if callable(target) else quote(target[0])
            raise InputError(f"cannot start {name}: {error.strerror}") from None
        finally:
            os.close(answers)
            os.close(errors)
        os.set_blocking(self._questions, False)
        #: Whether it is a fork that lacks threads of this process.
        self.lacks_threads = callable(target) and beside_threads()

    def ask(self, question: bytes, seconds: float) -> bytes:
        """Send a line, and return the line that comes back. No line waits on for a late one."""
        deadline = Deadline(seconds)
        if question:
            self._answer, self._unsent = bytearray(), memoryview(question)
        answer = self._answer
        # Not `select.select`, which refuses descriptors from 1,024 on.
        with selectors.DefaultSelector() as pipes:
            pipes.register(self._answers, selectors.EVENT_READ)
            pipes.register(self._errors, selectors.EVENT_READ)
            if self._unsent:
                pipes.register(self._questions, selectors.EVENT_WRITE)
            while True:
                code = self._ended()  # before reading, so that no last answer is missed
                ready = {key.fd for key, _ in pipes.select(min(_POLL_SECONDS, seconds))}
                if self._questions in ready:
                    ready.remove(self._questions)
                    self._unsent = self._unsent[os.write(self._questions, self._unsent) :]
                    if not self._unsent:
                        pipes.unregister(self._questions)
                for source in ready:
                    if not self._read(source, answer):
                        pipes.unregister(source)
                if answer.endswith(b"\n") and not answer.isspace():
                    return bytes(answer)
                if not ready and code is not None:
                    raise self._death(code)
                if len(answer) > _MAX_LINE:
                    raise NoAnswer(f"its answer is longer than {_MAX_LINE:,} bytes")
                if deadline.passed:
                    raise NoAnswer(f"it gave no answer within {round(seconds, 2):g} s", late=True)

    def close(self) -> None:
        """Kill it and all that it started."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._pid, signal.SIGKILL)
        if self._ended() is None:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(self._pid, signal.SIGKILL)  # a fork that has not yet made its group
                if self._program:
                    self._program.wait()
                else:
                    os.waitpid(self._pid, 0)
        self._close_pipes()

    def _fork(self, serve: Callable[[], None], answers: int, errors: int) -> int:
        with warnings.catch_warnings():
            # Python warns of forking beside threads. Ours hold no lock that the child needs.
            warnings.simplefilter("ignore", DeprecationWarning)
            pid = os.fork()
        if pid == 0:
            self._become_child(serve, answers, errors)
        return pid

    def _become_child(self, serve: Callable[[], None], answers: int, errors: int) -> NoReturn:
        try:
            os.setsid()
            os.close(self._questions)
            for number, descriptor in enumerate((self._unread, answers, errors)):
                os.dup2(descriptor, number)
            sys.stderr = open(2, "w", buffering=1, errors="backslashreplace", closefd=False)  # noqa: SIM115
            serve()
        finally:
            os._exit(1)  # never back into the parent's code

    def _ended(self) -> int | None:
        if self._program:
            return self._program.poll()
        if self._exit_code is None:
            try:
                pid, status = os.waitpid(self._pid, os.WNOHANG)
            except ChildProcessError:  # the caller ignores SIGCHLD, or reaps every child itself
                pid, status = self._pid, 0
            self._exit_code = os.waitstatus_to_exitcode(status) if pid else None
        return self._exit_code

    def _has_unread(self) -> bool:
        import fcntl
        import termios

        count = array.array("i", [0])
        fcntl.ioctl(self._unread, termios.FIONREAD, count)
        return count[0] > 0

    def _read(self, source: int, answer: bytearray) -> bool:
        """Take what has arrived on a pipe, and say whether more can follow."""
        chunk = os.read(source, 2**16)
        if source == self._errors:
            self._tail = (self._tail + chunk)[-_TAIL:]
        else:
            answer += chunk
        return bool(chunk)

    def _death(self, code: int) -> NoAnswer:
        how = f" with exit code {code}" if code >= 0 else f" with signal {-code}"
        if code == 0 and signal.getsignal(signal.SIGCHLD) != signal.SIG_DFL:
            how = ""  # the real code may be lost
        words = " ".join(self._tail.decode(errors="replace").split())
        after = f" after writing {words!r}" if words else ""
        return NoAnswer(f"it ended{how}{after}", unread=self._has_unread(), killed=code < 0)

    def _close_pipes(self) -> None:
        for descriptor in (self._unread, self._questions, self._answers, self._errors):
            os.close(descriptor)
