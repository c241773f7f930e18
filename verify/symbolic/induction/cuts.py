"""Run the real kernel from one cut to the next.

There is a cut between placements, and one before each event of a tree: at the entry to the loop in
the kernel's `_advance`, and at its head, where it asks the agenda for the next item.
"""

import sys
from collections.abc import Callable, Iterable
from types import FunctionType
from typing import NamedTuple, cast

from exactauction.method import agenda, kernel
from exactauction.method.state import MEMBERS, State
from exactauction.model.tables import Tables
from verify.symbolic.kernel.merging import replaced
from verify.symbolic.kernel.terms import Term

_LOOP = "_advance"
#: The variables of the loop's caller that its result overwrites.
_RESULT = {"quitter", "item", "clock"}


class Cut(NamedTuple):
    """The kernel at a cut."""

    tables: Tables[Term]
    state: State[Term]


class _Reached(BaseException):
    """The loop is reached. The argument holds its variables, of which it has none at its entry."""


def next_cut(start: Cut, decoy: Cut) -> Cut:
    """Where the kernel gets to from `start`.

    To start inside a tree, the kernel is led to its loop on `decoy`, a real auction, whose vectors
    are exchanged there for those of `start`. So no variable may carry anything across a cut.
    """
    loop, on_decoy = vars(kernel)[_LOOP], start.state.counts[MEMBERS] > 0
    cut = decoy if on_decoy else start

    def enter(tables: Tables[Term], state: State[Term]) -> object:
        nonlocal on_decoy
        variables = dict(sys._getframe(1).f_locals)
        kept = identities(variables[name] for name in variables.keys() - _RESULT)
        if not set(kept) <= set(identities([tables, state, state.members[0]])):
            raise AssertionError("the caller of the kernel's loop has a state of its own")
        if not on_decoy:
            raise _Reached({})
        on_decoy = False
        for old, new in zip((*tables, *state), (*start.tables, *start.state), strict=True):
            if isinstance(old, list) and isinstance(new, list):
                old[:] = new
        return loop(tables, state)

    with replaced(kernel, {_LOOP: enter}):
        variables = _until_head(lambda: kernel.run(*cut, 1, False), loop, passes=1)
    if on_decoy:
        raise AssertionError("a bidder who wants an item grows no tree")
    if (variables is not None) != (cut.state.counts[MEMBERS] > 0):
        raise AssertionError("a tree is left over, or has no root")
    if variables:  # the next stretch enters the loop afresh, which must lead to this very head
        entries = list(map(identities, vectors_of(cut.state)))
        afresh = _until_head(lambda: loop(*cut), loop, passes=0)
        if (
            afresh is None
            or identities(map(variables.get, afresh)) != identities(afresh.values())
            or entries != list(map(identities, vectors_of(cut.state)))
        ):
            raise AssertionError("the variables of the kernel's loop do not follow from its state")
    return cut


def vectors_of(state: State[Term]) -> list[list[object]]:
    """The lists that a state is made of."""
    return cast("list[list[object]]", list(state))


def identities(things: Iterable[object]) -> list[object]:
    """What tells whether these are the very same indices and amounts as others."""
    return [thing if isinstance(thing, int) else (id(thing),) for thing in things]


def _until_head(
    run: Callable[[], object], loop: FunctionType, *, passes: int
) -> dict[str, object] | None:
    """Let it pass the loop's head so often. Returns its variables there, or `None` if it ends."""
    next_item: Callable[..., object] = agenda.next_item

    def at_head(*arguments: object) -> object:
        nonlocal passes
        caller = sys._getframe(1)
        if caller.f_code is loop.__code__ and (passes := passes - 1) < 0:
            raise _Reached(dict(caller.f_locals))
        return next_item(*arguments)

    try:
        with replaced(agenda, {"next_item": at_head}):
            run()
    except _Reached as head:
        variables: dict[str, object] = head.args[0]
        return variables
    return None
