"""The text of the exported file. What `coqc` makes of it is tested in with_coqc."""

import re
from fractions import Fraction

import pytest

from exactauction import Auction, InputError, Outcome, build_certificate, with_inclusive_budgets
from verify.coq import export
from verify.coq.export import check_file_name, coq_source


def source_of(*arguments, **options):
    return coq_source(build_certificate(Auction(*arguments, **options)))


def theorems_of(source):
    return re.findall(r"^Theorem (\w+)", source.partition("The proof for this outcome")[2], re.M)


def test_the_file_needs_only_the_standard_library():
    assert set(re.findall(r"^(.*)Require", source_of([[1]]), re.M)) == {"From Coq "}


def test_amounts_are_in_decimal_digits_and_a_budget_is_a_maximum_price():
    source = source_of([["1e21", None, "1/3"], [None, "2.5e-7", None]], budgets=["12.75", None])
    assert re.findall(r"Bid \d[^;\]]*", source) == [
        "Bid 0 1000000000000000000000 (Limit 12.75)",
        "Bid 2 (1/3) (Limit 12.75)",
        "Bid 1 0.00000025 NoLimit",
    ]


def test_truthfulness_is_claimed_for_one_stage_only():
    always = ["prices_are_minimum", "outcome_is_bidder_optimal"]
    assert theorems_of(source_of([[10, 2], [10, 2]], budgets=[5, 5])) == always
    assert theorems_of(source_of([[10], [7]])) == [always[0], "no_lie_pays", always[1]]


def test_the_last_theorem_is_about_the_prices_that_were_judged():
    auction = Auction([[10, 2]])
    source = coq_source(build_certificate(auction), Outcome(auction, [0], [0, 77]))
    assert re.search(r"Definition the_outcome :=[^.]* 77]\.", source)
    assert "outcome_is_bidder_optimal : bidder_optimal the_auction the_outcome." in source


def test_a_name_stays_on_its_line_inside_a_string():
    source = source_of([[1]], bidders=['a *) "b"\n(* \\'])
    assert r'(* bidder 0, "a \x2a) ""b""\n(\x2a \\" *)' in source


@pytest.mark.parametrize("values", [[[1] * 100], [[1] * 30], [["7" * 150]]])
def test_too_many_or_too_long_numbers_are_refused(values, monkeypatch):
    monkeypatch.setattr(export, "MAX_NUMBERS", 100)
    assert source_of([[1] * 10])
    with pytest.raises(InputError, match="too large for Coq"):
        source_of(values)


@pytest.mark.parametrize("path", ["my-proof.v", "1.v", "a.b.v", "a b.v", "proof", "a.txt", ".v"])
def test_a_file_name_that_coqc_refuses_is_bad_input(path):
    check_file_name("my-folder/preuve_été2.v")
    with pytest.raises(InputError, match="cannot check a file named"):
        check_file_name(path)


def test_raised_limits_are_explained_beside_the_amounts():
    auction = with_inclusive_budgets(Auction([[10], [8]], budgets=[5, 4]), "0.5")
    source = coq_source(build_certificate(auction), inclusive_budgets=Fraction(1, 2))
    comment, _, amounts = source.partition("Definition the_auction")
    assert "0.5 HIGHER THAN IN YOUR FILE, because of --inclusive-budgets 0.5" in comment[-300:]
    assert "(Limit 5.5)" in amounts
    assert "inclusive" not in source_of([[10], [8]], budgets=[5, 4])


def test_a_file_holds_no_more_theory_than_its_claim_needs():
    source = source_of([[1]])
    assert len(source) < 43_000
    assert "tie_break" not in source


def test_the_command_explains_raised_limits(cli, file):
    auction = file("a.json", {"values": [[10], [8]], "budgets": [5, 4]})
    options = "--inclusive-budgets", 1, "--skip", "lp", "--skip", "misreports"
    assert "1 HIGHER THAN IN YOUR FILE" in cli("certify", auction, *options, "--coq", "-").out


@pytest.mark.parametrize("rule", ["optimal", "tie-break"])
def test_the_file_does_not_rely_on_the_theory_of_nat_that_only_coq_8_loads_unasked(rule):
    source = coq_source(build_certificate(Auction([[10], [7]]), rule=rule))
    assert set(re.findall(r"\bNat\.(\w+)", source)) <= {"eqb", "leb"}
    assert re.findall(r"[=<]\?.*%nat", source) == []
