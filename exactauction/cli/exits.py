"""The exit codes, which are the same for every command."""

from enum import IntEnum


class Exit(IntEnum):
    """How a command ended."""

    HOLDS = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    CRASH = 4
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def exit_for(verdict: str) -> Exit:
    """The code of a verdict's word."""
    if verdict in ("certified", "within", "passed", "proved"):
        return Exit.HOLDS
    return {"refuted": Exit.REFUTED, "invalid": Exit.BAD_INPUT, "undecided": Exit.UNDECIDED}[
        verdict
    ]
