"""`python -m benchmarks [PART ...]` prints the tables of docs/performance.md."""

import sys

from benchmarks import cross_checks, exact, logs, processes, reading, rules, solving

PARTS = {
    "scipy": solving.against_scipy,
    "forms": solving.other_forms,
    "floats": solving.full_precision,
    "peers": solving.against_others,
    "reading": reading.run,
    "long-csv": processes.long_csv,
    "growth": solving.growth,
    "exact": exact.run,
    "cross-checks": cross_checks.run,
    "rules": rules.run,
    "start-up": processes.start_up,
    "memory": processes.memory,
    "logs": logs.run,
    "logs-ten-times": logs.ten_times,
    "audit-memory": processes.audit_memory,
}

if unknown := set(sys.argv[1:]).difference(PARTS):
    sys.exit(f"there is no part {min(unknown)!r}; the parts are {', '.join(PARTS)}")
for name in sys.argv[1:] or PARTS:
    PARTS[name]()
