"""A long CSV of a million bids, from the file to the answer, against `pandas.read_csv` alone."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import comparison, generator, medians, sparse_bids, table


def write_bids(path, bidders, items):
    """Five bids in cents from each bidder, who has a budget."""
    rng = generator()
    bids = zip(*(part.tolist() for part in sparse_bids(rng, bidders, items)), strict=True)
    budgets = rng.integers(1, 10**6, bidders).tolist()
    lines = (f"b{i},lot{j},{value / 100:.2f},{budgets[i] / 100:.2f}\n" for i, j, value in bids)
    path.write_text("bidder,item,value,budget\n" + "".join(lines))


def run():
    table("A million bids in cents, with budgets", "Whole process", "Peer", "Its time", "Ratio")
    with tempfile.TemporaryDirectory() as folder:
        path, outputs = Path(folder, "bids.csv"), {}
        write_bids(path, 200_000, 50_000)

        def process(*arguments):
            def start():
                command = [sys.executable, *arguments, path]
                outputs[arguments] = subprocess.run(command, capture_output=True, check=True).stdout

            return start

        solve = ("-m", "exactauction", "solve")
        certify = ("-m", "exactauction", "certify", "--skip", "lp", "--skip", "misreports")
        pandas = ("-c", "import sys, pandas; pandas.read_csv(sys.argv[1])")
        *ours, peer = medians(process(*solve), process(*certify), process(*pandas), rounds=3)
        for arguments in (solve, certify):
            process(*arguments, "--json")()
        solved, verdict = (json.loads(outputs[*one, "--json"]) for one in (solve, certify))
        if any(solved[key] != verdict["outcome"][key] for key in ("assignment", "prices")):
            raise SystemExit("the outcome of `solve` is not the one that was certified")
        for name, seconds in zip(("`solve`", "`certify`, no cross-checks"), ours, strict=True):
            comparison(name, seconds, "`pandas.read_csv`", peer)
