"""The columns of a tall file as arrays of bytes, so that no cell becomes an object.

Importing this loads NumPy. Whatever is irregular is left to the general code.
"""

from collections.abc import Iterator, Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from exactauction.model.arguments import MAX_PAIRS

_DIGITS = 18  # any number of so many fits into int64
_CHUNK = 4096
# The masks that keep 0 to 8 bytes of a word.
_FIRST_BYTES = (np.tri(9, 8, -1, np.uint8) * 255).view(np.uint64)[:, 0]


class PackedCells(Sequence[str]):
    """A column. Each row of `signs` is a cell in UTF-8, padded with zeros."""

    def __init__(self, signs: NDArray[np.uint8]) -> None:
        self._signs, self._cells = signs, signs.view(f"S{signs.shape[1]}")[:, 0]

    def __len__(self) -> int:
        return len(self._cells)

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> "PackedCells": ...
    def __getitem__(self, at: int | slice) -> "str | PackedCells":
        if isinstance(at, slice):
            return PackedCells(self._signs[at])
        return str(self._cells[at].decode()).strip()

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), _CHUNK):
            yield from map(
                str.strip, map(bytes.decode, self._cells[start : start + _CHUNK].tolist())
            )

    def __contains__(self, cell: object) -> bool:
        return bool((self._cells == str(cell).encode()).any())

    def indexed(self) -> tuple[list[str], Sequence[int]] | None:
        """The distinct cells in their first order, and each row's index among them."""
        hashes = np.zeros(len(self), np.uint64)
        for word in self._signs.view(np.uint64).T:
            hashes = (hashes ^ hashes >> np.uint64(29)) * np.uint64(0x9E3779B97F4A7C15) + word
        distinct, groups = np.unique(hashes, return_inverse=True)
        firsts = np.full(len(distinct), len(self))
        np.minimum.at(firsts, groups, np.arange(len(self)))
        names, words = list(PackedCells(self._signs[np.sort(firsts)])), self._signs.view(np.uint64)
        if len(set(names)) < len(names) or any((x[firsts][groups] != x).any() for x in words.T):
            return None  # two cells differ only in padding, or have one hash
        return names, np.argsort(np.argsort(firsts))[groups].data

    def is_plain(self) -> bool:
        """Whether there is nothing but digits and points."""
        return not self._signs.tobytes().translate(None, b"0123456789.\0")

    def decimals(self) -> tuple[list[int | None], int] | None:
        """Plain cells as whole numbers, or `None` for a blank, and the count of decimal places."""
        signs = np.ascontiguousarray(self._signs.T)
        is_digit, is_point = signs >= ord("0"), signs == ord(".")
        units, places = np.zeros((2, len(self)), np.int64)
        digits, points = is_digit.sum(axis=0, dtype=np.int32), np.zeros(len(self), np.int32)
        for at in np.flatnonzero(signs.any(axis=1)):
            units *= np.where(is_digit[at], np.uint8(10), np.uint8(1))
            units += (signs[at] - ord("0")) * is_digit[at]
            places += is_digit[at] & (points > 0)
            points += is_point[at]
        shifts = places.max() - places
        if (points > np.minimum(digits, 1)).any() or (digits + shifts).max() > _DIGITS:
            return None
        units *= (10 ** np.arange(_DIGITS + 1))[shifts]
        found = units if digits.all() else np.ma.array(units, mask=digits == 0)
        return found.tolist(), int(places.max())


def split(text: str, delimiter: str) -> list[PackedCells] | None:
    """The columns of text with no quotes, comments, padding or gaps, and rows of one length."""
    text = text.replace("\r\n", "\n") if "\r" in text else text
    if not delimiter.isascii() or '"' in text or "\r" in text or ("#" in text and "# " in text):
        return None
    data = np.frombuffer(text.encode().rstrip(b"\n") + b"\n", np.uint8)
    is_end, width = data == ord("\n"), text.count(delimiter, 0, text.find("\n")) + 1
    height, ends = np.count_nonzero(is_end), np.flatnonzero(is_end | (data == ord(delimiter)))
    if len(ends) != width * height or not is_end[ends[width - 1 :: width]].all():
        return None
    spaces = np.flatnonzero((data <= ord(" ")) & ~is_end & (data != ord(delimiter)))
    lengths = np.ascontiguousarray((np.diff(ends, prepend=-1) - 1).reshape(-1, width).T)
    sizes = (lengths.max(axis=1) + 7).clip(8) // 8 * 8
    is_padded = np.isin(data[[spaces - 1, spaces + 1]], [ord("\n"), ord(delimiter)]).any()
    if is_padded or not lengths.any(axis=0).all() or sizes.sum() * height > 8 * len(data):
        return None
    data, columns = np.concatenate([data, np.zeros(sizes.max(), np.uint8)]), []
    for at, (length, size) in enumerate(zip(lengths, sizes, strict=True)):
        cells = np.ndarray(len(data) - size + 1, f"V{size}", data, strides=1)  # one at each byte
        signs = cells[ends[at::width] - length].view(np.uint64).reshape(height, -1)
        for word in range(size // 8):
            signs[:, word] &= _FIRST_BYTES[(length - 8 * word).clip(0, 8)]
        columns.append(PackedCells(signs.view(np.uint8)))
    return columns


def are_distinct(bidders: Sequence[int], items: Sequence[int]) -> bool:
    """Whether no pair of these indices repeats."""
    return bool(np.diff(np.sort(np.array(bidders) * MAX_PAIRS + np.array(items))).all())
