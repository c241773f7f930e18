"""`audit` on large logs, as whole processes, against what one would run in its place. Linux only.

`python -m benchmarks.logs 0.1` runs all of it at a tenth of the size.
"""

import itertools
import json
import os
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import polars as pl
import psutil

from benchmarks.harness import duration, generator, row, table
from benchmarks.processes import COMMAND
from exactauction import Auction, solve
from exactauction.method.runner import load_compiler

_BIDS = 10
_CLICKS = (100, 60, 30)
_SECOND_PRICES = """
import sys, pandas as pd
bids = (pd.read_csv if sys.argv[1].endswith("csv") else pd.read_parquet)(sys.argv[1])
bids = bids.sort_values(["auction_id", "bid"], ascending=[True, False])
rank = bids.groupby("auction_id", sort=False).cumcount()
top, second = (bids[rank == n].set_index("auction_id") for n in (0, 1))
winners = bids[bids.won == 1].set_index("auction_id")
right = (winners.bid == top.bid) & ((winners.price - second.bid).abs() < 1e-9)
print(int(right.sum()))
"""
_READ_CSV = "import sys, pandas; pandas.read_csv(sys.argv[1])"


def measure(*command):
    """The seconds, the processor's seconds, the peak memory of all its processes, the output."""
    start, used, peak = time.perf_counter(), sum(os.times()[2:4]), 0
    with tempfile.TemporaryFile("w+") as printed:
        process = psutil.Popen(list(map(str, command)), stdout=printed)
        for tick in itertools.count():
            if process.poll() is not None:
                break
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)] if tick % 20 == 0 else []
                peak = max(peak, sum(one.memory_info().rss for one in family))
            time.sleep(0.01)
        printed.seek(0)
        return time.perf_counter() - start, sum(os.times()[2:4]) - used, peak, printed.read()


def audited(path, *options, **expected):
    *figures, printed = measure(COMMAND, "audit", path, "--json", *options)
    if not expected.items() <= json.loads(printed).items():
        raise SystemExit(f"the audit of {path} is wrong: {printed}")
    return figures


def cents(amounts):
    return pl.Series(np.ravel(amounts) / 100, nan_to_null=True)


def named(prefix, numbers):
    return prefix + pl.Series(np.ravel(numbers)).cast(pl.String)


def one_item(rng, count, *, surcharge=0, first=0):
    bids = rng.integers(1, 100_000, (count, _BIDS))
    won = np.arange(_BIDS) == bids.argmax(1)[:, None]
    second = np.sort(bids)[:, -2:-1]
    columns = {
        "auction_id": named("a", np.arange(first, first + count).repeat(_BIDS)),
        "bidder": named("dsp", (rng.integers(0, 1000, (count, 1)) + 7 * np.arange(_BIDS)) % 1000),
        "bid": cents(bids),
        "won": won.ravel().astype(np.int8),
        "price": cents(np.where(won, second + surcharge, np.nan)),
    }
    return pl.DataFrame(columns)


def pages(rng, count):
    """Prices per click are rounded up to a cent."""
    bids, quality = rng.integers(1, 1000, (count, _BIDS)), rng.integers(1, 11, (count, _BIDS))
    order = np.argsort(-bids * quality, kind="stable")
    bids, quality = (np.take_along_axis(x, order, 1) for x in (bids, quality))
    shown = np.arange(_BIDS) < len(_CLICKS)
    columns = {
        "query_id": named("q", np.arange(count).repeat(_BIDS)),
        "advertiser": named("ad", (rng.integers(0, 1000, (count, 1)) + 7 * order) % 1000),
        "bid": cents(bids),
        "quality": quality.ravel(),
        "position": np.tile(np.where(shown, np.arange(_BIDS) + 1, 0), count),
        "cpc": cents(np.where(shown, -(-np.roll(bids * quality, -1, 1) // quality), np.nan)),
    }
    return pl.DataFrame(columns)


def markets(rng, count):
    """Values, budgets, assignments and prices of 20 x 5 auctions, in cents."""
    values, budgets = rng.integers(1, 10_000, (count, 20, 5)), rng.integers(1, 10_000, (count, 20))
    outcomes = [solve(Auction(v, budgets=b)) for v, b in zip(values, budgets, strict=True)]
    won = np.array([[-1 if item is None else item for item in x.assignment] for x in outcomes])
    return values, budgets, won, np.array([list(map(int, x.prices)) for x in outcomes])


def market_rows(values, budgets, won, prices):
    auction, bidder, item = np.indices(values.shape)
    wins = won[:, :, None] == item
    columns = {
        "auction_id": named("m", auction),
        "bidder": named("b", bidder),
        "item": named("lot", item),
        "bid": cents(values),
        "budget": cents(budgets.repeat(5)),
        "won": wins.ravel().astype(np.int8),
        "price": cents(np.where(wins, prices[:, None, :], np.nan)),
    }
    return pl.DataFrame(columns)


def market_lines(values, budgets, won, prices, *, outcomes):
    for number, assignment in enumerate(won.tolist()):
        amounts = {"values": values[number] / 100, "budgets": budgets[number] / 100}
        line = {"id": number, "auction": {key: x.tolist() for key, x in amounts.items()}}
        if outcomes:
            items = [None if item < 0 else item for item in assignment]
            line["outcome"] = {"assignment": items, "prices": (prices[number] / 100).tolist()}
        yield json.dumps(line) + "\n"


def written(frame, path):
    frame = frame.sample(fraction=1, shuffle=True, seed=1)
    (frame.write_csv if path.suffix == ".csv" else frame.write_parquet)(path)
    return path


def report(name, ours, peer_name, peer):
    seconds, processor, peak = ours
    figures = duration(seconds), duration(processor), f"{peak / 10**6:,.0f} MB"
    row(name, *figures, peer_name, duration(peer), f"{seconds / peer:.2g}")


def heading():
    table("Log, shuffled", "Ours", "Processor", "Peak memory", "Peer", "Peer's time", "Ratio")


def run(share=1.0):
    heading()
    rng, count, few = generator(), int(500_000 * share), int(50_000 * share)
    with tempfile.TemporaryDirectory() as name:
        folder, frame = Path(name), one_item(rng, count)
        for ending in ("parquet", "csv"):
            path = written(frame, folder / f"log.{ending}")
            first = audited(path, certified=count)
            peer, *_, printed = measure(sys.executable, "-c", _SECOND_PRICES, path)
            if int(printed) != count:
                raise SystemExit(f"the pandas script finds {printed}")
            report(f"{count:,} one-item auctions, {ending}", first, "A pandas script", peer)
        written(one_item(rng, count, surcharge=1), path)
        report("The same, all refuted", audited(path, refuted=count), "Ours on csv", first[0])
        options = "--rule=gsp", f"--clicks={','.join(map(str, _CLICKS))}", "--tolerance=0.01"
        ours = audited(written(pages(rng, count), path), *options, certified=count)
        report(f"{count:,} GSP pages with quality", ours, "Ours on csv", first[0])
        load_compiler()  # and leave it in its cache, as any earlier run does
        solved = markets(rng, few)
        ours = audited(written(market_rows(*solved), path), certified=few)
        peer = measure(sys.executable, "-c", _READ_CSV, path)[0]
        report(f"{few:,} markets of 20 x 5 with budgets", ours, "`pandas.read_csv`", peer)
        for title, outcomes in (("The same as JSON Lines", True), ("Without outcomes", False)):
            lines, path = list(market_lines(*solved, outcomes=outcomes)), folder / "log.jsonl"
            path.write_text("".join(lines))
            start = time.perf_counter()
            all(map(json.loads, lines))
            peer = time.perf_counter() - start
            report(title, audited(path, certified=few), "`json.loads`", peer)


def ten_times(share=1.0):
    heading()
    rng, count = generator(), int(500_000 * share)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        first = audited(written(one_item(rng, count), path), certified=count)
        parts = [one_item(rng, count, first=count * part) for part in range(10)]
        written(pl.concat(parts), path)
        parts.clear()
        ours = audited(path, certified=10 * count)
        report(f"{10 * count:,} one-item auctions, csv", ours, f"Ours on {count:,}", first[0])


if __name__ == "__main__":
    run(float(sys.argv[1]))
    ten_times(float(sys.argv[1]))
