"""A run without a verdict leaves no earlier pass in place."""

from xml.etree import ElementTree

import pytest

FILES = ["--junit", "gate.xml", "--html=page.html"]


@pytest.fixture
def passed(cli):
    assert cli("gate", "--examples", 1, *FILES).code == 0


@pytest.mark.parametrize(
    "fault", ["--mechanism missing:run", "--no-such-flag", "--examples 0", "--like lost.json", "x"]
)
def test_an_error_voids_the_earlier_files(cli, folder, passed, fault):
    assert cli("gate", *fault.split(), *FILES).code == 2
    assert ElementTree.parse("gate.xml").find("testsuite").get("errors") == "1"
    assert "no verdict" in (folder / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["hunt", "prove", "certify"])
def test_every_command_voids_its_page(cli, folder, passed, command):
    assert cli(command, "--html", "page.html").code == 2
    assert "PASSED" not in (folder / "page.html").read_text(encoding="utf-8")


def test_an_interrupted_run_voids_them_too(cli, folder, passed, monkeypatch):
    def interrupted(**_):
        raise KeyboardInterrupt

    monkeypatch.setattr("exactauction.cli.gate.gate", interrupted)
    assert cli("gate", *FILES).code == 130
    assert "no verdict" in (folder / "gate.xml").read_text(encoding="utf-8")


def test_help_and_a_file_that_is_no_result_are_left_alone(cli, file, folder, passed):
    assert cli("gate", *FILES, "--help").code == 0
    assert "PASSED" in (folder / "page.html").read_text(encoding="utf-8")
    assert cli("certify", "--html", file("bids.csv", "bidder,A\nAnn,1\n")).code == 2
    assert (folder / "bids.csv").read_text() == "bidder,A\nAnn,1\n"
