"""A worker's share of a proof: a bounded number of the paths below some prefixes."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Final, NamedTuple

from exactauction.base.errors import InputError, InternalError
from exactauction.formats.documents import Document, auction_document
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from verify.base.status import Deadline
from verify.mechanisms.child import Child, NoAnswer
from verify.mechanisms.host import conversation, load_function, raised
from verify.mechanisms.subject import START_SECONDS
from verify.symbolic.explorer import CannotFollow, Prefix
from verify.symbolic.inputs import Inputs
from verify.symbolic.paths import Candidate, Follower

#: A path that takes longer than this is taken not to end.
PATH_SECONDS: Final = 10.0

# A reply costs a good part of a path, so a long task replies only now and then.
_PATHS_TOLD_SINGLY = 100
_REPLY_SECONDS = 0.05


class Task(NamedTuple):
    """Where to explore, and for at most how many paths and seconds."""

    prefixes: list[Prefix]
    paths: int
    seconds: float


@dataclass
class Share:
    """What came of one task."""

    paths: int = 0
    met_premise: int = 0
    #: Prefixes of the paths that were left for other tasks.
    rest: list[Prefix] = field(default_factory=list)
    candidate: Candidate | None = None
    #: Why a path could not be finished.
    obstacle: str = ""
    out_of_time: bool = False


@dataclass(frozen=True)
class Exploration:
    """A mechanism, a shape, and claims that share their paths."""

    mechanism: Callable[[Auction], object] | str | None
    shape: tuple[int, int]
    claims: tuple[str, ...]
    #: Try no lie where no envy-free outcome could reward one.
    assume_envy_free: bool

    def run(self, task: Task) -> Share:
        """Explore in a child process, which can be killed if a path does not end."""
        prefixes, paths, seconds = task
        share, deadline = Share(), Deadline(seconds)
        with closing(Child(lambda: self._serve(prefixes, paths))) as child:
            while True:
                patience = PATH_SECONDS + START_SECONDS * (share.paths == 0)
                try:
                    reply = json.loads(child.ask(b"\n", min(patience, deadline.left)))
                except NoAnswer as error:
                    reply = {"obstacle": f"a path does not end: {error}"}
                if _take(reply, share):
                    share.out_of_time = bool(share.obstacle) and deadline.passed
                    return share

    def _serve(self, prefixes: list[Prefix], paths: int) -> None:
        with conversation() as (questions, say):
            try:
                for _, reply in zip(questions, self._replies(prefixes, paths), strict=False):
                    say(reply)
            except CannotFollow as error:
                say({"obstacle": str(error)})
            except InputError as error:
                say({"usage": str(error)})
            except Exception as error:
                say({"crash": raised(error)})

    def _replies(self, prefixes: list[Prefix], paths: int) -> Iterator[Document]:
        """The counts so far, every so often. The last reply has `rest` or `candidate` too."""
        function = solve if self.mechanism is None else load_function(self.mechanism)
        inputs = Inputs(self.shape, lazy_infinity=self.mechanism is None)
        follower = Follower(inputs, function, self.claims, assume_envy_free=self.assume_envy_free)
        explorer, (first, *later) = inputs.explorer, prefixes
        explorer.start(first)
        met, next_reply = 0, Deadline(0)
        for count in range(1, paths + 1):
            candidate = follower.follow()
            met += follower.met_premise
            reply: Document = {"paths": count, "met": met}
            if candidate:
                auction, report = map(auction_document, (candidate.auction, candidate.report))
                reply["candidate"] = [candidate.claim, auction, candidate.liar, report]
            elif count == paths:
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


def _take(reply: Document, share: Share) -> bool:
    """Add a reply to the share, and say whether it was the last."""
    if "usage" in reply:
        raise InputError(reply["usage"])
    if "crash" in reply:
        raise InternalError(f"the prover failed: {reply['crash']}")
    if "obstacle" in reply:
        share.obstacle = reply["obstacle"]
        return True
    share.paths, share.met_premise = reply["paths"], reply["met"]
    if "candidate" in reply:
        claim, auction, liar, report = reply["candidate"]
        share.candidate = Candidate(claim, Auction(**auction), liar, Auction(**report))
    share.rest = reply.get("rest", [])
    return "candidate" in reply or "rest" in reply
