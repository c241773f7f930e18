"""What `prove` concludes: as data, as a JSON document, and for people."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from exactauction.base.errors import counted
from exactauction.base.public import public
from exactauction.formats.documents import Document
from exactauction.report.blocks import Block, Headline, Lines, Table
from verify.search.counterexample import Counterexample, counterexample_document
from verify.search.presentation import counterexample_blocks, counterexample_page
from verify.symbolic.tasks import Share

ProofStatus: TypeAlias = Literal["proved", "refuted", "undecided"]

_EVERY_AUCTION = "all values, missing bids, maximum prices, budgets, reserves, clicks and names"


class Coverage(NamedTuple):
    """How one claim fared, and on how many paths."""

    claim: str
    status: ProofStatus
    paths: int
    met_premise: int


@public(Coverage=Coverage)
@dataclass(frozen=True)
class Proof:
    """The result of `prove`. It is true only if every claim was proved."""

    status: ProofStatus
    #: One sentence that says why.
    summary: str
    #: The bidders, or "any", and the items.
    shape: tuple[int | Literal["any"], int]
    claims: tuple[Coverage, ...]
    #: The paths that were finished. Claims about the outcome share theirs, and those about
    #: lies add the paths of their lemma that the mechanism is envy-free.
    paths: int
    counterexample: Counterexample | None
    #: The file that holds the counterexample, if there is one.
    path: str | None = None

    @property
    def covers(self) -> str | None:
        """What "every auction" ranges over, if the claims were proved."""
        return _EVERY_AUCTION if self else None

    def to_html(self) -> str:
        """One self-contained page, with the method's run on the counterexample."""
        return counterexample_page(proof_blocks(self), self.counterexample)

    def __bool__(self) -> bool:
        return self.status == "proved"


def stopped(stop: Share, paths: int) -> str:
    """The summary of a proof that is undecided."""
    reason = stop.candidate.doubt if stop.candidate else stop.obstacle
    return f"Stopped after {counted(paths, 'path')}: {reason}."


def proof_document(proof: Proof) -> Document:
    """The output of `prove --json`."""
    return {
        "verdict": proof.status,
        "summary": proof.summary,
        "bidders": proof.shape[0],
        "items": proof.shape[1],
        "paths": proof.paths,
        "claims": [row._asdict() for row in proof.claims],
        "counterexample": counterexample_document(proof.counterexample),
        "file": proof.path,
        "covers": proof.covers,
    }


def proof_blocks(proof: Proof) -> list[Block]:
    """The report of `prove`."""
    rows = [(r.claim, r.status, f"{r.paths:,}", f"{r.met_premise:,}") for r in proof.claims]
    return [
        Headline(proof.status, proof.summary),
        Table("", ("Claim", "Status", "Paths", "Met the premise"), rows, text_columns=2),
        *([Lines([f"That covers {proof.covers}."])] if proof.covers else []),
        *counterexample_blocks(proof.counterexample, proof.path),
    ]
