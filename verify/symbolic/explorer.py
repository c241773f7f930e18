"""Follow every feasible path of a program whose branches are formulas, depth first."""

import zlib
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias

import z3

from verify.solvers.smt import declarations

#: The forks that lead into a part of the tree: for each, its question's checksum, doubled, plus
#: the answer.
Prefix: TypeAlias = list[int]

_MAX_QUESTIONS = 20_000
_MAX_FORKS = 400


class CannotFollow(BaseException):
    """The path can be neither finished nor refuted. No `except Exception` swallows this."""


@dataclass
class _Step:
    key: Hashable
    formula: str
    answer: bool
    #: Whether both answers were possible, and whether the other is yet to be explored.
    fork: bool
    open: bool


class Explorer:
    """Runs the program again and again, each time on the next path below a prefix.

    The solver always holds the answers to the forks on the trail, one scope each.
    """

    #: Why the current path cannot be followed, if it cannot.
    _obstacle: str

    def __init__(
        self, reals: Sequence[str], flags: Sequence[str], facts: str, prefix: Prefix
    ) -> None:
        self._context = z3.Context()
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._declarations = declarations(reals, "Real") + declarations(flags, "Bool")
        self._parsed: dict[str, Any] = {}
        self._assert(facts)
        self._prefix = prefix
        self._trail: list[_Step] = []
        self._start_path()

    def decide(self, key: Hashable, formula: Callable[[], str]) -> bool:
        """This path's answer to a question. `key` stands for the costly formula."""
        self._questions += 1
        if self._questions > _MAX_QUESTIONS or self._forks > _MAX_FORKS:
            self.give_up(f"a path does not end: it passed {self._questions - 1:,} comparisons")
        answer = self._known.get(key)
        if answer is None:
            if self._position == len(self._trail):
                self._trail.append(self._new_step(key, formula()))
            step = self._trail[self._position]
            if step.key != key:
                self._not_deterministic()
            self._position += 1
            self._forks += step.fork
            answer = self._known[key] = step.answer
        return answer

    def holds(self, formula: str) -> bool:
        """`decide` for a formula that is at hand."""
        return self.decide(formula, lambda: formula)

    def is_possible(self, formula: str) -> bool:
        """Whether some input on this finished path satisfies the formula."""
        self.check_followed()
        return self._satisfiable(formula)

    def rules_out(self, formula: str) -> bool:
        """Whether the answers so far contradict a formula, so that the path may end here."""
        # A trail that goes on has been past this point before, and holds later answers too.
        return self._position == len(self._trail) and not self._satisfiable(formula)

    def model(self, formula: str, preferably: str) -> Any:
        """An input on this path that satisfies a possible formula, and `preferably` if it can."""
        if not self._satisfiable(f"(and {formula} {preferably})"):
            self._satisfiable(formula)
        return self._solver.model()

    def give_up(self, reason: str) -> NoReturn:
        """End the path as undecided. It stays so even if the program catches the exception."""
        self._obstacle = self._obstacle or reason
        raise CannotFollow(self._obstacle)

    def check_followed(self) -> None:
        """Raise unless the program was followed faithfully, to the end of the trail."""
        if self._obstacle:
            self.give_up(self._obstacle)
        if self._position < len(self._trail) or self._forks < len(self._prefix):
            self._not_deterministic()

    def next_path(self) -> bool:
        """Turn the last open fork, or return False if there is none."""
        self.check_followed()
        while self._trail:
            step = self._trail[-1]
            if step.fork:
                self._solver.pop()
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
        self._known: dict[Hashable, bool] = {}
        self._position = self._questions = self._forks = 0
        self._obstacle = ""

    def _new_step(self, key: Hashable, formula: str) -> _Step:
        can_hold = self._satisfiable(formula)
        if not can_hold or not self._satisfiable(f"(not {formula})"):
            return _Step(key, formula, can_hold, fork=False, open=False)
        step = _Step(key, formula, False, fork=True, open=True)
        if self._forks < len(self._prefix):
            code = self._prefix[self._forks]
            if code & ~1 != _checksum(formula):
                self._not_deterministic()
            step.answer, step.open = bool(code & 1), False
        self._enter(step)
        return step

    def _enter(self, step: _Step) -> None:
        self._solver.push()
        self._assert(step.formula if step.answer else f"(not {step.formula})")

    # These two use Z3's C interface, because its Python wrappers cost more than the solving.
    def _assert(self, formula: str) -> None:
        z3.Z3_solver_assert(self._context.ref(), self._solver.solver, self._parse(formula).ast)

    def _satisfiable(self, formula: str) -> bool:
        assumption = (z3.Ast * 1)(self._parse(formula).ast)
        answer = z3.Z3_solver_check_assumptions(
            self._context.ref(), self._solver.solver, 1, assumption
        )
        if answer == z3.Z3_L_UNDEF:
            self.give_up(f"Z3 answered unknown ({self._solver.reason_unknown()})")
        return bool(answer == z3.Z3_L_TRUE)

    def _parse(self, formula: str) -> Any:
        if formula not in self._parsed:
            text = f"{self._declarations}(assert {formula})"
            self._parsed[formula] = z3.parse_smt2_string(text, ctx=self._context)[0]
        return self._parsed[formula]

    def _not_deterministic(self) -> NoReturn:
        self.give_up("the mechanism is not deterministic: it took another path on the same answers")


def _checksum(formula: str) -> int:
    return 2 * zlib.crc32(formula.encode())
