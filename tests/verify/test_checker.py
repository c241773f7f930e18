import ast
import json
import shutil
import sys
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactauction.formats.documents import auction_document
from tests.known import degenerate
from verify import checker
from verify.oracles.brute_force import envy_free_outcomes
from verify.oracles.reference import modified_hungarian_method
from verify.strategies import whole_auctions

FIGURE = {"values": [[10, 2], [10, 2]], "budgets": [5, 5]}


def listing(item, price, rivals=(0, 1)):
    return {"item": item, "price": price, "rivals": list(rivals)}


def certificate(**changes):
    return {
        "format": "exactauction-certificate",
        "version": 1,
        "assignment": [1, None],
        "prices": ["5", "2"],
        "stages": [[listing(0, "5")], [listing(1, "2")]],
        **changes,
    }


def broken_rule(auction, document):
    try:
        checker.check(auction, document)
    except checker.Rejected as error:
        return error.rule
    return None


def test_the_example_of_the_specification_holds():
    assert broken_rule(FIGURE, certificate()) is None


@pytest.mark.parametrize(
    ("rule", "auction", "changes"),
    [
        ("3.1", {}, {"assignment": [1, 1]}),
        ("3.2", {"reserves": [6, 0]}, {}),
        ("3.3", {}, {"assignment": [0, None]}),
        ("3.3", {"values": [[10, None], [10, 2]]}, {}),
        ("3.4", {}, {"prices": [5, 3]}),
        ("4.1", {}, {"prices": [5, "1.999999999999999999999999999999999999"]}),
        ("4.1", {"budgets": [5, "5.000000000000000000000000000000000001"]}, {}),
        ("5.1", {}, {"stages": [[listing(0, 4), listing(0, 5)], [listing(1, 2)]]}),
        ("5.2", {}, {"stages": [[listing(0, 5)], [listing(0, 5)], [listing(1, 2)]]}),
        ("5.3", {}, {"prices": [6, 2], "stages": [[listing(0, 6)], [listing(1, 2)]]}),
        ("5.4", {}, {"stages": [[listing(1, 2)], [listing(0, 5)]]}),
        ("5.5", {}, {"stages": [[listing(0, 5, (0, 0))], [listing(1, 2)]]}),
        ("5.5", {}, {"stages": [[listing(0, 5), listing(1, 2)]]}),
        ("5.6", {}, {"stages": [[listing(0, 5)]]}),
    ],
)
def test_each_rule_rejects_what_breaks_it(rule, auction, changes):
    assert broken_rule({**FIGURE, **auction}, certificate(**changes)) == rule


SPARSE = {"shape": [3, 3], "bids": [[1, 1, 2], [0, 1, 2, None], [1, 0, 10, 5], [0, 0, 10, "5"]]}
ON_SPARSE = {"assignment": [1, None, None], "prices": [5, 2, 0]}


@pytest.mark.parametrize(
    ("rule", "changes"),
    [
        (None, {}),
        ("3.3", {"assignment": [1, None, 2]}),
        ("3.3", {"assignment": [1, 2, None]}),
        ("5.3", {"stages": [[listing(0, 5, (0, 2))], [listing(1, 2)]]}),
    ],
)
def test_an_absent_pair_is_no_bid(rule, changes):
    assert broken_rule(SPARSE, certificate(**{**ON_SPARSE, **changes})) == rule


def test_the_limit_counts_bids_and_not_pairs(monkeypatch):
    monkeypatch.setattr(checker, "MAX_BIDS", 4)
    assert broken_rule(checker.parse(json.dumps(SPARSE)), certificate(**ON_SPARSE)) is None
    crowded = {**SPARSE, "bids": [*SPARSE["bids"], [2, 2, 1]]}
    for document in (crowded, {"values": [[1] * 5]}):
        with pytest.raises(checker.Malformed, match="limit of 4 bids"):
            checker.parse(json.dumps(document))
        with pytest.raises(checker.Malformed, match="limit of 4 bids"):
            checker.Reader().auction(document)


def test_a_longer_cycle_is_rejected():
    stage = [listing(0, 1, (0, 1)), listing(1, 1, (1, 2)), listing(2, 1, (2, 0))]
    document = certificate(assignment=[0, 1, 2], prices=[1, 1, 1], stages=[stage])
    assert broken_rule({"values": [[5] * 3] * 3}, document) == "5.5"


def test_decimals_and_fractions_mix_exactly():
    auction = {"values": [["0.5"], ["1/3"]]}
    third = certificate(assignment=[0, None], prices=["1/3"], stages=[[listing(0, "1/3")]])
    assert broken_rule(auction, third) is None
    assert broken_rule(auction, {**third, "prices": ["0." + "3" * 50]}) == "4.1"


@pytest.mark.parametrize(
    "changes",
    [
        {"version": 2},
        {"version": 4},
        {"version": True},
        {"format": "other"},
        {"extra": 1},
        {"assignment": [1]},
        {"assignment": [-1, None]},
        {"assignment": [True, None]},
        {"prices": [5, "inf"]},
        {"prices": [5, "NaN"]},
        {"prices": [5, None]},
        {"prices": [5, 2.0]},
        {"prices": [5, "1e999999999"]},
        {"stages": [[listing(2, 5)]]},
        {"stages": [[listing(0, 5, (0, -1))]]},
        {"stages": [[listing(0, 5, (0,))]]},
        {"stages": [listing(0, 5)]},
    ],
)
def test_a_malformed_certificate_is_bad_input(changes):
    with pytest.raises(checker.Malformed):
        checker.check(FIGURE, certificate(**changes))


def test_a_certificate_past_the_limit_on_its_length_is_refused():
    with pytest.raises(checker.Malformed, match="listings"):
        checker.parse('"rivals"' * (checker.MAX_LISTINGS + 1))


def floors_that_stages_reach(auction, step):
    """Every floor on a grid that some list of stages is accepted for, by exhaustive search."""
    theirs = checker.Reader().auction(auction_document(auction))
    top = max([*auction.reserves, *sum(auction.values, ())]) + 1
    pairs = list(combinations(range(auction.shape[0]), 2))
    floors = [auction.reserves]
    for floor in floors:
        ranges = [[low + n * step for n in range((top - low) // step + 1)] for low in floor]
        for prices in set(product(*ranges)).difference(floors):
            raised = [item for item, price in enumerate(prices) if price > floor[item]]
            for rivals in product(pairs, repeat=len(raised)):
                stage = [(j, prices[j], r) for j, r in zip(raised, rivals, strict=True)]
                try:
                    checker.check_no_cycle(stage, "")
                    checker.check_rivals(theirs, stage, list(prices), "")
                except checker.Rejected:
                    continue
                floors.append(prices)
                break
    return floors


def test_the_highest_floor_that_any_stages_reach_is_the_minimum_prices():
    inputs = degenerate(60, whole_auctions, max_bidders=3, max_items=2)
    small = [a for a in inputs if min(a.shape) and max(map(max, a.values)) <= 8][:15]
    assert len(small) == 15
    for auction in small:
        floors = floors_that_stages_reach(auction, Fraction(1))
        highest = tuple(map(max, zip(*floors, strict=True)))
        assert highest == modified_hungarian_method(auction).prices


@settings(max_examples=150)
@given(whole_auctions(max_bidders=3, max_items=2).filter(lambda a: min(a.shape)), st.data())
def test_no_stage_list_gets_a_price_above_the_minimum_accepted(auction, data):
    least = modified_hungarian_method(auction).prices
    source = {
        "values": [list(map(str, row)) for row in auction.values],
        "max_prices": [list(map(str, row)) for row in auction.max_prices],
        "reserves": list(map(str, auction.reserves)),
    }
    outcome = data.draw(st.sampled_from(list(envy_free_outcomes(auction))))
    rivals = st.tuples(*[st.integers(0, auction.shape[0] - 1)] * 2)
    stages = [[] for _ in range(3)]
    for item, (reserve, price) in enumerate(zip(auction.reserves, outcome.prices, strict=True)):
        if price > reserve:  # the lists always end at the outcome's prices, by way of the minimum
            stops = [stop for stop in sorted({least[item], price}) if stop > reserve]
            first = data.draw(st.integers(0, 3 - len(stops)))
            for stage, stop in zip(stages[first:], stops, strict=False):
                stage.append(listing(item, str(stop), data.draw(rivals)))
    prices = list(map(str, outcome.prices))
    document = certificate(assignment=list(outcome.assignment), prices=prices, stages=stages)
    assert outcome.prices == least or broken_rule(source, document) is not None


def test_it_uses_the_standard_library_only_and_never_assert():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text(encoding="utf-8"))))
    imported = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    imported += [a.name for node in nodes if isinstance(node, ast.Import) for a in node.names]
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Assert) for node in nodes)


def test_it_runs_alone_when_copied_anywhere(python, file):
    shutil.copy(checker.__file__, ".")
    documents = [certificate(), certificate(stages=[]), certificate(version=2)]
    codes = [
        python(
            "-I", "-S", "-O", "checker.py", file("a.json", FIGURE), file("c.json", document)
        ).code
        for document in documents
    ]
    assert codes == [0, 1, 2]
