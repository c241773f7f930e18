"""Follow every feasible path of a program whose branches are formulas, depth first."""

import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import filterfalse
from typing import NoReturn, TypeAlias, TypeVar

from verify.symbolic.conditions import Conditions, Model, Unknown

#: The forks that lead into a part of the tree: for each, its question's checksum, doubled, plus
#: the answer.
Prefix: TypeAlias = list[int]

_Answer = TypeVar("_Answer")

_MAX_QUESTIONS = 20_000
_MAX_FORKS = 400


class CannotFollow(BaseException):
    """The path can be neither finished nor refuted. No `except Exception` swallows this."""


@dataclass
class _Step:
    formula: str
    answer: bool
    #: Whether both answers were possible, and whether the other is yet to be explored.
    fork: bool
    open: bool


class Explorer:
    """Runs the program again and again, each time on the next path below a prefix.

    The conditions are always the answers to the forks on the trail.
    """

    #: Why the current path cannot be followed, if it cannot.
    _obstacle: str

    def __init__(self, conditions: Conditions) -> None:
        self._conditions, self.interrupt = conditions, conditions.interrupt
        self._trail: list[_Step] = []
        self.start([])

    def start(self, prefix: Prefix) -> None:
        """Go to the first path below a prefix."""
        while self._trail:
            if self._trail.pop().fork:
                self._conditions.pop()
        self._prefix = prefix
        self._start_path()

    def holds(self, formula: str) -> bool:
        """This path's answer to a question."""
        self._questions += 1
        if self._questions > _MAX_QUESTIONS or self._forks > _MAX_FORKS:
            self.give_up(f"a path does not end: it passed {self._questions - 1:,} comparisons")
        answer = self._known.get(formula)
        if answer is None:
            if self._position == len(self._trail):
                self._trail.append(self._new_step(formula))
            step = self._trail[self._position]
            if step.formula != formula:
                self._not_deterministic()
            self._position += 1
            self._forks += step.fork
            answer = self._known[formula] = step.answer
        return answer

    def choose(self, name: str, options: Sequence[_Answer]) -> _Answer:
        """Each of the options in turn, by forking on variables that nothing else constrains."""
        for index, option in enumerate(options[:-1]):
            if not self.holds(self._conditions.variable("Bool", f"{name}_not_{index}")):
                return option
        return options[-1]

    def assume(self, formula: str) -> bool:
        """Keep only the inputs that satisfy a formula. Returns whether any is left."""
        fresh = self._position == len(self._trail)
        if fresh and formula not in self._known and self._satisfiable(formula):
            self._trail.append(_Step(formula, True, fork=True, open=False))
            self._enter(self._trail[-1])
        return self.holds(formula)

    def first_possible(self, formulas: Iterable[str]) -> str | None:
        """The first formula that some input on this finished path satisfies."""
        self.check_followed()
        doubtful = filterfalse(self._conditions.known_to_refute, formulas)
        return next(filter(self._satisfiable, doubtful), None)

    def rules_out(self, formula: str) -> bool:
        """Whether the answers so far contradict a formula, so that the path may end here."""
        # A trail that goes on has been past this point before, and holds later answers too.
        return self._position == len(self._trail) and not self._satisfiable(formula)

    def model(self, formula: str = "true", preferably: str = "") -> Model:
        """An input on this path that satisfies a possible formula, and `preferably` if it can."""
        model = self._conditions.easy_model(f"(and {formula} {preferably})") if preferably else None
        model = model or self._ask(self._conditions.model, formula)
        return model or self.give_up("Z3 found no input on a path that it had allowed")

    def give_up(self, reason: str) -> NoReturn:
        """End the path as undecided. It stays so even if the program catches the exception."""
        self._obstacle = self._obstacle or reason
        raise CannotFollow(self._obstacle)

    def check_unobstructed(self) -> None:
        """Raise if the path was given up."""
        if self._obstacle:
            self.give_up(self._obstacle)

    def check_followed(self) -> None:
        """Raise unless the program was followed faithfully, to the end of the trail."""
        self.check_unobstructed()
        if self._position < len(self._trail) or self._forks < len(self._prefix):
            self._not_deterministic()

    def next_path(self) -> bool:
        """Turn the last open fork, or return False if there is none."""
        self.check_followed()
        while self._trail:
            step = self._trail[-1]
            if step.fork:
                self._conditions.pop()
            if step.open:
                step.answer, step.open = not step.answer, False
                self._enter(step)
                self._start_path()
                return True
            self._trail.pop()
        return False

    def unexplored(self) -> list[Prefix]:
        """Prefixes that cover exactly the paths that would have come after this one."""
        forks = [step for step in self._trail if step.fork]
        codes = [_checksum(step.formula) + step.answer for step in forks]
        return [[*codes[:depth], codes[depth] ^ 1] for depth, step in enumerate(forks) if step.open]

    def _start_path(self) -> None:
        self._known: dict[str, bool] = {}
        self._position = self._questions = self._forks = 0
        self._obstacle = ""

    def _new_step(self, formula: str) -> _Step:
        negation = f"(not {formula})"
        # The conditions can be met, so what cannot fail can hold.
        can_hold = self._conditions.known_to_refute(negation) or self._satisfiable(formula)
        if not can_hold or not self._satisfiable(negation):
            return _Step(formula, can_hold, fork=False, open=False)
        step = _Step(formula, False, fork=True, open=True)
        if self._forks < len(self._prefix):
            code = self._prefix[self._forks]
            if code & ~1 != _checksum(formula):
                self._not_deterministic()
            step.answer, step.open = bool(code & 1), False
        self._enter(step)
        return step

    def _enter(self, step: _Step) -> None:
        self._conditions.push(step.formula if step.answer else f"(not {step.formula})")

    def _satisfiable(self, formula: str) -> bool:
        return self._ask(self._conditions.allow, formula)

    def _ask(self, question: Callable[[str], _Answer], formula: str) -> _Answer:
        try:
            return question(formula)
        except Unknown as reason:
            self.give_up(f"Z3 answered unknown ({reason})")
        except Exception as error:  # the program must not be able to catch it and go on
            self.give_up(f"Z3 could not be asked ({error!r})")

    def _not_deterministic(self) -> NoReturn:
        self.give_up("the mechanism is not deterministic: it took another path on the same answers")


def _checksum(formula: str) -> int:
    return 2 * zlib.crc32(formula.encode())
