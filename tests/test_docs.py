"""The manual's examples run, its links lead somewhere, and its references are complete."""

import doctest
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
    for language, text in blocks(page):
        if saved := re.match(r"# (\w+\.py)\n", text):
            file(saved[1], text)
        elif language == "csv":
            file("outcome.csv", text)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
            names = example.globs
        for command, shown in re.findall(r"^\$ exactauction (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
            result = cli(*shlex.split(command))
            assert result.code == shown.startswith("REFUTED"), result.err
            matches = doctest.OutputChecker().check_output(
                shown or "...", result.out, doctest.ELLIPSIS
            )
            assert matches, result.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_tests_exist(page):
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", read(page)):
        path = page.parent / target
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", read(path), re.M) if anchor else [""]
        assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]
    tests = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/**/*.py"))
    assert [t for t in re.findall(r"`(test_\w+)`", read(page)) if f"def {t}(" not in tests] == []


def test_the_readme_shows_the_file_that_it_certifies():
    assert ("csv", (EXAMPLES / "ads.csv").read_text(encoding="utf-8")) in blocks(PAGES[0])


def test_every_public_name_claim_and_option_is_documented():
    assert [
        n for n in exactauction.__all__ + verify.__all__ if f"`{n}`" not in read("api.md")
    ] == []
    assert [name for name in verify.CLAIMS if name not in read("hunt.md") + read("method.md")] == []
    shared = read("formats.md") + "--json"
    domain = re.search(r"^`hunt` and `gate` also take.*?\n\n", read("commands.md"), re.M | re.S)[0]
    for name in app.list_commands(None):
        row = re.search(rf"^\| `{name}\b.*", read("commands.md"), re.M)[0]
        row += domain if name in ("hunt", "gate") else ""
        flags = [p.opts[0] for p in app.get_command(None, name).params if p.opts[0][0] == "-"]
        assert [flag for flag in flags if flag not in row + shared] == []


@pytest.mark.parametrize(
    "command",
    [
        *(f"{name} examples/figure1.json" for name in ("solve", "certify", "explain", "regret")),
        "check examples/figure1.json proof.json",
        "randomize examples/figure1.json --tick 1 --expected",
        "hunt feasible --examples 1",
        "gate --examples 1",
        "prove --bidders 1 --items 1",
        "audit examples/log.jsonl",
    ],
)
def test_the_json_keys_are_those_of_the_reference(cli, command):
    shutil.copytree(EXAMPLES, "examples")
    cli("solve", "examples/figure1.json", "--certificate", "proof.json")
    table = read("commands.md").partition("## JSON output")[2]
    keys = re.search(rf"^\|[^|]*`{command.split()[0]}`[^|]*\|(.*)", table, re.M)[1]
    assert list(cli(*command.split(), "--json").json) == re.findall(r"`(\w+)`", keys)
