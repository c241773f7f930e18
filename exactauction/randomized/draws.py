"""Random draws that a seed replays on every Python, which `random` does not promise."""

import hashlib
import secrets
from array import array
from collections.abc import Sequence
from itertools import count

from exactauction.base.errors import InputError, quote

_SEED_BITS = 53  # the most that every JSON reader keeps exactly


def read_seed(seed: int | None) -> int:
    """Check a seed, or take one from the operating system."""
    if seed is None:
        return secrets.randbits(_SEED_BITS)
    if type(seed) is not int or not 0 <= seed < 2**1024:
        raise InputError(f"seed: expected an integer from 0 to 2^1024 - 1, got {quote(seed)}")
    return seed


class Draws:
    """One stream of uniform integers. Draw t is read from SHAKE-256 of "SEED/PURPOSE/t"."""

    def __init__(self, seed: int, purpose: str) -> None:
        prefix = f"{seed}/{purpose}/".encode()
        self._hashes = map(hashlib.shake_256, map((prefix + b"%d").__mod__, count()))

    def below(self, bound: int) -> int:
        """An integer from 0 to `bound - 1`, exactly uniform because larger ones are redrawn."""
        bits = (bound - 1).bit_length()
        size, mask = bits // 8 + 1, (1 << bits) - 1
        while (number := int.from_bytes(next(self._hashes).digest(size)) & mask) >= bound:
            pass
        return number

    def shuffled(self, size: int) -> Sequence[int]:
        """The numbers from 1 to `size` in a uniform order (Fisher and Yates)."""
        numbers, below = array("q", range(1, size + 1)), self.below
        for last in range(size - 1, 0, -1):
            other = below(last + 1)
            numbers[last], numbers[other] = numbers[other], numbers[last]
        return numbers
