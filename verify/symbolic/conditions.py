"""A stack of conditions on the input, and what Z3 finds possible under them.

This is the prover's only contact with Z3. Text goes in, and truths, fractions and models come out.
"""

import hashlib
import re
from collections import OrderedDict, defaultdict
from collections.abc import Callable
from fractions import Fraction

import z3

from exactauction.base.amounts import parse_amount
from verify.solvers.smt import declarations, new_solver

_LITTLE_EFFORT = 100_000  # in Z3's own units, which are the same on every machine
_DEFINED = re.compile(r"\$\w+")


class Unknown(Exception):
    """Z3 gave no answer. The message is its reason."""


class Model:
    """One input, which gives every variable a value."""

    def __init__(self, model: z3.ModelRef, parse: Callable[[str], z3.BoolRef]) -> None:
        self._model, self._parse = model, parse

    def holds(self, formula: str) -> bool:
        """Whether it satisfies a formula."""
        return bool(z3.is_true(self._model.eval(self._parse(formula), model_completion=True)))

    def value(self, term: str) -> Fraction:
        """What a term comes to."""
        parsed = self._parse(f"(< {term} 0.0)").arg(0)
        text: str = self._model.eval(parsed, model_completion=True).as_string()
        size = Fraction(parse_amount(text.removeprefix("-"), "Z3's model", digits=10**6))
        return -size if text.startswith("-") else size


class Conditions:
    """Fixed facts about some variables, and conditions that come and go. All are SMT-LIB.

    When Z3 refutes a formula, it names the conditions that it needed: an unsatisfiable core.
    Wherever those hold again the formula is refuted without asking, and that is most of the time.

    The busy methods use Z3's C interface, because its Python wrappers cost more than the solving.
    """

    def __init__(self, script: str, *, is_plain: bool = True) -> None:
        """`script` declares the variables. `is_plain` promises no integers and no products."""
        self._solver = new_solver()
        self._context = self._solver.ctx
        self._is_plain = is_plain
        self.interrupt: Callable[[], None] = self._solver.interrupt
        if is_plain:
            # On small linear formulas this bookkeeping costs more than it saves, and the plain
            # simplex method is the faster one.
            self._solver.set("relevancy", 0, "arith.propagate_eqs", False, "arith.solver", 2)
        self._handles = self._context.ref(), self._solver.solver
        self._parser = z3.ParserContext(self._context)
        self._parser.from_string(script)
        #: The definitions that the parser has yet to see, since most are never used.
        self._unread: dict[str, str] = {}
        self._names: dict[str, str] = {}
        self._parsed: dict[str, z3.BoolRef] = {}
        #: The conditions, oldest first.
        self._stack: list[str] = []
        self._held: set[str] = set()
        #: Per place on the stack, the variable that stands for it in a core, and back by its id.
        self._tags: list[z3.BoolRef] = []
        self._places: dict[int, int] = {}
        #: Per formula, the sets of conditions that refute it, the last one used first.
        self._cores: defaultdict[str, OrderedDict[frozenset[str], None]] = defaultdict(OrderedDict)

    def know(self, fact: str) -> None:
        """Add a fact for good. All come before the first condition."""
        self._solver.add(self._parse(fact))

    def define(self, sort: str, body: str) -> str:
        """A short name for a term or a formula, which is the same in every process."""
        if (name := self._names.get(body)) is None:
            name = self._names[body] = "$" + hashlib.sha256(body.encode()).hexdigest()[:24]
            self._unread[name] = f"(define-fun {name} () {sort} {body})"
        return name

    def variable(self, sort: str, name: str) -> str:
        """The name in formulas of a further variable, which no fact constrains."""
        if name not in self._names:
            self._names[name] = f"${name}"
            self._unread[f"${name}"] = declarations([f"${name}"], sort)
        return self._names[name]

    def push(self, condition: str) -> None:
        """Add a condition."""
        place = len(self._stack)
        if place == len(self._tags):
            self._tags.append(z3.FreshBool(ctx=self._context))
            self._places[self._tags[place].get_id()] = place
        z3.Z3_solver_push(*self._handles)
        z3.Z3_solver_assert_and_track(
            *self._handles, self._parse(condition).ast, self._tags[place].ast
        )
        self._stack.append(condition)
        self._held.add(condition)

    def pop(self) -> None:
        """Drop the newest condition."""
        self._held.discard(self._stack.pop())
        z3.Z3_solver_pop(*self._handles, 1)

    def known_to_refute(self, formula: str) -> bool:
        """Whether an earlier answer shows that no input satisfies the conditions and a formula."""
        cores = self._cores[formula]
        core = next(filter(self._held.issuperset, cores), None)
        if core is not None:
            cores.move_to_end(core, last=False)
        return core is not None

    def allow(self, formula: str) -> bool:
        """Whether some input satisfies the conditions and a formula."""
        return not self.known_to_refute(formula) and self._check(formula)

    def model(self, formula: str) -> Model | None:
        """Such an input, or `None` if there is none."""
        if not self._check(formula):
            return None
        model = self._solver.model()
        if not self._is_plain and any(z3.is_algebraic_value(model[name]) for name in model):
            raise Unknown("its input is irrational")
        return Model(model, self._parse)

    def easy_model(self, formula: str) -> Model | None:
        """Such an input, if Z3 soon finds one. Its search for integers need not end."""
        self._solver.set(rlimit=_LITTLE_EFFORT)
        try:
            return self.model(formula)
        except Unknown:
            return None
        finally:
            self._solver.set(rlimit=0)

    def _check(self, formula: str) -> bool:
        assumption = self._parse(formula)
        answer = z3.Z3_solver_check_assumptions(*self._handles, 1, (z3.Ast * 1)(assumption.ast))
        if answer == z3.Z3_L_TRUE:
            return True
        if answer != z3.Z3_L_FALSE:
            raise Unknown(self._solver.reason_unknown())
        tags = self._core() - {assumption.get_id()}
        core = frozenset(self._stack[self._places[tag]] for tag in tags)
        self._cores[formula][core] = None
        self._cores[formula].move_to_end(core, last=False)
        return False

    def _core(self) -> set[int]:
        context, core = self._handles[0], self._solver.unsat_core()
        members = (z3.Z3_ast_vector_get(context, core.vector, at) for at in range(len(core)))
        return {z3.Z3_get_ast_id(context, member) for member in members}

    def _parse(self, formula: str) -> z3.BoolRef:
        if formula not in self._parsed:
            text = f"{self._definitions(formula)}(assert {formula})"
            self._parsed[formula] = self._parser.from_string(text)[0]
        return self._parsed[formula]

    def _definitions(self, text: str) -> str:
        """The unread definitions that a text needs, each after those that it needs itself."""
        needed = (self._unread.pop(name, "") for name in _DEFINED.findall(text))
        return "".join(self._definitions(definition) + definition for definition in needed)
