"""Hypothesis's own engine draws and shrinks the inputs of a claim that has a strategy."""

import sys
from dataclasses import replace

import pytest
from hypothesis import currently_in_test_context, given, settings
from hypothesis import strategies as st
from hypothesis.control import current_build_context

from exactauction import Auction, InputError, solve
from verify import CLAIMS, Claim, gate, hunt
from verify.search.hypothesis_inputs import draw
from verify.strategies import auctions

amounts = st.integers(1000, 10**9).map(lambda amount: 7 * amount)


def sevens(**_):
    """Three bids that are large multiples of 7, and so hardly ever tie by chance."""
    return st.lists(amounts, min_size=3, max_size=3).map(lambda bids: Auction([[b] for b in bids]))


def bids_of(auction):
    return [row[0] for row in auction.values]


def test_a_tie_in_a_users_strategy_is_found():
    claim = Claim("no-tie", lambda a, _: "tie" if len(set(bids_of(a))) < 3 else None, inputs=sevens)
    assert hunt(claim, examples=100).status == "refuted"


@pytest.mark.parametrize("search", [hunt, lambda claim: gate(solve, require=[claim])])
def test_a_counterexample_shrinks_within_the_users_strategy(search):
    claim = Claim("low", lambda a, _: "high" if a.values[0][0] > 9000 else None, inputs=sevens)
    assert bids_of(search(claim).counterexample.auction) == [9002, 7000, 7000]


@pytest.mark.parametrize("inputs", [sevens, auctions])
def test_an_error_on_a_smaller_input_does_not_lose_the_counterexample(inputs):
    failures = []

    def check(auction, _):
        if failures and auction != failures[0]:
            raise ZeroDivisionError
        failures.extend([auction] * (len({row[:1] for row in auction.values}) > 2))
        return "three bids" if failures else None

    assert (
        hunt(Claim("few", check, inputs=inputs, max_bidders=3, max_items=1)).counterexample.auction
        == failures[0]
    )


@settings(max_examples=2)
@given(st.integers(0, 9))
def test_hunt_works_inside_a_users_own_given(seed):
    claim = Claim("free", lambda a, run: "dear" if run(a).revenue else None, inputs=sevens)
    assert hunt(claim, seed=seed).status == "refuted"
    assert currently_in_test_context()


@pytest.mark.parametrize("name", ["corollary-8", "lemma-7", "theorem-3", "theorem-5"])
def test_the_engine_draws_for_the_rematch_condition_and_theorem_3(name):
    providers = set()

    def watched(**bounds):
        def note(auction):
            providers.add(type(current_build_context().data.provider).__name__)
            return auction

        return CLAIMS[name].inputs(**bounds).map(note)

    assert CLAIMS[name].source in ("hypothesis", "both")
    assert "Hypothesis drew" in hunt(replace(CLAIMS[name], inputs=watched), examples=3).notes[-1]
    assert providers == {"HypothesisProvider"}


def test_the_inputs_depend_on_the_seed_and_not_on_the_loaded_modules(folder, monkeypatch):
    def drawn(seed, numbers=range(60)):
        return list(draw(sevens(), seed, numbers))

    before = drawn(0)
    (folder / "constants.py").write_text(f"NUMBERS = {list(range(5000, 5100))}")
    monkeypatch.setitem(sys.modules, "constants", module := type(sys)("constants"))
    module.__file__ = str(folder / "constants.py")
    assert drawn(0) == before != drawn(1)
    assert drawn(0, range(20, 30)) == before[20:30]
    assert not (folder / ".hypothesis").exists()


def test_a_strategy_without_auctions_is_no_pass():
    def claim(strategy):
        return Claim("any", lambda *_: None, inputs=lambda **_: strategy)

    assert hunt(claim(st.nothing()), examples=5).status == "undecided"
    for wrong in (st.integers(), None, st.just(0).map(lambda zero: 1 / zero)):
        with pytest.raises(InputError, match="inputs: "):
            hunt(claim(wrong))
    with pytest.raises(InputError, match="source: "):
        Claim("any", lambda *_: None, source="dice")
