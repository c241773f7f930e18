"""Files that a release wrote open in every later one. Nothing in stored/ is ever edited."""

import json
import math
import pickle
import shutil
from fractions import Fraction

import pytest

from exactauction import read_auction, read_outcome, solve
from tests.known import ROOT
from verify import audit, check_certificate, gate, prove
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


@pytest.mark.parametrize("layout", ["first", "second"])
def test_pickles(layout):
    auction, outcome, certificate = (
        pickle.loads((ROOT / f"tests/stored/pickles/{layout}-{name}.pickle").read_bytes())
        for name in ("auction", "outcome", "certificate")
    )
    assert (auction.bidders, auction.bid(0, 0)) == (("Ann", "Bob"), (Fraction("10.5"), 5))
    assert outcome.prices == (5, Fraction(5, 3), 0)
    assert outcome == certificate.outcome == solve(auction)
    assert check_certificate(outcome.auction, certificate) is None


def test_a_sparse_auction():
    auction = read_auction(ROOT / "tests/stored/sparse/auction.json")
    assert auction.values == ((10, 2, 0), (0, Fraction("2.5"), 4))
    assert auction.max_prices == ((5, math.inf, 0), (0, 3, 3))
