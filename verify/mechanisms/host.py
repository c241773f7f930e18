"""Serve a Python mechanism in a child process: a JSON auction in, a JSON outcome out."""

import json
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import Document, auction_from_document, bare_outcome_document
from exactauction.model.auction import Auction
from exactauction.model.outcome import as_outcome
from verify.mechanisms.loading import describe, load_object


def load_function(mechanism: str | Callable[[Auction], object]) -> Callable[[Auction], object]:
    """The function that a reference names."""
    function: Any = load_object(mechanism) if isinstance(mechanism, str) else mechanism
    if not callable(function):
        raise InputError(f"the mechanism {quote(mechanism)} is not a function")
    return function  # type: ignore[no-any-return]


@contextmanager
def conversation() -> Iterator[tuple[Iterable[bytes], Callable[[Document], object]]]:
    """In a forked child: the parent's lines, and a function that answers one."""
    with open(os.dup(0), "rb") as questions, open(os.dup(1), "w", buffering=1) as answers:
        # Whatever the mechanism prints or reads must stay out of the conversation.
        os.dup2(2, 1)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        sys.stdout = sys.stderr
        yield questions, lambda reply: answers.write(json.dumps(reply) + "\n")


def serve(mechanism: str | Callable[[Auction], object]) -> None:
    """In a forked child: say whether the mechanism loads, then answer until the input ends."""
    with conversation() as (questions, say):
        try:
            function = load_function(mechanism)
        except InputError as error:
            say({"error": str(error)})
            return
        say({})
        for line in questions:
            say(_answer(function, auction_from_document(json.loads(line))))


def raised(error: BaseException) -> str:
    """Say what a mechanism raised, and where."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"it raised {describe(error)} ({os.path.basename(frame.filename)}, line {frame.lineno})"


def _answer(function: Callable[[Auction], object], auction: Auction) -> Document:
    try:
        answer = function(auction)
    except BaseException as error:
        return {"error": raised(error)}
    try:
        outcome = as_outcome(auction, answer)
    except InputError as error:
        return {"error": f"its answer is no outcome ({error})"}
    return bare_outcome_document(outcome)
