"""The ways in which code can ask the world: for chance, for the time, or for anything else."""

import _thread
import datetime
import dis
import random
from itertools import pairwise
from types import BuiltinFunctionType, CodeType, ModuleType
from typing import Final

CHANCE: Final = "draws on chance"
CLOCK: Final = "reads the clock"
SYSTEM: Final = "asks the system"

_MODULES = {
    "time": CLOCK,
    "random": CHANCE,
    "uuid": CHANCE,
    "ssl": CHANCE,
    **dict.fromkeys(("posix", "nt", "resource", "select", "socket", "sqlite3"), SYSTEM),
}
_FUNCTIONS = {"urandom": CHANCE, "getrandom": CHANCE, "times": CLOCK}
_HARMLESS = ("sleep", "fspath", "getcwd", "write", "_path_")

# Compiled libraries reach these unseen, so it is enough that the user's code names them.
_WORDS = {
    **dict.fromkeys(("now", "today", "utcnow"), CLOCK),
    **dict.fromkeys(
        ("default_rng", "RandomState", "SeedSequence", "PCG64", "MT19937", "Philox", "SFC64"),
        CHANCE,
    ),
}

#: The beginnings of the audit events (PEP 578) that leave the process.
EVENTS: Final = (
    *("socket.", "subprocess.", "sqlite3.", "ctypes.dlopen"),
    *("os.system", "os.exec", "os.fork", "os.posix_spawn"),
)


def builtin_asks(function: BuiltinFunctionType) -> str | None:
    """What a built-in function or method asks of the world, if anything."""
    owner, name = function.__self__, function.__name__
    if owner is _thread and name.startswith("start_"):  # what runs there is not watched
        how = SYSTEM
    elif isinstance(owner, random.Random):
        how = CHANCE
    elif isinstance(owner, type) and issubclass(owner, datetime.date):
        how = _WORDS.get(name, "")
    else:
        home = owner.__name__ if isinstance(owner, ModuleType) else type(owner).__module__
        how = _MODULES.get(home.lstrip("_"), "")
    if not how or name.startswith(_HARMLESS):
        return None
    return f"{_FUNCTIONS.get(name, how)} (`{name}`)"


def code_asks(code: CodeType) -> str | None:
    """What the user's code may ask of the world through a compiled library, if anything.

    Comparing a type with `Fraction` counts too, since its answer is not that of a real amount.
    """
    for one, then in pairwise(dis.get_instructions(code)):
        if one.argval == "Fraction" and then.opname in ("IS_OP", "COMPARE_OP"):
            return "tests an amount's exact type; use `isinstance`"
    words = [*code.co_names, *(word for word in code.co_consts if isinstance(word, str))]
    return next((f"{_WORDS[word]} (`{word}`)" for word in words if word in _WORDS), None)
