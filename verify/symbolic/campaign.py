"""Hand the paths of a proof to workers, and keep what is finished."""

import math
from collections.abc import Callable
from typing import Self

from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import Document
from exactauction.formats.files import PathLike
from verify.base.status import Deadline, read_seconds
from verify.base.workers import Workers
from verify.mechanisms.loading import Mechanism
from verify.symbolic.checkpoint import Checkpoint, Progress
from verify.symbolic.digests import SourceDigests
from verify.symbolic.following import Follower
from verify.symbolic.tasks import Share, Task

_SAVE_SECONDS = 5.0
_MOST_PATHS = 5_000  # in one task, which is what a stop can lose


class Campaign:
    """The explorations of one proof. Use it in a `with` block, whose end saves them."""

    def __init__(
        self,
        mechanism: Mechanism | None,
        workers: Workers,
        time_limit: float | None,
        progress: Callable[[int], None] | None,
    ) -> None:
        if not (progress is None or callable(progress)):
            raise InputError(f"progress: expected a function, got {quote(progress)}")
        self.mechanism, self._workers, self._progress = mechanism, workers, progress
        self.states: list[Progress] = []
        self._deadline = Deadline(
            None if time_limit is None else read_seconds(time_limit, "time_limit")
        )
        self._digests = SourceDigests(mechanism)
        self._checkpoint: Checkpoint | None = None
        self._next_save = Deadline(0)

    def begin(self, states: list[Progress], resume: PathLike | None, question: Document) -> Self:
        """Start from these states, or from those that a file holds for the same question."""
        self.states = states
        if resume is not None:
            self._checkpoint = Checkpoint(resume, self.mechanism, question)
            self.states = self._checkpoint.load(self._digests) or states
        return self

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._workers:
            self._save()

    def explore(self, follower: Callable[[], Follower], state: Progress) -> Share | None:
        """Finish an exploration, or return the share that ends the proof."""
        stop = None
        while state.frontier and not stop:
            stop = self._round(follower, state)
        return stop

    def _round(self, follower: Callable[[], Follower], state: Progress) -> Share | None:
        """Explore below each prefix of the frontier.

        A prefix leaves the frontier only together with its result, so a saved state loses no path.
        """
        # Short tasks at first spread the search over the tree, which finds a counterexample sooner.
        # Long ones later make more use of what they learn. Most prefixes hold few paths, so a task
        # takes several.
        paths = min(max(state.paths // 4, 30), _MOST_PATHS)
        frontier = state.frontier
        width = math.ceil(len(frontier) / (4 + state.paths // 4_000))
        batches = [frontier[start : start + width] for start in range(0, len(frontier), width)]
        tasks = (
            Task(self.mechanism, follower, batch, paths, self._workers.allowance(self._deadline))
            for batch in batches
        )
        for share, batch in zip(self._workers.map(Task.run, tasks), batches, strict=True):
            if not share.obstacle and (source := self._digests.differing(share.sources)):
                return Share(
                    obstacle=f"the mechanism is not the same wherever it runs ({source}); "
                    "it was edited, a worker has an older copy, or it draws on chance as it loads"
                )
            if share.candidate or share.obstacle:
                return share
            vars(state).update(  # in one step, which Ctrl-C cannot split
                paths=state.paths + share.paths,
                met_premise=state.met_premise + share.met_premise,
                set_aside=state.set_aside + share.set_aside,
                sources=state.sources | share.sources,
                frontier=state.frontier[len(batch) :] + share.rest,
            )
            if self._progress:
                self._progress(sum(state.paths for state in self.states))
            if self._next_save.passed:
                self._save()
        return None

    def _save(self) -> None:
        if self._checkpoint:
            self._checkpoint.save(self.states)
        self._next_save = Deadline(_SAVE_SECONDS)
