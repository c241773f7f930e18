"""Run a user's mechanism under Python's hooks for tracing, profiling and auditing.

The hooks see a call under any alias. An audit hook cannot be removed, so this is for a child
process only.
"""

import builtins
import gc
import importlib
import logging
import os
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from importlib.util import resolve_name
from types import BuiltinFunctionType, CodeType, FrameType, ModuleType
from typing import TypeAlias, cast

from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome, as_outcome
from verify.mechanisms.host import raised
from verify.mechanisms.reach import generator_state
from verify.symbolic.watch import outside
from verify.symbolic.watch.logs import LOG_CALLS, only_logs
from verify.symbolic.watch.sources import FILE, VARIABLE, Sources

_Tracer: TypeAlias = Callable[[FrameType, str, object], "_Tracer | None"]

_GET_VARIABLE = type(os.environ).__getitem__.__code__
_SUBMIT = ThreadPoolExecutor.submit.__code__
_IMPORT_MODULE = importlib.import_module.__code__


@dataclass
class Run:
    """What came of one call of a mechanism."""

    outcome: Outcome | None = None
    error: BaseException | None = None
    #: Each instruction of the user's code that ran: its code and its offset, one after the other.
    steps: list[CodeType | int] = field(default_factory=list)

    def parts_from(self, other: "Run") -> str | None:
        """The last line that two runs have in common, if they took different steps."""
        if self.steps == other.steps:
            return None
        pairs = enumerate(zip(self.steps, other.steps, strict=False))
        shortest = min(len(self.steps), len(other.steps))
        end = next((at for at, (one, two) in pairs if one != two), shortest) // 2 * 2
        if end == 0:
            return "its start"
        code, offset = self.steps[end - 2 : end]
        assert isinstance(code, CodeType)
        assert isinstance(offset, int)
        line = next(line for start, stop, line in code.co_lines() if start <= offset < stop)
        return f"{os.path.basename(code.co_filename)}, line {line}"

    @property
    def failure(self) -> str | None:
        """What it raised, and where."""
        return None if self.error is None else raised(self.error)


class Watcher:
    """Calls the mechanism, and calls `give_up` if it used more than its input and its sources.

    `hook_for` may give a function for some code, which is called before each of its instructions.
    """

    def __init__(
        self,
        sources: Sources,
        give_up: Callable[[str], object],
        hook_for: Callable[[CodeType], Callable[[FrameType], None] | None],
    ) -> None:
        self._sources, self._give_up, self._hook_for = sources, give_up, hook_for
        self._steps: list[CodeType | int] = []
        self._misdeed = ""
        self._watching = False
        #: The frame of a trusted function, while one runs: nothing that it does counts.
        self._trusted: FrameType | None = None
        self._entered: set[CodeType] = set()
        self._written: set[str] = set()
        self._import = builtins.__import__
        self._trusted_code = {
            id(code) for code in (solve.__code__, _IMPORT_MODULE, self._importing.__code__)
        }
        sys.addaudithook(self._audit)

    def run(self, auction: Auction) -> Run:
        """Call the mechanism once."""
        run, hooks, draws = Run(), (sys.gettrace(), sys.getprofile()), _numpy_draws()
        self._steps, self._watching, builtins.__import__ = run.steps, True, self._importing
        collecting = gc.isenabled()
        gc.disable()  # or the callbacks and finalizers of others would run as if they were its own
        sys._getframe().f_trace_opcodes = True  # Python 3.12 wants some frame to ask beforehand
        sys.settrace(self._trace)
        sys.setprofile(self._profile)
        try:
            run.outcome = as_outcome(auction, self._sources.function(auction))
        except BaseException as error:
            run.error = error
        if (sys.gettrace(), sys.getprofile()) != (self._trace, self._profile):
            self._object("could not be watched: it sets a tracer, or recurses too deeply")
        sys.setprofile(hooks[1])
        sys.settrace(hooks[0])
        self._watching, builtins.__import__ = False, self._import
        if collecting:
            gc.enable()
        if draws != _numpy_draws():
            self._object(f"{outside.CHANCE} (`numpy.random`)")
        self._object(self._sources.reach.hazard)
        if not self._misdeed and (name := self._sources.reach.changed()):
            self._object(f"keeps state between calls, or draws on a generator, in `{name}`")
        if self._misdeed:
            self._give_up(f"the mechanism {self._misdeed}")
        return run

    def is_logging(self) -> bool:
        """Whether `logging` is writing a record."""
        return self._trusted is not None and self._trusted.f_globals is vars(logging)

    def only_logs(self) -> bool:
        """Whether text that is made now goes to a log and nowhere else."""
        frame: FrameType | None = sys._getframe()
        while frame and not self._sources.ownership.is_users(frame.f_globals):
            frame = frame.f_back
        if self.is_logging() or frame is None or not self._watching:
            return self.is_logging()
        self._trusted, trusted = frame, self._trusted  # its source has to be read
        try:
            return only_logs(frame)
        finally:
            self._trusted = trusted

    def _object(self, misdeed: str | None) -> None:
        self._misdeed = self._misdeed or misdeed or ""

    def _trace(self, frame: FrameType, _event: str, _argument: object) -> "_Tracer | None":
        """At each call: record the steps of the user's code."""
        if self._trusted or not self._sources.ownership.is_users(frame.f_globals):
            return None
        if (code := frame.f_code) not in self._entered:
            self._entered.add(code)
            self._object(outside.code_asks(code))
            if not self._sources.reach.has_seen(frame.f_globals):
                self._unwatched(
                    self._sources.note_module, sys.modules.get(frame.f_globals.get("__name__", ""))
                )
        step = self._hooked_step if self._hook_for(code) else self._step
        frame.f_trace = step  # without which Python 3.13 would ignore the next line
        frame.f_trace_opcodes = True
        return step

    def _hooked_step(self, frame: FrameType, event: str, argument: object) -> "_Tracer | None":
        if hook := self._hook_for(frame.f_code):
            hook(frame)
        self._step(frame, event, argument)
        return self._hooked_step

    def _step(self, frame: FrameType, _event: str, _argument: object) -> "_Tracer | None":
        self._steps += frame.f_code, frame.f_lasti
        return self._step

    def _profile(self, frame: FrameType, event: str, argument: object) -> None:
        if self._trusted:
            if frame is self._trusted and event == "return":
                if frame.f_code is _IMPORT_MODULE:
                    self._sources.note_module(argument)
                self._trusted = None
        elif event == "c_call":
            function = cast("BuiltinFunctionType", argument)
            self._object(outside.builtin_asks(function))
            # An address, or the hash of a text, differs from run to run.
            varies = argument is id or (argument is hash and frame.f_code.co_name != "__hash__")
            if varies and self._sources.ownership.is_users(frame.f_globals):
                self._object(f"{outside.CHANCE} (`{function.__name__}`)")
        elif event == "call":
            code, home = frame.f_code, frame.f_globals
            logs = home is vars(warnings) or (home is vars(logging) and code.co_name in LOG_CALLS)
            if logs or id(code) in self._trusted_code:
                self._trusted = frame
            elif code is _SUBMIT:
                self._give_up("the mechanism hands work to a thread, where it cannot be followed")
            elif code is _GET_VARIABLE:
                self._depend_on(VARIABLE + os.fsdecode(frame.f_locals["key"]))

    def _audit(self, event: str, arguments: tuple[object, ...]) -> None:
        if not self._watching or self._trusted:
            return
        if event == "open":
            self._unwatched(self._opens, arguments[0], arguments[2])
        elif event.startswith(outside.EVENTS):
            self._give_up(f"the mechanism {outside.SYSTEM} (`{event}`)")

    def _opens(self, file: str | bytes | int, flags: int) -> None:
        path = os.fsdecode(file) if not isinstance(file, int) else f"descriptor {file}"
        if flags & (os.O_WRONLY | os.O_RDWR):
            self._written.add(os.path.realpath(path))
        if not flags & os.O_WRONLY:
            if isinstance(file, int) or (os.path.exists(path) and not os.path.isfile(path)):
                self._object(f"reads {path}, which is no ordinary file")
            else:
                self._depend_on(FILE + path)
        read = (s.removeprefix(FILE) for s in self._sources.digests if s.startswith(FILE))
        for both in self._written.intersection(map(os.path.realpath, read)):
            self._object(f"keeps state between calls, in the file {both}")

    def _depend_on(self, source: str) -> None:
        if not self._unwatched(self._sources.note, source):
            self._object(f"reads {source}, which keeps changing")

    def _unwatched(self, function: Callable[..., object], *arguments: object) -> object:
        """Do our own work in the midst of the mechanism's."""
        self._trusted, trusted = sys._getframe(), self._trusted
        try:
            return function(*arguments)
        finally:
            self._trusted = trusted

    def _importing(
        self,
        name: str,
        globals: Mapping[str, object] | None = None,
        locals: Mapping[str, object] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        """`__import__`, which also notes the modules that the mechanism itself asked for."""
        module = self._import(name, globals, locals, fromlist, level)
        if self._trusted is sys._getframe():
            package = str((globals or {}).get("__package__"))
            full = resolve_name("." * level + name, package) if level else name
            for found in (module, sys.modules.get(full)):
                self._sources.note_module(found)
            for part in fromlist or ():
                self._sources.note_module(getattr(module, part, None))
        return module


def _numpy_draws() -> str | None:
    """The state of NumPy's global generator, on which SciPy and pandas draw too."""
    numpy = sys.modules.get("numpy.random")
    return generator_state(numpy.random.__self__) if numpy else None
