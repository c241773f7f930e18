"""`coqc` accepts an exported file on its own, and rejects it once its claim is false."""

import subprocess
from fractions import Fraction

import pytest

from exactauction import Auction, Outcome, build_certificate
from verify import certify
from verify.coq.export import coq_source

ADS = Auction(
    [["10.25", "2.5", None], ["10.5", "2.75", None], [None, "1/3", "8.125"]],
    budgets=["5.5", "5.5", None],
    reserves=[0, 0, "1.75"],
)


@pytest.fixture
def coqc(file):
    def run(source):
        command = ["coqc", file("proof.v", source)]
        return subprocess.run(command, capture_output=True, encoding="utf-8")

    return run


def assert_accepted(done):
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == "Closed under the global context\n"


def assert_rejected(done, rule):
    assert done.returncode == 1
    assert f'"Rejected {rule.replace(".", " ")}"' in " ".join(done.stderr.split())


@pytest.mark.parametrize(
    "auction",
    [
        ADS,
        Auction([], reserves=[]),
        Auction([[10**40 + 1, Fraction(1, 3**90)], [10**40, "1e-30"]]),
        Auction([[bidder % 1200] for bidder in range(2100)]),
    ],
    ids=["several stages", "empty", "wide amounts", "long lists"],
)
def test_a_true_claim_is_accepted(coqc, auction):
    assert_accepted(coqc(coq_source(build_certificate(auction))))


def test_names_stay_text(coqc):
    names = [
        "*)",
        "(*",
        "(*)",
        '"',
        'a" *) Axiom x : False. (* "',
        "a\nb\r\x00\u2028",
        "\\",
        "é😀*",
    ]
    auction = Auction([[1] * len(names)] * len(names), bidders=names, items=names)
    assert_accepted(coqc(coq_source(build_certificate(auction))))


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ("10.25 (Limit 5.5)", "10.25 (Limit 5.51)", "4.1"),  # she can now afford it
        ("Bid 1 2.5 ", "Bid 1 2.49 ", "5.4"),  # the runner-up no longer sets that price
        ("*) 1.75].\n\nDefinition the_outcome", "*) 1.7].\n\nDefinition the_outcome", "5.6"),
    ],
)
def test_a_changed_amount_is_rejected(coqc, old, new, rule):
    source = coq_source(build_certificate(ADS))
    assert source.count(old) == 1
    assert_rejected(coqc(source.replace(old, new)), rule)


def test_an_unsold_item_may_be_above_its_minimum_but_not_below(coqc):
    verdict = certify(
        Auction([[10, 9]], reserves=[0, 1]), ([0], [0, 77]), skip=["lp", "misreports"]
    )
    source = coq_source(verdict.certificate, verdict.outcome)
    assert_accepted(coqc(source))
    assert_rejected(coqc(source.replace("*) 77]", "*) 0.5]")), "3.2")


def test_an_envy_free_outcome_that_is_not_optimal_is_rejected(coqc):
    auction = Auction([[10]])
    source = coq_source(build_certificate(auction), Outcome(auction, [None], [77]))
    assert_rejected(coqc(source), "5.6")


def test_a_tie_break_is_accepted_until_its_winner_cannot_pay(coqc):
    source = certify(ADS, rule="tie-break", skip=["lp", "misreports"]).to_coq()
    assert_accepted(coqc(source))
    assert_rejected(coqc(source.replace("10.25 (Limit 5.5)", "10.25 (Limit 5.49)")), "13.2")
