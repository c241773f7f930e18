"""Random draws that a seed replays on every Python, which `random` does not promise."""

import hashlib
import secrets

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
        self._prefix = f"{seed}/{purpose}/"
        self._count = 0

    def below(self, bound: int) -> int:
        """An integer from 0 to `bound - 1`, exactly uniform because larger ones are redrawn."""
        bits = (bound - 1).bit_length()
        while True:
            digest = hashlib.shake_256(f"{self._prefix}{self._count}".encode()).digest(
                bits // 8 + 1
            )
            self._count += 1
            number = int.from_bytes(digest, "big") % (1 << bits)
            if number < bound:
                return number

    def shuffled(self, count: int) -> list[int]:
        """The numbers from 1 to `count` in a uniform order (Fisher and Yates)."""
        numbers = list(range(1, count + 1))
        for last in range(count - 1, 0, -1):
            other = self.below(last + 1)
            numbers[last], numbers[other] = numbers[other], numbers[last]
        return numbers
