"""What `prove` concludes: as data, as a JSON document, and for people."""

from dataclasses import dataclass, field
from typing import Final, Literal, NamedTuple, TypeAlias

from exactauction.base.errors import counted
from exactauction.base.public import public
from exactauction.formats.documents import Document
from exactauction.report.blocks import Block, Headline, Lines, Table
from exactauction.report.reported import Reported
from verify.search.counterexample import Counterexample, counterexample_document
from verify.search.presentation import counterexample_blocks, counterexample_page
from verify.symbolic.tasks import Share

ProofStatus: TypeAlias = Literal["proved", "refuted", "undecided"]

EVERY_AUCTION: Final = (
    "all values, missing bids, maximum prices, budgets, reserves, clicks and names"
)


class Coverage(NamedTuple):
    """How one claim fared.

    Attributes:
        claim: Its name.
        status: "proved", "refuted" or "undecided".
        paths: The finished paths on which it was tried.
        met_premise: Those of them that the claim speaks of.
    """

    claim: str
    status: ProofStatus
    paths: int
    met_premise: int


@public(Coverage=Coverage)
@dataclass(frozen=True)
class Proof(Reported):
    """The result of `prove`. It is true only if every claim was proved, and prints as its report.

    Attributes:
        status: "proved", "refuted" or "undecided".
        summary: One sentence that says why.
        shape: The number of bidders, or "any", and the number of items.
        claims: Per claim its `claim`, `status`, `paths` and `met_premise`.
        paths: The paths that were finished. Claims about the outcome share theirs, and those about
            lies add the paths of their lemma that the mechanism is envy-free.
        counterexample: An auction on which a claim fails, or `None`.
        path: The file that holds the counterexample, if there is one.
        domain: The flags that state the domain and the rule, or "" for every auction.
        rule: The name of the rule.
        covers: What "every auction" ranges over, or `None` unless the claims were proved.
    """

    status: ProofStatus
    summary: str
    shape: tuple[int | Literal["any"], int]
    claims: tuple[Coverage, ...]
    paths: int
    counterexample: Counterexample | None
    path: str | None = None
    domain: str = ""
    rule: str = "optimal"
    _range: str = field(default=EVERY_AUCTION, repr=False)

    @property
    def covers(self) -> str | None:
        """What "every auction" ranges over, if the claims were proved."""
        return self._range if self else None

    def to_html(self) -> str:
        """One self-contained page, with the method's run on the counterexample."""
        return counterexample_page(proof_blocks(self), self.counterexample, self.rule)

    def _report(self) -> list[Block]:
        return proof_blocks(self)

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
        "domain": proof.domain,
        "rule": proof.rule,
    }


def proof_blocks(proof: Proof) -> list[Block]:
    """The report of `prove`."""
    rows = [(r.claim, r.status, f"{r.paths:,}", f"{r.met_premise:,}") for r in proof.claims]
    notes = [f"Domain: {proof.domain}"] if proof.domain else []
    notes += [f"That covers {proof.covers}."] if proof.covers else []
    headers = ("Claim", "Status", "Paths", "Met the premise")
    return [
        Headline(proof.status, proof.summary),
        Table("", headers, rows, text_columns=2, note=f"Rule {proof.rule}."),
        *([Lines(notes)] if notes else []),
        *counterexample_blocks(proof.counterexample, proof.path),
    ]
