"""Ctrl-C, time limits and forks, while native solvers run."""

import os
import signal
import socket
import threading
from itertools import combinations

import pytest
import z3

from verify.base.status import Deadline
from verify.solvers.interrupts import ctrl_c_held, interruptible
from verify.solvers.smt import any_of, declarations, new_solver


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
