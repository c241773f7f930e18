"""The process in which a Python mechanism runs: a fork, or a fresh interpreter if that hangs.

A fork comes first, because it holds exactly what the caller passed. But it lacks the caller's other
threads, and a library that hands them work waits for ever. So a hang there is not the mechanism's
until it recurs in a fresh interpreter, whose fingerprints show that it has loaded the same code.
"""

import json
import pickle
import sys
from collections.abc import Iterator
from functools import partial

from exactauction.formats.documents import Document
from verify.base.status import Deadline, Undecided
from verify.mechanisms import fingerprints
from verify.mechanisms.child import Child, NoAnswer
from verify.mechanisms.host import Server, converse
from verify.mechanisms.loading import Mechanism, describe, import_module, load_function
from verify.mechanisms.ownership import home_of

_START = (
    "import json, sys; sys.path[:], sys.argv[:] = json.loads(sys.argv[1]); "
    f"from {__name__} import serve_afresh; serve_afresh()"
)
_LOAD_SECONDS = 60.0
_PATIENCE = 2.0  # seconds
_WAY_OUT = (
    "Define it at the top level of a module that is not patched or configured after its import, "
    "or test it before any thread starts, as the command line does"
)

#: The pickles of the mechanisms whose forks have hung, so that each is waited for only once.
_hung: set[bytes] = set()


class _NotAfresh(Exception):
    """No fresh interpreter can serve. The message says why."""


class Interpreter:
    """A child in which `server`, which is about `mechanism`, replies to lines until `deadline`.

    With no mechanism only our own code runs, which needs no thread.
    """

    def __init__(
        self, mechanism: Mechanism | None, server: Server, deadline: Deadline | None = None
    ) -> None:
        self._mechanism, self._server = "" if mechanism is None else mechanism, server
        self._deadline = deadline or Deadline(None)
        self.is_fresh = False
        #: Why no fresh interpreter can serve, once that is known.
        self._obstacle = ""
        #: What a fork that lacks threads has been asked, and how long each reply could take.
        self._asked: list[tuple[bytes, float]] = []
        self._child = Child(partial(converse, server))
        if _hung and self._child.lacks_threads and self._key() in _hung:
            self._go_afresh()

    def ask(self, question: bytes, seconds: float, to_start: float = 0) -> bytes:
        """The reply to a line. It may take `to_start` seconds more, for loading and the like.

        Raises:
            NoAnswer: The mechanism hung or died.
            Undecided: It hung, and the fork may be to blame.
        """
        seconds += to_start
        try:
            if self._mechanism == "" or not self._child.lacks_threads:
                return self._reply(self._child, question, seconds)
            return self._ask_fork(question, seconds, starting=to_start > 0)
        except _NotAfresh as reason:
            raise Undecided(
                "hangs in a fork of this process, which lacks the other threads that run here. "
                f"A fresh interpreter cannot take over: {reason}. {_WAY_OUT}"
            ) from None

    def close(self) -> None:
        """Kill the child."""
        self._child.close()

    def _ask_fork(self, question: bytes, seconds: float, starting: bool) -> bytes:
        """Ask a fork that lacks threads. A slow start is only waited out if nothing else serves."""
        death, first = None, min(seconds, _PATIENCE) if starting else seconds
        for line, wait in (question, first), (b"", seconds - first):
            try:
                reply = self._reply(self._child, line, wait)
            except NoAnswer as error:
                if self._deadline.passed or not (error.late or error.killed):
                    raise
                death = error if error.killed else None  # as OpenMP and macOS do to such a fork
                if death or self._go_afresh():
                    break
            else:
                if reply.endswith(b'"waited": true}'):  # the mechanism's own time limit ran out
                    break
                self._asked.append((question, seconds))
                return reply
        if not (self.is_fresh or self._go_afresh()):
            raise death or _NotAfresh(self._obstacle)
        return self._reply(self._child, question, seconds)

    def _go_afresh(self) -> bool:
        """Replace the fork, if that can be done, by an interpreter that was asked the same."""
        if self._obstacle:
            return False
        flags = ["-O"] * sys.flags.optimize + ["-B"] * sys.dont_write_bytecode
        fresh = None
        try:
            parcel = self._parcel().hex().encode() + b"\n"
            setting = json.dumps([sys.path, sys.argv], default=str)
            fresh = Child([sys.executable, *flags, "-c", _START, setting])
            if problem := json.loads(self._reply(fresh, parcel, _LOAD_SECONDS)).get("error"):
                raise _NotAfresh(f"it cannot be imported ({problem})")
            for question, seconds in self._asked:
                self._reply(fresh, question, seconds)
            self._child, fresh, self.is_fresh = fresh, self._child, True
            _hung.add(self._key())
        except (NoAnswer, _NotAfresh) as error:
            self._obstacle = str(error)
        finally:
            if fresh:
                fresh.close()
        return self.is_fresh

    def _reply(self, child: Child, question: bytes, seconds: float) -> bytes:
        line = child.ask(question, min(seconds, self._deadline.left))
        reply, _, loaded = line.strip().partition(b"\t")
        if loaded and (other := fingerprints.difference(self._mechanism, json.loads(loaded))):
            raise _NotAfresh(f"{other} is not as an import leaves it")
        return reply

    def _key(self) -> bytes:
        try:
            return pickle.dumps(self._mechanism)
        except Exception:
            return b""

    def _parcel(self) -> bytes:
        home = home_of(self._mechanism)
        if home == "__main__":
            raise _NotAfresh("it is defined in the script or notebook that is running")
        if getattr(getattr(sys.modules.get(home), "__spec__", None), "_initializing", False):
            raise _NotAfresh("importing its module would start this very test again")
        try:
            return pickle.dumps((self._mechanism, self._server))
        except Exception as error:
            raise _NotAfresh(f"it cannot be imported ({describe(error)})") from None


def serve_afresh() -> None:
    """In a fresh interpreter: load the parent's parcel, and report each module that is loaded."""
    told: set[str] = set()
    about = fingerprints.Fingerprints(found_in="", home="", mechanism="", modules={})

    def replies(questions: Iterator[bytes]) -> Iterator[Document]:
        try:
            mechanism, server = pickle.loads(bytes.fromhex(next(questions).decode()))
            function = load_function(mechanism)
            if isinstance(mechanism, str):
                about["found_in"] = import_module(mechanism.rpartition(":")[0]).__name__
            about["home"] = home_of(function)
            about["mechanism"] = fingerprints.of_mechanism(function)
        except Exception as error:
            yield {"error": describe(error)}
            return
        yield {}
        about["mechanism"] = ""
        yield from server(questions)

    def postscript() -> str:
        if not (about["home"] and (new := sys.modules.keys() - told)):
            return ""
        told.update(new)
        about["modules"] = {name: fingerprints.of_module(name, about["home"]) for name in new}
        return json.dumps(about)

    converse(replies, postscript)
