"""Workers end in bounded time: with results, with a clear error, or when they are told to."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack

import psutil
import pytest

from exactauction import InputError
from verify import audit, hunt, prove
from verify.base import cluster as clusters
from verify.base import pool
from verify.base.status import Deadline
from verify.base.workers import Workers

LOCK = threading.Lock()
PER_THREAD = threading.local()


def locked(number):
    if os.getpid() != number:
        with LOCK:
            pass
    return number


def test_a_lock_that_was_held_during_the_fork_does_not_hang_them(monkeypatch, caplog):
    monkeypatch.setattr(pool, "IDLE_SECONDS", 0.5)
    with LOCK, Workers(2) as workers:
        assert list(workers.map(locked, [os.getpid()] * 9)) == [os.getpid()] * 9
    assert "going on in one process" in caplog.text


def test_a_daemonic_caller_does_the_work_itself(monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    with Workers(2) as workers:
        assert list(workers.map(abs, [-1, -2])) == [1, 2]


def test_so_does_one_that_ignores_the_ends_of_its_children():
    before = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert prove(bidders=1, items=1, jobs=2)
    finally:
        signal.signal(signal.SIGCHLD, before)


def has_helpers(_):
    return hasattr(PER_THREAD, "helpers")


def test_they_inherit_no_state_that_a_library_keeps_per_thread(monkeypatch):
    monkeypatch.setattr(PER_THREAD, "helpers", 4, raising=False)
    with Workers(2) as workers:
        assert list(workers.map(has_helpers, range(4))) == [False] * 4


def uses_up_its_time(allowance):
    deadline = allowance()
    had_time = not deadline.passed
    while not deadline.passed:
        time.sleep(0.01)
    return had_time


def test_a_task_that_was_queued_past_the_deadline_gets_no_time():
    with Workers(2) as workers:
        tasks = [workers.allowance(Deadline(0.3))] * 5
        assert sum(workers.map(uses_up_its_time, tasks)) <= 2


def test_leaving_them_ends_their_tasks():
    before = psutil.Process().children()
    with Workers(2) as workers:
        assert next(workers.map(time.sleep, [0, 10**6, 10**6, 10**6])) is None
    assert psutil.Process().children() == before


STOPPED_IN_A_DESTRUCTOR = """
import os, time
from verify.base.workers import Workers

class Slow:
    def __del__(self):
        open("inside", "w").close()
        time.sleep(10**6)

def task(slow):
    if slow:
        Slow()
    while not os.path.exists("inside"):
        time.sleep(0.01)

with Workers(2) as workers:
    next(workers.map(task, [False, True]))
"""


def test_a_task_that_is_stopped_in_a_destructor_ends_in_silence(python):
    result = python("-c", STOPPED_IN_A_DESTRUCTOR)
    assert (result.code, result.err) == (0, "")


def test_a_function_that_they_cannot_import_is_bad_input():
    with pytest.raises(InputError, match=r"jobs: .* can be imported"), Workers(2) as workers:
        list(workers.map(lambda task: task, [1]))


ENDLESS_IN_Z3 = """
import os, pathlib, sys, z3
from exactauction.cli import main

def pigeons(*_):
    pathlib.Path("pid").write_text(str(os.getpid()))
    os.rename("pid", "started")
    holes, solver = [z3.Int(f"p{n}") for n in range(40)], z3.Solver()
    solver.add(*(a != b for n, a in enumerate(holes) for b in holes[:n]))
    solver.add(*(z3.And(0 <= hole, hole < 39) for hole in holes))
    z3.Z3_solver_check_assumptions = original
    solver.check()

original, z3.Z3_solver_check_assumptions = z3.Z3_solver_check_assumptions, pigeons
main(sys.argv[1:])
"""


@pytest.mark.parametrize("jobs", [pytest.param(1, marks=pytest.mark.slow), 2])
def test_ctrl_c_ends_a_proof_that_is_inside_z3(folder, jobs):
    command = f"prove --bidders 2 --items 1 --jobs {jobs} --resume proof.json".split()
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS_IN_Z3, *command],
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        while not (folder / "started").exists():
            assert process.poll() is None
            time.sleep(0.05)
        solver = psutil.Process(int((folder / "started").read_text()))
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(10) == 130  # a path that does not end would be given up after 20
    assert not solver.is_running() or solver.status() == psutil.STATUS_ZOMBIE
    assert (folder / "proof.json").exists()


def test_without_fork_they_are_spawned(monkeypatch):
    for name in ("fork", "killpg", "sched_getaffinity"):
        monkeypatch.delattr(os, name)
    monkeypatch.delattr(signal, "SIGKILL")
    assert Workers(None).count == os.cpu_count()
    with Workers(2) as workers:
        assert list(workers.map(abs, [-1])) == [1]


@pytest.fixture
def dask(folder, monkeypatch):
    """A scheduler on loopback, and a function that adds a worker after running some code in it."""
    from distributed import LocalCluster

    monkeypatch.setattr(clusters, "PATIENCE_SECONDS", 3)
    with ExitStack() as stack:
        options = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        scheduler = stack.enter_context(LocalCluster(**options, silence_logs=50))

        def add_worker(code=""):
            script = f"import sys\n{code}\nfrom distributed.cli.dask_worker import main\nmain()"
            flags = "--host 127.0.0.1 --no-dashboard --nthreads 1 --no-nanny --dashboard-address"
            arguments = [scheduler.scheduler_address, *flags.split(), "127.0.0.1:0"]
            known = set(scheduler.scheduler.workers)
            worker = stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-c", script, *arguments], stderr=subprocess.DEVNULL
                )
            )
            stack.callback(worker.kill)
            while not set(scheduler.scheduler.workers) - known:
                assert worker.poll() is None
                time.sleep(0.05)
            return worker

        yield scheduler.scheduler_address, add_worker


@pytest.mark.slow
def test_a_proof_that_loses_all_dask_workers_stops_and_resumes(dask):
    address, add_worker = dask
    worker, shape, counts = add_worker(), {"bidders": 2, "items": 1}, []
    with pytest.raises(InputError, match="all were lost"):
        prove(**shape, scheduler=address, resume="proof.json", progress=lambda _: worker.kill())
    assert prove(**shape, resume="proof.json", progress=counts.append) == prove(**shape)
    assert counts[0] > 30  # the first task's paths were kept


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("sys.modules['verify'] = sys.modules['exactauction'] = None", "lacks this release"),
        ("import verify.base.release as r; r.LOADED = 'older'", "runs other code"),
    ],
)
def test_a_dask_worker_without_this_release_is_an_error(dask, file, code, reason):
    address, add_worker = dask
    add_worker(code)
    log = file("log.jsonl", '{"values": [[1]]}\n')
    for job in (
        lambda: prove(bidders=1, items=1, scheduler=address),
        lambda: hunt("feasible", examples=1, scheduler=address),
        lambda: audit(log, scheduler=address),
    ):
        with pytest.raises(InputError, match=reason):
            job()


@pytest.mark.slow
def test_a_dask_worker_on_another_python_gets_no_bytecode_and_lives_on(dask, monkeypatch):
    address, add_worker = dask
    worker = add_worker("import os, cloudpickle.cloudpickle as c\nc._make_function = os._exit")
    monkeypatch.setattr(clusters, "_PYTHON", "3.99", raising=False)
    with Workers(scheduler=address) as workers, pytest.raises(InputError, match=r"is Python 3\.99"):
        list(workers.map(abs, [-1]))
    assert worker.poll() is None


@pytest.mark.slow
def test_a_dask_worker_that_loaded_the_mechanism_before_an_edit_proves_nothing(dask, file):
    address, add_worker = dask
    file("edited.py", "from exactauction import solve\ndef run(auction): return solve(auction)")
    add_worker("import edited")
    assert prove(mechanism="edited:run", bidders=1, items=1, scheduler=address)
    file("edited.py", "def run(auction): return [0], [0]")
    proof = prove(mechanism="edited:run", bidders=1, items=1, scheduler=address)
    assert (proof.status, "not the same" in proof.summary) == ("undecided", True)
