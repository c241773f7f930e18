"""What a search found, as data, as a report and as a JSON document."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from exactauction.base.public import public
from exactauction.formats.documents import Document
from exactauction.report.blocks import Block, Headline, Lines, Table
from exactauction.report.reported import Reported
from verify.search.counterexample import Counterexample, counterexample_document
from verify.search.presentation import counterexample_blocks, counterexample_page

__all__ = [
    "Counterexample",
    "Result",
    "SearchResult",
    "Tally",
    "counterexample_document",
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
class SearchResult(Reported):
    """The result of `hunt` or `gate`. It is true only if every claim passed.

    Attributes:
        status: "passed", "refuted" or "undecided".
        summary: One sentence that says why.
        seed: The seed of the inputs.
        claims: Per claim its name (`claim`), its `status`, the inputs `tried`, and how many of
            them `met_premise`.
        counterexample: The shrunk failure, if there is one.
        path: The file that holds it, if it was saved.
        domain: The flags that state what was searched; empty if nothing was restricted.
        notes: Sentences on what the verdict covers, and on flags that would exclude a failure.
        rule: The rule by which outcomes were judged.
    """

    status: Result
    summary: str
    seed: int
    claims: tuple[Tally, ...]
    counterexample: Counterexample | None
    path: str | None = None
    domain: str = ""
    notes: tuple[str, ...] = ()
    rule: str = "optimal"

    def to_html(self) -> str:
        """One self-contained page, with the method's run on the counterexample."""
        return counterexample_page(search_blocks(self), self.counterexample, self.rule)

    def __bool__(self) -> bool:
        return self.status == "passed"

    def _report(self) -> list[Block]:
        return search_blocks(self)


def search_blocks(result: SearchResult) -> list[Block]:
    """The report of `hunt` and `gate`."""
    rows = [(t.claim, t.status, f"{t.tried:,}", f"{t.met_premise:,}") for t in result.claims]
    note = f"Rule {result.rule}, seed {result.seed}."
    return [
        Headline(result.status, result.summary),
        Table("", ("Claim", "Status", "Inputs", "Met the premise"), rows, 2, note),
        *counterexample_blocks(result.counterexample, result.path),
        Lines([f"Domain: {result.domain or 'unrestricted'}", *result.notes]),
    ]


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
        "rule": result.rule,
        "notes": list(result.notes),
    }
