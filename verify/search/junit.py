"""The gate's result as JUnit XML, for a CI server."""

from xml.etree import ElementTree

from exactauction.base.errors import printable
from verify.search.results import SearchResult


def junit_xml(result: SearchResult, seconds: float) -> str:
    """A test case per claim. One that was cut short by another's failure counts as skipped."""
    tags = {"refuted": "failure", "undecided": "skipped" if result.counterexample else "error"}
    marks = [tags.get(tally.status) for tally in result.claims]
    totals = {
        "name": "exactauction gate",
        "tests": str(len(marks)),
        "failures": str(marks.count("failure")),
        "errors": str(marks.count("error")),
        "time": f"{seconds:.3f}",
    }
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, skipped=str(marks.count("skipped")))
    for tally, mark in zip(result.claims, marks, strict=True):
        name, time = printable(tally.claim), f"{tally.seconds:.3f}"
        case = ElementTree.SubElement(suite, "testcase", classname="gate", name=name, time=time)
        if mark == "failure" and result.counterexample:
            message = printable(result.counterexample.violation.message)
            ElementTree.SubElement(case, mark, message=message).text = str(result)
        elif mark:
            ElementTree.SubElement(case, mark, message=printable(result.summary))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True).decode() + "\n"  # type: ignore[no-any-return]
