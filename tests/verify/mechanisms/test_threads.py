"""A fork lacks the caller's threads. That is not the mechanism's fault, nor a way to pass."""

import decimal
import importlib
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from unittest import mock

import pytest

from exactauction import Auction, solve
from verify import gate, hunt, prove
from verify.base.status import Undecided
from verify.mechanisms import fingerprints, interpreter
from verify.mechanisms.subject import MechanismFailure, Subject

AUCTION = Auction([[5], [3]])
POOLED = """
import statistics, threading, time
from concurrent.futures import ThreadPoolExecutor
import exactauction, fees

POOL = ThreadPoolExecutor(1)
SURCHARGE = 0
later, __rate, LOCAL, STOP = None, 1, threading.local(), threading.Event()

def run(auction):
    assert __rate and LOCAL and STOP
    outcome = POOL.submit(exactauction.solve, auction).result()
    extra = SURCHARGE + fees.FEE + statistics.mean([0])
    return outcome.assignment, [price + extra for price in outcome.prices]

def lazily(auction):
    global later
    later = later or ThreadPoolExecutor(1)
    return later.submit(exactauction.solve, auction).result(timeout=1)

def imports_late(auction):
    import extras
    return run(auction) if extras.ON else None

def hangs(auction):
    time.sleep(1000)
"""


@pytest.fixture
def pooled(file, folder, monkeypatch):
    """A module whose mechanisms have started their threads."""
    for name, source in (("pooled", POOLED), ("fees", "FEE = 0"), ("extras", "ON = True")):
        file(f"{name}.py", source)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(interpreter, "_hung", set())
    monkeypatch.setattr(interpreter, "_PATIENCE", 0.1)
    module = importlib.import_module("pooled")
    module.imports_late(AUCTION)
    yield module
    module.POOL.shutdown()
    for name in ("pooled", "fees", "extras"):
        del sys.modules[name]


@pytest.fixture
def impatient():
    """Only the first answer is waited for briefly; loading gets its usual time."""

    def ask(mechanism):
        with Subject(mechanism, 0.5) as subject:
            subject._start_seconds = 0.01
            return subject(AUCTION)

    return ask


@pytest.mark.parametrize("by_name", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_mechanism_whose_thread_has_started_answers_from_a_fresh_interpreter(pooled, by_name):
    with Subject("pooled:run" if by_name else pooled.run, 30) as subject:
        assert subject(AUCTION) == solve(AUCTION)
        assert subject.ran_afresh


@pytest.mark.slow
def test_so_does_one_that_makes_its_pool_on_first_use_and_waits_only_so_long(pooled, monkeypatch):
    monkeypatch.setattr(interpreter, "_PATIENCE", 30)
    pooled.lazily(AUCTION)
    with Subject(pooled.lazily, 30) as subject:
        assert subject(AUCTION) == solve(AUCTION)
    pooled.later.shutdown()


def test_a_closure_that_hangs_beside_threads_is_undecided_with_the_way_out(impatient):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(int).result()
        with pytest.raises(Undecided, match=r"cannot be imported.*top level of a module"):
            impatient(lambda auction: pool.submit(solve, auction).result())


@pytest.mark.slow
def test_a_hang_that_recurs_in_a_fresh_interpreter_is_the_mechanisms(pooled, impatient):
    with pytest.raises(MechanismFailure, match="no answer within"):
        impatient(pooled.hangs)


def test_a_fresh_interpreter_does_not_stand_in_for_a_patched_module(pooled, impatient):
    pooled.SURCHARGE = 1
    with pytest.raises(Undecided, match="a value that it uses, is not as an import leaves it"):
        impatient(pooled.run)


@pytest.mark.slow
def test_nor_for_one_that_is_imported_during_the_call(pooled):
    sys.modules["extras"].ON = 2
    with Subject(pooled.imports_late, 30) as subject, pytest.raises(Undecided, match="extras"):
        subject(AUCTION)


@pytest.mark.parametrize("by_name", [False, True])
@pytest.mark.parametrize(
    "patch",
    [
        mock.patch("pooled.SURCHARGE", 1),
        mock.patch("pooled.__rate", 2),
        mock.patch("pooled.LOCAL.rate", 2, create=True),
        mock.patch("pooled.STOP._flag", True),
        mock.patch("fees.FEE", Fraction(1, 100)),
        mock.patch("exactauction.solve", len),
        mock.patch("statistics.mean", max),
        mock.patch("statistics._sum"),
        mock.patch("statistics.NormalDist.cdf", lambda _, x: x),
        decimal.localcontext(prec=3),
    ],
)
def test_fingerprints_show_a_patch_at_any_depth(pooled, patch, by_name):
    mechanism = "pooled:run" if by_name else pooled.run
    before = fingerprints.Fingerprints(
        found_in="pooled",
        home="pooled",
        mechanism=fingerprints.of_mechanism(pooled.run),
        modules={name: fingerprints.of_module(name, "pooled") for name in ("fees", "statistics")},
    )
    assert fingerprints.difference(mechanism, before) is None
    with patch:
        assert fingerprints.difference(mechanism, before)


@pytest.mark.slow
def test_the_gate_and_the_workers_of_a_hunt_pass_it(pooled, folder):
    assert gate(pooled.run, examples=3, seconds=600, timeout=30, corpus=folder / "corpus")
    assert hunt("feasible", pooled.run, examples=3, timeout=30, jobs=2)


def test_a_proof_names_the_thread_as_what_it_cannot_follow(pooled):
    proof = prove(mechanism=lambda auction: pooled.run(auction), bidders=1, items=1)
    assert (proof.status, "to a thread" in proof.summary) == ("undecided", True)
