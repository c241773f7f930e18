"""The mechanism under test as a function that returns an outcome or raises `MechanismFailure`."""

import json
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Final, Self, TypeAlias

from exactauction.base.errors import ExactAuctionError, InputError, quote
from exactauction.formats.documents import explicit_document
from exactauction.formats.jsontext import parse_json
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.mechanisms.child import Child, NoAnswer
from verify.mechanisms.host import serve

#: The default seconds for one answer.
TIMEOUT: Final = 2.0
#: What loading, and the first answer, may take on top of that.
START_SECONDS: Final = 10.0


@dataclass(frozen=True)
class Program:
    """A mechanism in any language: its arguments, which no shell ever sees."""

    arguments: tuple[str, ...]


#: A function or a reference to one, a program, or `None` for the built-in method.
Spec: TypeAlias = Callable[[Auction], object] | str | Program | None


def read_spec(mechanism: Spec, command: str | Sequence[str] | None) -> Spec:
    """The one mechanism that a caller's two arguments name."""
    if command is None:
        return mechanism
    if mechanism is not None:
        raise InputError("give a mechanism or a command, not both")
    try:
        arguments = tuple(shlex.split(command) if isinstance(command, str) else map(str, command))
    except ValueError as error:
        raise InputError(f"command: {error}") from None
    if not arguments:
        raise InputError("command: is empty")
    return Program(arguments)


class MechanismFailure(ExactAuctionError):
    """The mechanism raised, hung, died or answered nonsense on `auction`."""

    def __init__(self, auction: Auction, message: str) -> None:
        super().__init__(message)
        self.auction = auction


class Subject:
    """One long-lived process, which is started anew after it fails. Use it in a `with` block."""

    def __init__(
        self,
        spec: Spec,
        timeout: float,
        title: str = "The mechanism",
        *,
        warm_up: Auction | None = None,
    ) -> None:
        self.timeout = timeout
        self._spec, self._title = spec, title
        self._warm_up = Auction([[1]]) if warm_up is None else warm_up
        self._child: Child | None = None
        self._last: Outcome | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child is not None:
            child, self._child = self._child, None
            child.close()

    def __call__(self, auction: Auction) -> Outcome:
        """The mechanism's outcome. Several claims in a row about one auction cost one call."""
        if self._last is None or self._last.auction is not auction:
            self._last = solve(auction) if self._spec is None else self._ask(auction)
        return self._last

    def start(self) -> None:
        """Start the process, and warm it up, by default on the simplest auction."""
        spec = self._spec
        if spec is None or self._child is not None:
            return
        self._child = Child(spec.arguments if isinstance(spec, Program) else partial(serve, spec))
        if not isinstance(spec, Program):
            try:
                problem = json.loads(self._child.ask(b"", START_SECONDS + self.timeout)).get(
                    "error"
                )
            except NoAnswer as error:
                problem = f"cannot load {quote(spec)}: {error}"
            if problem:
                raise InputError(problem)
        self._ask(self._warm_up, starting=True)

    def _ask(self, auction: Auction, *, starting: bool = False) -> Outcome:
        self.start()
        question = json.dumps(explicit_document(auction)).encode() + b"\n"
        try:
            assert self._child is not None
            line = self._child.ask(question, self.timeout + START_SECONDS * starting)
            return self._read(auction, line.decode(errors="replace"))
        except NoAnswer as error:
            self.__exit__()
            if starting and error.unread and isinstance(self._spec, Program):
                raise InputError(
                    f"cannot start {quote(self._spec.arguments[0])}: {error}"
                ) from None
            raise MechanismFailure(auction, f"{self._title} fails: {error}.") from None

    def _read(self, auction: Auction, line: str) -> Outcome:
        try:
            answer = parse_json(line.lstrip("\ufeff"))
            if not isinstance(answer, dict):
                raise InputError("expected a JSON object")
            if "error" in answer and "assignment" not in answer:
                problem = str(answer["error"])[:500]
                raise MechanismFailure(auction, f"{self._title} fails: {problem}.")
            return Outcome(auction, answer.get("assignment"), answer.get("prices"))  # type: ignore[arg-type]
        except InputError as error:
            raise NoAnswer(f"its answer {quote(line.strip())} is no outcome ({error})") from None
