"""The mechanism under test as a function that returns an outcome or raises `MechanismFailure`."""

import json
import shlex
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Final, Self, TypeAlias

from exactauction.base.errors import ExactAuctionError, InputError, quote
from exactauction.formats.documents import (
    Document,
    auction_document,
    command_document,
    explicit_document,
)
from exactauction.formats.jsontext import parse_json
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.base.status import Undecided
from verify.mechanisms.child import Child, NoAnswer
from verify.mechanisms.host import answers, priced
from verify.mechanisms.interpreter import Interpreter

#: The default seconds for one answer.
TIMEOUT: Final = 2.0
#: What loading, and the first answer, may take on top of that.
START_SECONDS: Final = 10.0

# A large auction gets the timeout once for so many of its bidders and items, up to so many times.
_SIZE_PER_TIMEOUT, _MAX_TIMEOUTS = 15, 20
_UNKNOWN_KEY: Document = {"unknown": ["1", "text"]}


@dataclass(frozen=True)
class Program:
    """A mechanism in any language: its arguments, which no shell ever sees."""

    arguments: tuple[str, ...]


#: A function or a reference to one, a program, or `None` for the built-in method.
Spec: TypeAlias = Callable[[Auction], object] | str | Program | None


def read_spec(mechanism: Spec, command: str | Sequence[str] | None) -> Spec:
    """The one mechanism that a caller's two arguments name."""
    if command is None:
        if mechanism is None or callable(mechanism) or isinstance(mechanism, str):
            return mechanism
        raise InputError(f"the mechanism {quote(mechanism)} is not a function")
    if mechanism is not None:
        raise InputError("give a mechanism or a command, not both")
    try:
        arguments = tuple(shlex.split(command) if isinstance(command, str) else map(str, command))
    except TypeError:
        raise InputError(f"command: expected text or a list, got {quote(command)}") from None
    except ValueError as error:
        raise InputError(f"command: {error}") from None
    if not arguments or any("\0" in argument for argument in arguments):
        raise InputError("command: holds a null character" if arguments else "command: is empty")
    return Program(arguments)


class MechanismFailure(ExactAuctionError):
    """The mechanism raised, hung, died or answered nonsense on `auction`."""

    def __init__(self, auction: Auction, message: str, *, late: bool = False) -> None:
        super().__init__(message)
        self.auction, self.late = auction, late


class Subject:
    """One long-lived process, which is started anew after it fails. Use it in a `with` block.

    The first process is asked about `warm_up` before all else. That shows whether it can start.
    A question raises `Undecided` if the mechanism hangs where our fork may be to blame.
    """

    def __init__(
        self,
        spec: Spec,
        timeout: float,
        title: str = "The mechanism",
        *,
        warm_up: Auction | None = None,
    ) -> None:
        self.spec, self.timeout, self._title = spec, timeout, title
        #: What the present process has been asked, in order.
        self.history: list[Auction] = []
        #: Whether it is a program that refuses every key but values, max_prices and reserves.
        self.takes_three_keys = False
        #: Seeds `random` and NumPy's global generator before each call of a Python mechanism.
        self.coins = 0
        #: The price of an unsold item for which the mechanism gives none.
        self.unsold_price: Callable[[Auction, int], Fraction] = _reserve
        #: Whether a fresh interpreter has served, because a fork lacked threads.
        self.ran_afresh = False
        self._warm_up = warm_up
        self._start_seconds = START_SECONDS
        self._has_run = False
        self._child: Child | Interpreter | None = None
        self._last: Outcome | None = None
        self._last_coins = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.forget()

    def __call__(self, auction: Auction) -> Outcome:
        """The mechanism's outcome. Several claims in a row about one auction cost one call."""
        return self._last if self._last and self.remembers(auction) else self.ask(auction)

    def remembers(self, auction: Auction) -> bool:
        """Whether its last answer was about this very object, with the present coins."""
        is_last = self._last is not None and self._last.auction is auction
        return is_last and self._last_coins == self.coins

    def forget(self) -> None:
        """End the process, so that the next question goes to a fresh one."""
        self.history, self._last = [], None
        self._stop()

    def _stop(self) -> None:
        if self._child is not None:
            child, self._child = self._child, None
            child.close()

    def start(self) -> None:
        """Warm the first process up, if that is still to be done."""
        if self.spec is not None and self._warm_up is not None and not self._has_run:
            auction, self._warm_up = self._warm_up, None
            self.ask(auction)

    def ask(self, auction: Auction) -> Outcome:
        """The mechanism's outcome, even if it has just given it."""
        self.start()
        try:
            if self.spec is None:
                self._last = solve(auction)
            elif self._has_run:
                self._last = self._exchange(auction, self._question(auction))
            else:
                self._last = self._first_exchange(auction)
        except NoAnswer as error:
            flush = error.late and isinstance(self.spec, Program)
            hint = "; it must flush its output after each line" if flush else ""
            message = f"{self._title} fails: {error}{hint}."
            raise MechanismFailure(auction, message, late=error.late) from None
        except Undecided as error:
            self.forget()
            raise Undecided(f"{self._title} {error}.") from None
        self._last_coins = self.coins
        return self._last

    def _question(self, auction: Auction) -> Document:
        if not isinstance(self.spec, Program):
            return {"auction": auction_document(auction), "coins": self.coins}
        return explicit_document(auction) if self.takes_three_keys else command_document(auction)

    def _first_exchange(self, auction: Auction) -> Outcome:
        self._has_run, began = True, time.monotonic()
        try:
            outcome = self._exchange(auction, self._question(auction))
        except NoAnswer as error:
            if not isinstance(self.spec, Program) or error.late:
                raise
            if error.unread:
                raise InputError(f"cannot start {quote(self.spec.arguments[0])}: {error}") from None
            line = explicit_document(auction)
            if self._answers(auction, line | _UNKNOWN_KEY) or not self._answers(auction, line):
                raise
            self.takes_three_keys = True
            outcome = self._exchange(auction, line)
        self._start_seconds = min(3 * (time.monotonic() - began), START_SECONDS)
        return outcome

    def _answers(self, auction: Auction, question: Document) -> bool:
        self.forget()
        try:
            self._exchange(auction, question)
        except NoAnswer:
            return False
        return True

    def _exchange(self, auction: Auction, question: Document) -> Outcome:
        seconds = self.timeout * min(max(sum(auction.shape) // _SIZE_PER_TIMEOUT, 1), _MAX_TIMEOUTS)
        extra = self._start_seconds if self._child is None else 0.0
        if self._child is None:
            self.history = []
            self._child = self._spawn()
        self.history.append(auction)
        try:
            line = json.dumps(question).encode() + b"\n"
            if isinstance(self._child, Interpreter):
                line = self._child.ask(line, seconds, extra)
                self.ran_afresh |= self._child.is_fresh
            else:
                line = self._child.ask(line, seconds + extra)
            return self._read_answer(auction, line.decode(errors="replace"))
        except NoAnswer as error:
            if not isinstance(error, _Refusal):
                self._stop()
            raise

    def _spawn(self) -> Child | Interpreter:
        assert self.spec is not None
        if isinstance(self.spec, Program):
            return Child(self.spec.arguments)
        self._child = Interpreter(self.spec, partial(answers, self.spec))
        try:
            problem = json.loads(self._child.ask(b"\n", self.timeout, START_SECONDS)).get("error")
        except NoAnswer as error:
            problem = f"cannot load {quote(self.spec)}: {error}"
        if problem:
            raise InputError(problem)
        return self._child

    def _read_answer(self, auction: Auction, line: str) -> Outcome:
        try:
            answer = parse_json(line.lstrip("\ufeff"))
            if not isinstance(answer, dict):
                raise InputError("expected a JSON object")
            if "error" in answer and "assignment" not in answer:
                raise _Refusal(str(answer["error"])[:500])
            pair = answer.get("assignment"), answer.get("prices")
            return priced(auction, pair, self.unsold_price)[0]
        except InputError as error:
            raise NoAnswer(f"its answer {quote(line.strip())} is no outcome ({error})") from None


class _Refusal(NoAnswer):
    """The mechanism reported an error, and can take the next question."""


def _reserve(auction: Auction, item: int) -> Fraction:
    return auction.reserves[item]
