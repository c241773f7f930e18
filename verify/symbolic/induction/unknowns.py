"""Stand-ins for the parts of a state about which nothing is assumed."""

from functools import cache
from typing import Any, NoReturn, Self


class ListIsRead(Exception):
    """The kernel reads the short list of a bidder, who is the argument."""


class _Unknown:
    """It may be copied and overwritten. Any use of it raises."""

    def __init__(self, error: type[Exception], detail: object) -> None:
        self._error, self._detail = error, detail

    def _refuse(self, *_: object) -> NoReturn:
        raise self._error(self._detail)

    def __add__(self, other: object) -> Self:
        return self if type(other) is int and other == 0 else self._refuse()

    __eq__ = __lt__ = __le__ = __gt__ = __ge__ = __bool__ = __index__ = _refuse
    __radd__ = __sub__ = __rsub__ = _refuse
    __hash__ = object.__hash__


#: Whatever earlier events left in a place, or what belongs to a bidder who takes no part.
LEFT_OVER: Any = _Unknown(TypeError, "it uses an entry of which the invariant says nothing")


@cache
def unread_list(bidder: int) -> Any:
    """Each entry of a short list that meets the invariant, as long as nobody has read it."""
    return _Unknown(ListIsRead, bidder)
