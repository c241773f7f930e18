"""The child's side of a conversation with a Python mechanism: lines in, JSON replies out."""

import json
import os
import queue
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import TypeAlias

from exactauction.base.errors import InputError
from exactauction.formats.documents import Document, auction_from_document, bare_outcome_document
from exactauction.model.arguments import as_list
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome, as_outcome
from verify.mechanisms.coins import Coins
from verify.mechanisms.loading import Mechanism, describe, load_function

#: Gives one reply for each of the parent's lines.
Server: TypeAlias = Callable[[Iterator[bytes]], Iterable[Document]]


def converse(server: Server, postscript: Callable[[], str] = str) -> None:
    """In a child: reply until the input ends. Each reply is followed by a tab and a postscript."""
    with open(os.dup(0), "rb") as questions, open(os.dup(1), "w", buffering=1) as replies:
        # Whatever the mechanism prints or reads must stay out of the conversation.
        os.dup2(2, 1)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        sys.stdout = sys.stderr
        for reply in server(questions):
            replies.write(f"{json.dumps(reply)}\t{postscript()}\n")


def answers(mechanism: Mechanism, questions: Iterator[bytes]) -> Iterator[Document]:
    """A server that says whether the mechanism loads, and then gives its outcomes."""
    next(questions)
    coins = Coins()
    try:
        function = load_function(mechanism)
    except InputError as error:
        yield {"error": str(error)}
        return
    yield {}
    for question in map(json.loads, questions):
        auction = auction_from_document(question["auction"])
        coins.toss(question["coins"])
        yield _answer(function, auction)


def priced(
    auction: Auction, answer: object, unsold_price: Callable[[Auction, int], Fraction] | None = None
) -> tuple[Outcome, list[int]]:
    """An answer as an outcome, and the unsold items that it gave no price.

    Those get `unsold_price`, or else their reserves.
    """
    if not (isinstance(answer, tuple | list) and len(answer) == 2):
        return as_outcome(auction, answer), []
    prices = list(as_list(answer[1], "prices", auction.shape[1], "item"))
    outcome = as_outcome(auction, (answer[0], prices))
    blanks = [item for item, price in enumerate(prices) if price is None]
    if blanks and unsold_price:
        for item in blanks:
            prices[item] = unsold_price(auction, item)
        outcome = as_outcome(auction, (outcome.assignment, prices))
    return outcome, blanks


def raised(error: BaseException) -> str:
    """Say what a mechanism raised, and where."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"it raised {describe(error)} ({os.path.basename(frame.filename)}, line {frame.lineno})"


def _answer(function: Callable[[Auction], object], auction: Auction) -> Document:
    try:
        answer = function(auction)
    except BaseException as error:
        return {"error": raised(error), "waited": isinstance(error, TimeoutError | queue.Empty)}
    try:
        outcome, blanks = priced(auction, answer)
    except InputError as error:
        form = "an item's index or None per bidder, and a price per item"
        return {"error": f"its answer is no outcome ({error}); return two lists: {form}"}
    document = bare_outcome_document(outcome)
    for item in blanks:
        document["prices"][item] = None
    return document
