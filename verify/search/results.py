"""What a search found, as data, as a report and as a JSON document."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from exactauction.base.public import public
from exactauction.formats.documents import Document
from exactauction.report.blocks import Block, Headline, Lines, Table
from exactauction.report.terminal import rendered
from verify.search.counterexample import Counterexample, counterexample_document
from verify.search.presentation import counterexample_blocks, counterexample_page

__all__ = [
    "Counterexample",
    "Result",
    "SearchResult",
    "Tally",
    "counterexample_document",
    "plain_report",
    "search_blocks",
    "search_document",
]

Result: TypeAlias = Literal["passed", "refuted", "undecided"]


@dataclass(frozen=True)
class Tally:
    """How far the search for one claim came."""

    claim: str
    #: "passed" says only that no counterexample turned up among the inputs that met the premise.
    status: Result
    tried: int
    met_premise: int
    seconds: float = field(default=0.0, compare=False, repr=False)


@public(Tally=Tally)
@dataclass(frozen=True)
class SearchResult:
    """The result of `hunt` or `gate`. It is true only if every claim passed."""

    status: Result
    #: One sentence that says why.
    summary: str
    seed: int
    claims: tuple[Tally, ...]
    counterexample: Counterexample | None
    #: The file that holds the counterexample, if there is one.
    path: str | None = None
    #: The flags that state the domain which was searched; empty if it was not restricted.
    domain: str = ""
    #: Sentences on what the verdict covers, and on the flags that would exclude a failure.
    notes: tuple[str, ...] = ()

    def to_html(self) -> str:
        """One self-contained page, with the method's run on the counterexample."""
        return counterexample_page(search_blocks(self), self.counterexample)

    def __bool__(self) -> bool:
        return self.status == "passed"


def search_blocks(result: SearchResult) -> list[Block]:
    """The report of `hunt` and `gate`."""
    rows = [(t.claim, t.status, f"{t.tried:,}", f"{t.met_premise:,}") for t in result.claims]
    return [
        Headline(result.status, result.summary),
        Table(
            "", ("Claim", "Status", "Inputs", "Met the premise"), rows, 2, f"Seed {result.seed}."
        ),
        *counterexample_blocks(result.counterexample, result.path),
        Lines([f"Domain: {result.domain or 'unrestricted'}", *result.notes]),
    ]


def plain_report(result: SearchResult) -> str:
    """The same report without colours."""
    return rendered(search_blocks(result), for_terminal=False)


def search_document(result: SearchResult) -> Document:
    """The output of `hunt --json` and `gate --json`."""
    return {
        "verdict": result.status,
        "summary": result.summary,
        "seed": result.seed,
        "tried": max(tally.tried for tally in result.claims),
        "met_premise": min(tally.met_premise for tally in result.claims),
        "claims": [
            {key: getattr(tally, key) for key in ("claim", "status", "tried", "met_premise")}
            for tally in result.claims
        ],
        "counterexample": counterexample_document(result.counterexample),
        "file": result.path,
        "domain": result.domain,
        "notes": list(result.notes),
    }
