"""Files that a release wrote open in every later one. Nothing in stored/ is ever edited."""

import json
import shutil
from fractions import Fraction

import pytest

from exactauction import read_auction, read_outcome
from tests.known import ROOT
from verify import audit, gate, prove
from verify.symbolic import checkpoint


@pytest.fixture(autouse=True)
def stored(folder):
    shutil.copytree(ROOT / "tests/stored/version-1", folder, dirs_exist_ok=True)


def test_an_auction_its_outcomes_and_its_certificate(cli):
    auction = read_auction("auction.json")
    assert auction.bid(0, 0) == (Fraction("1250.5"), 900)
    for name in ("outcome.json", "outcome.csv", "certificate.json"):
        outcome = read_outcome(name, auction)
        assert (outcome.assignment, outcome.prices) == ((None, 1, 2, None), (900, 500, 140))
    assert cli("check", "auction.json", "certificate.json").code == 0


def test_a_corpus(folder):
    (folder / "corpus").mkdir()
    shutil.copy("auction.json", "corpus")
    assert gate(corpus="corpus", examples=1).claims[0].tried == 2


def test_an_unfinished_audit():
    counts = []
    result = audit("log.jsonl", output="out.jsonl", resume=True, progress=counts.append)
    assert (result.counts["certified"], result.counts["invalid"], counts) == (1, 1, [2])


def test_a_proofs_progress_if_the_code_is_the_same(folder, monkeypatch):
    code = json.loads((folder / "proof.resume").read_text())["job"]["code"]
    monkeypatch.setattr(checkpoint, "_code", lambda _: code)
    counts = []
    proof = prove(bidders=1, items=1, resume="proof.resume", progress=counts.append)
    assert (proof.status, proof.paths, counts) == ("proved", 3, [])
