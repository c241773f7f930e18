"""What the search for paths needs from a kind of proof."""

from typing import NamedTuple, Protocol

from exactauction.formats.documents import Document
from exactauction.model.auction import Auction
from verify.symbolic.explorer import Explorer


class Candidate(NamedTuple):
    """An input on which some claim may fail. It has yet to be replayed."""

    claims: tuple[str, ...]
    #: Why the proof is undecided if they all hold on it.
    doubt: str
    auction: Auction
    liar: int | None
    report: Auction


class Follower(Protocol):
    """Takes some claims down path after path."""

    explorer: Explorer

    def follow(self) -> Candidate | None:
        """Try the claims on the explorer's current path."""

    def tally(self) -> Document:
        """What there is to say of the paths so far, under the names of `Share`'s fields."""
