import os
import shutil
import sys
import time
from dataclasses import replace

import psutil
import pytest

from exactauction import Auction, InputError, read_auction, solve, to_json
from exactauction.method import runner, screening, solver, wide
from exactauction.model.market import is_packed
from exactauction.model.tables import is_sparse
from tests.known import EXAMPLES
from tests.mechanisms.correct import CORRECT, dear_unsold_items, reference
from tests.mechanisms.faulty import FAULTY, greedy
from tests.mechanisms.lurking import LURKING
from verify import CLAIMS, assert_gate, gate
from verify.claims import selling
from verify.search import gate_search
from verify.search.plan import Plan
from verify.strategies.domain import Domain
from verify.strategies.fast_paths import ENGINE_INPUTS

PATIENT = {"seconds": 600, "timeout": 30}  # so that a busy machine changes no verdict


# benchmarks/gate_power.py runs the others too.
QUICK = ["room_for_64_bidders", "room_for_16_items", "int32_for_uint32", "truncates_2_places"]
QUICK += ["budget_replaces_maximum_prices", "reserve_is_not_multiplied", "key_without_reserves"]
SLOW = ["line_7_as_printed", "unit_steps", "shallow_tree", "tolerance", "prunes_weak_bidders"]
SLOW += ["twelve_items_each", "float64_below_2_54", "truncates_5_places", "key_without_budgets"]


@pytest.mark.parametrize(
    "name",
    [
        *(name for name in [*FAULTY, *QUICK] if name not in SLOW),
        *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW),
    ],
)
def test_every_faulty_mechanism_is_caught(name, monkeypatch):
    monkeypatch.setattr(gate_search, "minimized", lambda found, *_, **__: found)
    assert gate((FAULTY | LURKING)[name], seconds=600).status == "refuted"


@pytest.mark.parametrize("name", CORRECT)
def test_no_other_tie_rule_raises_an_alarm(name):
    assert gate(CORRECT[name], examples=40, **PATIENT).status == "passed"


@pytest.mark.slow
def test_the_slow_reference_passes_on_all_inputs():
    result = gate(reference, **PATIENT)
    assert (result.status, "every shape from 0 x 0 to 8 x 6" in result.notes[0]) == ("passed", True)


def test_a_fault_of_size_shrinks_to_its_threshold_and_the_bounds_keep_it_out():
    found = gate(LURKING["room_for_16_bidders"], **PATIENT).counterexample
    assert found.auction == Auction([[0]] * 16 + [[1]])
    assert gate(LURKING["room_for_16_bidders"], max_bidders=16, examples=30, **PATIENT)


def test_a_higher_bound_is_reached():
    plan = Plan(0, Domain(max_bidders=300))
    assert next(plan.inputs(CLAIMS["feasible"], range(103, 104))).shape == (300, 3)


@pytest.mark.slow
def test_the_gate_on_the_engine_takes_its_fast_paths(monkeypatch):
    taken = set()

    def watch(module, name, describe):
        def watched(*arguments, **options):
            result = original(*arguments, **options)
            taken.add(describe(result, *arguments))
            return result

        original = getattr(module, name)
        monkeypatch.setattr(module, name, watched)

    watch(
        runner, "tuning_for", lambda tuning, t: (is_packed(t), is_sparse(t), tuning.list_length > 0)
    )
    watch(solver, "from_highest_offers", lambda solution, *_: solution and "highest offers")
    watch(wide, "from_floats", lambda *_: "wide floats")
    watch(screening, "solve", lambda *_: "screening")
    plan = Plan(0, for_engine=True)
    for number in ENGINE_INPUTS:
        solve(next(plan.inputs(CLAIMS["feasible"], range(number, number + 1))))
    compiled = {(True, False, False), (True, False, True), (True, True, False)}
    assert max(ENGINE_INPUTS) < CLAIMS["feasible"].examples
    assert taken >= {"highest offers", "wide floats", "screening", (False, False, True), *compiled}


def test_the_built_in_method_is_held_to_its_own_promises(monkeypatch, hasty):
    assert "also held to sells-all" in gate(examples=2).notes[-1]
    broken = replace(selling.CLAIMS[0], check=lambda *_: "unsold")
    monkeypatch.setattr(selling, "CLAIMS", (broken,))
    assert gate(examples=2).claims[-1].status == "refuted"


def test_a_failure_is_small_and_the_same_every_time():
    first, second = gate(greedy, **PATIENT), gate(greedy, **PATIENT)
    assert first == second
    assert first.counterexample.auction == Auction([[0], [1]])


def test_other_claims_can_be_required(hasty):
    assert gate(greedy, require=["feasible"], examples=20, **PATIENT)
    assert not gate(dear_unsold_items, require=["minimum-prices"], **PATIENT)


def test_against_reports_changed_prices_but_no_other_tie_break():
    assert gate(reference, against="exactauction:solve", examples=20, **PATIENT)
    found = gate(dear_unsold_items, against=solve, **PATIENT).counterexample
    assert found.claim == "unchanged"
    assert found.violation.message.startswith("The price of item")


def test_a_previous_version_that_fails_is_named_with_a_small_input():
    found = gate(solve, against=lambda a: solve(a) if a.shape[0] < 2 else None).counterexample
    assert (found.recurs, found.auction.shape) == (True, (2, 0))
    assert found.violation.message.startswith("The previous version fails")


def test_the_corpus_is_replayed_first_and_takes_new_failures(folder, file):
    def unlucky(auction):
        return greedy(auction) if auction.values == ((777,), (888,)) else solve(auction)

    found = gate(greedy, corpus="corpus", **PATIENT)
    assert read_auction(found.path) == found.counterexample.auction
    path = file("corpus/old.json", to_json(Auction([[777], [888]])))
    result = gate(unlucky, corpus="corpus", **PATIENT)
    assert (result.status, result.path, result.claims[0].tried) == ("refuted", path, 2)
    assert len(list((folder / "corpus").iterdir())) == 2


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (lambda: 1 / 0, "it raised ZeroDivisionError"),
        (lambda: sys.exit(0), "it raised SystemExit"),
        (lambda: os._exit(7), "exit code 7"),
        (lambda: os.kill(os.getpid(), 9), "signal 9"),
        (lambda: time.sleep(600), "no answer within"),
        (lambda: None, "its answer is no outcome"),
        (lambda: ([9, 9], ["nan"]), "its answer is no outcome"),
    ],
)
def test_a_mechanism_that_does_not_answer_fails_with_its_input(fault, reason, hasty, no_threads):
    result = gate(lambda a: fault() if a.shape[0] > 1 else solve(a), timeout=1)
    assert (result.status, result.counterexample.claim) == ("refuted", "answers")
    assert result.counterexample.auction.shape[0] > 1
    assert reason in result.counterexample.violation.message


def test_what_a_mechanism_prints_does_no_harm():
    assert gate(lambda auction: print("x" * 10**5) or solve(auction), examples=20, **PATIENT)


def test_a_hanging_program_leaves_no_process_behind(file, folder, hasty):
    source = """
import json, subprocess, sys, time
helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
print(helper.pid, file=open("pids", "a"), flush=True)
input()
print(json.dumps({"assignment": [0], "prices": [0]}), flush=True)
time.sleep(600)
"""
    result = gate(command=[sys.executable, file("hang.py", source)], timeout=0.3)
    assert "must flush its output" in result.counterexample.violation.message
    for pid in map(int, (folder / "pids").read_text().split()):
        deadline = time.monotonic() + 60
        while is_alive(pid) and time.monotonic() < deadline:
            time.sleep(0.05)
        assert not is_alive(pid)


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_program_that_cannot_start_is_a_usage_error_and_no_shell_is_used(folder):
    with pytest.raises(InputError, match="cannot start"):
        gate(command=f"{sys.executable} missing.py")
    with pytest.raises(InputError, match="cannot start"):
        gate(command="true; touch made")
    assert not (folder / "made").exists()


def test_the_examples_in_another_language_pass():
    if not (node := shutil.which("node")):
        pytest.skip("no Node.js on the PATH")
    command = [node, EXAMPLES / "second_price.js"]
    assert gate(command=command, max_items=1, examples=30, **PATIENT)
    assert gate(command=command, preset="second-price", examples=30, **PATIENT)
    assert gate(command=command, max_bidders=3, **PATIENT).counterexample.auction.shape[1] == 2
    slots = {"preset": "gsp", "quality": True, "tolerance": "1e-6", "examples": 30}
    assert gate(command=[node, EXAMPLES / "gsp.js"], **slots, **PATIENT)


def test_one_call_gates_inside_pytest():
    assert_gate(solve, examples=5, **PATIENT)
    with pytest.raises(AssertionError, match=r"(?s)envies item 1.*In Python: Auction\("):
        assert_gate(greedy, **PATIENT)
    with pytest.raises(AssertionError, match="Time ran out"):
        assert_gate(solve, seconds=1e-6)
