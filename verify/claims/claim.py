"""What a claim is."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Protocol, TypeAlias

from hypothesis.strategies import SearchStrategy

from exactauction.base.errors import InputError, quote
from exactauction.base.public import public
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.base.status import read_count
from verify.oracles.definitions import Violation
from verify.strategies import auctions

Mechanism: TypeAlias = Callable[[Auction], Outcome]


class Inputs(Protocol):
    """Makes a strategy for auctions within bounds, as `verify.strategies.auctions` does."""

    def __call__(self, *, max_bidders: int, max_items: int) -> SearchStrategy[Auction]: ...


def always(auction: Auction) -> bool:
    """The premise of a claim about every auction."""
    return True


@public()
@dataclass(frozen=True)
class Claim:
    """For every auction that meets `premise`, `check` finds nothing."""

    name: str
    #: Takes an auction and the mechanism. Returns `None`, or a `Violation` or a sentence.
    check: Callable[[Auction, Mechanism], Violation | str | None]
    _: KW_ONLY
    premise: Callable[[Auction], bool] = always
    #: One line for `hunt --list`.
    statement: str = ""
    #: Where a search looks unless told otherwise, and at how many inputs.
    inputs: Inputs = auctions
    max_bidders: int = 8
    max_items: int = 6
    examples: int = 1_500
    #: False for a claim about the paper's own mechanisms, which ignores the one it is given.
    any_mechanism: bool = True

    def __post_init__(self) -> None:
        for name in ("name", "statement"):
            if not isinstance(text := getattr(self, name), str):
                raise InputError(f"{name}: expected text, got {quote(text)}")
        for name in ("check", "premise", "inputs"):
            if not callable(function := getattr(self, name)):
                raise InputError(f"{name}: expected a function, got {quote(function)}")
        for name in ("max_bidders", "max_items", "examples"):
            read_count(getattr(self, name), name, 0)
