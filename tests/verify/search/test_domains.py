"""Every auction that a mechanism is asked about lies in the domain, by a check of its own."""

import json
import math
from fractions import Fraction
from functools import partial
from itertools import chain

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactauction import Auction, InputError, Outcome, solve, to_json, with_inclusive_budgets
from tests.mechanisms.faulty import greedy
from tests.mechanisms.shipped import SHIPPED
from verify import CLAIMS, Claim, gate, hunt
from verify.mechanisms.subject import Subject
from verify.search import gate_search, minimizing
from verify.search.options import Options
from verify.strategies import whole_auctions
from verify.strategies.domain import Domain

PATIENT = {"seconds": 600, "timeout": 30}

domains = st.fixed_dictionaries(
    {},
    optional={
        "tick": st.sampled_from(["0.01", "0.25", 1, 5]),
        "max_amount": st.sampled_from([5, "12.34", 1000, 2**31 - 1]),
        "limits": st.sampled_from(["none", "budgets", "any"]),
        **dict.fromkeys(["no_reserves", "no_blanks", "sponsored"], st.just(True)),
        "min_bidders": st.sampled_from([1, 3]),
        "min_items": st.sampled_from([1, 2]),
        "inclusive_budgets": st.just("0.01"),
    },
)


def assert_inside(auction, domain):
    document = json.loads(to_json(auction))
    rows = document.get("max_prices", [])
    texts = chain(*document["values"], *rows, document.get("budgets", []), auction.reserves)
    amounts = [Fraction(text) for text in texts if text not in (None, "inf")]
    tick = Fraction(domain.get("tick", domain.get("inclusive_budgets", 0)))
    bids = [
        (bidder, item, value, auction.max_prices[bidder][item])
        for bidder, row in enumerate(document["values"])
        for item, value in enumerate(row)
        if value is not None
    ]
    assert not tick or all(amount % tick == 0 for amount in amounts)
    assert "max_amount" not in domain or max(amounts, default=0) <= Fraction(domain["max_amount"])
    if domain.get("limits", "any") != "any":
        assert all(limit == auction.budgets[bidder] for bidder, _, _, limit in bids)
    assert domain.get("limits") != "none" or set(auction.budgets) <= {math.inf}
    assert not (domain.get("no_reserves") and any(auction.reserves))
    assert not domain.get("no_blanks") or all(chain(*auction.max_prices))
    assert domain.get("min_bidders", 0) <= auction.shape[0] <= domain.get("max_bidders", 260)
    assert domain.get("min_items", 0) <= auction.shape[1] <= domain.get("max_items", 260)
    if domain.get("sponsored"):
        assert list(auction.clicks) == sorted(auction.clicks, reverse=True) != []
        rates = {(bidder, Fraction(value) / auction.clicks[j]) for bidder, j, value, _ in bids}
        assert len(rates) == len({bidder for bidder, _ in rates})
        assert not tick or all(rate % tick == 0 for _, rate in rates)


def checking(domain, mechanism, patch):
    """Run the mechanism in this process, and check each question. Nothing may be filtered out."""

    def ask(subject, auction):
        assert_inside(auction, domain)
        return mechanism(auction)

    patch.setattr(Subject, "ask", ask)
    patch.setattr(minimizing, "SHRINK_SECONDS", 0.05)


def correct(domain, auction):
    tick = domain.get("inclusive_budgets")
    outcome = solve(with_inclusive_budgets(auction, tick) if tick else auction)
    return Outcome(auction, outcome.assignment, outcome.prices)


def check_a_domain(domain, seed, examples):
    domain = {**domain, "max_bidders": 4, "max_items": 3}
    names = ["bidder-optimal", "order-invariant", "scale-invariant"]
    own = Claim("own", CLAIMS["envy-free"].check, inputs=whole_auctions)
    claims = [own, *names[: 2 if "inclusive_budgets" in domain else 3]]
    with pytest.MonkeyPatch.context() as patch:
        checking(domain, partial(correct, domain), patch)
        result = gate(solve, require=claims, seed=seed, examples=examples, **domain, **PATIENT)
        tallies = [*result.claims]
        assert result
        for lying in ("truthful", "theorem-3")[: 1 if "no_blanks" in domain else 2]:
            claim = Claim(lying, CLAIMS[lying].check)
            bounds = {"max_bidders": 3, "max_items": 2, "examples": examples // 6}
            tallies += hunt(claim, solve, seed=seed, **domain | bounds).claims
        assert all(tally.met_premise == tally.tried for tally in tallies)
        checking(domain, lambda auction: Outcome(auction, *greedy(auction)), patch)
        assert not gate(solve, seed=seed, **domain, **PATIENT)


@settings(max_examples=10)
@given(domains, st.integers(0, 99))
def test_generated_shrunk_and_false_reports_stay_inside(domain, seed):
    check_a_domain(domain, seed, 8)


@pytest.mark.slow
@settings(max_examples=20)
@given(domains, st.integers(0, 99))
def test_they_do_so_in_many_domains_and_at_large_sizes(domain, seed):
    check_a_domain(domain, seed, 12)
    for auction in Options(seed, domain).plan().inputs(CLAIMS["feasible"], range(45)):
        assert_inside(auction, domain)


def test_inputs_stay_degenerate_in_whole_cents_with_budgets():
    domain = {"tick": "0.01", "max_amount": 500, "limits": "budgets", "no_blanks": True}
    gaps, equal = set(), 0
    for auction in (
        Options(0, domain | {"max_bidders": 8, "max_items": 6})
        .plan()
        .inputs(CLAIMS["feasible"], range(60))
    ):
        budgets = [budget for budget in auction.budgets if budget != math.inf]
        gaps.update(100 * (budget - price) for budget in budgets for price in solve(auction).prices)
        equal += len(set(budgets)) < len(budgets)
    assert gaps >= {-1, 0, 1}
    assert equal >= 15


@pytest.mark.parametrize("name", SHIPPED)
def test_a_mechanism_passes_on_its_domain_alone_and_not_with_a_fault(name, monkeypatch):
    monkeypatch.setattr(gate_search, "minimized", lambda found, *_, **__: found)
    mechanism, domain = SHIPPED[name]
    assert gate(mechanism, examples=20, **domain, **PATIENT)
    assert gate(mechanism, **PATIENT).status == "refuted"
    assert gate(partial(mechanism, fault=True), **domain, **PATIENT).status == "refuted"


def test_the_built_in_method_follows_inclusive_budgets():
    assert gate(inclusive_budgets=1, examples=20, **PATIENT).domain == "--inclusive-budgets 1"
    assert gate(inclusive_budgets=1, examples=20, **PATIENT)
    assert not gate(solve, inclusive_budgets=1, **PATIENT)


def test_a_users_claim_cannot_take_a_mechanism_out_of_its_domain():
    claim = Claim("thirds", lambda _, mechanism: mechanism(Auction([["1/3"]])) and "asked")
    assert hunt(claim, solve, tick=1, examples=5).status == "undecided"


def test_a_corpus_file_outside_the_domain_is_left_out_and_named(file, folder):
    (folder / "corpus").mkdir()
    file("corpus/third.json", {"values": [["1/3"]]})
    result = gate(corpus="corpus", tick=1, examples=1)
    assert result.claims[0].tried == 1
    assert result.notes[0] == "Not replayed: 1 corpus file outside the domain."


@pytest.mark.parametrize(
    "flags",
    [
        "--min-bidders 3 --max-bidders 2",
        "--sponsored --max-items 0",
        "--tick 5 --max-amount 4",
        "--inclusive-budgets 5 --max-amount 4",
        "--tick 0.01 --inclusive-budgets 0.05",
        "--inclusive-budgets 1 --require scale-invariant",
        "--no-blanks --require theorem-3",
    ],
)
def test_a_contradiction_is_a_usage_error(cli, flags):
    result = cli("gate", *flags.split())
    assert (result.code, "contradicts" in result.err) == (2, True)


@pytest.mark.parametrize(
    "options",
    [{"tick": 0}, {"limits": "some"}, {"sponsored": "no"}, {"min_items": 10**6}, {"like": 7}],
)
def test_a_malformed_restriction_is_refused(options):
    with pytest.raises(InputError):
        gate(**options)


def test_stating_an_auction_undoes_its_meaning():
    domain = Domain(inclusive_budgets=1)
    auction = Auction([[5, None], [0, 3]], max_prices=[[0, None], [None, 2]], budgets=[4, 9])
    assert to_json(domain.stated(domain.meaning(auction))) == to_json(auction)
