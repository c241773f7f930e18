import fcntl
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import verify.coq

SOURCE = Path(verify.coq.__file__).parent
#: A bid, a listing, a win or an amount, as an entry of a list.
ENTRY = re.compile(r"(Bid|Listing|Wins) [^;\]]*|(?<= )[\d(][\d./)]*(?=[;\]])")


class Library:
    """A compiled copy of verify/coq. Under Coq 8, a warning is an error."""

    def __init__(self, folder):
        self.folder = folder
        self.files = (SOURCE / "_CoqProject").read_text().splitlines()[1:]
        version = subprocess.check_output(["coqc", "--print-version"], text=True)
        self.warnings = "+default" if version.startswith("8.") else "none"

    def build(self):
        for name in self.files:
            if not (self.folder / name).with_suffix(".vo").exists():
                shutil.copy(SOURCE / name, self.folder)
                self.compile(name)

    def compile(self, name):
        command = ["coqc", "-w", self.warnings, "-noglob", "-Q", ".", "ExactAuction", name]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    def run(self, text):
        """What Coq prints for some commands, with the whole library in scope."""
        modules = " ".join(name.removesuffix(".v") for name in self.files)
        imports = (
            "From Coq Require Import Bool List NArith QArith Qminmax FMapPositive.\n"
            f"From ExactAuction Require Import {modules}.\n"
            "Import ListNotations.\n"
        )
        name = f"query{os.getpid()}.v"
        (self.folder / name).write_text(imports + text, encoding="utf-8")
        return self.compile(name)

    def evaluate(self, terms, preamble=""):
        """What Coq prints for some terms. Their entries get names, which it reads much faster."""
        names = {}
        commands = "".join(f"Eval vm_compute in {term}.\n" for term in terms)
        commands = re.sub(r"\(\*.*?\*\)", "", commands)
        commands = ENTRY.sub(lambda entry: names.setdefault(entry[0], f"x{len(names)}"), commands)
        definitions = "".join(f"Definition {name} := {entry}.\n" for entry, name in names.items())
        return self.run(preamble + definitions + commands)


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """It is compiled once, and shared by pytest's workers."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "coq"
    folder.mkdir(exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        (library := Library(folder)).build()
    return library
