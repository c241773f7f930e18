"""On a simulated Windows, what needs `fork` says so in one line, and the rest runs."""

import json
import os
from pathlib import Path

import pytest

from tests.known import EXAMPLES, ROOT

FIGURE = str(EXAMPLES / "figure1.json")

#: Run several commands in one process, and print each one's exit code and standard error.
RUN_ALL = """
import contextlib, io, json, sys
from exactauction.cli import run
results = []
for command in json.loads(sys.argv[1]):
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as e:
        results.append([run(command), e.getvalue()])
print(json.dumps(results))
"""
IMPORT_ALL = """
import importlib, pkgutil, exactauction, verify
for package in exactauction, verify:
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        importlib.import_module(module.name)
        print(module.name)
"""


@pytest.fixture
def windows(python):
    path = os.pathsep.join([str(Path(__file__).parent), str(ROOT)])
    environment = os.environ | {"PYTHONPATH": path, "PYTHONWARNDEFAULTENCODING": "1"}

    def run(script, *arguments):
        done = python("-c", script, *map(json.dumps, arguments), env=environment)
        assert done.code == 0, done.err
        return done

    return run


@pytest.mark.slow
def test_every_module_imports(windows):
    assert "verify.mechanisms.child" in windows(IMPORT_ALL).out.split()


@pytest.mark.slow
def test_what_needs_fork_says_so_in_one_line(windows):
    commands = [
        ["gate", "--mechanism", "exactauction:solve"],
        ["gate", "--command", "python -V"],
        ["hunt", "feasible", "--mechanism", "exactauction:solve", "--jobs=1"],
        ["prove", "--bidders=1", "--items=1", "--mechanism", "exactauction:solve"],
    ]
    for command, (code, error) in zip(commands, windows(RUN_ALL, commands).json, strict=True):
        assert (code, error.count("\n"), "Linux" in error) == (2, 1, True), (command, error)


@pytest.mark.parametrize("jobs", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_the_other_commands_run(windows, file, jobs):
    file("log.jsonl", '{"auction": {"values": [[9], [4]]}}')
    commands = [
        ["solve", str(EXAMPLES / "ads.csv"), "--csv=outcome.csv"],
        ["certify", str(EXAMPLES / "ads.csv"), "--outcome=outcome.csv", "--html=page.html"],
        ["certify", FIGURE, "--strict", "--certificate=proof.json", "--coq=proof.v"],
        ["check", FIGURE, "proof.json"],
        ["convert", FIGURE, "--output=proof.json"],
        ["explain", FIGURE],
        ["regret", FIGURE],
        ["randomize", FIGURE, "--tick=1"],
        ["audit", "log.jsonl", "--output=results.jsonl", "--cross-check=1", f"--jobs={jobs}"],
        ["hunt", "feasible", "--examples=5", f"--jobs={jobs}"],
        ["prove", "--bidders=1", "--items=1", "--resume=proof.resume", f"--jobs={jobs}"],
        ["gate", "--examples=5", "--junit=gate.xml"],
    ]
    results = zip(commands, windows(RUN_ALL, commands).json, strict=True)
    assert [(command, error) for command, (code, error) in results if code] == []
