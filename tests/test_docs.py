"""The manual's examples run, its links lead somewhere, and its references are complete."""

import doctest
import inspect
import re
import shlex
import shutil
import sys

import pytest

import exactauction
import verify
from exactauction.cli.app import app
from tests.known import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", read(page), re.S | re.M)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search(r"^(\$|>>>) ", read(page), re.M)],
    ids=lambda page: page.name,
)
def test_the_examples_print_what_the_page_shows(page, cli, file, monkeypatch):
    shutil.copytree(EXAMPLES, "examples")
    monkeypatch.setattr(sys, "path", sys.path[:])
    names = {}
    tables = iter(re.findall(r"(?:Save this as|saved as) `(\S+\.csv)`", read(page)))
    for language, text in blocks(page):
        if saved := re.match(r"# (\w+\.py)\n", text):
            file(saved[1], text)
        elif language == "csv":
            file(next(tables, "shown.csv"), text)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert (
                doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
                .run(example, clear_globs=False)
                .failed
                == 0
            )
            names = example.globs
        for command, shown in re.findall(r"^\$ exactauction (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
            result = cli(*shlex.split(command))
            assert result.code == bool(re.search("^REFUTED", shown, re.M)), result.err
            seen = result.err + result.out  # in a terminal, notes come before the result
            matches = doctest.OutputChecker().check_output(shown or "...", seen, doctest.ELLIPSIS)
            assert matches, seen


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_tests_exist(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", read(page)):
        path = page.parent / target
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", read(path), re.M) if anchor else [""]
        assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]
    tests = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/**/*.py"))
    assert [t for t in re.findall(r"`(test_\w+)`", read(page)) if f"def {t}(" not in tests] == []


def test_the_signatures_are_true():
    functions = {
        name: getattr(home, name)
        for home in (exactauction, verify)
        for name in home.__all__
        if inspect.isfunction(getattr(home, name)) or name in ("Auction", "Outcome")
    }
    shown = re.findall(r"^(\w+)(\(.*?\))(?: -> ([^\n]+))?$", read("api.md"), re.M | re.S)
    assert {name: (" ".join(rest.split()), result) for name, rest, result in shown} == {
        name: signature(function) for name, function in functions.items()
    }


def signature(function):
    """The parameters without their types, and the result's type without its module."""
    whole = inspect.signature(function)
    bare = [
        parameter.replace(annotation=parameter.empty) for parameter in whole.parameters.values()
    ]
    result = whole.return_annotation
    name = "" if result is None else re.sub(r"\w+\.", "", inspect.formatannotation(result))
    return str(inspect.Signature(bare)).replace("'", '"'), name


def test_the_json_keys_of_an_audit_are_those_of_its_page(cli):
    table = read("audit.md").partition("with these keys:")[2].partition("\n## ")[0]
    keys = re.findall(r"`(\w+)`", "".join(re.findall(r"^\|[^|]*", table, re.M)))
    assert sorted(cli("audit", EXAMPLES / "log.jsonl", "--json").json) == sorted(keys)


def test_the_readme_shows_the_file_that_it_certifies():
    assert ("csv", (EXAMPLES / "ads.csv").read_text(encoding="utf-8")) in blocks(PAGES[0])


def test_every_public_name_claim_and_option_is_documented():
    assert [
        name
        for name in exactauction.__all__ + verify.__all__
        if not re.search(rf"`{name}`|^{name}\(", read("api.md"), re.M)
    ] == []
    assert [name for name in verify.CLAIMS if name not in read("hunt.md") + read("method.md")] == []
    manual = set(re.findall(r"--[\w-]+", "".join(map(read, PAGES))))
    for name in app.list_commands(None):
        flags = {p.opts[0] for p in app.get_command(None, name).params if p.opts[0][0] == "-"}
        assert flags - manual == set()


@pytest.mark.parametrize(
    "command",
    [
        *(f"{name} examples/figure1.json" for name in ("solve", "certify", "explain", "regret")),
        "check examples/figure1.json proof.json",
        "randomize examples/figure1.json --tick 1 --expected",
        "hunt feasible --examples 1",
        "gate --examples 1",
        "prove --bidders 1 --items 1",
    ],
)
def test_the_json_keys_are_those_of_the_reference(cli, command):
    shutil.copytree(EXAMPLES, "examples")
    cli("solve", "examples/figure1.json", "--certificate", "proof.json")
    table = read("commands.md").partition("## JSON output")[2]
    keys = re.search(rf"^\|[^|]*`{command.split()[0]}`[^|]*\|(.*)", table, re.M)[1]
    assert list(cli(*command.split(), "--json").json) == re.findall(r"`(\w+)`", keys)
