import shutil
import subprocess
from pathlib import Path

import pytest

import verify.coq


class Library:
    """A compiled copy of verify/coq."""

    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(Path(verify.coq.__file__).parent, folder, dirs_exist_ok=True)
        self.files = (folder / "_CoqProject").read_text().splitlines()[1:]
        for name in self.files:
            self.compile(name)

    def compile(self, name):
        command = ["coqc", "-w", "+default", "-Q", ".", "ExactAuction", name]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    def run(self, text):
        """What Coq prints for some commands, with the whole library in scope."""
        modules = " ".join(name.removesuffix(".v") for name in self.files)
        imports = (
            "From Coq Require Import List NArith QArith.\n"
            f"From ExactAuction Require Import {modules}.\n"
            "Import ListNotations.\n"
        )
        (self.folder / "query.v").write_text(imports + text, encoding="utf-8")
        return self.compile("query.v")


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    return Library(tmp_path_factory.mktemp("coq"))
