"""A search's result for people, and as JUnit XML for a CI server."""

from dataclasses import replace
from xml.etree import ElementTree

from exactauction.analysis.lies import regret
from exactauction.base.errors import printable
from exactauction.report.blocks import Block, Headline, Lines, Table
from exactauction.report.outcomes import auction_table, outcome_blocks
from exactauction.report.terminal import rendered
from verify.search.results import Counterexample, SearchResult


def counterexample_blocks(found: Counterexample | None, path: str | None) -> list[Block]:
    """The reason, the auction, what the mechanism made of it, and where it is saved."""
    if found is None:
        return []
    bidders, items = found.auction.shape
    return [
        Lines([found.violation.message]),
        auction_table(found.auction, f"Counterexample, {bidders} x {items}"),
        *(outcome_blocks(found.outcome, "The mechanism's outcome") if found.outcome else []),
        Lines([f"The auction is in {path}." if path else f"In Python: {found.auction!r}"]),
    ]


def counterexample_page(blocks: list[Block], found: Counterexample | None) -> str:
    """A report as a page, with the method's run on the counterexample if there is one."""
    from exactauction.report.html import Contrast, page

    if found is None:
        return page(blocks)
    method = regret(found.auction)
    if found.outcome and found.lying_outcome:
        return page(
            blocks, method, Contrast(found.violation.message, found.outcome, found.lying_outcome)
        )
    # The method's own lies would be taken for the mechanism's.
    return page(blocks, replace(method, lies=()))


def search_blocks(result: SearchResult) -> list[Block]:
    """The report of `hunt` and `gate`."""
    rows = [(t.claim, t.status, f"{t.tried:,}", f"{t.met_premise:,}") for t in result.claims]
    return [
        Headline(result.status, result.summary),
        Table(
            "", ("Claim", "Status", "Inputs", "Met the premise"), rows, 2, f"Seed {result.seed}."
        ),
        *counterexample_blocks(result.counterexample, result.path),
    ]


def plain_report(result: SearchResult) -> str:
    """The same report without colours."""
    return rendered(search_blocks(result), for_terminal=False)


def junit_xml(result: SearchResult) -> str:
    """A test case per claim. One that was cut short by another's failure counts as skipped."""
    tags = {"refuted": "failure", "undecided": "skipped" if result.counterexample else "error"}
    marks = [tags.get(tally.status) for tally in result.claims]
    counts = {"tests": len(marks), "failures": marks.count("failure")}
    counts |= {"errors": marks.count("error"), "skipped": marks.count("skipped")}
    root = ElementTree.Element("testsuites")
    attributes = {"name": "exactauction gate"} | {key: str(count) for key, count in counts.items()}
    suite = ElementTree.SubElement(root, "testsuite", attributes)
    for tally, mark in zip(result.claims, marks, strict=True):
        case = ElementTree.SubElement(
            suite, "testcase", classname="gate", name=printable(tally.claim)
        )
        if mark == "failure" and result.counterexample:
            message = printable(result.counterexample.violation.message)
            ElementTree.SubElement(case, mark, message=message).text = plain_report(result)
        elif mark:
            ElementTree.SubElement(case, mark, message=printable(result.summary))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True).decode() + "\n"  # type: ignore[no-any-return]
