"""Let `int(x)` round a symbolic amount.

Python insists that `__int__` give a real integer, so the name `int` has to mean a stand-in. It does
so only for the one instruction that loads it to be called. Any other use, as in `dtype=int` or
`isinstance(x, int)`, gets the real thing.
"""

import dis
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from types import CodeType, FrameType

from verify.symbolic.user.amounts import SymbolicAmount


def hook_for(code: CodeType) -> Callable[[FrameType], None] | None:
    """What is to be done before each instruction of some code, if anything."""
    return _before_instruction if _calls(code) else None


@cache
def _calls(code: CodeType) -> frozenset[int]:
    """The offsets of the instructions that load `int` in order to call it."""
    return frozenset(
        one.offset
        for one, then in pairwise(dis.get_instructions(code))
        if (one.opname, one.argval) == ("LOAD_GLOBAL", "int") and (one.arg or 0) & 1
        if then.opname not in ("LOAD_ATTR", "LOAD_METHOD")
    )


def _before_instruction(frame: FrameType) -> None:
    """Put the stand-in in place if the frame is about to load it, and else take it away."""
    if frame.f_lasti in _calls(frame.f_code) and frame.f_builtins.get("int") is int:
        frame.f_globals.setdefault("int", _int)
    elif frame.f_globals.get("int") is _int:
        del frame.f_globals["int"]


def _int(*arguments: object, **options: object) -> object:
    if len(arguments) == 1 and not options and type(amount := arguments[0]) is SymbolicAmount:
        return amount.__trunc__()
    real: Callable[..., int] = int
    return real(*arguments, **options)
