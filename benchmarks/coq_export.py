"""`python -m benchmarks.coq_export` prints the table of docs/coq.md. It needs `coqc`."""

import resource
import subprocess
import tempfile
from pathlib import Path

from benchmarks.harness import duration, generator, row, table, uniform
from exactauction import Auction, build_certificate
from verify.coq.export import coq_source

# In rising order of memory, since the peak is that of all runs so far.
SHAPES = [(2, 2), (100, 100), (400, 250)]


def main():
    table("Auction", "File", "`coqc`", "Memory")
    spent = 0
    for shape in SHAPES:
        source = coq_source(build_certificate(Auction(uniform(generator(), *shape))))
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "proof.v").write_text(source, encoding="utf-8")
            subprocess.run(["coqc", "proof.v"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        before, spent = spent, usage.ru_utime + usage.ru_stime
        size, memory = f"{len(source) / 1e3:,.0f} kB", f"{usage.ru_maxrss / 1e6:.1f} GB"
        row("{} x {}".format(*shape), size, duration(spent - before), memory)


if __name__ == "__main__":
    main()
