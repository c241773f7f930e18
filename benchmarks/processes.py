"""What only a whole process shows: start-up, peak memory, and the audit of a log. Linux only."""

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.harness import comparison, duration, generator, medians, row, sparse_bids, table

COMMAND = str(Path(sys.executable).with_name("exactauction"))
EXAMPLE = str(Path(__file__).parents[1] / "examples" / "figure1.json")

_PEAK = """
def peak():
    return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
_SOLVE = f"""{_PEAK}
import sys, numpy as np
from exactauction import Auction, solve
rng = np.random.default_rng(1)
solve(Auction(rng.integers(0, 10**6, (400, 300))))
before = peak()
values = rng.integers(0, 10**6, (int(sys.argv[1]), int(sys.argv[2])))
solve(Auction(values, budgets=rng.integers(0, 10**6, len(values)))).assignment
print((peak() - before) / values.nbytes)
"""
_CERTIFY = f"""{_PEAK}
import sys
from exactauction.cli import run
assert run(["certify", sys.argv[1]]) == 0
print(peak())
"""
_AUDIT = f"""{_PEAK}
import sys, verify
assert verify.audit(sys.argv[1], output=sys.argv[1] + ".out", jobs=2)
print(peak())
"""


def output(*arguments):
    return subprocess.run(arguments, check=True, capture_output=True, text=True).stdout


def start_up():
    table("Task", "Ours", "Peer", "Peer's time", "Ratio")
    with tempfile.TemporaryDirectory() as folder:
        # Both have their bytecode, as after `pip install`, whatever this shell has set.
        cached = partial(output, "env", "PYTHONDONTWRITEBYTECODE=", f"PYTHONPYCACHEPREFIX={folder}")
        ours, peer = medians(
            partial(cached, COMMAND, "solve", EXAMPLE),
            partial(cached, sys.executable, "-c", "import numpy"),
        )
    comparison("`exactauction solve`, whole process", ours, "`import numpy`", peer)


def memory():
    table("Input, with budgets", "Peak memory / the values array, which it includes")
    for bidders, items in ((1_000_000, 10), (3000, 3000)):
        ratio = float(output(sys.executable, "-c", _SOLVE, str(bidders), str(items)))
        row(f"{bidders:,} x {items:,}", f"{ratio:.1f}")


def long_csv():
    table("Long CSV, five bids each", "`certify`, whole process", "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bids.csv")
        for bidders, items in ((20_000, 5_000), (200_000, 50_000)):
            bids = zip(*sparse_bids(generator(), bidders, items), strict=True)
            lines = (f"b{bidder},lot{item},{value / 100:.2f}\n" for bidder, item, value in bids)
            path.write_text("bidder,item,value\n" + "".join(lines))
            start = time.perf_counter()
            report = output(sys.executable, "-c", _CERTIFY, path)
            seconds, peak = time.perf_counter() - start, int(report.split()[-1])
            row(f"{bidders:,} x {items:,}", duration(seconds), f"{peak / 10**6:,.0f} MB")


def audit_memory():
    table("Lines of 2 x 2 auctions", "Peak memory of the main process")
    line = json.dumps(
        {
            "auction": {"values": [[3, 1], [2, 2]]},
            "outcome": {"assignment": [0, 1], "prices": [0, 0]},
        }
    )
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.jsonl")
        for count in (100_000, 1_000_000):
            log.write_text(f"{line}\n" * count)
            row(f"{count:,}", f"{int(output(sys.executable, '-c', _AUDIT, log)) / 2**20:.0f} MiB")
