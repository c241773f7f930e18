"""The proved method and `solve` give the same prices and utilities."""

import random
import re
from fractions import Fraction

import pytest

from exactauction import Outcome, solve
from tests.known import ROOT
from tests.mechanisms import faulty
from tests.verify.coq.with_coqc.corruptions import auction_of_several_stages, random_auction
from verify.coq import terms

RNG = random.Random(3)
AUCTIONS = [
    draw(RNG) for draw in [random_auction, random_auction, auction_of_several_stages] * 1000
]
#: The first candidate each time, and a choice that changes from step to step.
TIE_RULES = ["first_candidate", "restless"]
PRELUDE = """
Definition position {A} s (xs : list A) :=
  Nat.modulo (S (PositiveMap.cardinal (raised s))) (length xs).
Definition restless :=
  {| which_root := position; which_edge s _ := position s; which_end := position |}.
Definition figures (m : market) ties :=
  match method m ties with
  | Some o => map (price o) (all_items m) ++ map (surplus m o) (all_bidders m)
  | None => [-1]
  end.
Definition fraction x := let x := Qred x in (Qnum x, Zpos (Qden x)).
Set Printing Depth 100000.
"""


def coq_figures(library, auctions, method=""):
    """For each auction, the prices and then the utilities. `method` may replace Method.v."""
    runs = [
        f"map fraction (figures ({terms.market_term(auction)}) {TIE_RULES[index % 2]})"
        for index, auction in enumerate(auctions)
    ]
    batches = (terms.list_term(runs[start : start + 50]) for start in range(0, len(runs), 50))
    rows = re.findall(r"\[([^][]*)\]", library.evaluate(batches, method + PRELUDE))
    numbers = ([*map(int, re.findall(r"-?\d+", row))] for row in rows)
    return [tuple(map(Fraction, row[::2], row[1::2])) for row in numbers]


def figures(outcome):
    return (*outcome.prices, *outcome.utilities)


def disagreements(auctions, answers, mechanism):
    pairs = zip(auctions, answers, strict=True)
    return [auction for auction, answer in pairs if figures(mechanism(auction)) != answer]


def test_they_agree_and_a_fault_in_python_breaks_that(library):
    answers = coq_figures(library, AUCTIONS)
    assert disagreements(AUCTIONS, answers, solve) == []
    for fault in (faulty.never_requeues, faulty.reserves_afterwards, faulty.resets_unsold_prices):
        assert disagreements(AUCTIONS[:300], answers[:300], lambda a, f=fault: Outcome(a, *f(a)))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Limit m => [m - p j]", "Limit m => [m - p j + 1]"),  # line 8 overshoots
        ("c)) (affordable p i)).", "c)) choices)."),  # line 7 as printed
    ],
)
def test_a_fault_in_coq_breaks_it(library, old, new):
    source = (ROOT / "verify/coq/Method.v").read_text(encoding="utf-8")
    assert source.count(old) == 1
    answers = coq_figures(library, AUCTIONS[:30], source.replace(old, new))
    assert disagreements(AUCTIONS[:30], answers, solve)
