"""The commands in little memory, under a narrow locale, and with a failing standard output."""

import errno
import io
import os
import subprocess
import sys

import pytest

from exactauction import InternalError
from exactauction.cli import run, solve
from tests.known import EXAMPLES

FIGURE = EXAMPLES / "figure1.json"
CHINESE = {"values": [[9], [4]], "bidders": ["李", "Zoë"]}

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v and /dev/full")


def in_shell(before, *arguments, **options):
    script = f'{before}; exec "$0" -m exactauction "$@"'
    command = ["sh", "-c", script, sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


@linux_only
def test_solve_runs_in_100_megabytes():
    done = in_shell("ulimit -v 100000", "solve", "-", "--csv", "-", input='{"values":[[9],[4]]}')
    assert (done.returncode, done.stdout.split("\n")[1]) == (0, "bidder 1,item 1,4,5")


@linux_only
@pytest.mark.slow
def test_every_command_runs_in_700_megabytes(file):
    file("large.json", {"values": [[i * j % 997 for j in range(250)] for i in range(250)]})
    file("log.jsonl", '{"auction": {"values": [[9], [4]]}}')
    for command in (
        ["solve", "large.json"],
        ["certify", FIGURE, "--certificate", "proof.json", "--html", "page.html"],
        ["check", FIGURE, "proof.json"],
        ["convert", EXAMPLES / "ads.csv"],
        ["explain", FIGURE],
        ["regret", FIGURE],
        ["randomize", FIGURE, "--tick=1"],
        ["audit", "log.jsonl", "--cross-check=1", "--jobs=2"],
        ["gate", "--examples=5"],
        ["hunt", "feasible", "--examples=5", "--jobs=2"],
        ["prove", "--bidders=1", "--items=1", "--jobs=2"],
    ):
        done = in_shell("ulimit -v 700000", *command)
        assert done.returncode == 0, (command, done.stderr)


@linux_only
def test_a_compiled_library_that_has_no_room_gives_no_verdict():
    done = in_shell("ulimit -v 100000", "certify", FIGURE)
    assert (done.returncode, done.stdout) == (3, "")
    assert done.stderr == "out of memory, so there is no result; ulimit -v allows 102 MB\n"


@pytest.mark.parametrize(
    "cause",
    [
        MemoryError(),
        OSError(errno.ENOMEM, "no room"),
        ImportError("libz3.so: failed to map segment from shared object"),
    ],
)
def test_a_lack_of_memory_is_said_plainly(cli, monkeypatch, cause):
    def fail(*_, **__):
        try:
            raise cause
        except Exception as error:
            raise InternalError("the solver failed") from error

    monkeypatch.setattr(solve, "solve", fail)
    assert cli("solve", FIGURE) == (3, "", "out of memory, so there is no result\n")


def test_ctrl_c_during_an_import_is_an_interruption(cli, monkeypatch):
    def fail(*_, **__):
        raise ImportError("initialization failed") from KeyboardInterrupt()

    monkeypatch.setattr(solve, "solve", fail)
    assert cli("solve", FIGURE) == (130, "", "interrupted\n")


def printed_as_on_windows(monkeypatch, *arguments):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", newline="\r\n")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        assert run(arguments) == 0
    return stream.buffer.getvalue()


@pytest.mark.parametrize("command", ["solve --csv", "regret --csv", "explain --html"])
def test_data_on_standard_output_has_the_bytes_of_its_file(cli, file, folder, monkeypatch, command):
    name, option = command.split()
    cli(name, file("a.json", CHINESE), option, "saved")
    printed = printed_as_on_windows(monkeypatch, name, "a.json", option, "-")
    assert printed == (folder / "saved").read_bytes()
    assert "李".encode() in printed


def test_a_report_follows_the_locale(file, monkeypatch):
    text = printed_as_on_windows(monkeypatch, "solve", file("a.json", CHINESE)).decode("cp1252")
    assert "Zoë" in text
    assert r"\u674e" in text


@linux_only
@pytest.mark.parametrize(
    ("redirection", "cause"), [(">/dev/full", "No space left on device"), (">&-", "is closed")]
)
def test_a_standard_output_that_fails_is_named(redirection, cause):
    done = in_shell(f"exec {redirection}", "solve", FIGURE, "--json")
    assert (done.returncode, done.stderr) == (2, f"error: standard output: {cause}\n")


def test_a_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "exactauction", "solve", FIGURE, "--json"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, timeout=300)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@linux_only
@pytest.mark.parametrize("command", ["convert", "solve --json", "solve --certificate -", "solve"])
def test_an_unbuffered_output_that_is_cut_short_is_an_error(file, command):
    file("a.json", {"values": [[i * j % 97 for j in range(40)] for i in range(40)]})
    before = "ulimit -f 1; export PYTHONUNBUFFERED=1; exec >out"
    done = in_shell(before, *command.split(), "a.json")
    assert (done.returncode, done.stderr) == (2, "error: standard output: File too large\n")


@linux_only
@pytest.mark.parametrize(
    ("redirection", "arguments"),
    [
        (">/dev/full", ["--help"]),
        ("2>/dev/full", ["solve", EXAMPLES / "ads.csv"]),
        ("2>/dev/full", ["solve", "missing.json"]),
    ],
)
def test_no_room_for_help_a_note_or_an_error_is_no_verdict(redirection, arguments):
    assert in_shell(f"exec {redirection}", *arguments).returncode == 2
