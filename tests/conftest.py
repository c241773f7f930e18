import json
import socket
import subprocess
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from exactauction.cli import run

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


class Finished(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def file(folder):
    """Write text, bytes or a JSON document into the working folder, and return its name."""

    def write(name, content):
        text = content if isinstance(content, str | bytes) else json.dumps(content)
        (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return name

    return write


@pytest.fixture
def cli(folder, capsys):
    """Run a command in this process."""
    return lambda *arguments: Finished(run(list(map(str, arguments))), *capsys.readouterr())


@pytest.fixture
def python(folder):
    """Run a new Python process."""

    def start(*arguments, **options):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
        return Finished(done.returncode, done.stdout, done.stderr)

    return start


@pytest.fixture
def no_threads(monkeypatch):
    """A hang is the mechanism's own, whatever threads pytest and earlier tests have started."""
    monkeypatch.setattr("verify.mechanisms.child.beside_threads", lambda: False)


@pytest.fixture
def cluster(folder):
    """A Dask scheduler and two workers on loopback, started as the docs say."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    common = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0"
    commands = [f"scheduler --port {port}", *[f"worker {address} --nthreads 1 --no-nanny"] * 2]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *f"{command} {common}".split()],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        for command in commands
    ]
    try:
        from distributed import Client

        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def pytest_make_parametrize_id(val, argname):
    """Bytes stay out of a test's id. An archive holds the time, and workers must agree on ids."""
    return argname if isinstance(val, bytes) else None
