"""The kernel is proved for any number of bidders, and a fault in it breaks the proof."""

import inspect

import pytest

from exactauction import InputError, solve
from exactauction.method import agenda, kernel, lists, runner, state
from verify import prove
from verify.oracles.reference import modified_hungarian_method
from verify.symbolic.induction import steps


def test_one_item_is_proved_and_the_proof_resumes(cli):
    def interrupt(paths):
        if paths > 100:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        prove(bidders="any", items=1, resume="proof.json", progress=interrupt)
    result = cli("prove", "--bidders=any", "--items=1", "--resume=proof.json", "-j1", "--json")
    assert (result.code, result.json["verdict"], result.json["bidders"]) == (0, "proved", "any")
    assert [row["claim"] for row in result.json["claims"]] == list(steps.CLAIMS)
    assert result.json["claims"][0]["met_premise"] > 300


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--bidders any --mechanism exactauction:solve", "built-in method alone"),
        ("--bidders any truthful", "the claims are feasible"),
        ("--bidders many", "'many' is not a valid"),
    ],
)
def test_what_induction_cannot_prove_is_bad_input(cli, arguments, reason):
    result = cli("prove", "--items", 1, *arguments.split())
    assert (result.code, reason in result.err) == (2, True)


def test_a_time_limit_is_no_proof():
    assert prove(bidders="any", items=3, time_limit=0.2).status == "undecided"
    with pytest.raises(InputError, match="bidders"):
        prove(bidders="all", items=1)


@pytest.fixture
def fault(monkeypatch):
    """Change the source of one of the kernel's functions."""

    def put(module, name, right, wrong):
        source, made = inspect.getsource(getattr(module, name)), {}
        assert right in source
        exec(source.replace(right, wrong), vars(module), made)
        monkeypatch.setattr(runner if name == "begin" else module, name, made[name])

    return put


ONE_ITEM = {
    "<= at a maximum price": (lists, "_scan_row", "price < limit", "price <= limit"),
    "a raise that goes too far": (kernel, "_write_back", "+= clock", "+= 1 + clock"),
    "a raise past a maximum price": (kernel, "_grow", "limit <= value", "limit + 1 <= value"),
    "a forgotten bidder": (kernel, "_enqueue", "state.counts[WAITING] += 1", "pass"),
    "a bidder who waits twice": (kernel, "_cut", "_enqueue(", "_enqueue(state, bidder); _enqueue("),
    "a start above the reserves": (
        state,
        "begin",
        "= tables.reserves[item]",
        "= 1 + tables.reserves[item]",
    ),
    "a stale quitter": (kernel, "_advance", "quitter = holder", "pass"),
    "a tree that is left over": (kernel, "_dissolve", "state.seniority[bidder] = 0", "pass"),
    "an agenda that is not cleared": (
        kernel,
        "_repair",
        "agenda.clear(state, tables.never)",
        "pass",
    ),
}
TWO_ITEMS = {
    "<= on a list": (lists, "_offer", "price < limit", "price <= limit"),
    "a bound that is too low": (lists, "_fill", "= gains[length]", "= gains[length] - 1"),
    "a late alarm": (lists, "scan", "- state.bound[bidder]", "- state.bound[bidder] + 1"),
    "a refill without end": (lists, "refill", "state.alarm[bidder] = tables.never", "pass"),
    "a block that forgets an event": (agenda, "bring_forward", "min(", "max("),
}


@pytest.mark.parametrize("name", ONE_ITEM)
def test_a_fault_breaks_the_proof_and_is_refuted_only_by_a_real_auction(fault, name, monkeypatch):
    monkeypatch.setattr("verify.mechanisms.subject.START_SECONDS", 0)
    monkeypatch.setattr("verify.symbolic.replay.TIMEOUT", 1)
    fault(*ONE_ITEM[name])
    proof = prove(bidders="any", items=1)
    assert (proof.status == "refuted") == (proof.counterexample is not None)
    assert proof.status == "refuted" or "could not be shown" in proof.summary
    if proof.counterexample and proof.counterexample.outcome:
        auction = proof.counterexample.auction
        right = modified_hungarian_method(auction)
        assert (solve(auction).prices, solve(auction).utilities) != (right.prices, right.utilities)


@pytest.mark.slow
@pytest.mark.parametrize("name", TWO_ITEMS)
def test_a_fault_that_only_lists_reach_leaves_it_undecided(fault, name, monkeypatch):
    monkeypatch.setattr(steps, "LAYOUTS", ())
    fault(*TWO_ITEMS[name])
    proof = prove(bidders="any", items=2, time_limit=60)
    assert (proof.status, "with short lists of 1" in proof.summary) == ("undecided", True)
