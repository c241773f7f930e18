"""A worker's share of a proof: a bounded number of the paths below some prefixes."""

import json
import os
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import Final, NamedTuple

from exactauction.base.errors import InputError, InternalError
from exactauction.formats.documents import Document, auction_document, auction_from_document
from verify.base.status import Deadline, Undecided
from verify.mechanisms.child import NoAnswer
from verify.mechanisms.host import raised
from verify.mechanisms.interpreter import Interpreter
from verify.mechanisms.loading import Mechanism
from verify.mechanisms.subject import START_SECONDS
from verify.solvers.interrupts import interruptible
from verify.symbolic.explorer import CannotFollow, Prefix
from verify.symbolic.following import Candidate, Follower

#: A path that takes longer than this is taken not to end.
PATH_SECONDS: Final = 10.0

# A reply costs a good part of a path, so a long task replies only now and then.
_PATHS_TOLD_SINGLY = 100
_REPLY_SECONDS = 0.05
_OUT_OF_TIME = "the time limit was reached"


@dataclass
class Share:
    """What came of one task."""

    paths: int = 0
    met_premise: int = 0
    set_aside: int = 0
    #: The digests of the code and the data that its paths are about.
    sources: dict[str, str] = field(default_factory=dict)
    #: Prefixes of the paths that were left for other tasks.
    rest: list[Prefix] = field(default_factory=list)
    candidate: Candidate | None = None
    #: Why a path could not be finished.
    obstacle: str = ""


class Task(NamedTuple):
    """What to follow and where, and for at most how many paths and how long."""

    mechanism: Mechanism | None
    follower: Callable[[], Follower]
    prefixes: list[Prefix]
    paths: int
    deadline: Callable[[], Deadline]

    def run(self) -> Share:
        """Explore in a child process, which can be killed if a path does not end."""
        share, deadline = Share(), self.deadline()
        if deadline.passed:
            return Share(obstacle=_OUT_OF_TIME)
        if can_fork():
            replies = from_child(self.mechanism, self._replies_there, deadline)
        else:
            replies = self._replies_here()
        with closing(replies):
            while not (done := _take(next(replies), share)) and not deadline.passed:
                pass
        if (share.obstacle or not done) and deadline.passed:
            share.obstacle = _OUT_OF_TIME
        return share

    def _replies_there(self) -> Iterator[Document]:
        return self._replies(self.follower())

    def _replies_here(self) -> Generator[Document, None, None]:
        follower = self.follower()
        with interruptible(follower.explorer.interrupt):
            yield from self._replies(follower)

    def _replies(self, follower: Follower) -> Iterator[Document]:
        """The counts so far, every so often. The last has `rest`, `candidate` or `obstacle` too."""
        explorer, (first, *later) = follower.explorer, self.prefixes
        explorer.start(first)
        next_reply = Deadline(0)
        for count in range(1, self.paths + 1):
            try:
                candidate = follower.follow()
            except CannotFollow as error:
                yield {"obstacle": str(error)}
                return
            reply = {"paths": count, **follower.tally()}
            if candidate:
                auctions = map(auction_document, (candidate.auction, candidate.report))
                reply["candidate"] = [candidate.claims, candidate.doubt, candidate.liar, *auctions]
            elif count == self.paths:
                reply["rest"] = explorer.unexplored() + later
            elif explorer.next_path():
                if count > _PATHS_TOLD_SINGLY and not next_reply.passed:
                    continue
            elif later:
                explorer.start(later.pop(0))
            else:
                reply["rest"] = []
            yield reply
            next_reply = Deadline(_REPLY_SECONDS)


def can_fork() -> bool:
    """Whether code can run in a child process that sees what the caller has defined."""
    return hasattr(os, "fork") and hasattr(os, "killpg")


def from_child(
    mechanism: Mechanism | None, replies: Callable[[], Iterator[Document]], deadline: Deadline
) -> Generator[Document, None, None]:
    """The replies, made in a child process. One that does not come is an `obstacle`."""
    with closing(Interpreter(mechanism, partial(_serve, replies), deadline)) as child:
        to_start = START_SECONDS
        while True:
            try:
                reply = json.loads(child.ask(b"\n", PATH_SECONDS, to_start))
            except NoAnswer as error:
                reply = {"obstacle": f"a path does not end, or is too hard for Z3: {error}"}
            except Undecided as error:
                reply = {"obstacle": f"the mechanism {error}"}
            if "usage" in reply:
                raise InputError(reply["usage"])
            if "crash" in reply:
                raise InternalError(f"the prover failed: {reply['crash']}")
            yield reply
            to_start = 0


def _serve(
    replies: Callable[[], Iterator[Document]], questions: Iterator[bytes]
) -> Iterator[Document]:
    try:
        for _, reply in zip(questions, replies(), strict=False):
            yield reply
    except InputError as error:
        yield {"usage": str(error)}
    except Exception as error:
        yield {"crash": raised(error)}


def _take(reply: Document, share: Share) -> bool:
    """Add a reply to the share, and say whether it was the last."""
    if "candidate" in reply:
        claims, doubt, liar, *auctions = reply["candidate"]
        auction, report = map(auction_from_document, auctions)
        reply["candidate"] = Candidate(tuple(claims), doubt, auction, liar, report)
    vars(share).update(reply)
    return not reply.keys().isdisjoint(("candidate", "rest", "obstacle"))
