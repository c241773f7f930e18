"""What a certificate of regret costs on ad auctions. `python -m benchmarks.regrets`."""

import random
import statistics
import time

from benchmarks.cross_checks import SEEDS, ads, spread
from benchmarks.harness import row, table
from exactauction import build_regret_certificate, to_json
from exactauction.formats.documents import auction_document
from exactauction.method.runner import load_compiler
from verify import checker

SIZES = [(50, 20), (200, 50), (1000, 100)]


def measure(auction):
    """Processor seconds to build and write the proof, and to read and check it; its bytes; lies."""
    source, start = auction_document(auction), time.process_time()
    text = to_json(build_regret_certificate(auction))
    built = time.process_time()
    regrets = checker.check(source, checker.parse(text))
    return built - start, time.process_time() - built, len(text), any(regrets)


def run():
    load_compiler()
    measure(ads(random.Random(0), 100, 100))
    table("Ad auctions", "Gameable", "Build", "Check", "File")
    for bidders, items in SIZES:
        results = [measure(ads(random.Random(seed), bidders, items)) for seed in SEEDS]
        build, check, sizes, gameable = zip(*results, strict=True)
        size = f"{statistics.median(sizes) / 1000:,.0f} kB, {max(sizes) / 1000:,.0f} kB"
        share = f"{sum(gameable)} of {len(results)}"
        row(f"{bidders} x {items}", share, spread(build), spread(check), size)


if __name__ == "__main__":
    run()
