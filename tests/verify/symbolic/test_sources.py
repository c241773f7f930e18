"""Finished paths are about the code and the data that run now."""

import json
import shutil
import sys
from pathlib import Path

import pytest

from exactauction import InputError
from tests.known import ROOT
from verify import prove
from verify.symbolic import checkpoint
from verify.symbolic.digests import SourceDigests

TINY = {"mechanism": "auctioneer:run", "bidders": 1, "items": 1}


@pytest.fixture
def mechanism(file, monkeypatch):
    """Write a mechanism that is right as long as the fee that some lines find is 0."""
    monkeypatch.setenv("AUCTION_FEE", "0")
    file("fees.py", "FEE = 0\nCALLS = []\n")
    file("fee.txt", "0")

    def write(on_import, on_call):
        file(
            "auctioneer.py",
            f"import importlib, os, random\nfrom pathlib import Path\n"
            f"from exactauction import solve\n{on_import}\n"
            f"def run(auction):\n    {on_call}\n    outcome = solve(auction)\n"
            f"    return outcome.assignment, [price + fee for price in outcome.prices]\n",
        )

    return write


@pytest.mark.parametrize(
    ("on_import", "on_call", "changed"),
    [
        ("import fees", "fee = fees.FEE", "code"),
        ("FEE = int(Path('fee.txt').read_text())", "fee = FEE", "code"),
        ("", "from fees import FEE as fee", "the module fees"),
        ("", "fee = importlib.import_module('fe' + 'es').FEE", "the module fees"),
        ("", "fee = int(Path('fee.txt').read_text())", "the file fee.txt"),
        ("", "fee = int(os.getenv('AUCTION_FEE'))", "the environment variable AUCTION_FEE"),
    ],
)
def test_a_resume_file_is_stale_after_an_edit_and_is_left_alone(
    mechanism, file, folder, monkeypatch, on_import, on_call, changed
):
    mechanism(on_import, on_call)
    proof = prove(**TINY, resume="proof.json")
    assert proof.status == "proved"
    assert (changed in proof.summary) == changed.startswith(("the file", "the environment"))
    assert prove(**TINY, resume="proof.json") == proof
    saved = (folder / "proof.json").read_bytes()
    file("fees.py", "FEE = 1\nCALLS = []\n")
    file("fee.txt", "1")
    monkeypatch.setenv("AUCTION_FEE", "1")
    with pytest.raises(InputError, match=f"proof.json: is stale.*has changed: {changed}"):
        prove(**TINY, resume="proof.json")
    assert (folder / "proof.json").read_bytes() == saved


@pytest.mark.parametrize(
    ("on_import", "on_call", "reason"),
    [
        ("SALT = random.random()", "fee = int(SALT < 1e-9)", "not the same wherever it runs"),
        ("", "import fees; fees.CALLS.append(0); fee = len(fees.CALLS) // 10**6", "keeps state"),
        ("", "f = Path('fee.txt'); fee = int(f.read_text()); f.write_text('0')", "keeps state"),
        ("FILE = open('fee.txt')", "fee = len(FILE.read(0))", "an open file"),
    ],
)
def test_sources_that_do_not_stand_still_prove_nothing(mechanism, on_import, on_call, reason):
    mechanism(on_import, on_call)
    proof = prove(**TINY)
    assert (proof.status, reason in proof.summary) == ("undecided", True)


def test_an_edit_in_the_midst_of_a_proof_ends_it(mechanism, file):
    mechanism("", "from fees import FEE as fee")
    proof = prove(**TINY | {"bidders": 2}, progress=lambda _: file("fees.py", "FEE = 0 * 1"))
    assert (proof.status, "the module fees" in proof.summary) == ("undecided", True)


def test_an_installed_mechanism_is_watched_too(file, folder, monkeypatch):
    (folder / "site-packages").mkdir()
    code = (
        "from exactauction import solve\nSEEN = []\ndef run(a): return SEEN.append(0) or solve(a)"
    )
    file("site-packages/auctioneer.py", code)
    monkeypatch.setattr(sys, "path", [*sys.path, str(folder / "site-packages")])
    assert "`SEEN`" in prove(**TINY).summary


def test_a_stored_resume_file_of_other_code_opens_and_is_named_as_stale(folder):
    stored = ROOT / "tests/stored/version-1/proof.resume"
    shutil.copy(stored, "proof.resume")
    with pytest.raises(InputError, match="is stale, and was left as it is"):
        prove(bidders=1, items=1, resume="proof.resume")
    assert (folder / "proof.resume").read_bytes() == stored.read_bytes()


def test_a_stored_resume_file_with_sources_opens_whole(folder, monkeypatch):
    shutil.copy(ROOT / "tests/stored/proof-with-sources/proof.resume", "proof.resume")
    code = json.loads(Path("proof.resume").read_text())["job"]["code"]
    monkeypatch.setattr(checkpoint, "_code", lambda _: code)
    monkeypatch.setattr(SourceDigests, "differing", lambda *_: None)
    proof = prove(**TINY, resume="proof.resume")
    assert (proof.status, proof.paths, "the file fee.txt" in proof.summary) == ("proved", 5, True)
