"""Ctrl-C, time limits and forks, while native solvers run."""

import json
import os
import signal
import socket
import sys
import threading
from itertools import combinations

import highspy
import pytest
import z3

from exactauction import to_json
from tests.known import FIGURE_1, ROOT, random_auction
from verify import certify
from verify.base.status import Deadline
from verify.solvers import misreports
from verify.solvers.interrupts import ctrl_c_held, interruptible
from verify.solvers.smt import any_of, declarations, new_solver


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    """A shell starts a background job with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def endless_question():
    """21 pigeons in 20 holes."""
    seats = [[f"x{pigeon}_{hole}" for hole in range(20)] for pigeon in range(21)]
    pairs = (pair for hole in zip(*seats, strict=True) for pair in combinations(hole, 2))
    facts = [*map(any_of, seats), *(f"(not (and {a} {b}))" for a, b in pairs)]
    solver = new_solver()
    names = (seat for row in seats for seat in row)
    solver.from_string(declarations(names, "Bool") + "".join(f"(assert {f})" for f in facts))
    return solver


def check_until_ctrl_c(solver):
    with interruptible(solver.interrupt):
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
        solver.check()


def test_ctrl_c_stops_z3():
    with pytest.raises(KeyboardInterrupt):
        check_until_ctrl_c(endless_question())
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_deadline_stops_z3_in_any_thread():
    solver, answers = endless_question(), []

    def check():
        with interruptible(solver.interrupt, Deadline(0.02)):
            answers.append(solver.check())

    thread = threading.Thread(target=check)
    thread.start()
    thread.join()
    check()
    assert answers == [z3.unknown] * 2


def test_ctrl_c_is_not_lost_in_a_destructor_of_z3(monkeypatch):
    solver, release = new_solver(), z3.z3.Z3_dec_ref

    def pressed(*arguments):
        monkeypatch.undo()
        signal.raise_signal(signal.SIGINT)
        release(*arguments)

    monkeypatch.setattr(z3.z3, "Z3_dec_ref", pressed)
    with pytest.raises(KeyboardInterrupt), interruptible(solver.interrupt):
        z3.Bool("x", solver.ctx)


def test_a_held_ctrl_c_comes_at_the_end_of_the_block():
    steps = []
    with pytest.raises(KeyboardInterrupt), ctrl_c_held():
        steps.append(signal.raise_signal(signal.SIGINT))
    assert steps == [None]


def test_an_event_loop_still_hears_of_signals():
    ear, bell = socket.socketpair()
    with ear, bell:
        bell.setblocking(False)
        before = signal.set_wakeup_fd(bell.fileno())
        try:
            with pytest.raises(KeyboardInterrupt):
                check_until_ctrl_c(endless_question())
        finally:
            listener = signal.set_wakeup_fd(before)
        assert (listener, ear.recv(1)[0]) == (bell.fileno(), signal.SIGINT)


def test_ctrl_c_under_z3_ends_certify_with_130(cli, file, monkeypatch):
    check, timer = z3.Solver.check, threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))

    def pressed(solver):
        monkeypatch.setattr(z3.Solver, "check", check)
        timer.start()
        return check(solver)

    monkeypatch.setattr(z3.Solver, "check", pressed)
    monkeypatch.setattr(misreports, "SMALL", 1000)  # the direct question, which has no end here
    auction = file("auction.json", to_json(random_auction(1, 40, 20, 10**6)))
    assert cli("certify", auction, "--skip", "lp", "--time-limit", 60) == (130, "", "interrupted\n")


def test_ctrl_c_stops_highs_and_leaves_no_thread(monkeypatch):
    run, cancel, cancelled = highspy.Highs.run, highspy.Highs.cancelSolve, threading.Event()
    statuses, threads = [], set(threading.enumerate())

    def pressed(model):
        os.kill(os.getpid(), signal.SIGINT)
        cancelled.wait(60)
        run(model)
        statuses.append(model.getModelStatus())

    monkeypatch.setattr(highspy.Highs, "run", pressed)
    monkeypatch.setattr(highspy.Highs, "cancelSolve", lambda m: (cancel(m), cancelled.set()))
    with pytest.raises(KeyboardInterrupt):
        certify(random_auction(1, 20, 10, 10**6), time_limit=60)
    assert statuses == [highspy.HighsModelStatus.kInterrupt]
    assert set(threading.enumerate()) <= threads


AROUND_A_FORK = """
import signal
import highspy
from exactauction import read_auction
from verify import audit, certify

def callers_own():
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 4)
    x, y = model.addIntegral(ub=9), model.addIntegral(ub=9)
    model.addConstr(3 * x + 5 * y <= 22)
    model.maximize(4 * x + 7 * y)
    return model.getObjectiveValue()

signal.alarm(60)
first = certify(read_auction("auction.json")).lp.status
before = callers_own()
second = certify(read_auction("auction.json")).lp.status
counts = audit("log.jsonl", jobs=2, cross_check=1, time_limit=30).counts
print(first, second, before, callers_own())
print(counts["cross_checked"], counts["cross_checks_unfinished"])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only there do workers fork")
def test_highs_works_after_a_fork_beside_the_callers_four_threads(python, file):
    file("auction.json", to_json(FIGURE_1))
    auctions = (json.loads(to_json(random_auction(seed, 6, 5, 100))) for seed in range(4))
    file("log.jsonl", "\n".join(json.dumps({"auction": auction}) for auction in auctions))
    done = python("-c", AROUND_A_FORK, env={**os.environ, "PYTHONPATH": str(ROOT)})
    assert done.out.split() == ["confirmed", "confirmed", "30.0", "30.0", "4", "0"], done.err
