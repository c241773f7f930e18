"""Small changes to a module's functions, and how to make one to the running program.

Unlike the usual tools, this also leaves out statements and operands, and starts no new interpreter.
"""

import ast
import inspect
import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from types import CodeType
from typing import NamedTuple

_ROOT = Path(__file__).parents[1]
_PAIRS = (
    *((ast.Lt, ast.LtE), (ast.Gt, ast.GtE), (ast.Eq, ast.NotEq)),
    *((ast.Add, ast.Sub), ("min", "max")),
)
_SWAPS = dict(_PAIRS) | {other: one for one, other in _PAIRS}


class Mutant(NamedTuple):
    name: str
    path: Path
    source: Callable[[], str]


def mutants(path):
    """Every mutant of the functions in a file."""
    text, seen = path.read_text(), Counter()
    indices = {node: index for index, node in enumerate(ast.walk(ast.parse(text)))}
    functions = (node for node in indices if isinstance(node, ast.FunctionDef))
    homes = {node: one.name for one in functions for part in one.body for node in ast.walk(part)}
    for node, home in homes.items():
        for other in _changes(node):
            name = f"{path.stem}.{home}: {ast.unparse(node)} -> {ast.unparse(other)}"
            seen[name] += 1
            source = partial(_replaced, text, indices[node], other)
            yield Mutant(name + f" #{seen[name]}" * (seen[name] > 1), path, source)


def by_hand(name, path, *replacements):
    """The mutant in which each of some texts, which must occur once, is replaced by another."""
    text = path.read_text()
    for old, new in replacements:
        assert text.count(old) == 1, f"{path} no longer has {old}"
        text = text.replace(old, new)
    return Mutant(name, path, lambda: text)


def install(mutant):
    """Change the loaded functions and constants to the mutant's. Returns those functions."""
    old, new = (ast.unparse(ast.parse(text)) for text in (mutant.path.read_text(), mutant.source()))
    before, after = (dict(_functions(compile(text, mutant.path, "exec"))) for text in (old, new))
    changed = {name: code for name, code in after.items() if _gist(code) != _gist(before[name])}
    home = import_module(".".join(mutant.path.relative_to(_ROOT).with_suffix("").parts))
    functions = [_plain(attrgetter(name)(home)) for name in changed]
    for function, code in zip(functions, changed.values(), strict=True):
        function.__code__ = code
    for member in vars(home).values():
        if hasattr(member, "cache_clear") and _plain(member) in functions:
            member.cache_clear()
    constants = dict(_constants(new) - _constants(old))
    for name, module in list(sys.modules.items()):
        if name.startswith("exactauction."):
            vars(module).update({key: x for key, x in constants.items() if key in vars(module)})
    assert functions or constants, f"{mutant.name} changes nothing"
    return functions


def _changes(node):
    def but(**fields):
        return type(node)(**{**dict(ast.iter_fields(node)), **fields})

    match node:
        case ast.Compare(ops=ops):
            for place, op in enumerate(ops):
                if type(op) in _SWAPS:
                    yield but(ops=[*ops[:place], _SWAPS[type(op)](), *ops[place + 1 :]])
        case ast.BoolOp(values=values):
            for place in range(len(values)):
                rest = values[:place] + values[place + 1 :]
                yield but(values=rest) if rest[1:] else rest[0]
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in _SWAPS:
            yield but(op=_SWAPS[type(op)]())
        case ast.Call(func=ast.Name(id=name)) if name in _SWAPS:
            yield but(func=ast.Name(_SWAPS[name]))
        case ast.Constant(value=int(number)):
            yield ast.Constant(not number if isinstance(number, bool) else number + 1)
    match node:
        case ast.AugAssign() | ast.Expr(ast.Call()) | ast.Assign([ast.Subscript(), *_]):
            yield ast.Pass()


def _replaced(text, index, other):
    tree = ast.parse(text)
    target = list(ast.walk(tree))[index]

    class Replace(ast.NodeTransformer):
        def visit(self, node):
            return other if node is target else self.generic_visit(node)

    return ast.unparse(Replace().visit(tree))


def _functions(code):
    """The code of the functions and methods. That of an inner function goes with the outer one."""
    for part in code.co_consts:
        if isinstance(part, CodeType) and "<" not in part.co_qualname:
            yield part.co_qualname, part
            yield from _functions(part)


def _plain(member):
    """The function behind a property or a decorator."""
    return inspect.unwrap(getattr(member, "fget", None) or getattr(member, "func", member))


def _gist(code):
    parts = (_gist(part) if isinstance(part, CodeType) else repr(part) for part in code.co_consts)
    return code.co_code, code.co_names, *parts


def _constants(text):
    nodes = (node for node in ast.parse(text).body if isinstance(node, ast.AnnAssign))
    return {(n.target.id, n.value.value) for n in nodes if isinstance(n.value, ast.Constant)}
