import json
import os
import random
import resource
import signal
import subprocess
import sys

import pytest

from exactauction import Auction, InputError, solve, to_json
from verify import assert_gate, gate
from verify.mechanisms.subject import MechanismFailure, Program, Subject

WHOLE = Auction(
    [[6, None], [4, 2]],
    max_prices=[[9, None], [3, None]],
    budgets=[5, None],
    reserves=[2, 1],
    clicks=[2, 1],
    bidders=["Ann", "李"],
    items=["top", "side"],
)
PROGRAM = """
import json, sys
def sell_nothing({parameters}):
    return {{"assignment": [None] * len(values), "prices": reserves}}
for line in sys.stdin:
    print(line, end="", file=open("lines", "a"), flush=True)
    {fault}
    print(json.dumps(sell_nothing(**json.loads(line))), flush=True)
"""


@pytest.fixture
def program(file):
    def write(parameters="values, reserves, **rest", fault=""):
        source = PROGRAM.format(parameters=parameters, fault=fault)
        return Program((sys.executable, "-S", file("program.py", source)))

    return write


def test_a_function_gets_the_whole_auction(folder):
    def record(auction):
        (folder / "seen").write_text(to_json(auction), encoding="utf-8")
        return solve(auction)

    with Subject(record, 30) as subject:
        assert subject(WHOLE) == solve(WHOLE)
    assert (folder / "seen").read_text(encoding="utf-8") == to_json(WHOLE)


def test_a_program_gets_the_whole_auction_with_the_budgets_in_its_maximum_prices(program, folder):
    with Subject(program(), 30) as subject:
        subject(WHOLE)
    assert json.loads((folder / "lines").read_text()) == {
        "values": [["6", "0"], ["4", "2"]],
        "max_prices": [["5", "0"], ["3", "inf"]],
        "reserves": ["2", "1"],
        "budgets": ["5", "inf"],
        "bidders": ["Ann", "李"],
        "items": ["top", "side"],
        "clicks": ["2", "1"],
        "reserve_per_click": ["1", "1"],
    }


def test_a_program_that_refuses_unknown_keys_gets_three(program):
    with Subject(program("values, max_prices, reserves"), 30) as subject:
        assert subject(WHOLE).prices == (2, 1)
        assert subject.takes_three_keys


def test_a_program_that_dies_of_budgets_is_not_spared_them(program):
    dying = program(fault="assert 'budgets' not in line")
    with Subject(dying, 30) as subject, pytest.raises(MechanismFailure, match="AssertionError"):
        subject(WHOLE)


def test_the_gate_works_beside_many_open_files():
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(limits[0], 2048), limits[1]))
    files = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    try:
        assert_gate(solve, examples=5, seconds=600, timeout=30)
    finally:
        for descriptor in files:
            os.close(descriptor)
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)


@pytest.mark.parametrize("missing", ["fork", "killpg"])
def test_as_on_windows_only_the_built_in_method_can_be_gated(monkeypatch, missing):
    monkeypatch.delattr(os, missing)
    assert gate(examples=5, seconds=600)
    for mechanism in ({"mechanism": solve}, {"command": "program"}):
        with pytest.raises(InputError, match=r"^testing a mechanism needs Linux, macOS or WSL$"):
            gate(**mechanism)


def test_the_same_coins_give_the_same_draws():
    def raffle(auction):
        return [None, None], [random.randrange(10**9), 0]

    with Subject(raffle, 30) as subject:
        first = subject(WHOLE)
        assert subject.ask(WHOLE) == first
        subject.coins = 1
        assert subject(WHOLE) != first


def test_numpy_is_seeded_even_in_the_call_that_imports_it():
    script = """
from exactauction import Auction
from verify.mechanisms.subject import Subject
def raffle(auction):
    import numpy
    return [None], [int(numpy.random.randint(10**9))]
with Subject(raffle, 60) as subject:
    assert subject.ask(Auction([[1]])) == subject.ask(Auction([[1]]))
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_only_an_unsold_item_may_have_no_price():
    with Subject(lambda _: ([0, None], [3, None]), 30) as subject:
        assert subject.ask(WHOLE).prices == (3, 1)
        subject.unsold_price = lambda auction, item: 7
        assert subject.ask(WHOLE).prices == (3, 7)
    free = Subject(lambda _: ([0, None], [None, 1]), 30)
    with free, pytest.raises(MechanismFailure, match="no outcome"):
        free(WHOLE)


def test_a_caller_may_ignore_the_ends_of_its_children():
    before = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert_gate(solve, examples=5, seconds=600, timeout=30)
        dying = Subject(lambda _: os._exit(3), 30)
        with dying, pytest.raises(MechanismFailure, match=r"it ended\."):
            dying(WHOLE)
    finally:
        signal.signal(signal.SIGCHLD, before)
