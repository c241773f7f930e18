"""Find the bidder or the item that an outcome means, by name or by number."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property

from exactauction.base.errors import InputError, counted, quote
from exactauction.formats.outcome_table import inert
from exactauction.reading.options import Unsettled
from exactauction.reading.sheet import plain_name
from exactauction.words.labels import is_nothing, says
from exactauction.words.vocabulary import folded

_WHOLE = re.compile(r"([0-9]{1,18})(?:[.,]0*)?")
_GAPS = re.compile(r"[\s_]+")
_SHARED = -1


def whole(text: str) -> int | None:
    """The number that "3", "03" or "3.0" is. A column with gaps is of floats in pandas and R."""
    match = _WHOLE.fullmatch(text)
    return int(match[1]) if match else None


class Names:
    """The bidders or the items of an auction. What had to be assumed goes into `notes`."""

    def __init__(self, names: Sequence[str], noun: str, notes: dict[str, str]) -> None:
        self.names, self.noun, self._notes = names, noun, notes

    def has(self, text: str) -> bool:
        """Whether this is one of the names, in some spelling."""
        return plain_name(text) in self._plain or _loose(text) in self._loose

    @cached_property
    def are_numbers(self) -> bool:
        """Whether some name is a number, so that a number is no position."""
        return any(whole(name) is not None for name in self.names)

    @cached_property
    def are_no_indices(self) -> bool:
        """Whether each name that is a number, such as 101, is too large for a position."""
        numbers = (number for number in map(whole, self.names) if number is not None)
        return all(number > len(self.names) for number in numbers)

    def named(self, text: str, *, verbatim: bool = False) -> int | None:
        """The index of a name, or `None` for a mark such as NA. Only JSON keeps text `verbatim`."""
        if verbatim and text in self._verbatim:
            return self._verbatim[text]
        index = self._plain.get(plain_name(text))
        if index is None and (
            is_nothing(text.strip()) or (says(text, "no") and not self.has(text))
        ):
            return self.nothing(text.strip())
        if index is None:
            index = self._respelt(text)
        if index == _SHARED:
            raise InputError(
                f"{quote(text)} fits two {self.noun}s; give the outcome as JSON, with exact names"
            )
        return index

    def numbered(self, number: int, first: int) -> int | None:
        """The index of a position that counts from `first`. From 1, the number 0 is nothing."""
        if number == first - 1:
            return self.nothing(str(number))
        if 0 <= number - first < len(self.names):
            return number - first
        cause = (
            f"there is no {self.noun} {quote(number)}; "
            f"the auction has {counted(len(self.names), self.noun)}, counted from {first}"
        )
        if number == len(self.names):
            raise Unsettled(cause, "if the outcome counts from 1, use --outcome-count-from 1")
        raise InputError(cause)

    def nothing(self, mark: str) -> int | None:
        """Take a mark for no bidder or no item."""
        if mark:
            self._notes.setdefault(f"no {self.noun}", f"{quote(mark)} was read as no {self.noun}")
        return None

    def _respelt(self, text: str) -> int:
        index = self._loose.get(_loose(text))
        if index is None:
            raise InputError(f"the auction has no {self.noun} {quote(text)}")
        if index != _SHARED and whole(text) is None:
            self._notes.setdefault(
                f"{self.noun} spelling",
                f"{quote(text)} was read as the {self.noun} {quote(self.names[index])}",
            )
        return index

    @cached_property
    def _verbatim(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    @cached_property
    def _plain(self) -> dict[str, int]:
        # What we write ourselves has the last word.
        return self._by(plain_name) | self._by(lambda name: plain_name(inert(name)))

    @cached_property
    def _loose(self) -> dict[str, int]:
        return self._by(_loose)

    def _by(self, spelling: Callable[[str], str]) -> dict[str, int]:
        found: dict[str, int] = {}
        for index, key in enumerate(map(spelling, self.names)):
            found[key] = _SHARED if key in found else index
        return found


def _loose(text: str) -> str:
    number = whole(text)
    return _GAPS.sub("", folded(text)) if number is None else str(number)
