"""What a claim is."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Literal, Protocol, TypeAlias, get_args

from hypothesis.strategies import SearchStrategy

from exactauction.base.errors import InputError, quote
from exactauction.base.public import public
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.base.status import read_count
from verify.oracles.definitions import Violation
from verify.strategies import auctions, borderline_auctions, whole_auctions

Mechanism: TypeAlias = Callable[[Auction], Outcome]
Source: TypeAlias = Literal["generator", "hypothesis", "both"]


class Inputs(Protocol):
    """Makes a strategy for auctions within bounds, as `verify.strategies.auctions` does."""

    def __call__(self, *, max_bidders: int, max_items: int) -> SearchStrategy[Auction]: ...


def usual_inputs(*, max_bidders: int = 8, max_items: int = 6) -> SearchStrategy[Auction]:
    """The strategy of a claim that names none."""
    return auctions(max_bidders=max_bidders, max_items=max_items)


def always(auction: Auction) -> bool:
    """The premise of a claim about every auction."""
    return True


@public()
@dataclass(frozen=True)
class Claim:
    """A statement for `hunt` and `gate`: where `premise` holds, `check` finds nothing.

    Attributes:
        name: What reports call it.
        check: Takes an auction and the mechanism. Returns `None` if the claim holds, and else a
            `Violation` or a sentence.
        premise: Whether the claim speaks of an auction. By default it speaks of all.
        statement: One line for `hunt --list`.
        inputs: Takes `max_bidders` and `max_items`, and returns a Hypothesis strategy for auctions.
        max_bidders, max_items: The bounds of the inputs, unless the search has its own.
        examples: The number of inputs, unless the search has its own.
        any_mechanism: False for a claim about the paper's own mechanisms, which takes no other.
        source: What makes the inputs: "hypothesis" draws them from `inputs`, "generator" is the
            gate's own generator, and "both" take turns. By default it is "hypothesis" if `inputs`
            is given, and else "generator".

    Raises:
        InputError: A field is of the wrong kind.

    Example:
        >>> from verify import Claim, hunt
        >>> free = Claim("free", lambda auction, run: "It costs." if run(auction).revenue else None)
        >>> hunt(free).counterexample.auction.shape
        (1, 1)
    """

    name: str
    check: Callable[[Auction, Mechanism], Violation | str | None]
    _: KW_ONLY
    premise: Callable[[Auction], bool] = always
    statement: str = ""
    inputs: Inputs = usual_inputs
    max_bidders: int = 8
    max_items: int = 6
    examples: int = 1_500
    any_mechanism: bool = True
    source: Source | None = None

    def __post_init__(self) -> None:
        for name in ("name", "statement"):
            if not isinstance(text := getattr(self, name), str):
                raise InputError(f"{name}: expected text, got {quote(text)}")
        for name in ("check", "premise", "inputs"):
            if not callable(function := getattr(self, name)):
                raise InputError(f"{name}: expected a function, got {quote(function)}")
        for name in ("max_bidders", "max_items", "examples"):
            read_count(getattr(self, name), name, 0)
        if self.source not in (None, *get_args(Source)):
            choices = ", ".join(get_args(Source))
            raise InputError(f"source: expected one of {choices}, got {quote(self.source)}")


def source_of(claim: Claim) -> Source:
    """What makes a claim's inputs."""
    return claim.source or ("generator" if claim.inputs is usual_inputs else "hypothesis")


def has_users_strategy(claim: Claim) -> bool:
    """Whether only Hypothesis knows which auctions are among the claim's inputs."""
    ours = usual_inputs, auctions, whole_auctions, borderline_auctions
    return source_of(claim) == "hypothesis" and claim.inputs not in ours
