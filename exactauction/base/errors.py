"""The exceptions that the project raises on purpose, and how they quote what users wrote."""

import re

from exactauction.base.public import public

_QUOTE_LENGTH = 60
_STEERING = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@public()
class ExactAuctionError(Exception):
    """The root of every error that the project raises on purpose."""


@public()
class InputError(ExactAuctionError, ValueError):
    """Bad input or usage. The message is one line that names the place and the cause."""


@public()
class InternalError(ExactAuctionError):
    """Two parts of the project disagree, so one of them has a bug and no verdict is given."""


@public()
class InputWarning(UserWarning):
    """A file was read, but on an assumption that its author should know about."""


def printable(text: str) -> str:
    """Spell out the characters that could steer a terminal or reorder what it shows."""
    return _STEERING.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def quote(thing: object) -> str:
    """Show a piece of input in a message: short, on one line, with control characters escaped."""
    if thing is None or isinstance(thing, bool):
        return {None: "null", True: "true", False: "false"}[thing]
    try:
        text = repr(thing[:_QUOTE_LENGTH] if isinstance(thing, str) else thing)
    except (ValueError, RecursionError):  # an integer too long to print, or endless nesting
        return f"a huge {type(thing).__name__}"
    text = " ".join(text.splitlines())
    return text if len(text) <= _QUOTE_LENGTH else text[: _QUOTE_LENGTH - 3] + "..."


def counted(count: int, noun: str, plural: str = "") -> str:
    """Say "1 bidder" or "2,000 bidders"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
