import gzip
import json
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from exactauction import InputError
from tests.known import EXAMPLES
from verify import audit, hunt, prove
from verify.logs import chunks, results

FIGURE = {"values": [[10, 2], [10, 2]], "budgets": [5, 5]}
SINGLE = {"values": [[9], [4]]}
LINES = [
    {"id": "fine", "auction": SINGLE, "outcome": {"assignment": [0, None], "prices": [4]}},
    {"id": 2, "auction": SINGLE, "outcome": {"assignment": [0, None], "prices": [6.5]}},
    {"id": "solved", "auction": FIGURE},
    {"id": "bad", "auction": {"values": [[-1]]}},
]
TEXT = "".join(json.dumps(line) + "\n" for line in LINES)


def read(path):
    return list(map(json.loads, Path(path).read_text().splitlines()))


@pytest.fixture
def long_log(file, monkeypatch):
    """A log of many chunks, with the result of an unbroken run in whole.jsonl."""
    monkeypatch.setattr(chunks, "_CHUNK_LINES", 20)
    monkeypatch.setattr(results, "_SAVE_SECONDS", 0)
    return audit(file("log.jsonl", TEXT * 200), output="whole.jsonl")


def assert_unbroken(result, long_log):
    assert result == long_log
    assert Path("out.jsonl").read_bytes() == Path("whole.jsonl").read_bytes()
    assert not list(Path().glob("out.jsonl.*"))


def test_each_line_gets_its_verdict_in_order(file):
    complaints = []
    log = file("log.jsonl", TEXT.encode() + b"\n{broken\n\xff\n")
    result = audit(log, output="out.jsonl", on_invalid=complaints.append)
    assert [(line["id"], line["verdict"], line["line"]) for line in read("out.jsonl")] == [
        ("fine", "certified", 1),
        (2, "refuted", 2),
        ("solved", "certified", 3),
        ("bad", "invalid", 4),
        (None, "invalid", 6),
        (None, "invalid", 7),
    ]
    assert complaints[0] == "log.jsonl, line 4: values[0][0]: -1 is negative"
    assert (result.status, bool(result), 3 * result.gameable_share) == ("refuted", False, 1)
    assert [(w["id"], w["overcharge"]) for w in result.worst_overcharge] == [(2, "2.5")]
    assert [(w["id"], w["regret"]) for w in result.worst_regret] == [("solved", "2")]


@pytest.mark.parametrize(("values", "won"), [([[None, None]], [None]), ([[3, None]], [0])])
def test_a_wrong_price_of_an_unsold_item_is_a_fault_of_its_own(file, values, won):
    line = {"auction": {"values": values}, "outcome": {"assignment": won, "prices": [0, 4]}}
    assert audit(file("log.jsonl", line), rule="tie-break").faults == {"unsold-price": 1}


def test_several_files_gzip_and_standard_input(file, python):
    logs = [file("a.jsonl", TEXT.encode("utf-16")), file("b.gz", gzip.compress(TEXT.encode())), "-"]
    document = python("-m", "exactauction", "audit", *logs, "--json", input=TEXT).json
    assert [document[key] for key in ("certified", "refuted", "undecided", "invalid")] == [
        6,
        3,
        0,
        3,
    ]


def test_a_truncated_archive_is_never_certified(file):
    packed = gzip.compress((json.dumps(LINES[0]) + "\n").encode() * 50)
    assert audit(file("whole.gz", packed)).status == "certified"
    assert audit(file("cut.gz", packed[:-9])).status == "invalid"


def test_a_line_past_the_limit_is_invalid_and_the_rest_go_on(file, monkeypatch):
    monkeypatch.setattr(chunks, "MAX_LINE_BYTES", 200)
    result = audit(file("log.jsonl", "x" * 999 + "\n" + json.dumps(LINES[0])))
    assert (result.counts["invalid"], result.counts["certified"]) == (1, 1)


def test_a_seeded_sample_is_cross_checked(file):
    log = file("log.jsonl", (json.dumps(LINES[0]) + "\n") * 40)

    def sampled(**options):
        audit(log, output="out.jsonl", cross_check="1/4", time_limit=60, **options)
        return {line["line"]: line["checks"] for line in read("out.jsonl") if "checks" in line}

    first = sampled()
    assert 3 <= len(first) <= 20
    assert all(set(checks.values()) == {"confirmed"} for checks in first.values())
    assert sampled(jobs=2) == first != sampled(seed=1)
    assert audit(log, cross_check=1, strict=True, time_limit=1e-9).status == "undecided"


def interrupt(lines):
    if lines >= 300:
        raise KeyboardInterrupt


def test_resuming_gives_the_output_of_an_unbroken_run(long_log):
    with pytest.raises(KeyboardInterrupt):
        audit("log.jsonl", output="out.jsonl", progress=interrupt)
    assert not Path("out.jsonl").exists()
    with open("out.jsonl.partial", "a") as partial:
        partial.write('{"id": "torn')
    counts = []
    result = audit("log.jsonl", output="out.jsonl", resume=True, jobs=2, progress=counts.append)
    assert counts[0] == 320
    assert_unbroken(result, long_log)


def test_resuming_after_a_kill(long_log):
    script = """
import os, verify
from verify.logs import chunks
chunks._CHUNK_LINES = 20
kill = lambda lines: lines > 300 and os.kill(os.getpid(), 9)
verify.audit("log.jsonl", output="out.jsonl", progress=kill)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == -9
    assert_unbroken(audit("log.jsonl", output="out.jsonl", resume=True), long_log)


def test_resuming_is_refused_if_anything_changed(long_log, file):
    with pytest.raises(KeyboardInterrupt):
        audit("log.jsonl", output="out.jsonl", progress=interrupt)
    with pytest.raises(InputError, match="this has changed: --seed"):
        audit("log.jsonl", output="out.jsonl", resume=True, seed=1)
    file("out.jsonl.partial", "{}")
    with pytest.raises(InputError, match="has changed since the audit stopped"):
        audit("log.jsonl", output="out.jsonl", resume=True)
    with pytest.raises(InputError, match="this has changed: the logs' content"):
        audit(file("log.jsonl", TEXT.replace("6.5", "4.0") * 200), output="out.jsonl", resume=True)


def test_a_local_worker_that_dies_loses_no_line_and_doubles_none(long_log):
    before, killed = set(psutil.Process().children()), []

    def kill_one(lines):
        if lines == 200:
            killed.append((set(psutil.Process().children()) - before).pop())
            killed[0].kill()

    assert_unbroken(audit("log.jsonl", output="out.jsonl", jobs=2, progress=kill_one), long_log)
    assert len(killed) == 1


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_results_with_a_worker_killed_midway(long_log, cluster):
    address, workers = cluster

    def kill_one(lines):
        if lines == 200:
            workers[0].kill()

    result = audit("log.jsonl", output="out.jsonl", scheduler=address, progress=kill_one)
    assert workers[0].wait(60) == -9
    assert_unbroken(result, long_log)
    table = EXAMPLES / "auction-log.csv"
    assert audit(table, scheduler=address) == audit(table)
    assert hunt("truthful", scheduler=address) == hunt("truthful")
    assert prove(bidders=2, items=1, scheduler=address) == prove(bidders=2, items=1)
